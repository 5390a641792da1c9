package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// This file has the elastic mode. It minimizes the sum of the nonlinear rows' violations, by
// Fletcher's Sℓ₁QP method, while the linear rows hold.

// The figures are empirical.
const (
	// proximalShare, times the violation, is the curvature that keeps a step from going further than it must.
	proximalShare = 1e-4
	// levelShare of the violation is a predicted fall that counts as none.
	levelShare = 1e-9
	// Within so many iterations the violation must fall by this share.
	slowWindow, slowShare = 15, 1e-2
)

// restoration is the state of the elastic mode.
type restoration struct {
	y      []float64 // of the elastic subproblems
	radius float64
	met    bool // the last step has met the linearized rows

	steps     int
	milestone float64 // the violation when the present window began
}

// restore lowers the violation until the filter accepts the iterate and the linearized rows can be met again.
func (r *run) restore() model.Status {
	entry := r.merit(r.at)
	r.filter.add(entry)
	if !r.meetLinearRows() {
		return r.failure()
	}
	e := restoration{y: make([]float64, len(r.y)), radius: min(firstRadius, max(r.radius, 0.1)), milestone: r.merit(r.at).violation}
	for {
		out := r.lowerViolation(&e)
		now := r.merit(r.at)
		found := assessment{Errors: r.Check(r.at, r.y, nil), merit: now}
		found.feasible = found.Primal <= r.Tolerances.Primal
		r.best.offer(r, found)
		switch {
		case r.Monitor.Halted():
			return r.Monitor.Status
		case found.feasible, out == moved && e.met && now.violation <= 0.9*entry.violation && r.filter.accepts(now):
			r.resume(e.radius)
			return model.Running
		case out != moved || e.isSlow(now.violation):
			return r.escape(out)
		}
		r.report(math.NaN())
		if !r.Monitor.Step() {
			return r.Monitor.Status
		}
	}
}

// resume leaves the elastic mode.
func (r *run) resume(radius float64) {
	if now := r.merit(r.at); !r.filter.accepts(now) {
		r.filter.reset(now.violation)
	}
	clear(r.y)
	r.radius, r.estimated, r.settled = min(firstRadius, max(r.radius, radius)), false, false
}

// isSlow counts a step, and reports whether it has ended a window without much gain.
func (e *restoration) isSlow(violation float64) bool {
	if e.steps++; e.steps%slowWindow != 0 {
		return false
	}
	slow := violation > (1-slowShare)*e.milestone
	e.milestone = violation
	return slow
}

// lowerViolation takes a step of the elastic mode. The iterate is stationary only if a subproblem
// with the curvature for its own multipliers has nothing to gain.
func (r *run) lowerViolation(e *restoration) outcome {
	violation, s := r.merit(r.at).violation, &r.step
	for revised := false; e.radius >= leastRadius; {
		if !r.solveElastic(e, violation) {
			return blocked
		}
		predicted := min(violation, violation-s.change)
		if predicted <= levelShare*violation {
			if revised {
				return stationary
			}
			revised = true
			copy(e.y, s.y)
			continue
		}
		e.met = s.elastic <= 1e-6*violation
		found := r.tryElastic(e, s, predicted)
		if found == undefined && r.edges.blame(r.trial.X, r.at.X) {
			continue
		}
		if found == rejected && r.elasticQP.correct(&r.correction, s, r.trial.C) {
			r.correction.limited = s.limited
			found = r.tryElastic(e, &r.correction, predicted)
		}
		if found == accepted {
			return moved
		}
		e.radius = min(e.radius, s.length) / 4
		copy(e.y, s.y)
	}
	return stuck
}

func (r *run) solveElastic(e *restoration, violation float64) bool {
	qp := &r.elasticQP
	o := objective{hessian: r.hessian.at(r.at, 0, e.y), proximal: proximalShare * violation, penalty: 1}
	qp.load(r.Space, r.at, o, &r.edges, r.nonlinear)
	return qp.begin(r.state, e.radius) && qp.minimize(&r.step)
}

// tryElastic takes the step if it achieves enough of the predicted fall of the violation.
func (r *run) tryElastic(e *restoration, s *step, predicted float64) verdict {
	if !r.evaluate(s, 1) {
		return undefined
	}
	ratio := (r.merit(r.at).violation - r.merit(r.trial).violation) / predicted
	if !(ratio >= 0.1) {
		return rejected
	}
	if !r.Differentiate(r.trial) {
		return undefined
	}
	if s.limited && ratio >= 0.5 {
		e.radius *= 2
	}
	copy(e.y, s.y)
	r.move(s, 0, e.y)
	return accepted
}

// meetLinearRows moves the iterate onto the linear rows, if it is off them, and reports whether it could.
func (r *run) meetLinearRows() bool {
	n := len(r.at.G)
	off := false
	for i, c := range r.at.C {
		off = off || !r.Nonlinear[i] && math.Abs(c-r.Clip(n+i, c)) > r.Tolerances.Primal*size(c)
	}
	if !off {
		return true
	}
	for r.project(nil) {
		if r.evaluate(&r.step, 1) && r.Differentiate(r.trial) {
			r.move(&r.step, 0, nil)
			return true
		}
		if !r.edges.blame(r.trial.X, r.at.X) {
			break
		}
	}
	return false
}

// project sets the step to the one onto the linear rows whose curved columns are nearest to
// those of shift, which is relative to their sizes and may be nil. It reports whether there is one.
func (r *run) project(shift []float64) bool {
	const anyDistance = 1e9
	gradient := make([]float64, len(shift))
	for j, v := range shift {
		gradient[j] = -v / size(r.at.X[j])
	}
	qp := &r.elasticQP
	qp.load(r.Space, r.at, objective{gradient: gradient, hessian: r.hessian.zero(), proximal: 1}, &r.edges, r.nonlinear)
	return qp.begin(r.state, anyDistance) && qp.minimize(&r.step) && dense.NormInf(r.step.p) < model.Far
}
