package reduced

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
)

// loop is a run of the method. It alone changes the point and the partition: it hands
// them to its components to read, and applies what those return.
type loop struct {
	space   *work.Space
	monitor *model.Monitor
	options Options

	refusal   error
	unchecked bool // the run has left the check to its caller

	at point
	p  []float64 // the direction

	pricing    pricing
	method     Method
	rule       rule // one of rules
	search     lineSearch
	path       path
	projection projection
	exchange   exchange
	stall      stallGuard
	optimality optimality
	rules

	steps int     // since the last refresh
	fresh bool    // nothing has changed since then
	far   float64 // the size of x at which to ask HasRay

	scratch []float64
	vectors []float64 // the storage of those over all variables, here and in the components
}

func (l *loop) run() model.Status {
	status := l.begin()
	for status == model.Running {
		status = l.iterate()
		if status == model.Running {
			status = l.stall.overBudget(l.options)
		}
	}
	return status
}

// iterate prices, and steps along a direction.
func (l *loop) iterate() model.Status {
	if !l.maintain() {
		return l.failure()
	}
	prices := l.pricing.survey(&l.at, l.stall.strictness(l.method))
	l.report(prices)
	if l.seemsOptimal(prices) {
		return l.conclude(prices)
	}
	if !l.monitor.Step() {
		return l.monitor.Status
	}
	if l.stall.exhausted() || l.pricing.due(prices, l.stall.unblocked, l.leastBlock()) {
		l.release(l.pricing.choose(l.leastBlock(), l.stall.mayCycle()))
	}
	if l.refusal != nil {
		return model.Stalled
	}
	status := l.review(l.step(l.direction()), prices)
	if status != model.Running {
		return status
	}
	return l.correct(prices)
}

// step makes the ratio test, the line search and the change of partition.
func (l *loop) step(plan proposal) outcome {
	slope := l.at.slope(l.p)
	if !l.at.isDescent(l.p, slope) {
		return outcome{failed: true}
	}
	for {
		limit, blocker := l.at.ratioTest(l.p)
		if plan.bend != nil && limit < plan.first {
			return l.stepPastBounds(slope, plan)
		}
		var out outcome
		if limit > 0 {
			out, blocker = l.stepAlongLine(slope, limit, blocker, plan)
		}
		out.blocked = blocker != pivot.None && l.makeNonbasic(blocker, heading(l.p[blocker]))
		if limit > 0 || out.blocked || l.monitor.Halted() {
			return out
		}
		l.p[blocker] = 0 // its motion was rounding error
	}
}

// outcome is what a step came to.
type outcome struct {
	moved     bool
	blocked   bool // some variable has become nonbasic
	failed    bool // neither was to be had
	unbounded bool
	poor      bool // the step ended where the gradient still promises as much as before
}

// farFactor is a growth of x that raises the question of a ray.
const farFactor = 1e6

// reset readies the loop for the workspace's point.
func (l *loop) reset(w *work.Space, options Options) {
	l.space, l.monitor, l.options = w, w.Monitor, options
	l.refusal, l.unchecked = nil, false
	at, size := &l.at, len(w.Point.X)
	w.Learnt.Diagonal.Adopt(w.Model)
	*at = point{
		model: w.Model, columns: len(w.Model.Cost), tol: w.Tolerances, unit: 1, convex: w.Source == work.InteriorConvex,
		z: w.Basis, state: w.Basis.States(), supers: reuse.Sized(at.supers, size)[:0], diagonal: &w.Learnt.Diagonal,
	}
	trial, pricing := &l.search.trial, &l.pricing
	reuse.Vectors(&l.vectors, size,
		&at.x, &at.g, &at.d, &l.p, &l.scratch, &l.optimality.d,
		&trial.x, &trial.g, &trial.change,
		&pricing.tolerance, &pricing.ceiling, &pricing.weight)
	copy(at.x, w.Point.X)
	l.pricing.reset()
	l.search.reset(w.Objective, w.Monitor)
	l.projection.reset()
	l.exchange.reset()
	l.stall = newStallGuard()
	l.fresh = true
	l.far = min(model.Far, farFactor*(1+dense.NormInf(at.x)))
}

