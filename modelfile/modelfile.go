// Package modelfile reads and writes optimization models, starting points and
// warm starts.
//
// It reads MPS in fixed and free format, QPS, NETLIB's packed form, the CPLEX LP
// format and AMPL's .nl. The format, gzip or bzip2 compression and the text
// encoding are all told by content, never by a file's name. Whatever has one
// sensible meaning is read; the rest is refused with an [*Error].
//
// Rows may be quadratic in MPS and LP files, and nonlinear in .nl files. Variables may be integer in all.
// [SetObjective] and [AddConstraint] change a model by formulas.
package modelfile

import (
	"context"
	"io"
	"os"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/lpfile"
	"github.com/rgsolve/rgsolve/internal/format/nl"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/netlib"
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
// It wraps its cause, so [errors.Is] finds a missing file or an ended context.
type Error = text.Error

// ReadFile reads the model in a file. An .nl file takes the names of its rows and
// columns from the .row and .col files beside it, if they are there.
func ReadFile(ctx context.Context, path string, opts *Options) (*rgsolve.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	defer file.Close()
	p, isNL, err := read(ctx, file, path, opts.orDefault())
	if err == nil && isNL {
		err = nl.ReadNames(ctx, path, p, opts.orDefault().Warn)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Read reads a model from r. The name stands for the file in messages.
// A and Q are returned as *sparse.CSC of github.com/james-bowman/sparse.
func Read(ctx context.Context, r io.Reader, name string, opts *Options) (*rgsolve.Problem, error) {
	p, _, err := read(ctx, r, name, opts.orDefault())
	return p, err
}

func (o *Options) orDefault() Options {
	if o == nil {
		return Options{}
	}
	return *o
}

func read(ctx context.Context, r io.Reader, name string, opts Options) (p *rgsolve.Problem, isNL bool, err error) {
	data, err := text.ReadAll(ctx, r, name)
	if err != nil {
		return nil, false, err
	}
	if !nl.IsBinary(data) {
		source, err := text.NewSource(ctx, data, name)
		if err != nil {
			return nil, false, err
		}
		if data = source.Bytes(); !nl.Is(data) {
			p, err = readText(ctx, source, opts)
			return p, false, err
		}
	}
	m, err := nl.Read(ctx, data, name, nl.Options{Relax: opts.Relax, Warn: opts.Warn})
	return m.Problem, true, err
}

func readText(ctx context.Context, source *text.Source, opts Options) (*rgsolve.Problem, error) {
	if !lpfile.Is(source) {
		return netlib.Read(ctx, source, source.Name, (*netlib.Options)(&opts))
	}
	m, err := lpfile.Read(ctx, source, opts.Warn)
	if err != nil {
		return nil, err
	}
	if opts.Relax {
		m.Integer = nil
	}
	return m.Problem(), nil
}

// WriteMPS writes a linear or quadratic program in free MPS format, with no
// digit lost. See [netlib.Write].
func WriteMPS(w io.Writer, p *rgsolve.Problem) error { return netlib.Write(w, p) }

// WriteLP writes a linear or quadratic program in the CPLEX LP format, with no
// digit lost. Names that the format cannot hold are changed as little as will do.
// An objective or a row that is neither linear nor quadratic is refused.
func WriteLP(w io.Writer, p *rgsolve.Problem) error {
	m, err := draft.FromProblem(p)
	if err != nil {
		return err
	}
	return lpfile.Write(w, m)
}
