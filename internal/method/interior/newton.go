package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
)

// newton is the workspace of the directions.
type newton struct {
	best, trial *direction
	correctors  int // how many the cost of a factorization justifies

	// mu is the barrier parameter of the latest direction, and at most muLimit.
	mu, muLimit float64
}

// direction is a Newton step towards gap·z = aim on each side.
type direction struct {
	x, y, gap, z []float64
	aim          []float64
	primal, dual float64 // the steps to the boundary
}

// reach is the share of d that both steps can take.
func (d *direction) reach() float64 { return min(1, d.primal, d.dual) }

func newNewton(s *solver) newton {
	count := len(s.sides.gap)
	allocate := func() *direction {
		return &direction{
			x: make([]float64, s.n+s.m), y: make([]float64, s.m),
			gap: make([]float64, count), z: make([]float64, count), aim: make([]float64, count),
		}
	}
	return newton{best: allocate(), trial: allocate(), muLimit: math.Inf(1), correctors: affordableCorrectors(s.system, count)}
}

func affordableCorrectors(system *kkt.System, sides int) int {
	const mostCorrectors, sideWork = 4, 10
	factor, solve := system.Work()
	solves := factor / (solve + sideWork*float64(sides) + 1)
	return min(mostCorrectors, int(math.Log2(1+solves/2)))
}

// muAfter returns the mean product after the longest steps along d.
func (s *solver) muAfter(d *direction) float64 {
	b, primal, dual := &s.sides, min(1, d.primal), min(1, d.dual)
	change := primal*dense.Dot(d.gap, b.z) + dual*dense.Dot(b.gap, d.z) + primal*dual*dense.Dot(d.gap, d.z)
	return max(0, s.residual.mu+b.mean(change))
}

// direction returns the predictor-corrector step.
func (s *solver) direction() *direction {
	// A step shorter than this is worth a corrector at any price.
	const short = 0.5
	w, d := &s.newton, s.newton.best
	w.mu = 0
	clear(d.aim)
	s.solve(d)
	if last := s.equations.accuracy; len(d.aim) == 0 || last.Steps > 0 || last.Excess > 1 {
		s.refine(d)
	}
	if len(d.aim) == 0 || s.monitor.Halted() {
		return d
	}
	mu, weight := s.chooseAim(d)
	w.mu = min(mu, w.muLimit)
	for k, gap := range d.gap {
		d.aim[k] = w.mu - weight*gap*d.z[k]
	}
	s.solve(d)
	correctors := w.correctors
	if d.reach() < short {
		correctors++
	}
	for ; correctors > 0 && !s.monitor.Halted() && s.centre(w.mu); correctors-- {
	}
	s.refine(w.best)
	return w.best
}

// chooseAim returns, given the predictor, the mean product to aim at and the weight
// of the second-order term. A model that is not convex is approached with more care.
func (s *solver) chooseAim(predictor *direction) (mu, weight float64) {
	const leastShare, shiftedShare, trusted = 1e-6, 0.1, 0.5
	now := s.residual.mu
	ratio := min(1, s.muAfter(predictor)/now)
	mu = now * max(ratio*ratio*ratio, leastShare)
	switch e := &s.equations; {
	case e.inertia.Shift > 0:
		return max(mu, shiftedShare*now), 0
	case e.inertia.Last > 0 && predictor.reach() < trusted:
		return mu, min(1, predictor.primal) * min(1, predictor.dual)
	}
	return mu, 1
}

// centre tries to lengthen the step by moving the products that block it towards
// mu, and reports whether it did (Gondzio, "Multiple centrality corrections in a
// primal-dual method for linear programming").
func (s *solver) centre(mu float64) bool {
	const low, high, longEnough, further, leastGain = 0.1, 10, 0.9, 0.3, 1.01
	w, b := &s.newton, &s.sides
	d, trial := w.best, w.trial
	if d.reach() > longEnough {
		return false
	}
	primal, dual := min(1, d.primal+further), min(1, d.dual+further)
	for k, aim := range d.aim {
		switch product := (b.gap[k] + primal*d.gap[k]) * (b.z[k] + dual*d.z[k]); {
		case product < low*mu:
			aim += low*mu - product
		case product > 2*high*mu:
			aim -= high * mu
		case product > high*mu:
			aim += high*mu - product
		}
		trial.aim[k] = aim
	}
	s.solve(trial)
	if !(min(1, trial.primal)+min(1, trial.dual) > leastGain*(min(1, d.primal)+min(1, d.dual))) {
		s.setRight(d)
		return false
	}
	w.best, w.trial = trial, d
	return true
}
