package expr

import (
	"context"
	"slices"
	"sync"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Vector is the nonlinear part of some rows of a problem, compiled to one tape, so that
// what they share is computed once. What it computes never changes, and goroutines may share it.
type Vector struct {
	sum       *Function // its terms are those of all outputs, and may repeat
	rows      []int32   // by output: the problem's row
	termStart []int32   // output r has the terms termStart[r]:termStart[r+1]
	constants []float64 // by output

	jacobian jacobianPlan
	hessian  func() *hessianPlan
}

// Rows gathers the expressions of a problem's rows from one graph.
type Rows struct {
	g      *Graph
	vector Vector
	terms  []edge
}

// NewRows returns an empty set of rows.
func (g *Graph) NewRows() *Rows { return &Rows{g: g, vector: Vector{termStart: []int32{0}}} }

// Add makes v the expression of a row that has none yet, and adds its linear terms to a.
// If there are no others, it returns the constant of v. Otherwise the Vector keeps that.
func (r *Rows) Add(row int, v Value, a *sparse.Triplets) (constant float64, err error) {
	form, constant := r.g.expand(v)
	if notFinite(constant) || slices.ContainsFunc(form, func(e edge) bool { return notFinite(e.coef) }) {
		return 0, ErrNumber
	}
	first := len(r.terms)
	for _, e := range form {
		if e.id < r.g.vars {
			a.Add(row, int(e.id), e.coef)
		} else {
			r.terms = appendDoubling(r.terms, e)
		}
	}
	if len(r.terms) == first {
		return constant, nil
	}
	if len(r.terms) > MaxSize {
		return 0, errTooLarge
	}
	out := &r.vector
	out.rows, out.constants = appendDoubling(out.rows, int32(row)), appendDoubling(out.constants, constant)
	out.termStart = appendDoubling(out.termStart, int32(len(r.terms)))
	return 0, nil
}

// AreLinear reports whether all rows so far are.
func (r *Rows) AreLinear() bool { return len(r.terms) == 0 }

// Compile returns the nonlinear parts, or nil if all rows are linear. It uses r up.
func (r *Rows) Compile(ctx context.Context) (*Vector, error) {
	sum, err := compile(ctx, newExpander(&r.g.tape), r.terms)
	if sum == nil {
		return nil, err
	}
	v := r.vector
	v.sum = sum
	if err := v.planJacobian(ctx); err != nil {
		return nil, err
	}
	v.hessian = sync.OnceValue(sum.planAffordableHessian)
	return &v, nil
}

// Rows returns the problem's row for each output. The caller must not change it.
func (v *Vector) Rows() []int32 { return v.rows }

// Columns returns, in rising order, the problem's columns that v depends on, by which
// an evaluator's vectors are indexed. The caller must not change it.
func (v *Vector) Columns() []int32 { return v.sum.columns }

// Fits reports whether v has been compiled, and is within a problem of so many rows and columns.
func (v *Vector) Fits(rows, columns int) bool {
	inside := func(indices []int32, limit int) bool { return len(indices) == 0 || int(slices.Max(indices)) < limit }
	return v.sum != nil && inside(v.rows, rows) && inside(v.sum.columns, columns)
}

// IsDefined reports whether all constants and coefficients are finite.
func (v *Vector) IsDefined() bool { return (&Objective{F: v.sum}).IsDefined() }

// IsSmooth reports whether v is known to have no kink, tip or jump.
func (v *Vector) IsSmooth() bool { return !v.sum.HasCalls() && !v.sum.hasKinks && !v.sum.hasTips }

// HasCalls reports whether v calls the user's code.
func (v *Vector) HasCalls() bool { return v.sum.HasCalls() }

// HasHessian reports whether an evaluator may be asked for second derivatives.
func (v *Vector) HasHessian() bool { return v.sum.HasHessian() }

// JacobianPattern lists the first derivatives by output and by place in Columns, without
// repeats and by rising output. The caller must not change the slices.
func (v *Vector) JacobianPattern() (rows, cols []int32) { return v.jacobian.rows, v.jacobian.cols }

// HessianPattern lists the lower triangle of the Hessian of a weighted sum of the outputs,
// unless it is too dense to be worth having. The caller must not change the slices.
func (v *Vector) HessianPattern() (rows, cols []int32, ok bool) {
	plan := v.hessian()
	return plan.rows, plan.cols, plan.ok
}

func (v *Vector) terms(output int) []edge {
	return v.sum.terms[v.termStart[output]:v.termStart[output+1]]
}
