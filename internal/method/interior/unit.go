package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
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
	slopes := s.trial.g[:len(s.g)]
	copy(slopes, s.g)
	for _, e := range s.diagonal.of(s.h) {
		j := e.column
		room := least(least(s.x[j]-s.p.Lower[j], s.p.Upper[j]-s.x[j]), 1)
		slopes[j] = math.Abs(slopes[j]) + math.Abs(s.h.Value[e.position])*room
	}
	for _, j := range s.fixed {
		if int(j) < s.n {
			slopes[j] = 0
		}
	}
	sum, count := 0.0, 0
	for _, slope := range slopes {
		sum += math.Abs(slope)
		if slope != 0 {
			count++
		}
	}
	return sum / float64(max(1, count))
}

// least is min without its care for NaN and signed zeros, which costs several times as much.
func least(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}

// diagonal lists where a matrix stores its diagonal.
type diagonal struct {
	matrix  *sparse.Matrix
	entries []diagonalEntry
}

type diagonalEntry struct{ column, position int32 }

// of searches h unless it is the matrix of the last call.
func (d *diagonal) of(h *sparse.Matrix) []diagonalEntry {
	if h != d.matrix {
		d.matrix, d.entries = h, make([]diagonalEntry, 0, min(h.Cols(), h.Nonzeros()))
		for j := range h.Cols() {
			if p := h.Find(j, j); p >= 0 {
				d.entries = append(d.entries, diagonalEntry{int32(j), int32(p)})
			}
		}
	}
	return d.entries
}

// objectiveScale is what an error in the objective is measured against.
func (s *solver) objectiveScale() float64 { return max(s.unit, math.Abs(s.f)) }
