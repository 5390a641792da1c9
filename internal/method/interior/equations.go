package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
)

// equations is what goes into the Newton equations besides the Hessian.
type equations struct {
	theta      []float64 // what is added to the Hessian's diagonal
	r          []float64 // right-hand side
	inverseGap []float64

	inertia curvature.InertiaCorrection // its shift is part of theta

	// damping, times the gradient's size over a variable's, is added to that
	// variable's curvature. It narrows the range of ADAᵀ at the price of a dual residual.
	damping float64

	proximal proximal

	accuracy kkt.Outcome // of the last refinement
}

// The least damping leaves a residual well below the target.
const leastDamping, mostDamping = 1e-11, 1e-3

func newEquations(s *solver) equations {
	size := s.n + s.m
	return equations{theta: make([]float64, size), r: make([]float64, size), inverseGap: make([]float64, len(s.sides.Gap)), damping: leastDamping}
}

// adjustDamping follows the accuracy of the last direction, and reports whether
// that must be computed anew.
func (e *equations) adjustDamping() (again bool) {
	const tolerable, rise, fall = 3, 100, 0.3
	if e.accuracy.Excess > tolerable && e.damping < mostDamping {
		e.damping = min(mostDamping, rise*e.damping)
		return true
	}
	if e.accuracy.Steps <= 1 && e.accuracy.Excess <= 1 {
		e.damping = max(leastDamping, fall*e.damping)
	}
	return false
}

// factor factors the Newton equations, and reports whether it could.
func (s *solver) factor() bool {
	// Without an objective nothing else keeps x near its start.
	const proximityShare = 1e-2
	e, b := &s.equations, &s.sides
	damping, proximity := max(e.damping, s.earlyDamping())*s.residual.dualScale, proximityShare*s.residual.mu
	if s.objective != nil {
		proximity = 0
	}
	for j, x := range s.x {
		inverseSize := 1 / (1 + math.Abs(x))
		e.theta[j] = (damping + proximity*inverseSize) * inverseSize
	}
	if s.hasMerit() {
		s.addProximal()
	}
	for k, j := range b.Variable {
		e.inverseGap[k] = 1 / b.Gap[k]
		e.theta[j] += b.Z[k] * e.inverseGap[k]
	}
	s.holdFixed()
	return s.convexify() && !s.monitor.Halted()
}

// earlyDamping falls with the gap of a quadratic program. It spares the refinement that free
// columns without curvature would need at every step. The share is empirical.
func (s *solver) earlyDamping() float64 {
	const share = 1e-5
	if s.p.F != nil || s.p.Q == nil {
		return 0
	}
	return share * min(1, s.residual.objective)
}

func (s *solver) holdFixed() {
	for _, j := range s.fixed {
		s.equations.theta[j] = math.Inf(1)
	}
}

// convexify factors with growing shifts until the inertia is right.
func (s *solver) convexify() bool {
	e, applied := &s.equations, 0.0
	factor := func(shift float64) bool {
		for j := 0; shift != applied && j < s.n; j++ {
			e.theta[j] += shift - applied
		}
		applied = shift
		return s.system.Factor(s.h, e.theta, s.lowRank()...)
	}
	return e.inertia.Correct(factor, func() curvature.Shifts {
		first := max(1e-4*s.unit, dominanceShare*dominanceDeficit(s.h))
		return curvature.Shifts{First: first, FirstRise: 100, Least: 1e-14 * s.unit, Most: 1e30 * s.unit}
	})
}

// lowRank returns the terms of the Hessian that h lacks.
func (s *solver) lowRank() dense.LowRank {
	if s.h == nil {
		return nil
	}
	return s.objective.LowRank()
}

// dominanceShare is the part of a shift that surely suffices which is tried first. It is empirical.
const dominanceShare = 0.1

// dominanceDeficit returns the shift that makes h diagonally dominant.
func dominanceDeficit(h *sparse.Matrix) float64 {
	worst := 0.0
	for j := 0; h != nil && j < h.Cols(); j++ {
		deficit, _ := h.DominanceDeficit(j)
		worst = max(worst, deficit)
	}
	return worst
}

// solve sets d from its aim.
func (s *solver) solve(d *direction) {
	s.setRight(d)
	s.system.SolveOnce(d.x, d.y, s.equations.r, s.rows)
	s.sides.Complete(&d.Step, d.x, s.equations.inverseGap)
}

func (s *solver) setRight(d *direction) {
	b, r := &s.sides, s.equations.r
	copy(r, s.d)
	dense.Scale(-1, r)
	pull := s.newton.mu / s.farGap // of the merit function's linear term
	sign, aim, inverseGap := b.Sign[:len(b.Variable)], d.Aim[:len(b.Variable)], s.equations.inverseGap[:len(b.Variable)]
	for k, j := range b.Variable {
		r[j] += sign[k] * (aim[k]*inverseGap[k] - pull)
	}
}

// trustsFactors reports whether the last direction was so accurate that this one needs no check, and then
// counts on an error ten times as large. A worse one would only show in the next residuals. Empirical.
func (e *equations) trustsFactors() bool {
	const growth, leastExcess = 10, 2e-4 // so that every fourth direction is checked at least
	expected := growth * max(leastExcess, e.accuracy.Excess)
	if e.accuracy.Excess == 0 || e.accuracy.Steps > 0 || !(expected < 1) {
		return false
	}
	e.accuracy.Excess = expected
	return true
}

// refine improves d, for which the right-hand side must be set. Steps that must stay on the rows are always checked.
func (s *solver) refine(d *direction) {
	e := &s.equations
	if s.offset == nil && e.trustsFactors() {
		return
	}
	if e.accuracy = s.system.Refine(d.x, d.y, e.r, s.rows, s.neededAccuracy()); e.accuracy.Steps > 0 {
		s.sides.Complete(&d.Step, d.x, s.equations.inverseGap)
	}
}

// neededAccuracy is that at which a direction's errors do not hold the run back:
// a small share of the present residuals, or of what the gap in the objective implies.
func (s *solver) neededAccuracy() kkt.Accuracy {
	const share, gapShare, weightedShare, rounding = 1e-3, 1e-4, 1e-2, 1e-16
	r := s.residual
	floor := gapShare * min(share, max(r.objective, target/10))
	want := kkt.Accuracy{Dual: max(share*r.dual, floor*r.dualScale), Primal: max(share*r.primal, floor*r.primalScale)}
	// An error in a row counts in the objective by its multiplier.
	weighted := weightedShare * r.objective * s.objectiveScale() / (s.unit + dense.Norm2(s.y))
	if s.offset != nil {
		weighted = min(weighted, max(reachShare*s.rowTest.tolerance/2, share*r.primal))
	}
	want.Primal = min(want.Primal, max(weighted, rounding*r.primalScale))
	return want
}
