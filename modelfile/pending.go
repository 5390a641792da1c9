package modelfile

import (
	"errors"
	"io"

	"github.com/rgsolve/rgsolve"
)

func WriteMPS(w io.Writer, p *rgsolve.Problem) error { return errors.ErrUnsupported }
func WriteLP(w io.Writer, p *rgsolve.Problem) error  { return errors.ErrUnsupported }
func ReadStart(r io.Reader, name string, p *rgsolve.Problem) ([]float64, error) {
	return nil, errors.ErrUnsupported
}
func ReadWarmStart(r io.Reader, name string, p *rgsolve.Problem, opts *Options) (*rgsolve.WarmStart, error) {
	return nil, errors.ErrUnsupported
}
func WriteBasis(w io.Writer, p *rgsolve.Problem, start *rgsolve.WarmStart) error {
	return errors.ErrUnsupported
}
func WriteState(w io.Writer, p *rgsolve.Problem, start *rgsolve.WarmStart) error {
	return errors.ErrUnsupported
}
