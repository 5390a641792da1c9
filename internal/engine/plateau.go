package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
)

// These shares of the objective's size are a slope that counts as none, and a fall that is worth having.
const negligible, worthwhile = 1e-12, 1e-9

// leavesPlateau moves to a lower point if F only seems stationary because some of its
// variables have no slope at all: they are on their bounds, or where they began.
func (s *solve) leavesPlateau(slopes *check.Slopes) bool {
	w := &s.space
	p, sol := w.Model, w.Point
	isLevel := func(j int, slope float64) bool {
		onBound := p.StateAt(j, sol.X[j]) != basis.Superbasic
		return p.Lower[j] < p.Upper[j] && (onBound || sol.X[j] == w.First[j]) && math.Abs(slope) <= negligible*max(1, slopes.Size)
	}
	if p.F == nil || !slices.ContainsFunc(p.F.Columns, func(j int32) bool { return isLevel(int(j), slopes.Gradient[j]) }) {
		return false
	}
	site := survey.At(w)
	var level []int32
	for j, state := range site.Basis.States() {
		if state != basis.Basic && isLevel(j, sol.D[j]) {
			level = append(level, int32(j))
		}
	}
	return site.LeavePlateau(level, worthwhile*slopes.Size)
}

// returnsFromPlateau moves to a lower point if some of F's variables have gone so far that they have no slope at all.
func (s *solve) returnsFromPlateau(slopes *check.Slopes) bool {
	w := &s.space
	if w.Model.F == nil || len(w.Model.Cost) > maxSurveyed || s.Warm != nil {
		return false
	}
	x := w.Point.X
	level := slices.DeleteFunc(slices.Clone(w.Model.F.Columns), func(j int32) bool {
		return x[j] == w.First[j] || !(math.Abs(slopes.Gradient[j]*(x[j]-w.First[j])) <= negligible*slopes.Size)
	})
	if len(level) == 0 {
		return false
	}
	site := survey.At(w)
	level = slices.DeleteFunc(level, func(j int32) bool { return site.Basis.States()[j] == basis.Basic })
	return len(level) > 0 && site.Retrace(level, w.First, worthwhile*slopes.Size)
}
