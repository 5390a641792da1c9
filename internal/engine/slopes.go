package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// reviewSlopes judges the point by its reduced costs. It also returns the objective's size.
func (s *solve) reviewSlopes() (next revision, size float64) {
	w := &s.space
	converged := w.Point.Status == model.Optimal
	if w.Point.D != nil && w.Point.Floor == nil && w.Objective.LookInside(w.Point.X) {
		return again, 0
	}
	if converged && w.Model.F == nil && (w.Point.Floor != nil || s.result.unchecked) {
		return next, 0 // the method has made this check or the final one will, and a quadratic has no plateau
	}
	slopes := s.measureSlopes()
	w.Point.Status = model.Stalled
	if slopes == nil {
		return next, 0
	}
	switch excess := slopes.Error(s.Tolerances.Dual) / s.Tolerances.Dual; {
	case excess <= 1:
		w.Point.Status = model.Optimal
		next.goOn = s.leavesPlateau(slopes) || s.returnsFromPlateau(slopes) || s.leavesSaddle(slopes)
	case converged && s.Method.takesKinks():
		next = revision{goOn: s.round == 0, tighten: max(1e-4, 0.1/excess)}
	case converged:
		// The method's tolerances have a floor, which a larger objective lowers.
		next = inUnits(survey.Units{Objective: max(1e-6, 0.1/excess)})
	case len(w.Model.Cost) <= maxSurveyed:
		next = s.reviewUnits()
	}
	return next, slopes.Size
}

// measureSlopes returns the point's reduced costs with their scales, or nil if it has
// none. It finds the scales unless the method has.
func (s *solve) measureSlopes() *check.Slopes {
	w, tolerance := &s.space, s.Tolerances.Dual
	s.gradient = reuse.Sized(s.gradient, len(w.Model.Cost))
	sol, g := w.Point, s.gradient
	if sol.D == nil || s.Monitor.Halted() {
		return nil
	}
	f := w.Objective.Eval(g, sol.X)
	if math.IsNaN(f + dense.NormInf(sol.D)) {
		return nil
	}
	slopes := w.Check(sol.X).Slopes(f, g, slices.Clone(sol.D), sol.Floor, w.Tolerances.Primal)
	if slopes.NeedsDigits(tolerance) {
		slopes.Refine(survey.At(w).Basis)
	}
	if sol.Floor == nil && slopes.Error(tolerance) > tolerance {
		slopes.Probe(w.Objective, survey.At(w).Basis, w.Extent, tolerance, sol.Status == model.Stalled)
	}
	sol.Floor = reuse.Copy(sol.Floor, slopes.Scale)
	return slopes
}
