package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
)

// leavesSaddle moves to a lower point if gradients show negative curvature. A descent reaches
// a saddle only if something holds it there, so it takes a bound without a multiplier, or a
// symmetry, to make that worth the gradients. With second derivatives the method has looked.
func (s *solve) leavesSaddle(slopes *check.Slopes) bool {
	const worthwhile = 1e-9
	w := &s.space
	p, sol := w.Model, w.Point
	if p.F == nil || w.Objective.HasHessVec() || s.Warm != nil {
		return false
	}
	isWeak := func(j int, state basis.State) bool {
		onBound := state == basis.AtLower || state == basis.AtUpper
		return onBound && p.Lower[j] < p.Upper[j] && math.Abs(sol.D[j])*max(1, math.Abs(sol.X[j])) <= s.Tolerances.Dual*slopes.Size
	}
	suspect := false
	for j, state := range sol.State {
		suspect = suspect || isWeak(j, state)
	}
	if !suspect && !s.isSymmetric() {
		return false
	}
	site := survey.At(w)
	var movable []int32
	for j, state := range site.Basis.States() {
		if state == basis.Superbasic || isWeak(j, state) {
			movable = append(movable, int32(j))
		}
	}
	return site.FollowNegativeCurvature(movable, worthwhile*slopes.Size)
}

// isSymmetric reports whether, between their bounds, one of F's variables is where it began
// or two have the same magnitude.
func (s *solve) isSymmetric() bool {
	const alike = 1e-10
	w := &s.space
	f, x := w.Model.F, w.Point.X
	magnitudes := make([]float64, 0, len(f.Columns))
	for k, j := range f.Columns {
		if w.Model.StateAt(int(j), x[j]) != basis.Superbasic {
			continue
		}
		if x[j] == w.First[j] {
			return true
		}
		magnitudes = append(magnitudes, math.Abs(f.Scale[k]*x[j]))
	}
	slices.Sort(magnitudes)
	for k := 1; k < len(magnitudes); k++ {
		if magnitudes[k]-magnitudes[k-1] <= alike*magnitudes[k] {
			return true
		}
	}
	return false
}
