package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// iterate is the current point with its partition, which all parts of the method read.
// Vectors run over all variables.
type iterate struct {
	model     *model.Model
	objective *model.Objective
	basis     *basis.Basis
	monitor   *model.Monitor
	tol       model.Tolerances
	columns   int

	x, g, d []float64
	f       float64
	state   []basis.State // the basis's
	supers  []int32       // in rising order, as of the last reduce or release

	extent []float64 // the workspace's
	unit   float64   // the size of objective and gradient below which tolerances are absolute

	steps  int  // since the last refresh
	convex bool // the face is known to be
	fresh  bool // nothing has changed since then

	method   Method
	rule     rule
	diagonal *diagonal
	pivots   pivots
	scratch  []float64
}

func newIterate(w *work.Space, memory *memory) *iterate {
	p, b := w.Model, w.Basis
	m, n := p.Size()
	memory.diagonal.adopt(p)
	return &iterate{
		model: p, objective: w.Objective, basis: b, monitor: w.Monitor, tol: w.Tolerances, columns: n, extent: w.Extent, unit: 1,
		x: slices.Clone(w.Point.X), g: make([]float64, n+m), d: make([]float64, n+m), state: b.States(), fresh: true, convex: w.Source == work.InteriorConvex,
		diagonal: &memory.diagonal, pivots: newPivots(m, n), scratch: make([]float64, n+m),
	}
}

func (it *iterate) evaluate() bool {
	it.f = it.objective.Eval(it.g, it.x)
	return !math.IsNaN(it.f)
}

// reduce computes the reduced costs and lists the superbasics.
func (it *iterate) reduce() {
	it.basis.ReducedCosts(it.d, it.g)
	it.listSuperbasics()
}

func (it *iterate) listSuperbasics() {
	it.supers = it.supers[:0]
	for j, s := range it.state {
		if s == basis.Superbasic {
			it.supers = append(it.supers, int32(j))
		}
	}
}

// size returns the magnitude that changes of the objective are measured against.
func (it *iterate) size() float64 { return max(it.unit, math.Abs(it.f)) }

// noise estimates the rounding error of the objective.
func (it *iterate) noise() float64 {
	terms := 10 * math.Abs(it.f)
	for j, g := range it.g[:it.columns] {
		terms += math.Abs(g * it.x[j])
	}
	return 2e-15 * terms
}

// overshootShare of the feasibility tolerance is what the ratio test may overshoot by.
const overshootShare = 1e-4

// roundoff is a relative residual that is not worth correcting.
const roundoff = 1e-14

// refresh factorizes afresh if that is due, and clears the residual that the steps
// have left in Āx = 0. It returns false if the run cannot go on.
func (it *iterate) refresh() bool {
	if it.basis.Factors().Stale() && !it.factorize() {
		return false
	}
	it.steps, it.fresh = 0, true
	copy(it.scratch, it.x)
	residual, allowed := check.At(it.model, it.scratch).Distance(it.x), it.tol.Drift()
	if residual > roundoff {
		copy(it.scratch, it.x)
		it.basis.Refine(it.scratch)
		harmless := it.model.Violation(it.scratch) <= max(allowed, it.model.Violation(it.x))
		if harmless && !math.IsNaN(it.objective.Eval(it.g, it.scratch)) {
			copy(it.x, it.scratch)
		} else if residual > allowed && !it.regainFeasibility() {
			return false
		}
	}
	ok := it.evaluate()
	it.reduce()
	return ok
}

func (it *iterate) factorize() bool {
	repaired, err := it.basis.Factorize()
	if repaired > 0 {
		it.settle()
		it.rule.repartitioned()
	}
	return err == nil
}

// settle makes nonbasic whichever variables a new basis has left at their bounds.
func (it *iterate) settle() {
	it.model.Place(it.x, it.state)
	it.listSuperbasics()
	it.fresh = false
}

func (it *iterate) regainFeasibility() bool {
	sol := &model.Solution{X: slices.Clone(it.x), State: slices.Clone(it.state)}
	if simplex.PhaseOne(it.model, it.basis, sol, simplex.Primal, it.tol, it.monitor) != model.Feasible {
		return false
	}
	copy(it.x, sol.X)
	it.listSuperbasics()
	it.rule.repartitioned()
	return true
}
