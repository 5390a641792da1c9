package nonsmooth

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// multipliers returns the reduced costs of the combined subgradient, for the
// bounds of the original model, or nil after a halt.
func (s *space) multipliers(p proof, interior *feasible.Interior) []float64 {
	rest, ofBounds := make([]float64, len(s.X)), make([]float64, len(s.X))
	for _, w := range p.support {
		if s.monitor.Halted() {
			return nil
		}
		if w.z == nil {
			ofBounds[w.variable] -= w.sign * w.weight / s.reach[w.variable]
			continue
		}
		s.locate(w.z)
		s.objective.Eval(s.g, s.x)
		dense.Axpy(w.weight, s.g, rest)
	}
	dense.Axpy(-1, ofBounds, rest)
	d := make([]float64, len(s.X))
	s.Basis.ReducedCosts(d, rest)
	dense.Axpy(1, ofBounds, d)
	if interior != nil {
		// A variable that was only treated as fixed needs a multiplier of the right sign.
		enough := 0.0
		for _, j := range interior.Stuck {
			if math.Abs(interior.Proof[j]) > 0.5 {
				enough = max(enough, -d[j]/interior.Proof[j])
			}
		}
		dense.Axpy(enough, interior.Proof, d)
	}
	return d
}

// landOnBounds moves the best point exactly onto the bounds that the proof uses,
// which the r-algorithm only approaches, if that costs next to nothing.
func (s *space) landOnBounds(p proof) {
	// Both are empirical: a distance in z, and a rise relative to the objective.
	const near, negligible = 1e-7, 1e-11
	n := len(s.free)
	span, h := cone.NewSpan(n), make([]float64, n)
	var distances []float64
	s.locate(s.best)
	for _, w := range p.support {
		if w.z != nil || w.gap > near || s.monitor.Halted() {
			continue
		}
		if s.normal(h, w.bound, 1); span.Add(h) {
			distances = append(distances, s.slack(w.bound)/s.reach[w.variable])
		}
	}
	z := slices.Clone(s.best)
	for k, distance := range distances {
		dense.Axpy(distance, span.Dual(k), z)
	}
	if f := s.bestValue; distances != nil && s.evaluate(h, z) <= f+max(negligible*p.scale, epsilon*s.units.objective) {
		s.best = z
	}
}
