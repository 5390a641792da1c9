// Package reduced is the reduced-gradient method. From a feasible point it
// minimizes over the superbasic variables, fixes those that reach a bound, and
// releases the nonbasic ones whose reduced costs promise a gain. It follows
// Murtagh and Saunders, "Large-scale linearly constrained optimization", and
// Kotel'nikov and Zabinyako, "Minimization of nonlinear functions with linear
// restrictions".
package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
)

// Method is a rule for the direction of the superbasic variables.
type Method uint8

// The methods. QuasiNewton is BFGS while the superbasics are few, and LBFGS after that.
const (
	BFGS Method = iota
	LBFGS
	QuasiNewton
	CG
	Newton
)

// Options adjusts a run.
type Options struct {
	Method     Method
	Tolerances model.Tolerances

	// Warm says that the start may be the end of an earlier run, which is then
	// accepted as it stands if it meets the tolerances without their margin.
	Warm bool

	// Guessed says that the start is close to the end, so that its gradient tells
	// nothing of the objective's scale.
	Guessed bool

	// Patience, unless zero, is the number of iterations that may change the
	// partition before the run gives up with the status Running.
	Patience int

	// HasRay, unless nil, is asked once the iterates have grown very large or
	// very many. If it says so, the run ends as Unbounded.
	HasRay func() bool

	Memory    *Memory    // what earlier runs on this matrix have learnt
	Equations *Equations // of this model
}

// rule gives directions and follows the changes of the partition.
type rule interface {
	// direction sets p, over all variables, to a direction of descent in the null space.
	direction(p []float64) proposal
	// learn is told each step and the change of gradient along it.
	learn(step, change []float64)

	released(j int)
	fixed(j int)
	// swapped is told that superbasic j has replaced a basic variable, which is
	// now at a bound and whose row of B⁻¹Ā was alpha.
	swapped(j int, alpha []float64)
	// repartitioned is told that any number of states have changed.
	repartitioned()
	// forget drops whatever may have misled the last direction.
	forget()
}

// proposal says how to search along a direction.
type proposal struct {
	first    float64    // the first step to try
	longest  float64    // unless zero, the longest
	accuracy float64    // of the line search
	bend     *curvature // unless nil, the search may pass bounds, guided by this
}

// Result is what a run has to say beyond its solution.
type Result struct {
	Method    Method // that ran last
	Objective float64
}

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

// Solve goes on from sol, which is feasible and has the partition that b holds
// factors for. It overwrites sol. The
// ray of an Unbounded status is only a candidate. The error is a refusal.
func Solve(p *model.Model, objective *model.Objective, b *basis.Basis, sol *model.Solution, options Options, monitor *model.Monitor) (Result, error) {
	d := newDriver(newIterate(p, objective, b, sol.X, options, monitor), options)
	status, err := d.run()
	sol.Status, sol.D, sol.Certificate = status, nil, nil
	copy(sol.X, d.x)
	copy(sol.State, d.state)
	switch status {
	case model.Optimal, model.Stalled:
		sol.D = d.d
	case model.Unbounded:
		sol.Certificate = slices.Clone(d.p[:d.columns])
	}
	return Result{d.method, d.f}, err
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
// factors. Together they converge cubically, for little more than the price of one
// (Shamanskii, "A modification of Newton's method").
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
