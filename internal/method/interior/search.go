package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// trial is a point that may become the iterate.
type trial struct {
	x, g []float64
	f    float64
}

// evaluateTrial sets the trial point's value, to NaN if F may not be called there.
func (s *solver) evaluateTrial() {
	t := &s.trial
	s.sides.KeepInside(t.x)
	switch {
	case s.objective == nil:
		t.f = 0
		clear(t.g)
	case s.p.F == nil || s.p.F.AllowsOffRows() || s.rowTest.Holds(t.x):
		t.f = s.objective.Eval(t.g, t.x)
	default:
		t.f = math.NaN()
	}
}

func (s *solver) acceptTrial() {
	t := &s.trial
	s.f, s.x, t.x, s.g, t.g = t.f, t.x, s.x, t.g, s.g
}

// move steps along d, and reports whether it found a step to take.
func (s *solver) move(d *direction) bool {
	if !(dense.NormInf(d.x)+dense.NormInf(d.y) < math.MaxFloat64) {
		return false
	}
	primal, dual, hx := s.stepLengths(d)
	taken := primal
	if hx != nil && s.p.F == nil && s.residual.error() > roughError {
		s.advanceQuadratic(d.x, hx, primal)
	} else {
		taken = s.searchLine(d, primal)
	}
	if taken == 0 {
		return false
	}
	if taken < primal {
		dual = min(dual, taken)
	}
	dense.Axpy(taken, d.Gap, s.sides.Gap)
	dense.Axpy(dual, d.y, s.y)
	dense.Axpy(dual, d.Z, s.sides.Z)
	if s.hasMerit() && min(primal, dual) < shortStep {
		s.sides.RaiseProducts(leastProductShare * s.residual.mu)
	}
	return true
}

// Each short step leaves the product that blocked it smaller, and so the next step shorter. The merit function
// does not depend on the multipliers, so they can be reset to end that (Wächter and Biegler). The figures are empirical.
const shortStep, leastProductShare = 0.1, 0.1

// roughError is the error above which the objective need not be evaluated afresh at each step.
const roughError = 1e-3

// advanceQuadratic steps along dx, and updates a quadratic objective from hx = H·dx.
func (s *solver) advanceQuadratic(dx, hx []float64, step float64) {
	s.f += step * (dense.Dot(s.g, dx[:s.n]) + step*dense.Dot(hx, dx[:s.n])/2)
	dense.Axpy(step, hx, s.g)
	dense.Axpy(step, dx, s.x)
	s.sides.KeepInside(s.x)
}

// stepLengths also returns H·dx, if it has needed that.
func (s *solver) stepLengths(d *direction) (primal, dual float64, hx []float64) {
	// blockingShare of the mean is what a product that blocks a step is left at.
	const blockingShare = 0.01
	b, product := &s.sides, blockingShare*s.sides.MuAfter(&d.Step, s.residual.mu)
	gaps, multipliers := motion{b.Gap, d.Gap, d.Primal}, motion{b.Z, d.Z, d.Dual}
	primal, dual = gaps.stopShort(multipliers, product), multipliers.stopShort(gaps, product)
	if s.h == nil || primal == dual {
		return primal, dual, nil
	}
	// Unequal steps add (primal − dual)·H·dx to the dual residual, which must not grow.
	hx, both := s.trial.g, min(primal, dual)
	if !s.hasMerit() {
		hx = s.hessianTimes(d.x)
	}
	if allowed := both * s.residual.dual / dense.NormInf(hx); allowed < math.Abs(primal-dual) {
		return min(primal, both+allowed), min(dual, both+allowed), hx
	}
	return primal, dual, hx
}

// hessianTimes returns H·dx, in the storage of the trial point's gradient.
func (s *solver) hessianTimes(dx []float64) []float64 {
	hx := s.trial.g
	clear(hx)
	s.h.AddMulTrans(hx, 1, dx) // which is quicker for a dense dx, and the same
	s.lowRank().AddMul(hx, dx)
	return hx
}

// leastStepShare of the way to the boundary is always tried.
const leastStepShare = 0.9

// motion is positive values with their changes, and the step at which one is zero.
type motion struct {
	value, change []float64
	limit         float64
}

// stopShort returns the step that leaves the blocking value, times its partner,
// at the given product.
func (v motion) stopShort(partner motion, product float64) float64 {
	const mostShare, tie = 0.99999, 1 - 1e-9
	if leastStepShare*v.limit >= 1 {
		return 1
	}
	share, limit, value := mostShare, -v.limit/tie, v.value[:len(v.change)]
	for k, change := range v.change {
		if change*limit > value[k] {
			other := partner.value[k] + min(1, partner.limit)*partner.change[k]
			share = min(share, 1-product/max(v.value[k]*other, math.SmallestNonzeroFloat64))
		}
	}
	return min(1, v.limit*max(leastStepShare, share))
}

// searchLine moves x by at most step along d, and returns the step taken. It is not the
// line search of the feasible methods: φ is judged by its values alone, since Newton's
// step needs only sufficient decrease, and each rejected point adds to the proximal terms.
func (s *solver) searchLine(d *direction, step float64) float64 {
	const maxTrials = 60 // they bring a step of the size huge down to 1
	t := &s.trial
	s.equations.proximal.decay()
	steep := false
	for trials := 0; trials < maxTrials && !s.monitor.Halted(); trials, step = trials+1, step/2 {
		copy(t.x, s.x)
		dense.Axpy(step, d.x, t.x)
		s.evaluateTrial()
		if math.IsNaN(t.f) {
			continue
		}
		if !s.hasMerit() || s.merit.accepts(step, t.f-s.f) {
			s.acceptTrial()
			return step
		}
		steep = steep || s.trialIsSteep()
		if !steep {
			s.learnCurvature(d.x, step)
		}
	}
	return 0
}
