package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/dense"
)

// trial is a point that may become the iterate.
type trial struct {
	x, g []float64
	f    float64

	terms, rows []float64 // scratch of rowError
}

// evaluateTrial sets the trial point's value, to NaN if F may not be called there.
func (s *solver) evaluateTrial() {
	t := &s.trial
	s.sides.keepInside(t.x)
	switch {
	case s.objective == nil:
		t.f = 0
		clear(t.g)
	case s.offset == nil || s.p.F == nil || s.p.F.Compiled || s.rowError(t.x) <= onRows:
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
	primal, dual := s.stepLengths(d)
	taken := s.searchLine(d, primal)
	if taken == 0 {
		return false
	}
	if taken < primal {
		dual = min(dual, taken)
	}
	dense.Axpy(taken, d.gap, s.sides.gap)
	dense.Axpy(dual, d.y, s.y)
	dense.Axpy(dual, d.z, s.sides.z)
	return true
}

func (s *solver) stepLengths(d *direction) (primal, dual float64) {
	// blockingShare of the mean is what a product that blocks a step is left at.
	const blockingShare = 0.05
	b, product := &s.sides, blockingShare*s.muAfter(d)
	gaps, multipliers := motion{b.gap, d.gap, d.primal}, motion{b.z, d.z, d.dual}
	primal, dual = gaps.stopShort(multipliers, product), multipliers.stopShort(gaps, product)
	if s.h == nil || primal == dual {
		return primal, dual
	}
	// Unequal steps add (primal − dual)·H·dx to the dual residual, which must not grow.
	hx, both := s.trial.g, min(primal, dual)
	clear(hx)
	s.h.AddMul(hx, 1, d.x)
	if allowed := both * s.residual.dual / dense.NormInf(hx); allowed < math.Abs(primal-dual) {
		return min(primal, both+allowed), min(dual, both+allowed)
	}
	return primal, dual
}

// motion is positive values with their changes, and the step at which one is zero.
type motion struct {
	value, change []float64
	limit         float64
}

// stopShort returns the step that leaves the blocking value, times its partner,
// at the given product.
func (v motion) stopShort(partner motion, product float64) float64 {
	const leastShare, mostShare, tie = 0.9, 0.99999, 1 - 1e-9
	if leastShare*v.limit >= 1 {
		return 1
	}
	share := mostShare
	for k, change := range v.change {
		if -change*v.limit > tie*v.value[k] {
			other := partner.value[k] + min(1, partner.limit)*partner.change[k]
			share = min(share, 1-product/max(v.value[k]*other, math.SmallestNonzeroFloat64))
		}
	}
	return min(1, v.limit*max(leastShare, share))
}

// searchLine moves x by at most step along d, and returns the step taken.
//
// The direction minimizes a quadratic model of the objective plus the terms that
// stand for the bounds and the rows. Armijo's test is made on that sum, with the
// objective itself in place of its model.
func (s *solver) searchLine(d *direction, step float64) float64 {
	const maxTrials, armijo, rounding = 40, 1e-4, 1e-13
	t := &s.trial
	slope, bend, total := 0.0, 0.0, math.Inf(1) // the model of a quadratic is exact
	if s.p.F != nil && s.objective != nil {
		slope, bend, total = s.alongLine(d.x)
	}
	for trials := 0; trials < maxTrials && !s.monitor.Halted(); trials, step = trials+1, step/2 {
		copy(t.x, s.x)
		dense.Axpy(step, d.x, t.x)
		s.evaluateTrial()
		miss := t.f - s.f - step*(slope+step*bend/2)
		if miss <= step*(1-armijo-step/2)*total+rounding*(math.Abs(t.f)+math.Abs(s.f)+1) {
			s.acceptTrial()
			return step
		}
	}
	return 0
}

// alongLine returns the objective's slope and curvature along v, and the
// magnitude of the curvature of the Newton equations.
func (s *solver) alongLine(v []float64) (slope, bend, total float64) {
	for j, vj := range v[:s.n] {
		bend += vj * s.h.ColumnDot(j, v)
	}
	for j, vj := range v {
		if vj != 0 {
			total += s.equations.theta[j] * vj * vj
		}
	}
	return dense.Dot(s.g, v[:s.n]), bend, math.Abs(total + bend)
}
