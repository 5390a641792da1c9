package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
)

// driver runs the main loop.
type driver struct {
	*iterate
	options  Options
	pricing  pricing
	search   search
	progress progress
	p        []float64
	far      float64 // the size of x at which to ask HasRay
}

// Far is a size of x, and farFactor a growth, that raises the question of a ray.
const Far, farFactor = 1e10, 1e6

func newDriver(it *iterate, options Options) *driver {
	d := &driver{iterate: it, options: options, pricing: newPricing(it), search: newSearch(it), p: make([]float64, len(it.x))}
	d.progress.reset()
	d.far = min(Far, farFactor*(1+dense.NormInf(it.x)))
	return d
}

func (d *driver) begin() bool {
	if d.chooseRule(); !d.evaluate() {
		return false
	}
	if newton, ok := d.rule.(*newtonRule); ok {
		newton.loadHessian() // the tolerances depend on its diagonal
	}
	d.reduce()
	d.pricing.calibrate(!d.options.Warm && !d.options.Guessed)
	return true
}

func (d *driver) run() (model.Status, error) {
	if !d.begin() {
		return model.EvaluationError, nil
	}
	if d.options.Warm && d.pricing.acceptable() && !d.leavesSaddle() {
		return model.Optimal, nil
	}
	for {
		if err := d.suitRule(); err != nil {
			return model.Stalled, err
		}
		if status := d.iteration(); status != model.Running {
			return status, nil
		}
		if d.options.Patience > 0 && d.progress.changes > d.options.Patience {
			return model.Running, nil
		}
	}
}

func (d *driver) iteration() model.Status {
	if !d.maintain() {
		return d.failure()
	}
	d.pricing.survey(d.strictness())
	d.report()
	if d.pricing.converged() || d.progress.exhausted() && !d.pricing.hasCandidates() {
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
	d.progress.note(end, d.f, max(d.noise(), negligible*d.pricing.unit), d.pricing.gradient)
	d.progress.nearlyDone = d.pricing.gradient <= margin*d.tol.Dual*d.pricing.unit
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
	if d.leavesSaddle() {
		return d.monitor.Status
	}
	if d.pricing.converged() {
		return model.Optimal
	}
	return model.Stalled
}

// leavesSaddle takes a step of negative curvature, if second derivatives show one.
func (d *driver) leavesSaddle() bool {
	if !d.objective.HasHessVec() {
		return false
	}
	newton, factored := d.rule.(*newtonRule)
	if !factored {
		newton = newNewtonRule(d.iterate, d.options.Equations)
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
