package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/kkt"
)

// newton is the workspace of the directions.
type newton struct {
	theta []float64 // what is added to the Hessian's diagonal
	r     []float64 // right-hand side
	over  []float64 // 1/gap

	// shift is the part of theta that makes the equations convex, and lastShift
	// the latest that was not zero.
	shift, lastShift float64

	best, trial     *direction
	correctors      int
	excess, damping float64
}

// direction is a Newton step towards gap·z = aim on each side.
type direction struct {
	x, y, gap, z []float64
	aim          []float64
	primal, dual float64 // the steps to the boundary
}

func newNewton(s *solver) newton {
	size, count := s.n+s.m, len(s.sides.gap)
	allocate := func() *direction {
		return &direction{
			x: make([]float64, size), y: make([]float64, s.m),
			gap: make([]float64, count), z: make([]float64, count), aim: make([]float64, count),
		}
	}
	w := newton{theta: make([]float64, size), r: make([]float64, size), over: make([]float64, count), best: allocate(), trial: allocate(), damping: T("DAMP0", 1e-11)}
	factor, solve := s.system.Work()
	w.correctors = min(int(T("MAXCOR", 4)), int(math.Log2(1+T("CORK", 0.5)*factor/(solve+10*float64(count)+1))))
	return w
}

var (
	// proximal, times the gradient's size over a variable's, is added to its
	// curvature. It bounds the range of ADAᵀ, and leaves a dual residual below target.
	proximal = T("PROX", 1e-5)
)

// factor factors the Newton equations, shifted until they are convex as in Wächter
// and Biegler, "On the implementation of an interior-point filter line-search
// algorithm for large-scale nonlinear programming".
func (s *solver) factor() bool {
	const firstShift, leastShift, mostShift = 1e-4, 1e-14, 1e30
	w, b := &s.newton, &s.sides
	weight := proximal * s.residual.mu
	floor := w.damping * s.residual.dualScale
	if s.objective != nil {
		s.h = s.objective.Hessian(s.x)
	} else {
		weight = s.residual.mu * 1e-2
	}
	for j, x := range s.x {
		over := 1 / (1 + math.Abs(x))
		w.theta[j] = (weight*over + floor) * over
	}
	for k, j := range b.variable {
		w.over[k] = 1 / b.gap[k]
		w.theta[j] += b.z[k] * w.over[k]
	}
	for _, j := range s.fixed {
		w.theta[j] = math.Inf(1)
	}
	for w.shift = 0; !s.system.Factor(s.h, w.theta); {
		next := 8 * w.shift
		switch {
		case w.shift > mostShift:
			return false
		case w.lastShift == 0:
			next = max(firstShift, 100*w.shift)
		case w.shift == 0:
			next = max(leastShift, w.lastShift/3)
		}
		for j := range s.n {
			w.theta[j] += next - w.shift
		}
		w.shift = next
	}
	if w.shift > 0 {
		w.lastShift = w.shift
	}
	return !s.monitor.Halted()
}

// solve sets d from its aim.
func (s *solver) solve(d *direction) {
	Solves++
	s.setRight(d)
	s.system.SolveOnce(d.x, d.y, s.newton.r, s.rows)
	s.complete(d)
}

func (s *solver) setRight(d *direction) {
	w, b := &s.newton, &s.sides
	copy(w.r, s.d)
	dense.Scale(-1, w.r)
	for k, j := range b.variable {
		w.r[j] += b.sign[k] * d.aim[k] * w.over[k]
	}
}

// refine makes d accurate enough that its errors do not hold the run back.
func (s *solver) refine(d *direction) {
	r := s.residual
	share, floor := T("SHARE", 1e-3), T("RFLOOR", 1e-4)*min(1e-3, max(r.objective, target))
	want := kkt.Accuracy{Dual: max(share*r.dual, floor*r.dualScale), Primal: max(share*r.primal, floor*r.primalScale)}
	// An error in the rows counts in the objective by its multiplier.
	want.Primal = min(want.Primal, max(T("YACC", 1e-2)*r.objective*max(1, math.Abs(s.f))/(1+dense.Norm2(s.y)), 1e-16*r.primalScale))
	if s.offset != nil || s.objective == nil {
		want.Primal = min(want.Primal, max(1e-11, 1e-15*r.primalScale))
	}
	s.newton.excess = s.system.Refine(d.x, d.y, s.newton.r, s.rows, want)
	s.complete(d)
}

