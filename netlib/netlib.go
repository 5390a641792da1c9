// Package netlib reads and writes the files of the NETLIB collection and its
// successors: MPS in fixed and free format, QPS, NETLIB's packed form and MPS
// basis files. It also builds nonlinear test problems on their matrices.
//
// Package modelfile reads these formats and others, and tells them apart.
package netlib

import (
	"context"
	"io"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// Options adjusts reading. A nil pointer means the zero value.
type Options struct {
	// Relax reads integer variables as continuous ones.
	Relax bool

	// Warn receives remarks on a file that was read, as "file:line: message".
	Warn func(message string)
}

// Error reports a file that cannot be read. It has the fields File, Line (from
// 1, or 0 for the file as a whole) and Err, and prints as "file:line: cause".
type Error = text.Error

// Read reads a model in MPS, QPS or NETLIB's packed form, which may be
// compressed by gzip or bzip2. The name stands for the file in messages.
// A and Q are returned as *sparse.CSC of github.com/james-bowman/sparse.
func Read(ctx context.Context, r io.Reader, name string, opts *Options) (*rgsolve.Problem, error) {
	if opts == nil {
		opts = new(Options)
	}
	source, err := text.Load(ctx, r, name)
	if err != nil {
		return nil, err
	}
	if err := source.CheckNotEmpty(); err != nil {
		return nil, err
	}
	b, err := readPacked(ctx, source)
	if b == nil && err == nil {
		b, err = readMPS(ctx, source)
	}
	if err != nil {
		return nil, err
	}
	model, err := b.finish()
	if err != nil {
		return nil, err
	}
	if opts.Relax {
		model.Integer = nil
	}
	b.warnings.Report(name, opts.Warn)
	return model.Problem(), nil
}
