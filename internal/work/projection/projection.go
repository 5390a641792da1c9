// Package projection finds the feasible move d from a feasible point x that solves
//
//	minimize  gᵀd + dᵀD⁻¹d/2t   subject to  Ād = 0,  lower ≤ x + d ≤ upper,
//
// for a diagonal metric D. That is the projection of −tDg on the constraints. It takes
// Newton steps on the dual, where d = clip(−tD(g − Āᵀy)), so any number of bounds
// change for the price of one factorization, and a solve starts from the last one's y.
package projection

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	// slackFreedom multiplies a slack's metric, so that it adds little to that of its columns.
	slackFreedom = 30
	// A row may be off by moveError of the move, and by pointError of its terms at x or of leastTerms.
	moveError, pointError, leastTerms = 1e-12, 1e-15, 1e-3
	// MaxSteps limits the Newton steps of one solve. Most take fewer than ten.
	MaxSteps = 500
)

// Dual is the state of a projection. Its vectors run over all variables, unless they are by row.
type Dual struct {
	Metric []float64 // D
	Length float64   // t

	Y        []float64 // by row
	Reduced  []float64 // g − Āᵀy
	Move     []float64 // d
	Residual []float64 // Ād, by row

	// Face is D for the variables that no bound holds, and 0 for the rest, as of the last Factor.
	Face []float64

	model   *model.Model
	monitor *model.Monitor
	system  *kkt.System

	lower, upper []float64 // of the move
	terms, norms []float64 // by row: |A||x|, and Σaᵢⱼ²Dⱼ

	damping  float64
	factored bool // for Face, the metric and the damping

	change, scratch, zero, dy []float64
	breaks                    []breakpoint
}

// New returns a projection on p's constraints, whose system is for a diagonal Hessian.
// SetMetric and SetPoint must follow.
func New(p *model.Model, system *kkt.System, monitor *model.Monitor) *Dual {
	m, n := p.Size()
	d := &Dual{Length: 1, model: p, monitor: monitor, system: system, damping: leastDamping}
	var byVariable, byRow []float64
	reuse.Vectors(&byVariable, n+m, &d.Metric, &d.Reduced, &d.Move, &d.Face, &d.lower, &d.upper, &d.change, &d.scratch, &d.zero)
	reuse.Vectors(&byRow, m, &d.Y, &d.Residual, &d.terms, &d.norms, &d.dy)
	return d
}

// SetMetric sets D for the columns, where it must be positive. That of the slacks follows from it.
func (d *Dual) SetMetric(columns []float64) {
	n := copy(d.Metric, columns)
	clear(d.norms)
	for j, weight := range columns {
		rows, values := d.model.A.Column(j)
		for k, i := range rows {
			d.norms[i] += values[k] * values[k] * weight
		}
	}
	for i, norm := range d.norms {
		if norm == 0 {
			d.norms[i] = 1
		}
		d.Metric[n+i] = slackFreedom * d.norms[i]
	}
	d.factored = false
}

// ChangeMetric is SetMetric with a change of t that keeps the fall along the move, to first order.
func (d *Dual) ChangeMetric(columns []float64) {
	before, after := 0.0, 0.0
	for j, weight := range columns {
		if !d.IsHeld(j) {
			square := d.Reduced[j] * d.Reduced[j]
			before, after = before+d.Metric[j]*square, after+weight*square
		}
	}
	if after > 0 {
		d.Length *= before / after
	}
	d.SetMetric(columns)
}

// SetPoint sets x. A variable that is a little outside its bounds may stay there.
func (d *Dual) SetPoint(x []float64) {
	for j, v := range x {
		d.lower[j], d.upper[j] = min(0, d.model.Lower[j]-v), max(0, d.model.Upper[j]-v)
	}
	clear(d.terms)
	d.model.A.AddMulWithTerms(d.dy, d.terms, x)
	clear(d.dy)
}

// Hold keeps variable j where it is, until the next SetPoint.
func (d *Dual) Hold(j int) { d.lower[j], d.upper[j] = 0, 0 }

// SetGradient sets g, whose slacks count as 0 if it has none.
func (d *Dual) SetGradient(g []float64) { d.reduce(d.Reduced, g, d.Y) }

// reduce sets w = g − Āᵀy.
func (d *Dual) reduce(w, g, y []float64) {
	d.model.ReducedCosts(w, g, y)
	for j := len(d.model.Cost); j < len(g); j++ {
		w[j] += g[j]
	}
}

// Update sets Move and Residual after a change of the metric, the length, the point or the gradient.
func (d *Dual) Update() {
	for j, w := range d.Reduced {
		move := -d.Length * d.Metric[j] * w
		if move < d.lower[j] {
			move = d.lower[j]
		} else if move > d.upper[j] {
			move = d.upper[j]
		}
		d.Move[j] = move
	}
	d.activities(d.Residual, d.Move)
}

// activities sets r = Āv.
func (d *Dual) activities(r, v []float64) {
	for i, slack := range v[len(d.model.Cost):] {
		r[i] = -slack
	}
	if len(r) > 0 {
		d.model.A.AddMul(r, 1, v)
	}
}

// IsHeld reports whether a bound stops the move of variable j.
func (d *Dual) IsHeld(j int) bool {
	move := -d.Length * d.Metric[j] * d.Reduced[j]
	return move < d.lower[j] || move > d.upper[j] || d.lower[j] == d.upper[j]
}

// OnRows reports whether the move keeps the rows, as far as rounding lets it.
func (d *Dual) OnRows() bool {
	if len(d.Residual) == 0 {
		return true
	}
	longest := 0.0
	for j, move := range d.Move {
		if square := move * move; square > longest*d.Metric[j] {
			longest = square / d.Metric[j]
		}
	}
	largest := dense.NormInf(d.Move)
	for i, r := range d.Residual {
		if !(math.Abs(r) <= moveError*min(largest, math.Sqrt(longest*d.norms[i]))+pointError*max(leastTerms, d.terms[i])) {
			return false
		}
	}
	return true
}

// Solve finds the move for the present gradient, and reports whether it could.
func (d *Dual) Solve() bool {
	d.Update()
	for steps := 0; !d.OnRows(); steps++ {
		if steps == MaxSteps || d.monitor.Halted() {
			return false
		}
		d.Factor(nil)
		if !d.StepToRows() {
			return false
		}
	}
	return true
}

// StepToRows takes a Newton step in y alone, and reports whether that has gained anything. It follows Factor.
func (d *Dual) StepToRows() bool {
	d.SolveRows(d.dy, d.Residual)
	dense.Scale(-1/d.Length, d.dy)
	return d.Advance(d.zero, d.dy, 0) > 0
}

// Locate sets to = x + share·Move. A variable that the whole move takes to a bound gets exactly there.
func (d *Dual) Locate(to, x []float64, share float64) {
	for j, move := range d.Move {
		switch move *= share; {
		case move == 0:
			to[j] = x[j]
		case move <= d.lower[j]:
			to[j] = d.model.Lower[j]
		case move >= d.upper[j]:
			to[j] = d.model.Upper[j]
		default:
			to[j] = x[j] + move
		}
	}
}
