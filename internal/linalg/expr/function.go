// Package expr compiles expressions to a flat tape with derivatives.
//
// A reader builds a [Graph], or imports a [Tree] into one, and compiles it
// to an [Objective], whose nonlinear
// part is a [Function]: a weighted sum of terms on one tape. An [Evaluator] gives
// its value, gradient, Hessian-vector products and sparse Hessian.
package expr

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Objective is Constant + Costᵀx + ½xᵀQx + F(x) over a problem's columns.
type Objective struct {
	Constant float64
	Cost     []float64
	Q        *sparse.Matrix // with both triangles; may be nil
	F        *Function      // may be nil
}

// IsDefined reports whether all of o's constants and coefficients are finite.
func (o *Objective) IsDefined() bool {
	if notFinite(o.Constant) || slices.ContainsFunc(o.Cost, notFinite) || o.Q != nil && slices.ContainsFunc(o.Q.Value, notFinite) {
		return false
	}
	return o.F == nil || o.F.isDefined()
}

func (f *Function) isDefined() bool {
	badShift := func(n node) bool { return notFinite(n.shift) }
	badCoef := func(e edge) bool { return notFinite(e.coef) }
	t := &f.tape
	return !slices.ContainsFunc(t.nodes, badShift) && !slices.ContainsFunc(t.edges, badCoef) && !slices.ContainsFunc(f.terms, badCoef)
}

// Function is a compiled expression. What it computes never changes, and goroutines may share it.
type Function struct {
	tape    tape
	terms   []edge  // the function is their sum; they are distinct and not linear
	columns []int32 // the problem's column for each variable of the tape

	hasKinks    bool
	hasTips     bool
	hasBranches bool // some node may have no effect on the derivatives

	longSum int // the length from which Lift gives a linear sum a column, or 0

	arity        int  // the most arguments of a call
	blockSize    int  // the second derivatives of all calls
	lacksHessian bool // some Callback has none

	idle idleEvaluators
}

// Columns returns, in rising order, the problem's columns that f depends on.
// An Evaluator's vectors are indexed like it. The caller must not change it.
func (f *Function) Columns() []int32 { return f.columns }

// HasKinks reports whether f has an operation such as abs, max, if or floor.
// It may be smooth all the same.
func (f *Function) HasKinks() bool { return f.hasKinks }

// HasTips reports whether f takes a root of a nonlinear value. Where that value
// touches zero, as a sum of squares does, f has a kink like the tip of a cone.
func (f *Function) HasTips() bool { return f.hasTips }

// HasCalls reports whether f calls the user's code.
func (f *Function) HasCalls() bool { return len(f.tape.calls) > 0 }

// HasHessian reports whether an Evaluator may be asked for second derivatives.
func (f *Function) HasHessian() bool { return !f.lacksHessian }

// Gather returns the entries of the problem's x that f depends on.
func (f *Function) Gather(x []float64) []float64 {
	u := make([]float64, len(f.columns))
	for k, j := range f.columns {
		u[k] = x[j]
	}
	return u
}
