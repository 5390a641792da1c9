package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// faint is the slope, in tolerances, below which a multiplier's sign is in doubt.
	faint = 100
	// probeStep is the length, relative to x, of a step over which curvature shows above rounding.
	probeStep = 1e-4
)

// price finds the multipliers. It returns the member away from which the
// objective falls most steeply and the slope of that fall, or none.
func (s *descent) price() (leaving int, fall float64) {
	var here *site
	if s.valuesOnly {
		here, s.multipliers = s.siteAt(s.x, s.f), make([]float64, len(s.members))
	} else {
		s.multipliers = s.span.Coefficients(s.g)
	}
	leaving, tolerance := none, s.tolerance()
	for k, i := range s.members {
		if s.constraints[i].equality || s.multipliers[k] > 0 || s.halted() {
			continue
		}
		edge, noise := s.span.Dual(k), 0.0
		if s.valuesOnly {
			e := here.Slope(edge)
			s.multipliers[k], noise = e.Slope, e.Error
		}
		length := dense.Norm2(edge)
		if slope := -s.multipliers[k] / length; slope > max(fall, tolerance+noise/length) {
			leaving, fall = k, slope
		}
	}
	return leaving, fall
}

// probe is Đuranović-Miličić's ε-procedure, for a stationary point at which some
// multipliers are too near zero to have a sign. It measures them again a little
// way off their constraints. Where one has fallen, the objective may curve
// downwards; that is believed only if a search then finds a lower point. It
// reports whether it has moved.
func (s *descent) probe() bool {
	// Constraints join the working set only when they block a step, so some that
	// are active may be missing. Their multipliers are zero.
	for _, i := range s.active() {
		if !s.working[i] && !s.constraints[i].equality && !s.halted() && s.crosses(i) && s.block(i) {
			s.multipliers = append(s.multipliers, 0)
		}
	}
	var doubtful []int
	var edges [][]float64
	away := make([]float64, len(s.x))
	for k, i := range s.members {
		if s.constraints[i].equality || s.halted() {
			continue
		}
		if edge := s.span.Dual(k); s.multipliers[k] < faint*s.tolerance()*dense.Norm2(edge) {
			doubtful, edges = append(doubtful, k), append(edges, edge)
			dense.Axpy(1, edge, away)
		}
	}
	if doubtful == nil {
		return false
	}
	room, _ := s.ratio(away, s.working, false)
	x := s.along(s.trial.x, s.x, min(room, probeStep*unit(s.x, away)), away)
	there := s.siteAt(x, s.objective.value(x))
	var falling [][]float64
	for n, k := range doubtful {
		if s.halted() {
			return false
		}
		if e := there.Slope(edges[n]); e.Slope+2*e.Error < s.multipliers[k] {
			falling = append(falling, edges[n])
		}
	}
	if falling == nil {
		return false
	}
	for _, d := range append([][]float64{away}, falling...) {
		if !s.halted() && s.slide(d) {
			return true
		}
	}
	return false
}

// slide moves to a clearly lower point along the edge d, if there is one, and
// drops the constraints that this leaves.
func (s *descent) slide(d []float64) bool {
	line := s.lineAlong(d)
	line.Back = 0
	step := min(line.Ahead, probeStep*line.Unit)
	step, f := descend(line.Line, step, line.Value(step))
	if !(f < s.f-s.resolution()) {
		return false
	}
	s.moveAlong(step, d)
	s.f, s.drops, s.fresh = f, 0, 0
	for k := len(s.members) - 1; k >= 0 && !s.halted(); k-- {
		if c := &s.constraints[s.members[k]]; c.dot(d) > math.Sqrt(epsilon)*dense.Norm2(d) {
			s.drop(k)
			s.metric.extend(s.basis()[0])
		}
	}
	s.refresh()
	return true
}