// complete finds the sides' part of d from the rest.
func (s *solver) complete(d *direction) {
	b := &s.sides
	count := len(b.variable)
	sign, z, over, aim := b.sign[:count], b.z[:count], s.newton.over[:count], d.aim[:count]
	dGap, dZ := d.gap[:count], d.z[:count]
	primal, dual := 1e-30, 1e-30 // the fastest relative falls
	for k, j := range b.variable {
		dg := sign[k] * d.x[j]
		dz := (aim[k]-z[k]*dg)*over[k] - z[k]
		dGap[k], dZ[k] = dg, dz
		if fall := -dg * over[k]; fall > primal {
			primal = fall
		}
		if -dz > dual*z[k] {
			dual = -dz / z[k]
		}
	}
	d.primal, d.dual = 1/primal, 1/dual
}

// muAfter returns the mean product after the given steps along d.
func (s *solver) muAfter(d *direction, primal, dual float64) float64 {
	b := &s.sides
	return s.residual.mu + b.mean(primal*dense.Dot(d.gap, b.z)+dual*dense.Dot(b.gap, d.z)+primal*dual*dense.Dot(d.gap, d.z))
}

// direction returns the predictor-corrector step.
func (s *solver) direction() *direction {
	w, mu := &s.newton, s.residual.mu
	d := w.best
	clear(d.aim)
	if s.solve(d); len(d.aim) == 0 {
		s.refine(d)
		return d
	}
	if w.excess > 1 || s.search.refined {
		s.refine(d)
	}
	primal, dual := min(1, d.primal), min(1, d.dual)
	sigma := math.Pow(max(0, min(1, s.muAfter(d, primal, dual)/mu)), T("SIGPOW", 3))
	aim := max(max(sigma, T("SIGMIN", 1e-6))*mu, min(mu, T("NLMU", 0.1)*s.sides.mean(s.search.surprise)))
	weight := 1.0
	if least := min(primal, dual); w.lastShift > 0 && least < T("DAMP", 0.5) {
		weight = primal * dual
	}
	if w.shift > 0 {
		weight = 0
		aim = max(aim, T("NCSIG", 0.2)*mu)
	}
	for k := range d.aim {
		d.aim[k] = aim - weight*d.gap[k]*d.z[k]
	}
	s.solve(d)
	correctors := w.correctors
	if min(d.primal, d.dual) < T("XCORA", 0.5) {
		correctors += int(T("XCOR", 1))
	}
	for range correctors {
		if !s.centre(aim) {
			s.setRight(w.best)
			break
		}
	}
	before := kkt.Refinements
	s.refine(w.best)
	s.search.refined = kkt.Refinements > before && T("REFPRED", 1) > 0
	return w.best
}

// centre tries to lengthen the step by moving the products that block it towards
// mu, and reports whether it did (Gondzio, "Multiple centrality corrections in a
// primal-dual method for linear programming").
func (s *solver) centre(mu float64) bool {
	const low, high = 0.1, 10
	w, b := &s.newton, &s.sides
	d, trial := w.best, w.trial
	primal, dual := min(1, d.primal), min(1, d.dual)
	if min(primal, dual) > T("CORENOUGH", 0.9) {
		return false
	}
	reach := T("REACH", 0.3)
	farPrimal, farDual := min(1, primal+reach), min(1, dual+reach)
	for k, aim := range d.aim {
		switch product := (b.gap[k] + farPrimal*d.gap[k]) * (b.z[k] + farDual*d.z[k]); {
		case product < low*mu:
			aim += low*mu - product
		case product > high*mu:
			aim += max(high*mu-product, -high*mu)
		}
		trial.aim[k] = aim
	}
	s.solve(trial)
	if !(min(1, trial.primal)+min(1, trial.dual) > 1.01*(primal+dual)) {
		return false
	}
	w.best, w.trial = trial, d
	return true
}
