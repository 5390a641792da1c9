package interior

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/sides"
)

// forced lists the variables that the rows force to a bound. Steps that stay on the rows
// could keep them inside only by the offset, with multipliers so large that the equations lose
// all accuracy. So they are fixed instead.
type forced struct {
	sides sides.Sides
	// proof holds reduced costs for no objective: large on these sides, and next to 0 on all others.
	proof []float64
}

// forcedSides returns the sides that the rows force, once they have been reached. Their gaps are within
// closedFactor of the residual. That may also be so in a thin cone, or among many small variables,
// but only forced sides have multipliers that give the residual a worth near their Σ gap·z.
func (s *solver) forcedSides() (list []int) {
	const closedFactor, worthShare = 1e3, 0.1
	b, closed, products := &s.sides, closedFactor*(dense.NormInf(s.offset)+s.residual.primal), 0.0
	for k, j := range b.Variable {
		if b.Gap[k] <= closed && b.Sign[k]*s.d[j] > b.Z[k]/2 {
			list, products = append(list, k), products+b.Gap[k]*b.Z[k]
		}
	}
	if worth := math.Abs(dense.Dot(s.y, s.offset) + dense.Dot(s.y, s.rows)); worth < worthShare*max(products, s.residual.mu) {
		return nil
	}
	return list
}

// fixForced fixes the forced variables, and reports whether there were any.
func (s *solver) fixForced() bool {
	const trace = 1e-14 // of a gap is left, since F may be undefined on the bound
	if s.forced.proof != nil {
		return false
	}
	list := s.forcedSides()
	if list == nil {
		return false
	}
	isForced := make([]bool, len(s.x))
	for _, k := range list {
		j, bound := s.sides.Variable[k], s.sides.Bound[k]
		isForced[j], s.x[j] = true, bound+s.sides.Sign[k]*min(s.sides.Gap[k], trace*max(1, math.Abs(bound)))
		s.fixed = append(s.fixed, j)
		s.forced.sides.Add(&s.sides, k)
	}
	var open sides.Sides
	for k, j := range s.sides.Variable {
		if !isForced[j] {
			open.Add(&s.sides, k)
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
	for k, j := range f.sides.Variable {
		if f.sides.Sign[k]*d[j] < 0 {
			weight = max(weight, -d[j]/f.proof[j])
		}
	}
	if weight > 0 {
		dense.Axpy(margin*weight, f.proof, d)
	}
}
