// Package nlp holds a model with nonlinear rows as its methods see it,
//
//	minimize f(x)  subject to  c(x) − s = 0,  Lower ≤ (x, s) ≤ Upper,
//
// in scaled units, with c(x) = Ax + G(x). As for linear rows, a solution's reduced costs are
// ∇f − Jᵀy for the columns and y for the slacks, where J is the Jacobian of c.
package nlp

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Problem evaluates a model with nonlinear rows. It is the one gate to G.
type Problem struct {
	Lower, Upper []float64 // n+m
	Nonlinear    []bool    // by row: it has a part in G
	Curved       []bool    // by column: f or G is not linear in it
	Monitor      *model.Monitor

	given     *model.Model
	objective *model.Objective // of given's linear rows, in its units
	onRows    func(x []float64) bool

	unit   []float64 // variable j is unit[j] times its scaled value
	factor float64   // the scaled objective is this times the given one

	x, u, values []float64 // the latest point in the given units, G's arguments, and G
	jacobian     assembly
	hessian      hessian
}

// New returns p, which has nonlinear rows, in its own units. Callbacks are only called
// where the linear rows hold within the tolerance. It takes over what still holds of last, which may be nil.
func New(p *model.Model, tolerance float64, monitor *model.Monitor, last *Problem) *Problem {
	m, n := p.Size()
	g := p.G
	q := &Problem{
		Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), Nonlinear: make([]bool, m), Curved: p.Curved(), Monitor: monitor,
		given: p, objective: model.NewObjective(p, monitor), unit: slices.Repeat([]float64{1}, n+m), factor: 1,
		x: make([]float64, n+m), u: make([]float64, len(g.Columns)), values: make([]float64, len(g.Rows)),
	}
	for _, i := range g.Rows {
		q.Nonlinear[i] = true
	}
	for _, j := range g.Columns {
		q.Curved[j] = true
	}
	if q.KeepsLinearRows() {
		q.onRows = linearRowTest(q.LinearPart(), tolerance)
	}
	if last != nil && haveSamePatterns(p, last.given) {
		q.jacobian, q.hessian = last.jacobian, last.hessian
		return q
	}
	q.jacobian = newAssembly(p.A, len(g.JacobianRows), false, func(e int) (i, j int32) {
		return g.Rows[g.JacobianRows[e]], g.Columns[g.JacobianCols[e]]
	})
	return q
}

// haveSamePatterns reports whether p and q have the same matrices, and derivatives in the same places.
func haveSamePatterns(p, q *model.Model) bool {
	patterns := func(p *model.Model) (all [9][]int32) {
		g := p.G
		copy(all[:], [][]int32{g.Rows, g.Columns, g.JacobianRows, g.JacobianCols, g.HessianRows, g.HessianCols})
		if f := p.F; f != nil {
			all[6], all[7], all[8] = f.Columns, f.HessianRows, f.HessianCols
		}
		return all
	}
	a, b := patterns(p), patterns(q)
	return p.A == q.A && p.Q == q.Q && slices.EqualFunc(a[:], b[:], slices.Equal)
}

// Size returns the numbers of rows and columns.
func (p *Problem) Size() (m, n int) { return p.given.Size() }

// Given returns the model in its own units.
func (p *Problem) Given() *model.Model { return p.given }

// KeepsLinearRows reports whether there are callbacks that must not be called off the linear
// rows. Evaluate then fails there.
func (p *Problem) KeepsLinearRows() bool {
	return !p.given.G.OffRows || p.given.F != nil && !p.given.F.AllowsOffRows()
}

// Clip returns the value within variable j's bounds that is nearest to x.
func (p *Problem) Clip(j int, x float64) float64 { return max(p.Lower[j], min(p.Upper[j], x)) }

// LinearPart returns the scaled constraints without an objective, and with the nonlinear rows left free.
func (p *Problem) LinearPart() *model.Model {
	_, n := p.Size()
	q := &model.Model{A: p.given.A.CopyValues(), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), Cost: make([]float64, n)}
	p.scaleMatrix(q.A)
	for _, i := range p.given.G.Rows {
		q.Lower[n+int(i)], q.Upper[n+int(i)] = math.Inf(-1), math.Inf(1)
	}
	return q
}

func (p *Problem) scaleMatrix(a *sparse.Matrix) {
	rowUnit := p.unit[a.Cols():]
	for j, unit := range p.unit[:a.Cols()] {
		rows, values := a.Column(j)
		for k, i := range rows {
			values[k] *= unit / rowUnit[i]
		}
	}
}

// linearRowTest returns a test of p's rows at the columns of x, relative to their terms or 1.
func linearRowTest(p *model.Model, tolerance float64) func(x []float64) bool {
	m, n := p.Size()
	activity, terms := make([]float64, m), make([]float64, m)
	return func(x []float64) bool {
		clear(activity)
		clear(terms)
		p.A.AddMulWithTerms(activity, terms, x)
		for i, v := range activity {
			if !(math.Abs(v-p.Clip(n+i, v)) <= tolerance*max(1, terms[i])) {
				return false
			}
		}
		return true
	}
}
