package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// driver runs the main loop.
type driver struct {
	*iterate
	options   Options
	source    work.Source
	equations *work.Equations
	memory    *memory
	pricing   pricing
	search    search
	progress  progress
	p         []float64
	far       float64 // the size of x at which to ask HasRay

	freeSteps int // iterations that met no bound, and had no poor step behind them

	slopes      *check.Slopes // of the last point to be checked
	tightenings int           // in a row, with nothing gained in between
	tightenedAt float64       // the objective at the last
}

// farFactor is a growth of x that raises the question of a ray.
const farFactor = 1e6

func newDriver(w *work.Space, memory *memory, options Options) *driver {
	it := newIterate(w, memory)
	d := &driver{iterate: it, source: w.Source, equations: &w.Equations, memory: memory, options: options, pricing: newPricing(it), search: newSearch(it), p: make([]float64, len(it.x))}
	d.progress.reset()
	d.far = min(model.Far, farFactor*(1+dense.NormInf(it.x)))
	return d
}

func (d *driver) begin() bool {
	if d.chooseRule(); !d.evaluate() {
		return false
	}
	if newton, ok := d.rule.(*newtonRule); ok {
		newton.loadHessian() // the tolerances depend on its diagonal
	}
	d.monitor.Begin(d.method.String())
	d.reduce()
	d.pricing.calibrate(d.source.IsCold())
	return true
}

func (d *driver) run() (model.Status, error) {
	if !d.begin() {
		return model.EvaluationError, nil
	}
	if d.source == work.Resumed && d.pricing.acceptable() && d.passes() && !d.leavesSaddle() {
		return model.Optimal, nil
	}
	for {
		if err := d.suitRule(); err != nil {
			return model.Stalled, err
		}
		if status := d.iteration(); status != model.Running {
			return status, nil
		}
		if d.options.ChangeBudget > 0 && d.progress.changes > d.options.ChangeBudget {
			return model.TooManyChanges, nil
		}
		if d.progress.unblocked && d.progress.misled == 0 {
			d.freeSteps++
		}
		if d.freeSteps > d.options.StepBudget && d.options.StepBudget > 0 {
			return model.Paused, nil
		}
	}
}

func (d *driver) iteration() model.Status {
	if !d.maintain() {
		return d.failure()
	}
	d.pricing.survey(d.strictness())
	d.report()
	if d.pricing.converged() || d.progress.exhausted() && !d.pricing.hasCandidates() || d.endsEarly() {
		return d.conclude()
	}
	if !d.monitor.Step() {
		return d.monitor.Status
	}
	if d.progress.exhausted() || d.pricing.due(d.progress.unblocked) {
		d.pricing.release(d.progress.standstill > standstillLimit)
		d.progress.noteRelease()
		if err := d.suitRule(); err != nil {
			return model.Running
		}
	}
	if status := d.follow(d.search.along(d.p, d.rule.direction(d.p))); status != model.Running {
		return status
	}
	return d.correct()
}

// contraction is the fall of the reduced gradient that shows Newton's method to be
// in its fast phase.
const contraction = 0.1

// correct follows a good Newton step by a second one with the same Hessian and
// factors. Together they converge cubically, for little more than the price of one.
func (d *driver) correct() model.Status {
	newton, ok := d.rule.(*newtonRule)
	if !ok || !d.progress.unblocked || !newton.canCorrect() {
		return model.Running
	}
	before := d.pricing.gradient
	d.pricing.survey(d.strictness())
	if d.pricing.stationary || d.pricing.gradient > contraction*before || d.pricing.due(true) {
		return model.Running
	}
	return d.follow(d.search.along(d.p, newton.correction(d.p)))
}

// strictness scales the superbasics' tolerances by what the last step has shown.
// A Newton step that gained next to nothing says that the objective is accurate, so
// less margin will do. Other methods cannot know what is left while they still gain.
func (d *driver) strictness() float64 {
	switch {
	case d.method == Newton && d.progress.unblocked && !d.progress.gaining:
		return 0.5 / margin
	case d.method != Newton && d.progress.gaining:
		return 0.01
	}
	return 1
}

// negligible is a gain in the objective, relative to its scale, that nobody could want.
const negligible = 1e-20

