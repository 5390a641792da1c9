package reduced

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
)

// divergence is the distance at which a variable is taken to grow without limit.
const divergence = 1e20

// stepAlongLine searches along p up to the limit that blocker sets. It returns the blocker
// if the step has reached it, and pivot.None otherwise.
func (l *loop) stepAlongLine(slope, limit float64, blocker int, plan proposal) (out outcome, reached int) {
	if horizon := divergence / dense.NormInf(l.p); limit > horizon {
		limit, blocker = horizon, pivot.None
	}
	step := l.search.minimize(&l.at, l.p, slope, min(limit, cmp.Or(plan.longest, limit)), plan)
	if step == limit && blocker == pivot.None {
		return outcome{unbounded: true}, pivot.None
	}
	if step == 0 {
		return outcome{failed: true}, pivot.None
	}
	l.move(step)
	out = outcome{moved: true, unbounded: dense.NormInf(l.at.x) > divergence}
	if step == limit {
		return out, blocker
	}
	out.poor = step != plan.longest && l.search.isSteep(l.p, slope)
	return out, pivot.None
}

// stepPastBounds takes a step that meets bounds on its way, all in a block if it can.
func (l *loop) stepPastBounds(slope float64, plan proposal) outcome {
	if !l.projection.project(&l.at, l.p, plan, l.monitor) {
		return l.stepAlongPath(slope, plan)
	}
	if dense.NormInf(l.p) >= divergence {
		return outcome{unbounded: true}
	}
	plan.first, slope = 1, l.at.slope(l.p)
	step := l.search.minimize(&l.at, l.p, slope, 1, plan)
	if step == 0 {
		return outcome{failed: true}
	}
	l.move(step)
	return outcome{moved: true, blocked: l.settleHeld(step), poor: step < 1 && l.search.isSteep(l.p, slope)}
}

// settleHeld makes nonbasic the variables that a step along the projection has brought to
// their bounds or left there, and reports whether there are any. If many of them are
// basic, a new basis costs less than their exchanges.
func (l *loop) settleHeld(step float64) (blocked bool) {
	var basics []int
	for j, side := range l.projection.side {
		if side == 0 || step < 1 && l.p[j] != 0 {
			continue
		}
		state := heading(float64(side))
		l.at.x[j], blocked = l.at.bound(j, state), true
		if l.at.state[j] == basis.Basic {
			basics = append(basics, j)
		} else {
			l.fix(j, state)
		}
	}
	if len(basics) > fewBounds {
		l.chooseBasis()
		return blocked
	}
	for _, j := range basics {
		if l.at.state[j] == basis.Basic && !l.monitor.Halted() {
			l.makeNonbasic(j, heading(float64(l.projection.side[j])))
		}
	}
	return blocked
}

// stepAlongPath follows the projected path, overwrites p with the displacement to its end, and searches along that.
func (l *loop) stepAlongPath(slope float64, plan proposal) outcome {
	l.followPath(slope, plan)
	slope = l.at.slope(l.p)
	step := 0.0
	if slope < 0 {
		if dense.NormInf(l.p) >= divergence {
			return outcome{unbounded: true}
		}
		plan.first = 1
		step = l.search.minimize(&l.at, l.p, slope, 1, plan)
	}
	if step > 0 {
		l.move(step)
	}
	l.settleArrivals(step)
	blocked := len(l.path.arrived) > 0
	if step == 0 && (slope < 0 || !blocked) {
		return outcome{failed: true}
	}
	return outcome{moved: step > 0, blocked: blocked, poor: step > 0 && step < 1 && l.search.isSteep(l.p, slope)}
}

// followPath makes each variable that the path brings to a bound nonbasic.
func (l *loop) followPath(slope float64, plan proposal) {
	l.path.start(&l.at, l.p, slope, plan)
	for !l.monitor.Halted() {
		j := l.path.advance(&l.at)
		if j == pivot.None || !l.bendPath(j) {
			break
		}
	}
	l.path.finish()
}

// bendPath holds j where the path has brought it. The path cannot go on from a basis that had to be repaired.
func (l *loop) bendPath(j int) (goOn bool) {
	at, state := &l.at, heading(l.p[j])
	if at.state[j] != basis.Basic {
		l.path.bend(at, j, j, -l.p[j], l.solveColumn(j))
		l.fix(j, state)
		return true
	}
	entering := l.findEntering(j, func(k int) float64 { return l.path.value(at, k) })
	if entering != pivot.None {
		column := l.solveColumn(entering)
		if entry := column.Values[l.space.Basis.Position(j)]; math.Abs(entry) >= leastPivot/2 {
			l.path.bend(at, j, entering, l.p[j]/entry, column)
			return l.swap(j, entering, state) == pivot.Exchanged
		}
	}
	l.path.turn(at, j, -l.p[j]) // its motion was rounding error
	return true
}

// settleArrivals puts the variables that the path has made nonbasic on their bounds, or
// frees them again if the step has stopped short.
func (l *loop) settleArrivals(step float64) {
	for _, j := range l.path.arrived {
		switch state := l.at.state[j]; {
		case !isNonbasic(state):
		case step == 1 || l.p[j] == 0:
			l.at.x[j] = l.at.bound(int(j), state)
		default:
			l.free(int(j))
		}
	}
}

// move goes to the line search's trial point, which lies at step along p.
func (l *loop) move(step float64) {
	at, trial := &l.at, &l.search.trial
	at.x, trial.x = trial.x, at.x
	at.g, trial.g = trial.g, at.g
	at.f = trial.f
	at.convex = at.convex && at.model.F == nil
	l.steps++
	l.fresh = false
	model.Extend(l.space.Extent, at.x)
	copy(l.scratch, l.p)
	dense.Scale(step, l.scratch)
	l.rule.learn(at, l.scratch, trial.change)
}

// stepOffSaddle steps along p, a direction of negative curvature that may move nonbasic
// variables off their bounds. It reports whether the objective has really fallen.
func (l *loop) stepOffSaddle() bool {
	limit, _ := l.at.ratioTest(l.p)
	step := l.search.backtrack(&l.at, l.p, limit)
	if step == 0 {
		return false
	}
	l.move(step)
	for j, state := range l.at.state {
		if l.p[j] != 0 && isNonbasic(state) {
			l.free(j)
		}
	}
	return true
}
