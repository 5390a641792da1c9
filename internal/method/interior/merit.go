package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/sides"
)

// merit is the function that a step must lower where the objective has an F,
//
//	φ(x) = f(x) + μ·Σ (gap/farGap − log gap) + Σ νᵢ·|sᵢ − Aᵢx|,
//
// along one direction. On the rows it is the objective of the barrier problem, whose
// linear term keeps it bounded below on a ray where f is level (Wächter and Biegler).
// Newton's direction for μ descends if ν exceeds the new multipliers.
type merit struct {
	mu      float64
	sides   *sides.Sides
	gapStep []float64

	slope, curvature float64 // of f: gᵀdx and dxᵀH·dx
	total            float64 // dxᵀ(H + θ)dx
	logSlope         float64 // of −μ·Σ log gap
	linearSlope      float64 // of the other terms, which are linear up to a full step
	noise            float64 // the rounding error of f
}

// farFactor times the size of the first point is farGap. It is empirical: at 10, fits
// whose solutions lie far out are held back.
const farFactor = 1e3

// hasMerit reports whether steps are judged by φ. The model of a quadratic is exact.
func (s *solver) hasMerit() bool { return s.p.F != nil && s.objective != nil }

// ensureDescent sets the merit function along d, and leaves H·dx in the trial point's gradient. It first
// drops d's corrections if φ would not fall even with f's quadratic model for f. They are
// extrapolated from the predictor, which is far too long where the Hessian vanishes.
func (s *solver) ensureDescent(d *direction) {
	s.merit = s.meritAlong(d)
	step := min(1, leastStepShare*d.Primal)
	if len(d.Aim) == 0 || s.merit.accepts(step, s.merit.predicted(step)) {
		return
	}
	s.solvePlainly(d)
	s.refine(d)
	s.merit = s.meritAlong(d)
}

func (s *solver) meritAlong(d *direction) merit {
	const rounding = 1e-13 // of a sum of many terms
	m := merit{mu: s.newton.mu, sides: &s.sides, gapStep: d.Gap}
	terms := s.objectiveScale()
	for j, x := range s.x[:len(s.g)] {
		terms += math.Abs(s.g[j] * x)
	}
	m.slope, m.curvature = dense.Dot(s.g, d.x[:s.n]), dense.Dot(s.hessianTimes(d.x), d.x[:s.n])
	m.noise = rounding * terms
	m.logSlope = -m.mu * dense.Dot(d.Gap, s.equations.inverseGap)
	widening := 0.0
	for _, change := range d.Gap {
		widening += change
	}
	total, theta := m.curvature, s.equations.theta[:len(d.x)]
	for j, dx := range d.x {
		if dx != 0 {
			total += theta[j] * dx * dx
		}
	}
	m.total = total
	m.linearSlope = m.mu*widening/s.farGap - s.penalty(d, m.total)
	return m
}

// penalty returns Σ νᵢ·|sᵢ − Aᵢx|, all of which a full step removes, given dxᵀ(H + θ)dx.
func (s *solver) penalty(d *direction, curvature float64) float64 {
	const margin = 2            // over the least ν with which Newton's direction descends
	least := max(0, -curvature) // the inertia rules this out on the rows only
	for i, residual := range s.rows {
		least += math.Abs((s.y[i] + d.y[i]) * residual)
	}
	return margin * least
}

// predicted returns the change of f's quadratic model over a step.
func (m *merit) predicted(step float64) float64 { return step * (m.slope + step*m.curvature/2) }

// accepts is Armijo's test of a step over which f changes by the given amount. f must
// also not exceed its model by all that the Newton equations promise, or far from the
// rows the penalty would pay for a steep rise of f.
func (m *merit) accepts(step, change float64) bool {
	const armijo = 1e-4
	if change-m.predicted(step) > step*(1-step/2)*math.Abs(m.total)+m.noise {
		return false
	}
	derivative := min(0, m.slope+m.logSlope+m.linearSlope)
	return change-m.mu*m.sides.LogGrowth(step, m.gapStep)+step*m.linearSlope <= armijo*step*derivative+m.noise
}
