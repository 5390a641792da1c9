package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// restarts watches for an iterate that is far smaller than the solution. An infeasible
// interior-point method then takes short steps along directions that dwarf the iterate.
type restarts struct {
	count      int
	shortSteps int     // in a row
	size       float64 // of x at the latest start
}

// restartIfStalled starts again from a larger iterate after several short steps, and
// reports whether it has done so. Its constants are empirical.
func (s *solver) restartIfStalled(d *direction) bool {
	const short, mostShortSteps, mostRestarts, feasible = 0.2, 3, 2, 1e-14
	const primalGrowth, dualGrowth, overshoot = 100, 1000, 10
	past, r := &s.restarts, s.residual
	past.shortSteps++
	if d.Reach() > short || s.equations.inertia.Last > 0 {
		past.shortSteps = 0
	}
	if past.shortSteps < mostShortSteps || past.count == mostRestarts || s.staysOnRows() {
		return false
	}
	primal, dual := dense.NormInf(d.x)/r.primalScale, dense.NormInf(d.Z)/dense.NormInf(s.sides.Z)
	switch {
	case primal > max(1, dual) && r.primalScale > overshoot*past.size && r.dual > target*r.dualScale:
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
	s.evaluateTrial()
	if math.IsNaN(s.trial.f) || s.p.F != nil && dense.NormInf(s.trial.g) > steeper*s.residual.dualScale {
		return false
	}
	s.acceptTrial()
	b.SetGaps(s.x)
	dense.Scale(factor, b.Z)
	dense.Scale(factor, s.y)
	b.Balance(b.Mean(dense.Dot(b.Gap, b.Z)))
	s.restarts = restarts{count: s.restarts.count + 1, size: dense.NormInf(s.x)}
	return true
}