// begin evaluates the first point. That ends the run if it is the optimum of an earlier one.
func (l *loop) begin() model.Status {
	l.chooseRule()
	if l.method != Newton || !l.newton.factors.resumed {
		l.steps = 0 // otherwise the errors of earlier runs may still be in x
		l.pricing.block = 1
	}
	if !l.evaluate() {
		return model.EvaluationError
	}
	if l.method == Newton {
		l.newton.factors.loadHessian(&l.at) // the tolerances depend on its diagonal
	}
	l.monitor.Begin(l.method.String())
	l.reduce()
	if l.space.Source.IsCold() {
		// An objective whose gradient is small from the outset is held to smaller tolerances.
		l.at.unit = max(1e-6, min(1, max(dense.NormInf(l.at.g), math.Abs(l.at.f))))
	}
	l.pricing.calibrate(&l.at)
	if !l.space.Source.IsCold() && l.pricing.acceptable(&l.at) && l.passes() && !l.leavesSaddle() {
		return model.Optimal
	}
	l.suitRule()
	return model.Running
}

// direction sets p by the rule.
func (l *loop) direction() proposal {
	plan := l.rule.direction(l.p, &l.at)
	if plan.staleGradient {
		l.evaluate()
		l.reduce()
		plan = l.rule.direction(l.p, &l.at)
	}
	return plan
}

// contraction is the fall of the reduced gradient that shows Newton's method to be
// in its fast phase.
const contraction = 0.1

// correct follows a good Newton step by a second one with the same Hessian and
// factors. Together they converge cubically, for little more than the price of one.
func (l *loop) correct(before prices) model.Status {
	if l.method != Newton || !l.stall.unblocked || !l.newton.canCorrect() {
		return model.Running
	}
	prices := l.pricing.survey(&l.at, l.stall.strictness(l.method))
	if prices.stationary || prices.gradient > contraction*before.gradient || l.pricing.due(prices, true, 1) {
		return model.Running
	}
	return l.review(l.step(l.newton.correction(l.p, &l.at)), prices)
}

// review draws the consequences of a step from a point that had the given prices.
func (l *loop) review(out outcome, before prices) model.Status {
	if l.monitor.Status != model.Running {
		return l.monitor.Status
	}
	if out.unbounded || out.moved && l.diverges() {
		return model.Unbounded
	}
	l.pricing.adaptBlock(&l.at)
	switch l.stall.review(&l.at, l.p, out, before.gradient) {
	case giveUp:
		l.reduce()
		return model.Stalled
	case newBasis:
		if !l.chooseBasis() {
			return l.failure()
		}
	case forgetCurvature:
		l.rule.forget()
	}
	l.reduce()
	l.suitRule()
	return model.Running
}

// diverges asks HasRay, once in a run.
func (l *loop) diverges() bool {
	hasRay := l.options.HasRay
	if hasRay == nil || dense.NormInf(l.at.x) < l.far && !l.stall.hasTakenLong(len(l.at.x)) {
		return false
	}
	l.options.HasRay = nil
	return hasRay()
}

// failure returns the status of a run that cannot go on.
func (l *loop) failure() model.Status { return cmp.Or(l.monitor.Status, model.Stalled) }

// Columns implements model.Iterate.
func (l *loop) Columns(*model.Model) []float64 { return l.at.x }

func (l *loop) report(prices prices) {
	if l.monitor.Observed() {
		l.monitor.Report(model.Report{
			Phase: l.method.String(), Objective: l.at.f, Infeasibility: l.at.model.Violation(l.at.x),
			ReducedGradient: prices.gradient, Superbasics: len(l.at.supers), Iterate: l,
		})
	}
}
