package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/sides"
)

// The solver's unit is the objective's own scale: what it changes by when a typical
// variable moves by 1. Every floor under a value, a slope, a multiplier or a
// curvature is a multiple of it, so the steps do not depend on the objective's units.

// leastUnitShare bounds the fall of the unit, so that a run ends where slope and
// curvature vanish together, as those of x⁴ or exp(−x) do. It is small because a
// start on a steep side looks the same for many decades.
const leastUnitShare = 1e-12

// startUnit takes the unit from the first point.
func (s *solver) startUnit() {
	s.unit = s.typicalSlope()
	if s.unit == 0 {
		s.unit = dense.NormInf(s.h.Value)
	}
	if s.unit == 0 {
		s.unit = 1 // the objective shows no scale here
	}
	s.leastUnit = leastUnitShare * s.unit
}

// reviseUnit follows the slopes down. It never follows them up, since a few
// variables that near a pole would make all the others look negligible.
func (s *solver) reviseUnit() {
	if slope := s.typicalSlope(); slope > 0 {
		s.unit = max(s.leastUnit, min(s.unit, slope))
	}
}

// typicalSlope returns the mean of |g| + |H|·min(1, distance to a bound) over the
// columns where that is not zero. The second term remains at an interior minimum.
func (s *solver) typicalSlope() float64 {
	var sum, count float64
	diagonal := s.hessianDiagonal()
	for j, g := range s.g {
		lower, upper := s.p.Lower[j], s.p.Upper[j]
		if sides.IsFixed(lower, upper) {
			continue
		}
		slope := math.Abs(g)
		if h := diagonal[j]; h != 0 {
			slope += math.Abs(h) * least(least(s.x[j]-lower, upper-s.x[j]), 1)
		}
		if slope > 0 {
			sum += slope
			count++
		}
	}
	return sum / max(1, count)
}

// least is min without its care for NaN and signed zeros, which costs several times as much.
func least(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

// hessianDiagonal returns that of h, which for a quadratic is read once.
func (s *solver) hessianDiagonal() []float64 {
	if s.diagonal == nil || s.p.F != nil {
		s.diagonal = reuse.Sized(s.diagonal, s.n)
		for j := range s.diagonal {
			s.diagonal[j] = s.h.At(j, j)
		}
	}
	return s.diagonal
}

// objectiveScale is what an error in the objective is measured against.
func (s *solver) objectiveScale() float64 { return max(s.unit, math.Abs(s.f)) }
