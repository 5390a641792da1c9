package reduced

import (
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// seemsOptimal reports whether it is time to conclude. Once the objective has stopped
// falling it tries the check itself: the tolerances of the pricing may lie below the
// rounding errors, and to chase those along a level direction leads far astray.
func (l *loop) seemsOptimal(prices prices) bool {
	switch {
	case prices.converged(), l.stall.exhausted() && prices.candidates == 0:
		return true
	case l.stall.hasJustLevelled():
		return l.passes() && l.optimality.slopes.PassesPlainly(checkShare*l.at.tol.Dual)
	}
	return !l.options.Polish && l.stall.takeCheck(l.pricing.tightened) && l.passes()
}

// conclude confirms the end on fresh values, and looks for a way off a saddle.
func (l *loop) conclude(prices prices) model.Status {
	if l.leavesCheck(prices) {
		if l.leavesSaddle() {
			return l.monitor.Status
		}
		l.unchecked = true
		return model.Optimal
	}
	if !l.fresh {
		if !l.refresh() {
			return l.failure()
		}
		return model.Running
	}
	passes := l.passes()
	switch {
	case !passes && prices.converged() && l.stall.mayTighten(&l.at):
		l.tighten()
		return l.monitor.Status
	case l.leavesSaddle():
		return l.monitor.Status
	case passes:
		return model.Optimal
	}
	return model.Stalled
}

// tighten holds the iterations to the check that the point has just failed.
func (l *loop) tighten() {
	slopes := l.optimality.slopes
	if slopes.Size > 0 {
		l.at.unit = min(l.at.unit, slopes.Size)
	}
	l.pricing.tighten(&l.at, slopes.Scale)
	if l.pricing.refines = slopes.Refined; slopes.Refined {
		l.reduce()
	}
	l.stall.restart()
}

// passes makes the check that holds in any units. It is too dear for every
// iteration, so the tolerances of the pricing say when to try it.
func (l *loop) passes() bool {
	if l.space.Objective.LookInside(l.at.x) {
		l.evaluate()
		l.reduce()
	}
	return l.optimality.holds(l.space, &l.at, l.stall.spent())
}

// leavesSaddle takes a step of negative curvature, if second derivatives show one.
func (l *loop) leavesSaddle() bool {
	if !l.space.Objective.HasHessVec() {
		return false
	}
	factored := l.method == Newton
	if !factored {
		l.newton.reset(l.space, &l.at)
	}
	isWeak := func(j int) bool { return l.pricing.isWeak(&l.at, j) }
	if !l.newton.negativeCurvature(l.p, &l.at, factored, isWeak) || !l.stepOffSaddle() {
		return false
	}
	l.monitor.Step()
	l.stall.restart()
	l.reduce()
	l.suitRule()
	return true
}

// optimality is the check in any units, with what it found at the last point.
type optimality struct {
	slopes *check.Slopes
	d      []float64 // a copy, which the check overwrites
}

// checkShare of the tolerance leaves room for the errors of undoing the presolve.
const checkShare = 0.5

// holds checks the point. Spent says that iterations have ceased to gain.
func (o *optimality) holds(w *work.Space, at *point, spent bool) bool {
	tolerance := checkShare * at.tol.Dual
	copy(o.d, at.d)
	o.slopes = w.Check(at.x).Slopes(at.f, at.g, o.d, nil, at.tol.Primal)
	o.slopes.Probe(w.Objective, w.Basis, w.Extent, tolerance, spent)
	return o.slopes.Error(tolerance) <= tolerance
}
