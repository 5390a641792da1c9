package rgsolve

import (
	"fmt"
	"slices"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// RowExpressions is the nonlinear part G of a problem's rows, as compiled by a [Builder] or by
// package modelfile. It is immutable, so any number of solves may share it.
type RowExpressions expr.Vector

// RowFunctions gives the nonlinear part G of a problem's rows by callbacks. The activity of
// row Rows[r] is its part of Ax plus value r of Func.
//
// The callbacks are called like those of the objective, inside the bounds and on the linear
// rows, but the nonlinear rows need not hold. They may give NaN or Inf, which shortens the
// step, and must not keep their arguments. Slices for results arrive zeroed.
type RowFunctions struct {
	// Rows lists the rows that have a nonlinear part, and Nonlinear the variables that the
	// callbacks see, in this order. Nil means all. The patterns count places in these lists.
	Rows, Nonlinear []int

	// Func stores G at x. An error ends the solve.
	Func func(values, x []float64) error

	// Jacobian stores the first derivatives that JacobianRows and JacobianCols list. Repeats
	// add up. If both lists are nil, it stores them all, one row after another.
	Jacobian                   func(values, x []float64)
	JacobianRows, JacobianCols []int

	// Hessian is optional. It stores the listed entries of Σ weights[r]·∇²G_r(x): each pair off the
	// diagonal once, from either triangle. Repeats add up.
	Hessian                  func(values, x, weights []float64)
	HessianRows, HessianCols []int
}

// rowConverter turns the nonlinear rows of one Problem after another into those of a model.
// Rows that have not changed keep their patterns, so the engine can keep its analyses of them.
type rowConverter struct {
	source *expr.Vector // of last, if that is compiled
	last   *model.NonlinearRows
}

// convert returns nil if p, which has m rows and n variables, has only linear rows.
func (c *rowConverter) convert(p *Problem, m, n int) (*model.NonlinearRows, error) {
	v := (*expr.Vector)(p.RowExpressions)
	switch {
	case v != nil && p.RowFunctions != nil:
		return nil, badField("RowExpressions", "cannot be combined with RowFunctions")
	case p.RowFunctions != nil:
		g, err := p.RowFunctions.convert(m, n)
		if err != nil {
			return nil, err
		}
		g.OffRows = p.DefinedOnBox
		keepPatterns(g, c.last)
		c.source, c.last = nil, g
	case v == nil:
		return nil, nil
	case !v.Fits(m, n):
		return nil, badField("RowExpressions", "was not compiled for this problem's rows and variables")
	case v != c.source || v.HasCalls(): // a callback may read data that has changed
		c.source, c.last = v, engine.CompileRows(v)
		c.last.OffRows = c.last.OffRows || p.DefinedOnBox
	}
	return c.last, nil
}

// keepPatterns gives g the very slices of last, which may be nil, where they are equal.
func keepPatterns(g, last *model.NonlinearRows) {
	if last == nil {
		return
	}
	patterns := func(g *model.NonlinearRows) [6]*[]int32 {
		return [...]*[]int32{&g.Rows, &g.Columns, &g.JacobianRows, &g.JacobianCols, &g.HessianRows, &g.HessianCols}
	}
	old := patterns(last)
	for k, own := range patterns(g) {
		if slices.Equal(*own, *old[k]) {
			*own = *old[k]
		}
	}
}

func (f *RowFunctions) convert(m, n int) (g *model.NonlinearRows, err error) {
	switch {
	case f.Func == nil:
		return nil, badField("RowFunctions.Func", "is nil")
	case f.Jacobian == nil:
		return nil, badField("RowFunctions.Jacobian", "is nil")
	case m == 0:
		return nil, badField("RowFunctions", "has no rows; give A, RowLower or RowUpper")
	case n == 0:
		return nil, badField("RowFunctions", "has no variables; give A, Cost, a bound or Start")
	}
	g = new(model.NonlinearRows)
	if g.Rows, err = readDistinct("RowFunctions.Rows", "row", f.Rows, m); err != nil {
		return nil, err
	}
	if g.Columns, err = readDistinct("RowFunctions.Nonlinear", "variable", f.Nonlinear, n); err != nil {
		return nil, err
	}
	rows, cols := len(g.Rows), len(g.Columns)
	if f.JacobianRows == nil && f.JacobianCols == nil {
		g.JacobianRows, g.JacobianCols, err = densePattern(rows, cols)
	} else {
		g.JacobianRows, g.JacobianCols, err = readPattern("RowFunctions.Jacobian", f.JacobianRows, f.JacobianCols, rows, cols)
	}
	if err == nil && f.Hessian != nil {
		g.HessianRows, g.HessianCols, err = readPattern("RowFunctions.Hessian", f.HessianRows, f.HessianCols, cols, cols)
		if f.HessianRows == nil && f.HessianCols == nil {
			err = badField("RowFunctions.HessianRows", "is nil although Hessian is given")
		}
	}
	f.bind(g)
	return g, err
}

// bind gives g the callbacks. Each gets copies of its arguments, in case it scribbles on them.
func (f RowFunctions) bind(g *model.NonlinearRows) {
	x, weights := make([]float64, len(g.Columns)), make([]float64, len(g.Rows))
	g.Eval = func(values, jacobian, u []float64) error {
		copy(x, u)
		if err := f.Func(values, x); err != nil || jacobian == nil {
			return err
		}
		copy(x, u)
		f.Jacobian(jacobian, x)
		return nil
	}
	if f.Hessian != nil {
		g.Hessian = func(values, u, w []float64) {
			copy(x, u)
			copy(weights, w)
			f.Hessian(values, x, weights)
		}
	}
}

func readPattern(field string, givenRows, givenCols []int, m, n int) (rows, cols []int32, err error) {
	if rows, err = readIndices(field+"Rows", givenRows, m); err != nil {
		return nil, nil, err
	}
	if cols, err = readIndices(field+"Cols", givenCols, n); err != nil {
		return nil, nil, err
	}
	return rows, cols, checkLength(field+"Cols", len(cols), len(rows))
}

func densePattern(m, n int) (rows, cols []int32, err error) {
	const most = 50_000_000
	if int64(m)*int64(n) > most {
		return nil, nil, badField("RowFunctions.JacobianRows", fmt.Sprintf("is nil, and a dense Jacobian would have more than %d entries", most))
	}
	rows, cols = make([]int32, m*n), make([]int32, m*n)
	for e := range rows {
		rows[e], cols[e] = int32(e/n), int32(e%n)
	}
	return rows, cols, nil
}
