package engine

import (
	"log/slog"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

var nan = math.NaN()

// activeFactor times the feasibility tolerance is the distance within which a
// bound may carry a multiplier.
const activeFactor = 5

// roundoff is the share of its scale up to which a basic column's reduced cost is reported as zero.
const roundoff = 1e-9

// verify takes the workspace's point to the whole model and makes the final check. It
// also reports whether F has stalled the method in units that suit it, so that no tolerance is to blame.
func (s *solve) verify() (out *Outcome, spent bool) {
	s.Monitor.BeginTentative("check")
	out = new(s.result)
	out.Solution = s.space.Take()
	spent = out.Status == model.Stalled && s.whole.F != nil
	if s.reduction != nil && out.Status == model.Unbounded && !s.whole.IsLinear() {
		return nil, false // rays come from the whole model, and this point is too far out to go on from
	}
	if s.reduction != nil {
		out.Solution = s.reduction.Restore(out.Solution)
		if out.Status == model.Unbounded {
			out.Status = model.Stalled
		}
	}
	s.judge(s.whole, out)
	return out, spent && !math.IsNaN(out.Objective)
}

// verifyPresolved is verify for a linear program that the presolve has solved. If the
// check fails, it readies the workspace to go on and returns nil.
func (s *solve) verifyPresolved() *Outcome {
	s.Monitor.BeginTentative("check")
	out := &Outcome{Solution: s.reduction.Restore(&model.Solution{Status: model.Optimal, D: []float64{}}), Method: Dual}
	if s.Method == Primal {
		out.Method = Primal
	}
	s.judge(s.whole, out)
	if s.retry(out) {
		return nil
	}
	return out
}

// retries are tried in turn while the whole model fails the check.
var retries = [...]struct {
	scaled bool
	share  float64 // of the tolerances
}{{true, 1e-2}, {false, 1e-2}, {true, 1e-4}}

// retry readies the workspace to go on from an outcome that the check does not bear
// out, or afresh if there is none. It returns false if the outcome is to stand.
func (s *solve) retry(out *Outcome) bool {
	switch {
	case out == nil:
		s.loadWhole(nil)
		return true
	case out.Status != model.Stalled && !s.mayPolish(out):
		return false
	case s.leftSimplex && out.Status == model.Stalled: // the crossover's basis may be too nearly singular to go on from
		s.leftSimplex = false
		s.loadWhole(nil)
		return true
	case out.unchecked:
		s.space.Resume(out.Solution)
		s.round++
		return true
	case s.reduction != nil:
		s.loadWhole(out.Solution)
		return true
	case s.retries == len(retries):
		return false
	}
	s.Monitor.Log("going on with tighter tolerances", slog.Float64("primal", out.Primal), slog.Float64("dual", out.Dual))
	next := retries[s.retries]
	s.space.Resume(out.Solution)
	switch {
	case s.held != nil && s.units != nil: // it is the user's units that the convention judges
		s.space.Rescale(s.units.Inverse(s.whole))
	case !next.scaled:
		s.space.Rescale(scale.None(s.whole))
	case s.retries > 0:
		s.space.Rescale(scale.New(s.whole))
	}
	s.retries++
	s.beginRounds(next.share)
	return true
}

// mayPolish reports whether to go on from an optimum whose multipliers would not pass by the convention
// of other solvers, for as long as that improves them. It holds on to the optimum, in case the next run does worse.
func (s *solve) mayPolish(out *Outcome) bool {
	if out.Status != model.Optimal || !(out.plainDual > s.Tolerances.Dual) || s.held != nil && s.retries > 0 && out.plainDual > s.held.plainDual/2 {
		return false
	}
	s.held = out
	return true
}

// judge measures out against p. A status that it cannot
// confirm becomes Stalled, and a stall at a point that passes becomes Optimal.
func (s *solve) judge(p *model.Model, out *Outcome) {
	_, n := p.Size()
	tol := s.Tolerances
	for j, x := range out.X[:n] {
		if x < p.Lower[j] || x > p.Upper[j] {
			out.X[j] = p.Clip(j, x)
		}
	}
	at := s.checker.At(p, out.X)
	if x := at.WithoutTraces(); x != nil && (p.F == nil || at.Primal() <= tol.Primal && s.differByCosts(p, x, out.X)) {
		copy(out.X, x)
		at = s.checker.At(p, out.X)
	}
	out.Primal, out.Dual = at.Primal(), nan
	if s.Monitor.Err != nil { // F is not called again, so its last value has to do
		out.Status, out.Certificate, out.Certified = model.EvaluationError, nil, false
		return
	}
	feasible := out.Primal <= tol.Primal
	objective := model.NewObjective(p, &s.Monitor)

	confirmed := true
	out.Objective = nan
	switch out.Status {
	case model.Infeasible:
		confirmed = check.Farkas(p, out.Certificate)
	case model.Unbounded:
		confirmed = feasible && check.Ray(p, objective, out.X, out.Certificate)
	case model.Optimal, model.Stalled:
		if confirmed = feasible && s.confirmOptimal(p, objective, at, out); confirmed {
			out.Status = model.Optimal
		}
	}
	if !confirmed {
		out.Status, out.Certificate = model.Stalled, nil
	}
	if out.Status != model.Optimal && !objective.HasGradient() {
		out.D = nil // differences that did not settle
	}
	evaluated := p.F == nil && out.Status == model.Optimal // by confirmOptimal, and there is no domain to keep to
	if !evaluated && out.Status != model.Infeasible && (feasible || p.F == nil) {
		out.Objective = land(p, objective, out.Solution)
	}
	if s.Monitor.Err != nil {
		out.Status = model.EvaluationError
	}
	out.Certified = out.Certified && out.Status == model.Optimal
}

// differByCosts reports whether the objective at two feasible points differs mostly by its linear
// terms. F may be steep enough to show the least move.
func (s *solve) differByCosts(p *model.Model, x, other []float64) bool {
	objective := model.NewObjective(p, &s.Monitor)
	f, _ := objective.Land(slices.Clone(x))
	otherF, _ := objective.Land(slices.Clone(other))
	linear := dense.Dot(p.Cost, x[:len(p.Cost)]) - dense.Dot(p.Cost, other[:len(p.Cost)])
	return math.Abs(f-otherF-linear) <= math.Abs(linear)
}

// land returns the objective's value at sol, which it keeps a hair inside the bounds where F is undefined.
func land(p *model.Model, objective *model.Objective, sol *model.Solution) float64 {
	f, _ := objective.Land(sol.X)
	if p.F != nil && p.F.IsOpen() {
		p.SetActivities(sol.X)
	}
	if p.F != nil && sol.D != nil {
		p.F.HideSlopeless(sol.D)
	}
	return f
}

// evaluate returns the objective and its gradient, which must not be changed.
func (s *solve) evaluate(p *model.Model, objective *model.Objective, x []float64) (f float64, g []float64) {
	if p.IsLinear() {
		return objective.Eval(nil, x), p.Cost
	}
	s.gradient = reuse.Sized(s.gradient, len(p.Cost))
	return objective.Eval(s.gradient, x), s.gradient
}

func (s *solve) confirmOptimal(p *model.Model, objective *model.Objective, at check.Point, out *Outcome) bool {
	// No single gradient can confirm what was shown at a kink, or by differences.
	if out.Method.takesKinks() && !p.IsSmooth() || !objective.HasGradient() {
		out.Certified = out.Certified && objective.HasGradient()
		if out.Status != model.Optimal {
			return false
		}
		f := objective.Eval(nil, out.X)
		return !math.IsNaN(f) && !(out.Method.takesKinks() && at.DrownsValues(f, s.Tolerances.Dual))
	}
	if out.D == nil || math.IsNaN(dense.NormInf(out.D)) {
		return false
	}
	tol := s.Tolerances
	f, g := s.evaluate(p, objective, out.X)
	if math.IsNaN(f) {
		return false
	}
	out.Objective = f
	slopes := at.Slopes(f, g, out.D, out.Floor, activeFactor*tol.Primal)
	if slopes.NeedsDigits(tol.Dual) {
		b := p.NewBasis(false, &s.Monitor)
		b.Reset(out.State)
		if _, err := b.Factorize(); err == nil {
			slopes.Refine(b)
		}
	}
	out.Dual = slopes.Error(tol.Dual)
	out.Certified, out.plainDual = out.Dual <= tol.Dual, slopes.PlainError(tol.Dual, nil)
	passesPlainly := out.plainDual <= tol.Dual && !slopes.Refined // or its terms would excuse any slope
	if s.units != nil {
		out.plainDual = max(out.plainDual, slopes.PlainError(tol.Dual, s.units.Unit))
	}
	slopes.ZeroBasics(out.State, roundoff)
	if p.F != nil && out.Status != model.Optimal {
		return false // the review may have had grounds that slopes do not show
	}
	return out.Certified || out.Method.isDifferenced() && out.Status == model.Optimal && passesPlainly
}
