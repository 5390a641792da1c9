package check

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// plainlyActive is the relative distance within which other solvers take a bound for active.
const plainlyActive = 5e-7

// PassesPlainly reports whether PlainError meets the tolerance in the model's own units.
func (s *Slopes) PassesPlainly(tolerance float64) bool {
	return s.PlainError(tolerance, nil) <= tolerance
}

// PlainError is Error by the convention of other solvers, which holds only in ordinary units: each reduced
// cost is measured against its terms, or 1 if that is more. It passes over those that meet the tolerance
// against 1. Unless unit is nil, that is the 1 of a user whose column j is unit(j) times the model's.
func (s *Slopes) PlainError(tolerance float64, unit func(j int) float64) float64 {
	a, n := s.model.A, len(s.Gradient)
	y, floor := s.d[n:], noiseShare*dense.NormInf(s.Gradient)
	if floor > 1 {
		floor = min(floor, s.fullCeiling())
	}
	floor = max(1, floor)
	var effect []float64 // of a unit of y on the worst column; nil if no multiplier needs it
	if !(dense.NormInf(s.wrong[n:]) <= tolerance) {
		effect = make([]float64, a.Rows)
	}
	worst := 0.0
	for j, slope := range s.Gradient {
		floor, size := floor, s.size[j]
		if unit != nil {
			floor, size = max(unit(j), noiseShare*floor), max(1/unit(j), math.Abs(s.x[j]))
		}
		if effect == nil && s.wrong[j] <= tolerance*floor {
			continue
		}
		rows, values := a.Column(j)
		terms := math.Abs(slope)
		for k, i := range rows {
			terms += math.Abs(values[k] * y[i])
		}
		terms = max(floor, terms)
		if s.room(j) > plainlyActive*size {
			worst = max(worst, s.wrong[j]/terms)
		}
		for k, i := range rows {
			if effect != nil && s.wrong[n+int(i)] != 0 {
				effect[i] = max(effect[i], math.Abs(values[k])/terms)
			}
		}
	}
	for i, e := range effect {
		worst = max(worst, s.wrong[n+i]*min(1, e))
	}
	return worst
}
