package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
	"github.com/rgsolve/rgsolve/lu"
)

// primalPush is the part of the crossover that only a linear program needs. Its
// interior-point steps end in the middle of the optimal face, so the superbasic variables
// must go to their bounds, or to zero if they have none, or into the basis.
type primalPush struct {
	model   *model.Model
	basis   *basis.Basis
	monitor *model.Monitor

	x         []float64
	tolerance float64 // by which a basic variable may pass its bound
	column    *lu.Vector
}

// crossToVertex makes the point a basic solution near the estimate. It need not be
// feasible, since the simplex method follows. It returns false if halted.
func (r *run) crossToVertex(estimate *Estimate) bool {
	r.Monitor.Begin("crossover")
	sol := crossover(r.Model, r.Basis, estimate, make([]float64, len(estimate.X)), r.Monitor)
	if sol == nil {
		return false
	}
	m, _ := r.Model.Size()
	push := primalPush{r.Model, r.Basis, r.Monitor, sol.X, r.Tolerances.Drift(), lu.NewVector(m)}
	if !push.run() {
		return false
	}
	r.Point, r.Source = sol, work.Interior
	r.AdoptPartition()
	return true
}

// run returns false if halted.
func (p *primalPush) run() bool {
	const mostSweeps = 3 // a repair of the basis makes new superbasics
	for range mostSweeps {
		for j, state := range p.basis.States() {
			if state == basis.Superbasic && !p.push(j) {
				return false
			}
		}
	}
	return true
}

// push moves superbasic j towards its target, and exchanges it for the basic
// variable that blocks it, if any. It returns false if halted.
func (p *primalPush) push(j int) bool {
	target := p.target(j)
	if target == p.x[j] {
		p.basis.SetState(j, p.model.StateAt(j, target))
		return true
	}
	way := math.Copysign(1, target-p.x[j])
	p.basis.Column(j, p.column)
	test, basics := p.ratioTest(way, math.Abs(target-p.x[j])), p.basis.Basics()
	for _, k := range p.column.Pattern {
		p.x[basics[k]] -= way * test.Step * p.column.Values[k]
	}
	leaving := test.Blocker
	if leaving == pivot.None {
		p.x[j] = target
		p.basis.SetState(j, p.model.StateAt(j, target))
		return !p.monitor.Halted()
	}
	p.x[j] += way * test.Step
	state := basis.AtUpper
	if way*p.column.Values[p.basis.Position(leaving)] > 0 {
		state = basis.AtLower
	}
	return countPivot(p.monitor) && pivot.Exchange(p.basis, leaving, j, p.column, state) != pivot.Halted
}

// target returns the bound that is nearer to variable j, or zero if it has none.
func (p *primalPush) target(j int) float64 {
	switch lower, upper := p.model.Lower[j], p.model.Upper[j]; {
	case math.IsInf(lower, 0) && math.IsInf(upper, 0):
		return 0
	case p.x[j]-lower <= upper-p.x[j]:
		return lower
	default:
		return upper
	}
}

// ratioTest limits a move of the variable whose column has been solved for.
func (p *primalPush) ratioTest(way, distance float64) pivot.RatioTest {
	test, basics := pivot.NewRatioTest(distance), p.basis.Basics()
	for _, k := range p.column.Pattern {
		if j, rate := int(basics[k]), -way*p.column.Values[k]; math.Abs(rate) > leastPivot {
			test.Offer(j, pivot.Room(p.model.Lower[j], p.model.Upper[j], p.x[j], rate), p.tolerance, math.Abs(rate))
		}
	}
	return test
}

// countPivot counts a pivot of the crossover, and reports every so many. It returns false if halted.
func countPivot(monitor *model.Monitor) bool {
	const reportInterval = 64
	if !monitor.Step() {
		return false
	}
	if monitor.Iterations%reportInterval == 0 {
		nan := math.NaN()
		monitor.Report(model.Report{Objective: nan, Infeasibility: nan, ReducedGradient: nan})
	}
	return true
}
