package engine

import (
	"log/slog"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/major"
	"github.com/rgsolve/rgsolve/internal/method/nonsmooth"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// descent is a run that keeps its iterates feasible: any but the simplex method.
type descent struct {
	*run
	method    Method
	objective *model.Objective
	equations reduced.Equations
	memory    *reduced.Memory

	ray        []float64 // from linearRay, once it is known
	convex     bool      // on the face of the latest guess
	keepsStart bool      // phase 1 should move the point as little as it can
}

func (r *run) newDescent(method Method, memory *reduced.Memory) *descent {
	objective := model.NewObjective(r.model, r.monitor)
	return &descent{
		run: r, method: method, objective: objective, memory: memory,
		equations: reduced.Equations{Model: r.model, Objective: objective, Monitor: r.monitor},
	}
}

var (
	kernels = map[Method]major.Method{
		Luksan: major.Luksan, BestRitter: major.BestRitter, DiscreteQN: major.DiscreteQN, ValuesOnly: major.ValuesOnly,
	}
	rules = map[Method]reduced.Method{BFGS: reduced.BFGS, LBFGS: reduced.LBFGS, CG: reduced.CG, Newton: reduced.Newton}
)

// nonlinear solves by any method but the simplex method.
func (r *run) nonlinear() error {
	d := r.newDescent(r.settings.Method, &r.memory)
	if err := d.solve(); err != nil {
		return &Refusal{d.out.Method, err.Error()}
	}
	return nil
}

func (d *descent) solve() error {
	if d.method == Auto {
		if d.out.Method = BFGS; d.objective.HasHessVec() {
			d.out.Method = Newton
		}
	}
	if d.model.F != nil {
		d.model.F.FitHair()
	}
	guessed := d.guessesFirst() && d.guess(d.start)
	if !guessed && !d.findStart() {
		return nil
	}
	if d.settings.CheckDerivatives && d.round == 0 && !d.checkDerivatives() {
		return nil
	}
	if d.first == nil {
		d.first = slices.Clone(d.out.X)
	}
	model.Extend(d.extent, d.out.X)
	if !guessed && d.round == 0 && d.reviewStart() {
		return nil
	}
	if err := d.minimize(guessed); err != nil {
		return err
	}
	if d.out.Status == model.Unbounded || d.out.Status == model.Stalled {
		d.findRay()
	}
	if d.out.Status == model.Optimal || d.out.Status == model.Stalled || d.out.Status == model.Paused {
		d.review()
	}
	return nil
}

func (d *descent) minimize(guessed bool) (err error) {
	d.out.Floor = nil // that of an earlier run, or of the nearest point
	if method, ok := kernels[d.method]; ok {
		return major.Solve(d.model, method, d.productForm, d.out.Solution, d.tol, d.monitor)
	}
	if d.method == RAlgorithm {
		d.out.Certified, err = nonsmooth.Solve(d.model, d.nonsmoothOptions(), d.out.Solution, d.tol, d.monitor)
		return err
	}
	options := reduced.Options{
		Method: rules[d.out.Method], Tolerances: d.tol, Warm: !d.cold, Guessed: guessed, Memory: d.memory, Equations: &d.equations,
		HasRay: d.hasLinearRay, Extent: d.extent, StepBudget: d.stepBudget(),
	}
	if d.method == Auto && d.out.Method != Newton {
		options.Method = reduced.QuasiNewton
	}
	if !guessed && d.mayGuess() {
		options.Patience = d.patience()
	}
	for {
		options.Convex = d.convex
		ran, err := reduced.Solve(d.model, d.objective, d.basis, d.out.Solution, options, d.monitor)
		d.out.Method, d.out.Objective = Method(ran.Method.String()), ran.Objective
		if err != nil || d.out.Status != model.Running {
			return err
		}
		if options.Patience, options.Warm, options.Guessed = 0, false, true; !d.guess(d.out.X) && !d.findStart() {
			return nil
		}
	}
}

func (d *descent) nonsmoothOptions() nonsmooth.Options {
	return nonsmooth.Options{Interpolate: d.settings.Interpolate, ProductForm: d.productForm}
}

// rescue goes on by the r-algorithm where a smooth method has stalled, perhaps on a kink.
func (d *descent) rescue() {
	d.log("stalled; going on with the r-algorithm")
	d.out.Status = model.Running
	certified, err := nonsmooth.Solve(d.model, d.nonsmoothOptions(), d.out.Solution, d.tol, d.monitor)
	if err != nil {
		d.log("the r-algorithm cannot take the model", slog.String("reason", err.Error()))
		d.out.Status = model.Stalled
		return
	}
	d.out.Method, d.out.Certified = RAlgorithm, certified
}
