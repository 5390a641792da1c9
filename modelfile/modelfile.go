// Package modelfile reads and writes optimization models, starting points and
// warm starts.
//
// It reads MPS in fixed and free format, QPS, NETLIB's packed form, the CPLEX LP
// format and AMPL's .nl. The format, gzip or bzip2 compression and the text
// encoding are all told by content, never by a file's name. Whatever has one
// sensible meaning is read; the rest is refused with an [*Error].
package modelfile

import (
	"context"
	"io"
	"os"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/text"
	"github.com/rgsolve/rgsolve/netlib"
)

// Options adjusts reading. A nil pointer means the zero value.
type Options struct {
	// Relax reads integer variables as continuous ones, where they would be refused.
	Relax bool

	// Warn receives remarks on a file that was read, as "file:line: message".
	Warn func(message string)
}

// Error reports a file that cannot be read. It has the fields File, Line (from
// 1, or 0 for the file as a whole) and Err, and prints as "file:line: cause".
// It wraps its cause, so [errors.Is] finds a missing file or an ended context.
type Error = text.Error

// ReadFile reads the model in a file.
func ReadFile(ctx context.Context, path string, opts *Options) (*rgsolve.Problem, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, text.FileError(path, err)
	}
	defer file.Close()
	return Read(ctx, file, path, opts)
}

// Read reads a model from r. The name stands for the file in messages.
func Read(ctx context.Context, r io.Reader, name string, opts *Options) (*rgsolve.Problem, error) {
	return netlib.Read(ctx, r, name, (*netlib.Options)(opts))
}
