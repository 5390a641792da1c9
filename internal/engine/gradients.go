package engine

import (
	"errors"
	"log/slog"

	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// The limits on estimating a Hessian from gradients. They are empirical.
const (
	// smallModel is the most variables and rows for which quasi-Newton steps cost less.
	smallModel = 100
	// Auto spends on each Hessian a gradient for every variablesPerColour, up to mostColours.
	// A method that has been named has no alternative, and spends up to namedColours.
	variablesPerColour, mostColours, namedColours = 10, 200, 1000
	// trialSteps are taken by a quasi-Newton method before an estimate is made,
	// and by Newton's method before its pattern is tested again.
	trialSteps = 30
)

var errDenseHessian = errors.New("the Hessian is too dense to be estimated from gradients; give Hessian, or use lbfgs or auto")

// lacksHessian reports whether f is a callback with a gradient and no sparse Hessian.
func lacksHessian(f *model.Nonlinear) bool {
	return f != nil && f.HasGradient && f.Hessian == nil && !f.Compiled
}

// planEstimate decides whether F's Hessian may be estimated, and begins if there is no choice.
func (s *solve) planEstimate() {
	f := s.whole.F
	switch {
	case !lacksHessian(f):
	case s.viaInterior, s.Method == Newton && (f.HessVec == nil || f.PatternDeclared):
		f.EstimateHessian(s.Tolerances.Primal, namedColours)
	case s.Method == Auto:
		s.mayEstimate = f.PatternDeclared || len(s.whole.Lower) > smallModel
	}
}

// estimateHessian gives F an estimate for Auto, unless it has one.
func (s *solve) estimateHessian() {
	if f := s.space.Model.F; !f.IsEstimated() {
		f.EstimateHessian(s.Tolerances.Primal, min(mostColours, len(s.whole.Lower)/variablesPerColour))
	}
}

// dropEstimate leaves the rest of the solve to quasi-Newton steps.
func (s *solve) dropEstimate(reason string) {
	s.Monitor.Log("going on without an estimate of the Hessian", slog.String("reason", reason))
	s.space.Model.F.DropEstimate()
	s.mayEstimate = false
}

// minimizeByGradients is minimize for an F whose Hessian may be estimated. Quasi-Newton steps
// have a short trial. Newton's method follows if the Hessian proves to be sparse.
func (s *solve) minimizeByGradients(start *starter, options reduced.Options) (ran reduced.Result, err error) {
	w := &s.space
	if !w.Model.F.IsEstimated() {
		trial := options
		trial.ChangeBudget, trial.StepBudget = start.patience(), trialSteps
		ran, err = s.reduced.Run(w, trial)
		if status := w.Point.Status; status != model.TooManyChanges && status != model.Paused {
			return ran, err
		}
		w.Source = work.Resumed
		s.estimateHessian()
	}
	ran, err = s.minimizeByEstimate(start, options)
	switch {
	case s.named:
		return ran, err
	case err != nil:
		s.dropEstimate("it is not sparse")
	case w.Point.Status == model.Stalled && s.round > 0:
		s.dropEstimate("Newton's method has stalled")
	default:
		return ran, nil
	}
	return start.minimize(&s.reduced, options)
}

// minimizeByEstimate runs Newton's method, and tests the pattern at ever longer intervals.
func (s *solve) minimizeByEstimate(start *starter, options reduced.Options) (ran reduced.Result, err error) {
	w, budget := &s.space, options.StepBudget
	options.Method = reduced.Newton
	for steps := trialSteps; ; steps *= 2 {
		if (w.Source < work.Interior || steps > trialSteps) && !w.FitPattern(w.Point.X) {
			return ran, errDenseHessian
		}
		if w.Point.Status == model.TooManyChanges && start.mayUseInterior() && !start.restartInside() {
			return reduced.Result{Method: reduced.Newton, Objective: nan}, nil
		}
		options.StepBudget = steps
		ran, err = start.minimize(&s.reduced, options)
		if w.Point.Status != model.Paused || budget > 0 && 2*steps > budget {
			return ran, err
		}
	}
}
