package nlp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Ray returns a ray from the differentiated iterate, which has run far out, or nil if it finds
// none. It is the direction of the variables that have run off. The rows must hold at the iterate to
// within rounding, and over twenty more decades of the ray, on which the objective must keep its slope.
func (s *Space) Ray(it *Iterate) []float64 {
	const ranOff, decades, keptSlope = 1e-6, 20, 0.5
	n := len(it.G)
	ray, far := make([]float64, n), dense.NormInf(it.X[:n])
	for j, x := range it.X[:n] {
		if math.Abs(x) > ranOff*far && math.IsInf(s.gap(it, j, -x), 1) {
			ray[j] = x / far
		}
	}
	slope := dense.Dot(it.G, ray)
	if !(slope < 0) || !s.holds(it, 1e-14) {
		return nil
	}
	sample := s.NewIterate()
	for decade := range decades {
		step := far * math.Pow10(decade)
		copy(sample.X, it.X)
		dense.Axpy(step, ray, sample.X[:n])
		if !s.Differentiate(sample) || !s.holds(sample, 1e-9) || !(sample.F-it.F <= keptSlope*slope*step) {
			return nil
		}
	}
	return ray
}

// holds reports whether each row is within the feasibility tolerance, or within a share of its terms.
func (s *Space) holds(it *Iterate, share float64) bool {
	n, terms := len(it.G), s.rowTerms(it)
	for i, c := range it.C {
		if !(math.Abs(c-s.Clip(n+i, c)) <= max(s.Tolerances.Primal*min(1, 1/s.unit[n+i]), share*terms[i])) {
			return false
		}
	}
	return true
}
