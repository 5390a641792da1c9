package nonsmooth

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// All of these are empirical, from problems in units up to 1e12 apart.
const (
	// A move by one size is to change the objective by between these parts of its own.
	leastChange, mostChange = 1e-2, 10
	// widestResize limits the factor. Farther out, rounding would pass for a slope.
	widestResize = 1e11
	// leastSize is the part of |xⱼ| that a size shrinks to at most, so that a step still changes xⱼ.
	leastSize = 1e-4
	// baseShare is the part of the way to the centre at which the changes are measured.
	baseShare = 1e-3
	// roundingMargin is the number of rounding errors that a change must exceed.
	roundingMargin = 1e3
)

// calibrateSizes changes the size of each coordinate until it changes the objective
// near the origin by a fair part of the objective's own. Rounding would hide a much
// smaller slope, and the steps for a much larger one would straddle kinks.
func (s *space) calibrateSizes() {
	z := s.coordinates(s.differences.centre)
	dense.Scale(baseShare, z)
	s.locate(z)
	base := s.objective.Eval(nil, s.x)
	unit := cmp.Or(s.units.objective, math.Abs(base))
	if !(unit > 0) {
		return
	}
	noise := roundingMargin * epsilon * max(unit, math.Abs(base))
	for k, edge := range s.differences.edges {
		if s.monitor.Halted() {
			return
		}
		ahead, back := s.edgeRoom(edge, 1), s.edgeRoom(edge, -1)
		// Beyond its room a side goes on at the same rate.
		side := func(t, sign, room float64) float64 {
			step := min(t, room)
			if change := math.Abs(s.valueAlong(edge, sign*step) - base); !(change <= noise) {
				return change * t / step
			}
			return 0
		}
		change := func(t float64) float64 { return max(side(t, 1, ahead), side(t, -1, back)) / unit }
		t := 1.0
		for t < widestResize && change(t) < leastChange && !s.monitor.Halted() {
			t *= widen
		}
		for t > 1/widestResize && t <= 1 && change(t) > mostChange && !s.monitor.Halted() {
			t /= widen
		}
		if t > 1/widestResize && t < widestResize {
			j := s.free[k]
			size := max(t*s.sizes[k], min(s.sizes[k], leastSize*math.Abs(s.X[j])))
			s.sizes[k] = min(size, s.Model.Upper[j]-s.Model.Lower[j])
		}
	}
}
