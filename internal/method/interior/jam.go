package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// jam watches for an iterate that is far smaller than the solution, which shows in
// short steps along directions that dwarf it.
type jam struct {
	shortSteps, enlargements int
	size                     float64 // of the first x
}

// enlarge remedies a jam, and reports whether it has replaced the iterate.
func (s *solver) enlarge(d *direction) bool {
	const short, patience, mostEnlargements, feasible = 0.2, 3, 2, 1e-14
	const primalGrowth, dualGrowth, overshoot = 100, 1000, 10
	j, r := &s.jam, s.residual
	if j.shortSteps++; d.reach() > short || s.equations.inertia.Last > 0 {
		j.shortSteps = 0
	}
	if j.shortSteps < patience || j.enlargements == mostEnlargements || s.staysOnRows() {
		return false
	}
	primal, dual := dense.NormInf(d.x)/r.primalScale, dense.NormInf(d.z)/dense.NormInf(s.sides.z)
	switch {
	case primal > max(1, dual) && r.primalScale > overshoot*j.size && r.dual > target*r.dualScale:
		return s.restart(r.primalScale*min(primal, primalGrowth), 1)
	case dual > max(1, primal) && r.primal > feasible*r.primalScale:
		return s.restart(overshoot*r.primal, dualGrowth)
	}
	return false
}

// restart moves x the given distance inside its bounds and multiplies the
// multipliers, unless F is undefined or far steeper there.
func (s *solver) restart(distance, factor float64) bool {
	const steeper = 100
	b := &s.sides
	copy(s.trial.x, s.x)
	s.pushInside(s.trial.x, distance)
	if s.evaluateTrial(); math.IsNaN(s.trial.f) || s.p.F != nil && dense.NormInf(s.trial.g) > steeper*s.residual.dualScale {
		return false
	}
	s.acceptTrial()
	b.setGaps(s.x)
	dense.Scale(factor, b.z)
	dense.Scale(factor, s.y)
	b.balance(b.mean(dense.Dot(b.gap, b.z)))
	s.jam = jam{enlargements: s.jam.enlargements + 1, size: dense.NormInf(s.x)}
	return true
}
