package draft

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// FromProblem returns a copy of p that a file can hold, or the reason why there is none.
func FromProblem(p *rgsolve.Problem) (*Model, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	if p = withQuadraticExpanded(p); p.Func != nil || p.FuncGrad != nil || p.Expression != nil {
		return nil, errors.New("the objective is nonlinear, and MPS and LP files hold only linear and quadratic ones")
	}
	if p.RowFunctions != nil {
		return nil, errors.New("MPS and LP files cannot hold the rows of RowFunctions")
	}
	rows, cols := p.Dims()
	var c copier
	m := &Model{
		Name: text.OneLine(p.Name), ColumnNames: p.ColumnNames, RowNames: p.RowNames,
		RowLower: c.bounds("RowLower", p.RowLower, rows, math.Inf(-1)),
		RowUpper: c.bounds("RowUpper", p.RowUpper, rows, math.Inf(1)),
		Lower:    c.bounds("Lower", p.Lower, cols, math.Inf(-1)),
		Upper:    c.bounds("Upper", p.Upper, cols, math.Inf(1)),
		Cost:     make([]float64, cols),
		Constant: p.Constant, Maximize: p.Maximize,
	}
	c.length("ColumnNames", len(p.ColumnNames), cols)
	c.length("RowNames", len(p.RowNames), rows)
	c.length("Cost", len(p.Cost), cols)
	c.length("Integer", len(p.Integer), cols)
	if slices.Contains(p.Integer, true) {
		m.Integer = p.Integer
	}
	copy(m.Cost, p.Cost)
	for j, v := range m.Cost {
		c.coefficient("Cost", j, v)
	}
	c.coefficient("Constant", -1, p.Constant)
	a, err := sparse.Read(p.A, rows, cols)
	m.A = c.matrix("A", a, err)
	q, err := sparse.ReadSymmetric(p.Q, cols, 1)
	m.Q = c.matrix("Q", q, err)
	if c.err != nil {
		return nil, c.err
	}
	return m, m.takeRows(p)
}

// withQuadraticExpanded returns p, or a copy with its Expression multiplied out if that is quadratic.
func withQuadraticExpanded(p *rgsolve.Problem) *rgsolve.Problem {
	_, n := p.Dims()
	f := (*expr.Function)(p.Expression)
	if f == nil || len(f.Columns()) == 0 || int(slices.Max(f.Columns())) >= n || len(p.Cost) != n {
		return p
	}
	own, err := sparse.ReadSymmetric(p.Q, n, 1)
	parts, ok := f.Quadratic(n)
	if err != nil || !ok {
		return p
	}
	var entries sparse.Triplets
	entries.AddMatrix(own, 1)
	entries.AddMatrix(parts.Q, 1)
	dense.Axpy(1, p.Cost, parts.Cost)
	q := *p
	q.Constant, q.Cost, q.Q, q.Expression = p.Constant+parts.Constant, parts.Cost, entries.Matrix(n, n).CSC(), nil
	return &q
}

// copier checks what it copies, and remembers the first fault.
type copier struct {
	err error
}

func (c *copier) fail(field string, index int, format string, args ...any) {
	if c.err == nil {
		c.err = &rgsolve.InputError{Field: field, Index: index, Reason: fmt.Sprintf(format, args...)}
	}
}

func (c *copier) length(field string, have, want int) {
	if have != 0 && have != want {
		c.fail(field, -1, "has length %d, not %d", have, want)
	}
}

func (c *copier) coefficient(field string, index int, v float64) {
	if !(math.Abs(v) < text.Infinite) {
		c.fail(field, index, "%g is not a finite coefficient", v)
	}
}

func (c *copier) bounds(field string, given []float64, count int, absent float64) []float64 {
	c.length(field, len(given), count)
	bounds := make([]float64, count)
	for k := range bounds {
		if bounds[k] = absent; k < len(given) {
			bounds[k] = text.Bound(given[k])
		}
		if math.IsNaN(bounds[k]) || bounds[k] == -absent {
			c.fail(field, k, "%g cannot be a bound on this side", given[k])
		}
	}
	return bounds
}

// matrix checks what has been read for a field, and returns it.
func (c *copier) matrix(field string, a *sparse.Matrix, err error) *sparse.Matrix {
	if err != nil {
		c.fail(field, -1, "%v", err)
	} else if a != nil {
		for _, v := range a.Value {
			c.coefficient(field, -1, v)
		}
	}
	return a
}
