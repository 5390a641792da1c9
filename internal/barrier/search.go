package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/dense"
)

// search is the workspace of the steps.
type search struct {
	x, g        []float64 // the trial point
	terms, rows []float64

	primal, dual float64 // the last steps
	// surprise is by how much the objective missed its quadratic model on the last step.
	surprise        float64
	refined         bool
	short, enlarged int
}

// move steps along d, and reports whether it found a step to take.
func (s *solver) move(d *direction) bool {
	if !(dense.NormInf(d.x)+dense.NormInf(d.y) < math.MaxFloat64) {
		return false
	}
	b := &s.sides
	primal, dual := s.stepLengths(d)
	taken := s.searchLine(d, primal)
	if taken == 0 {
		return false
	}
	if taken < primal {
		dual = min(dual, max(taken, T("BACKDUAL", 0)))
	}
	s.search.primal, s.search.dual = taken, dual
	dense.Axpy(taken, d.gap, b.gap)
	dense.Axpy(dual, d.y, s.y)
	dense.Axpy(dual, d.z, b.z)
	return true
}

// stepLengths stops short of the boundary by Mehrotra's rule: the product that
// blocks a step is left at a small part of the mean.
func (s *solver) stepLengths(d *direction) (primal, dual float64) {
	b := &s.sides
	primal, dual = min(1, d.primal), min(1, d.dual)
	mu := max(0, s.muAfter(d, primal, dual))
	least, most := T("TAUMIN", 0.9), T("TAUMAX", 0.99999)
	part := T("PART", 0.05) * mu
	shorten := func(step float64, v, dv, w, dw []float64, other float64) float64 {
		if step*least >= 1 {
			return 1
		}
		share := most
		for k, change := range dv {
			if -change*step > (1-1e-9)*v[k] {
				share = min(share, 1-part/(v[k]*max(w[k]+other*dw[k], 1e-300)))
			}
		}
		return min(1, step*max(least, share))
	}
	primal, dual = shorten(d.primal, b.gap, d.gap, b.z, d.z, dual), shorten(d.dual, b.z, d.z, b.gap, d.gap, primal)
	if s.h == nil || primal == dual {
		return primal, dual
	}
	// Unequal steps leave (primal − dual)·H·dx in the dual residual.
	hx := s.search.g
	clear(hx)
	s.h.AddMul(hx, 1, d.x)
	r := s.residual
	allowed := T("UNEQ", 1) * max(r.dual*min(primal, dual), T("UNEQMU", 0)*r.objective*r.dualScale) / dense.NormInf(hx)
	if allowed < math.Abs(primal-dual) {
		both := min(primal, dual)
		return min(primal, both+allowed), min(dual, both+allowed)
	}
	return primal, dual
}

// searchLine moves x by at most step along d, and returns the step taken.
//
// The direction minimizes a quadratic model of the objective plus the terms that
// stand for the bounds and the rows. Armijo's test is made on that sum, with the
// objective itself in place of its model.
func (s *solver) searchLine(d *direction, step float64) float64 {
	const maxTrials, armijo, rounding, onRows = 40, 1e-4, 1e-13, 1e-9
	t := &s.search
	var slope, bend, total float64
	nonlinear := s.p.F != nil && s.objective != nil
	if nonlinear {
		slope, bend, total = s.alongLine(d.x)
	}
	for range maxTrials {
		copy(t.x, s.x)
		dense.Axpy(step, d.x, t.x)
		s.sides.keepInside(t.x)
		f := math.NaN()
		switch {
		case s.objective == nil:
			f = 0
			clear(t.g)
		case s.offset == nil || s.p.F.Compiled || s.rowError(t.x) <= onRows:
			f = s.objective.Eval(t.g, t.x)
		}
		miss := f - s.f - step*(slope+step*bend/2)
		room := step*(1-armijo-step/2)*total + rounding*(math.Abs(f)+math.Abs(s.f)+1)
		if miss <= room || !nonlinear && !math.IsNaN(f) {
			if nonlinear {
				t.surprise = max(0, math.Abs(miss)-rounding*(math.Abs(f)+1))
			}
			s.f, s.x, t.x, s.g, t.g = f, t.x, s.x, t.g, s.g
			return step
		}
		if s.monitor.Halted() {
			break
		}
		step /= 2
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
			total += s.newton.theta[j] * vj * vj
		}
	}
	return dense.Dot(s.g, v[:s.n]), bend, math.Abs(total + bend)
}
