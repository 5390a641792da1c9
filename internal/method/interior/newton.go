package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/work/sides"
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
	x, y []float64
	sides.Step
}

func newNewton(s *solver) newton {
	count := len(s.sides.Gap)
	allocate := func() *direction {
		return &direction{x: make([]float64, s.n+s.m), y: make([]float64, s.m), Step: s.sides.NewStep()}
	}
	return newton{best: allocate(), trial: allocate(), muLimit: math.Inf(1), correctors: affordableCorrectors(s.system, count)}
}

func affordableCorrectors(system *kkt.System, sides int) int {
	const mostCorrectors, sideWork = 4, 10
	factor, solve := system.Work()
	solves := factor / (solve + sideWork*float64(sides) + 1)
	return min(mostCorrectors, int(math.Log2(1+solves/2)))
}

// direction returns the predictor-corrector step.
func (s *solver) direction() *direction {
	// A step shorter than this is worth a corrector at any price.
	const short = 0.5
	w, d := &s.newton, s.newton.best
	w.mu = 0
	clear(d.Aim)
	s.solve(d)
	if len(d.Aim) == 0 || s.equations.accuracy.Excess > 1 {
		s.refine(d)
	}
	if len(d.Aim) == 0 || s.monitor.Halted() {
		return d
	}
	mu, weight := s.chooseAim(d)
	w.mu = min(mu, w.muLimit)
	s.sides.AimAtSecondOrder(&d.Step, s.equations.inverseGap, w.mu, weight)
	s.solve(d)
	correctors := w.correctors
	if d.Reach() < short {
		correctors++
	}
	for ; correctors > 0 && !s.monitor.Halted() && s.centre(w.mu); correctors-- {
	}
	if s.overshoots(w.best) {
		s.solvePlainly(w.best)
	}
	s.refine(w.best)
	return w.best
}

// overshoots reports whether a step along d would multiply μ. Corrections can do that along a
// level ray, where nothing but a tiny multiplier holds a gap back.
func (s *solver) overshoots(d *direction) bool {
	const mostGrowth = 100 // empirical
	step := d.Step
	step.Primal, step.Dual = leastStepShare*d.Primal, leastStepShare*d.Dual
	return s.sides.MuAfter(&step, s.residual.mu) > mostGrowth*s.residual.mu
}

// solvePlainly makes d Newton's direction for the present μ, without corrections.
func (s *solver) solvePlainly(d *direction) {
	for k := range d.Aim {
		d.Aim[k] = s.newton.mu
	}
	s.solve(d)
}

// chooseAim returns, given the predictor, the mean product to aim at and the weight
// of the second-order term. A model that is not convex is approached with more care.
func (s *solver) chooseAim(predictor *direction) (mu, weight float64) {
	const leastShare, shiftedShare, trusted, tooShort = 1e-6, 0.1, 0.5, 0.3
	now := s.residual.mu
	ratio := min(1, s.sides.MuAfter(&predictor.Step, now)/now)
	mu = now * max(ratio*ratio*ratio, leastShare)
	if s.hasMerit() && s.residual.dual > acceptable*s.residual.dualScale {
		mu = max(mu, s.leastAim(predictor))
	}
	switch e := &s.equations; {
	case e.inertia.Shift > 0:
		return max(mu, shiftedShare*now), 0
	case e.inertia.Last > 0 && predictor.Reach() < trusted:
		return mu, min(1, predictor.Primal) * min(1, predictor.Dual)
	}
	// The term is that of a full step, and says little about a much shorter one.
	return mu, min(1, predictor.Reach()/tooShort)
}

// leastAim keeps Σ gap·z above a share of what the predictor gains by removing the dual residual. Where F is far from
// its quadratic model, μ could fall much faster than that residual, and the iterate would jam against the bounds.
func (s *solver) leastAim(predictor *direction) float64 {
	const gainShare, mostShare = 0.3, 0.5 // empirical
	gain := math.Abs(dense.Dot(s.d, predictor.x) - dense.Dot(s.sides.Z, predictor.Gap))
	return min(mostShare*s.residual.mu, gainShare*s.sides.Mean(gain))
}

// centre tries to lengthen the step by a centrality corrector, and reports whether it did.
func (s *solver) centre(mu float64) bool {
	w := &s.newton
	d, trial := w.best, w.trial
	if !s.sides.AimAtCentre(trial.Aim, &d.Step, mu) {
		return false
	}
	s.solve(trial)
	if trial.IsLongerThan(&d.Step) {
		w.best, w.trial = trial, d
		return true
	}
	// Half of it may still help (Colombo and Gondzio's weighted correctors).
	average(trial.x, d.x)
	average(trial.y, d.y)
	average(trial.Aim, d.Aim)
	s.sides.Complete(&trial.Step, trial.x, s.equations.inverseGap)
	helps := trial.IsLongerThan(&d.Step)
	if helps {
		w.best, w.trial = trial, d
	}
	s.setRight(w.best)
	return helps
}

// average moves v halfway to other.
func average(v, other []float64) {
	dense.Axpy(1, other, v)
	dense.Scale(0.5, v)
}
