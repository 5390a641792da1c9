// Package model holds what the parts of the engine pass to each other: the
// problem in computational form, its objective, a solution, and the monitor of
// a run.
package model

import (
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Model is the problem
//
//	minimize    Constant + Costᵀx + ½xᵀQx + F(x)
//	subject to  Ax − s = 0,  Lower ≤ (x, s) ≤ Upper.
//
// Its n+m variables are the n columns followed by the m slacks s, which are the
// row activities. A model is not changed once made, so copies may share slices.
type Model struct {
	A            *sparse.Matrix // m×n
	Lower, Upper []float64      // n+m; infinite where there is no bound
	Cost         []float64      // n
	Q            *sparse.Matrix // n×n with both triangles, or nil
	Constant     float64
	F            *Nonlinear // or nil

	// G, unless nil, adds nonlinear terms to some rows. The engine gives such a model to
	// the methods of package nlp; all else takes it to be nil.
	G *NonlinearRows

	// Integer, unless nil, says by column which must be whole, and some do. The engine gives such
	// a model to package branch; all else takes it to be nil.
	Integer []bool
}

// Size returns the numbers of rows and columns.
func (p *Model) Size() (m, n int) { return p.A.Rows, p.A.Cols() }

// IsLinear reports whether the model is a linear program.
func (p *Model) IsLinear() bool { return p.Q == nil && p.F == nil && p.G == nil }

// IsSmooth reports whether the objective is known to have no kinks.
func (p *Model) IsSmooth() bool { return p.F == nil || p.F.Smooth }

// Constraints returns the model with a zero objective.
func (p *Model) Constraints() *Model {
	return &Model{A: p.A, Lower: p.Lower, Upper: p.Upper, Cost: make([]float64, p.A.Cols())}
}

// Curved reports for each column whether Q or F depends on it.
func (p *Model) Curved() []bool { return p.CurvedIn(nil) }

// CurvedIn is Curved, in the given storage if it fits.
func (p *Model) CurvedIn(storage []bool) []bool {
	curved := reuse.Zeroed(storage, p.A.Cols())
	if p.Q != nil {
		for _, j := range p.Q.Index {
			curved[j] = true
		}
	}
	if p.F != nil {
		for _, j := range p.F.Columns {
			curved[j] = true
		}
	}
	return curved
}

// SetActivities sets the slacks of x to Ax.
func (p *Model) SetActivities(x []float64) {
	s := x[p.A.Cols():]
	clear(s)
	p.A.AddMul(s, 1, x)
}

// ReducedCosts sets d = g − [A −I]ᵀy, given the gradient g of the columns.
func (p *Model) ReducedCosts(d, g, y []float64) {
	n := p.A.Cols()
	copy(d[:n], g)
	p.A.AddMulTrans(d, -1, y)
	copy(d[n:], y)
}

// Nonlinear places a function in a model: F(x) = Weight·Oracle(u), where
// u[k] = Scale[k]·x[Columns[k]]. Presolve renumbers Columns; scaling changes
// Scale and Weight; the oracle stays the same.
type Nonlinear struct {
	Columns []int32
	Scale   []float64
	Weight  float64
	*Oracle
}

// NewNonlinear returns weight times the oracle on the given columns of p, whose
// bounds it gives the oracle.
func (p *Model) NewNonlinear(columns []int32, weight float64, oracle *Oracle) *Nonlinear {
	k := len(columns)
	f := &Nonlinear{Columns: columns, Scale: make([]float64, k), Weight: weight, Oracle: oracle}
	oracle.Lower, oracle.Upper = make([]float64, k), make([]float64, k)
	for k, j := range columns {
		f.Scale[k], oracle.Lower[k], oracle.Upper[k] = 1, p.Lower[j], p.Upper[j]
	}
	oracle.domain = domain{given: p, columns: columns, hair: firstHair}
	return f
}

// Oracle is a function of its own arguments, in the user's units. Only
// Objective calls it.
type Oracle struct {
	Lower, Upper []float64 // arguments are clipped to these before every call

	// Eval returns the value and, unless grad is nil, stores the gradient.
	Eval        func(grad, u []float64) (float64, error)
	HasGradient bool
	// Gradient, unless nil, stores the gradient for less than Eval costs.
	Gradient func(grad, u []float64)

	// Hessian, unless nil, stores the second derivatives that HessianRows and
	// HessianCols list: each pair off the diagonal once, repeats adding up.
	Hessian                  func(values, u []float64)
	HessianRows, HessianCols []int32
	// PatternDeclared says that they list all entries, although Hessian is nil.
	PatternDeclared bool

	// LowRank, unless nil, stores the Rank terms weights[k]·vectors[k]·vectors[k]ᵀ that Hessian leaves out.
	LowRank func(weights []float64, vectors [][]float64, u []float64)
	Rank    int

	// HessVec, unless nil, stores the product of the Hessian at u with v.
	HessVec func(hv, u, v []float64)

	// Compiled marks an expression of our own, which may be evaluated off the
	// rows because it can do no more than return NaN there.
	Compiled bool
	// DefinedOnBox is the user's word that a callback may be.
	DefinedOnBox bool
	// Smooth says that the function is known to have no kink, jump or branch.
	Smooth bool

	domain   domain
	guard    *rowGuard
	estimate *estimate
}

// AllowsOffRows reports whether F may be evaluated anywhere within the bounds.
func (o *Oracle) AllowsOffRows() bool { return o.Compiled || o.DefinedOnBox }

// Tolerances are relative to the terms that make up a residual.
type Tolerances struct {
	Primal, Dual float64
}

// Drift returns the violation that iterates may have. The rest of the tolerance is a margin for the final check.
func (t Tolerances) Drift() float64 { return 1e-2 * t.Primal }

// Far is a size of a scaled point that raises the question of a ray.
const Far = 1e10
