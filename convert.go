package rgsolve

import (
	"fmt"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// infinite is the magnitude from which a bound is no bound.
const infinite = 1e20

func badField(field, reason string) *InputError { return &InputError{field, -1, reason} }

func checkLength(field string, length, want int) error {
	if length != want {
		return badField(field, fmt.Sprintf("has length %d, want %d", length, want))
	}
	return nil
}

// checkNumbers accepts nil, or want numbers of which none is NaN.
func checkNumbers(field string, v []float64, want int, mayBeInfinite bool) error {
	if v == nil {
		return nil
	}
	for k, x := range v {
		if x-x != 0 && (math.IsNaN(x) || !mayBeInfinite) { // x − x is 0 if x is finite
			return &InputError{field, k, fmt.Sprint("is ", x)}
		}
	}
	return checkLength(field, len(v), want)
}

// sense is the factor that turns the objective into one to minimize.
func (p *Problem) sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

func (p *Problem) checkVectors(m, n int) error {
	if m+n > sparse.MaxSize {
		return badField("A", fmt.Sprintf("has more than %d rows and columns", sparse.MaxSize))
	}
	if math.IsNaN(p.Constant) || math.IsInf(p.Constant, 0) {
		return badField("Constant", fmt.Sprint("is ", p.Constant))
	}
	errs := []error{
		checkNumbers("RowLower", p.RowLower, m, true), checkNumbers("RowUpper", p.RowUpper, m, true),
		checkNumbers("Lower", p.Lower, n, true), checkNumbers("Upper", p.Upper, n, true),
		checkNumbers("Cost", p.Cost, n, false), checkNumbers("Start", p.Start, n, false),
	}
	if p.ColumnNames != nil {
		errs = append(errs, checkLength("ColumnNames", len(p.ColumnNames), n))
	}
	if p.RowNames != nil {
		errs = append(errs, checkLength("RowNames", len(p.RowNames), m))
	}
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// converter turns one Problem after another into a model to minimize. A model shares no
// memory with its Problem, but has the very matrices and vectors of the last one where
// they have not changed.
type converter struct {
	a      sparse.Reader
	q      sparse.SymmetricReader
	drafts model.Drafts
}

// convert validates p and returns its model.
func (c *converter) convert(p *Problem, method Method, changed Changes) (q *model.Model, err error) {
	m, n := p.Dims()
	if err := p.checkVectors(m, n); err != nil {
		return nil, err
	}
	q = c.drafts.New(m, n)
	setBounds(q.Lower[:n], p.Lower, -1)
	setBounds(q.Upper[:n], p.Upper, +1)
	setBounds(q.Lower[n:], p.RowLower, -1)
	setBounds(q.Upper[n:], p.RowUpper, +1)
	clear(q.Cost[copy(q.Cost, p.Cost):])
	dense.Scale(p.sense(), q.Cost)
	q.Constant = p.sense() * p.Constant
	c.drafts.Finish(q)
	if q.A, err = c.a.Read(p.A, m, n, !changed.A); err != nil {
		return nil, badField("A", err.Error())
	}
	if q.Q, err = c.q.Read(p.Q, n, p.sense(), !changed.Q); err != nil {
		return nil, badField("Q", err.Error())
	}
	q.F, err = p.nonlinear(q, method)
	return q, err
}

func setBounds(bounds, given []float64, side int) {
	for k := range bounds {
		switch {
		case given == nil:
			bounds[k] = math.Inf(side)
		case math.Abs(given[k]) >= infinite:
			bounds[k] = math.Copysign(math.Inf(1), given[k])
		default:
			bounds[k] = given[k]
		}
	}
}
