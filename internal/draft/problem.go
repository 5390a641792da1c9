package draft

import (
	"errors"
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/sparse"
	"github.com/rgsolve/rgsolve/internal/text"
)

// FromProblem returns a copy of p that a file can hold, or the reason why there is none.
func FromProblem(p *rgsolve.Problem) (*Model, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	if p.Func != nil || p.FuncGrad != nil || p.Expression != nil {
		return nil, errors.New("the objective is nonlinear, and MPS and LP files hold only linear and quadratic ones")
	}
	rows, cols := p.Dims()
	var c copier
	m := &Model{
		Name: text.OneLine(p.Name), ColumnNames: p.ColumnNames, RowNames: p.RowNames,
		A:        c.matrix("A", p.A, rows, cols),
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
	copy(m.Cost, p.Cost)
	for j, v := range m.Cost {
		c.coefficient("Cost", j, v)
	}
	c.coefficient("Constant", -1, p.Constant)
	if q := c.matrix("Q", p.Q, cols, cols); q.Nonzeros() > 0 {
		m.Q = c.symmetric(q)
	}
	return m, c.err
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

func (c *copier) matrix(field string, a mat.Matrix, rows, cols int) (matrix *sparse.Matrix) {
	matrix = sparse.Zero(rows, cols)
	if v := reflect.ValueOf(a); a == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return matrix
	}
	defer func() {
		if cause := recover(); cause != nil { // the sparse types check none of their indices
			c.fail(field, -1, "is malformed: %v", cause)
		}
	}()
	var entries sparse.Triplets
	add := func(i, j int, v float64) {
		if i < 0 || i >= rows || j < 0 || j >= cols {
			c.fail(field, -1, "the entry (%d, %d) is out of range", i, j)
		} else if v != 0 {
			entries.Add(i, j, v)
		}
	}
	if r, s := a.Dims(); r != rows || s != cols {
		c.fail(field, -1, "is %d×%d, not %d×%d", r, s, rows, cols)
	} else if doer, ok := a.(mat.NonZeroDoer); ok {
		doer.DoNonZero(add)
	} else {
		for k := range rows * cols {
			add(k/cols, k%cols, a.At(k/cols, k%cols))
		}
	}
	matrix = entries.Matrix(rows, cols)
	matrix.DropZeros()
	for _, v := range matrix.Value {
		c.coefficient(field, -1, v)
	}
	return matrix
}

// symmetric returns the mean of q and its transpose, which may differ by rounding only.
func (c *copier) symmetric(q *sparse.Matrix) *sparse.Matrix {
	const rounding = 1e-10 // relative; what forming BᵀB in two orders can leave
	var mean sparse.Triplets
	for j := range q.Cols() {
		rows, values := q.Column(j)
		for k, i := range rows {
			v, mirror := values[k], q.At(j, int(i))
			if math.Abs(v-mirror) > rounding*math.Abs(v) {
				c.fail("Q", -1, "is not symmetric: (%d, %d) is %g and (%d, %d) is %g", i, j, v, j, i, mirror)
			}
			mean.Add(int(i), j, (v+mirror)/2)
		}
	}
	return mean.Matrix(q.Rows, q.Rows)
}