// follow draws the consequences of a search.
func (d *driver) follow(end ending) model.Status {
	if d.monitor.Status != model.Running {
		return d.monitor.Status
	}
	if end.unbounded || end.moved && d.diverges() {
		return model.Unbounded
	}
	d.pricing.adaptBlock()
	d.progress.note(end, d.f, d.size(), max(d.noise(), negligible*d.unit), d.pricing.gradient)
	d.progress.nearlyDone = d.pricing.gradient <= margin*d.tol.Dual*d.unit
	if d.progress.hopeless(len(d.x)) {
		d.reduce()
		return model.Stalled
	}
	switch {
	case d.progress.wantsNewBasis() || d.growth(d.p) > d.progress.growthLimit:
		d.progress.noteNewBasis()
		if !d.chooseBasis() {
			return d.failure()
		}
	case end.failed:
		d.rule.forget()
	}
	d.reduce()
	return model.Running
}

func (d *driver) diverges() bool {
	crawling := d.progress.steps == 1000+20*len(d.x)
	if d.options.HasRay == nil || dense.NormInf(d.x) < d.far && !crawling {
		return false
	}
	hasRay := d.options.HasRay
	d.options.HasRay = nil
	return hasRay()
}

// conclude confirms the end on fresh values, and looks for a way off a saddle.
func (d *driver) conclude() model.Status {
	if !d.fresh {
		if !d.refresh() {
			return d.failure()
		}
		d.pricing.calibrate(false)
		return model.Running
	}
	passes, converged := d.passes(), d.pricing.converged()
	switch {
	case !passes && converged && d.mayTighten():
		d.pricing.tighten(d.slopes)
		d.progress.reset()
		return d.monitor.Status
	case d.leavesSaddle():
		return d.monitor.Status
	case passes:
		return model.Optimal
	}
	return model.Stalled
}

// mayTighten reports whether the last few tightenings have gained anything.
func (d *driver) mayTighten() bool {
	d.tightenings++
	if d.f < d.tightenedAt-d.noise() {
		d.tightenings = 0
	}
	d.tightenedAt = d.f
	return d.tightenings <= failureLimit
}

// endsEarly tries the check once the objective has stopped falling. The tolerances of
// the pricing may lie below the rounding errors, and to chase those along a level
// direction leads far astray.
func (d *driver) endsEarly() bool {
	switch p := &d.progress; {
	case p.standstill == 1 && p.unblocked:
		return d.passes() && d.slopes.PlainError() <= checkShare*d.tol.Dual
	case p.idle == restLimit, p.checkDue && d.pricing.ceiling != nil:
		p.checkDue = false
		return d.passes()
	}
	return false
}

// checkShare of the tolerance leaves room for the errors of undoing the presolve.
const checkShare = 0.5

// passes makes the check that holds in any units. It is too dear for every
// iteration, so the tolerances of the pricing say when to try it.
func (d *driver) passes() bool {
	if d.objective.LookInside(d.x) {
		d.evaluate()
		d.reduce()
	}
	tolerance := checkShare * d.tol.Dual
	d.slopes = check.At(d.model, slices.Clone(d.x)).Slopes(d.f, d.g, slices.Clone(d.d), nil, d.tol.Primal)
	d.slopes.Probe(d.objective, d.basis, d.extent, tolerance, d.progress.spent())
	return d.slopes.Error(tolerance) <= tolerance
}

// leavesSaddle takes a step of negative curvature, if second derivatives show one.
func (d *driver) leavesSaddle() bool {
	if !d.objective.HasHessVec() {
		return false
	}
	newton, factored := d.rule.(*newtonRule)
	if !factored {
		newton = newNewtonRule(d.iterate, d.equations)
	}
	if !newton.negativeCurvature(d.p, factored, d.pricing.isWeak) || !d.search.downhill(d.p) {
		return false
	}
	d.monitor.Step()
	d.progress.reset()
	d.reduce()
	return true
}

// refreshInterval is the most steps between two corrections of x for rounding errors.
const refreshInterval = 100

func (d *driver) maintain() bool {
	if !d.basis.Factors().Stale() && d.steps < refreshInterval {
		return true
	}
	ok := d.refresh()
	d.pricing.calibrate(false)
	return ok
}

func (d *driver) failure() model.Status {
	if d.monitor.Status != model.Running {
		return d.monitor.Status
	}
	return model.Stalled
}

func (d *driver) report() {
	if d.monitor.Observed() {
		d.monitor.Report(model.Report{
			Phase: methodNames[d.method], Objective: d.f, Infeasibility: math.Max(0, d.model.Violation(d.x)),
			ReducedGradient: d.pricing.gradient, Superbasics: len(d.supers),
		})
	}
}
