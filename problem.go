package rgsolve

import (
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Problem describes
//
//	minimize    Constant + Costᵀx + ½xᵀQx + F(x)
//	subject to  RowLower ≤ Ax + G(x) ≤ RowUpper,  Lower ≤ x ≤ Upper,  x[j] whole where Integer[j].
//
// Every field is optional. The number of variables is taken from A or, without
// rows, from whichever of Q, Cost, the bounds, Start, ColumnNames and Integer is given.
// With RowFunctions and no A, the rows are as many as their bounds.
// A solve never changes a Problem, so several may share one if its callbacks
// allow that.
type Problem struct {
	// A is the constraint matrix. One that implements [mat.NonZeroDoer], as
	// those of james-bowman/sparse do, is read in O(nonzeros). Its entries may
	// come in any order, and repeats add up.
	A mat.Matrix

	// A nil slice means no bounds on that side. A magnitude of 1e20 or more is infinite.
	RowLower, RowUpper []float64
	Lower, Upper       []float64

	Cost     []float64
	Q        mat.Matrix // symmetric, with both triangles
	Constant float64
	Maximize bool

	// Func and Grad give F and its gradient, as in gonum's optimize.Problem.
	// Without Grad, derivatives come from differences along feasible directions.
	//
	// Callbacks are called from the solving goroutine, inside the bounds and on
	// the linear rows to within the feasibility tolerance. They may return NaN or
	// Inf, which shortens the step, and must not keep their arguments. Slices for
	// results arrive zeroed. A bound on which F is undefined is kept a hair away.
	Func func(x []float64) float64
	Grad func(grad, x []float64)

	// FuncGrad gives both at once, in place of Func and Grad. When only the
	// value is needed, grad is nil. An error ends the solve.
	FuncGrad func(grad, x []float64) (float64, error)

	// HessVec stores the product of F's Hessian at x with v in hv.
	HessVec func(hv, x, v []float64)

	// Hessian gives F's second derivatives as a sparse matrix, which serves
	// better than HessVec. Without it the solver looks for a sparse pattern itself.
	Hessian *SparseHessian

	// Nonlinear lists the variables that F depends on; nil means all. When it is
	// given, the callbacks see these variables only, in this order, and the
	// others are open to presolve.
	Nonlinear []int

	// DefinedOnBox says that the callbacks may be called anywhere within the
	// bounds, whether the rows hold or not. That saves steps.
	DefinedOnBox bool

	// Nonsmooth says that F has kinks, so that its gradient, if it has one, is any subgradient.
	Nonsmooth bool

	// Expression is F as compiled by a Builder or by package modelfile, in place of the callbacks.
	Expression *Expression

	// G is given by callbacks, or as compiled by a Builder or by package modelfile, or not at all.
	RowFunctions   *RowFunctions
	RowExpressions *RowExpressions

	// Start is where a nonlinear solve begins, after a move to the nearest
	// feasible point if need be. With integer variables it is tried as the first incumbent.
	Start []float64

	Name                  string
	ColumnNames, RowNames []string

	// Integer says by variable which must be whole numbers; nil means none. A binary variable is one
	// with the bounds 0 and 1. The callbacks are also called between the whole numbers.
	Integer []bool
}

// SparseHessian gives second derivatives in a fixed pattern.
type SparseHessian struct {
	// Rows and Cols list the entries, each pair off the diagonal once, from
	// either triangle. Repeats add up.
	Rows, Cols []int

	// Values stores the listed entries of the Hessian at x. If it is nil, they
	// and the diagonal are estimated from differences of the gradient.
	Values func(values, x []float64)
}

// Dims returns the numbers of rows and variables.
func (p *Problem) Dims() (rows, cols int) {
	if !sparse.IsNil(p.A) {
		return p.A.Dims()
	}
	if p.RowFunctions != nil {
		rows = max(len(p.RowLower), len(p.RowUpper))
	}
	if !sparse.IsNil(p.Q) {
		cols, _ = p.Q.Dims()
		return rows, cols
	}
	for _, size := range []int{len(p.Cost), len(p.Lower), len(p.Upper), len(p.Start), len(p.ColumnNames), len(p.Integer)} {
		if size > 0 {
			return rows, size
		}
	}
	return rows, 0
}
