package interior

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// forced lists the variables that the rows force to a bound. Steps that stay on the rows
// could keep them inside only by the offset, with multipliers so large that the equations lose
// all accuracy. So they are fixed instead.
type forced struct {
	sides sides
	// proof holds reduced costs for no objective: large on these sides, and next to 0 on all others.
	proof []float64
}

// fixForced fixes the forced variables once the rows have been reached, and reports whether there were any.
func (s *solver) fixForced() bool {
	// The gap of a forced side is within closedFactor of the residual. That alone may also be
	// true in a thin cone, but only a forced side has a multiplier that gives the residual a worth near μ.
	const closedFactor, worthShare = 1e3, 0.1
	const trace = 1e-14 // of a gap is left, since F may be undefined on the bound
	worth := math.Abs(dense.Dot(s.y, s.offset) + dense.Dot(s.y, s.rows))
	if s.forced.proof != nil || worth < worthShare*s.residual.mu {
		return false
	}
	closed, isForced := closedFactor*(dense.NormInf(s.offset)+s.residual.primal), make([]bool, len(s.x))
	var open sides
	for k, j := range s.sides.variable {
		if s.sides.gap[k] <= closed && s.sides.sign[k]*s.d[j] > s.sides.z[k]/2 {
			bound := s.sides.bound[k]
			isForced[j], s.x[j] = true, bound+s.sides.sign[k]*min(s.sides.gap[k], trace*max(1, math.Abs(bound)))
			s.fixed = append(s.fixed, j)
			s.forced.sides.add(&s.sides, k)
		}
	}
	if s.forced.sides.variable == nil {
		return false
	}
	for k, j := range s.sides.variable {
		if !isForced[j] {
			open.add(&s.sides, k)
		}
	}
	s.forced.proof, s.sides = slices.Clone(s.d), open
	s.equations, s.newton = newEquations(s), newNewton(s)
	clear(s.offset)
	clear(s.y)
	return true
}

// mendSigns adds to the reduced costs d as much of the proof as gives the forced variables theirs.
func (f *forced) mendSigns(d []float64) {
	const margin = 2
	weight := 0.0
	for k, j := range f.sides.variable {
		if f.sides.sign[k]*d[j] < 0 {
			weight = max(weight, -d[j]/f.proof[j])
		}
	}
	if weight > 0 {
		dense.Axpy(margin*weight, f.proof, d)
	}
}
