package barrier

import (
	"math"
	"slices"
)

// parameter is the barrier parameter μ. It is free, and chosen anew at each step, for as long as
// the error keeps falling. Otherwise it is held until its barrier problem is roughly solved.
type parameter struct {
	mu, most float64
	free     bool
	errors   []float64 // of the last iterates in free mode
}

// leastMu is low enough for a gap or its multiplier to be negligible, even if both vanish.
const leastMu = 1e-18

func (p *parameter) reset(r residuals) {
	const room = 1e3
	*p = parameter{mu: firstMu, most: room * max(r.mu, firstMu), free: true}
}

// admits reports whether an error is below one of the last few, and then remembers it.
func (p *parameter) admits(err float64) bool {
	const memory, fall = 4, 0.9999
	if len(p.errors) == memory && err > fall*slices.Max(p.errors) {
		return false
	}
	p.errors = append(p.errors[max(0, len(p.errors)-memory+1):], err)
	return true
}

// reviewParameter chooses the mode for the next step, and lowers a μ that is held once its problem is solved.
func (s *solver) reviewParameter() {
	const solved, heldShare, fall = 10, 0.8, 0.2
	const violationShare = 1e-3 // empirical: a lower μ jams the steps far from the rows
	p, r := &s.parameter, s.residual
	err := r.dual/r.scale + r.primal + r.mu
	switch {
	case p.free && !p.admits(err):
		p.free, p.mu = false, min(p.most, max(leastMu, heldShare*r.mu, violationShare*min(1, r.primal)))
		s.search.forget()
	case !p.free && (s.errorAt(p.mu) <= solved*p.mu || s.search.negligible):
		p.free = p.admits(err)
		p.mu = max(leastMu, p.mu*min(fall, math.Sqrt(p.mu)))
		s.search.forget()
	}
}

// aim sets the products gap·z that the step aims at.
func (s *solver) aim() {
	p, d := &s.parameter, &s.step
	s.search.corrected = false
	if len(d.Aim) == 0 {
		p.mu = max(leastMu, min(p.mu, s.errorAt(0)))
		return
	}
	if p.free {
		s.search.corrected = s.predict()
	}
	for k := range d.Aim {
		d.Aim[k] = p.mu
		if s.search.corrected {
			d.Aim[k] -= d.Gap[k] * d.Z[k]
		}
	}
	if s.equations.inertia.Shift == 0 {
		s.centre()
	}
}

// predict sets a free μ from how far the step to μ = 0 would get (Mehrotra, "On the implementation
// of a primal-dual interior point method"), and reports whether that step's second-order term is of use.
func (s *solver) predict() (useful bool) {
	// Empirical. Where the Hessian is shifted, μ falls slowly, and stays near the dual error.
	const leastShare, shiftedShare, dualShare, usefulStep = 0.01, 0.1, 0.01, 0.1
	p, d, r := &s.parameter, &s.step, s.residual
	clear(d.Aim)
	s.solve(d, s.target)
	ratio := min(1, s.sides.MuAfter(&d.Step, r.mu)/r.mu)
	if !(ratio >= 0) {
		ratio = 1
	}
	share, shifted := max(ratio*ratio*ratio, min(leastShare, math.Sqrt(r.mu))), s.equations.inertia.Shift > 0
	if shifted {
		share = max(share, shiftedShare, min(1, dualShare*min(1, r.dual/r.scale)/r.mu))
	}
	p.mu = min(p.most, max(leastMu, share*r.mu))
	s.search.forget()
	return !shifted && min(d.Primal, d.Dual) > usefulStep
}

// centre lengthens the step by Gondzio's centrality correctors.
func (s *solver) centre() {
	const correctors = 2
	d, trial := &s.step, &s.search.correction
	s.solve(d, s.target)
	for range correctors {
		if !s.sides.AimAtCentre(trial.Aim, &d.Step, s.parameter.mu) {
			return
		}
		s.solve(trial, s.target)
		if !trial.IsLongerThan(&d.Step) {
			return
		}
		*d, *trial = *trial, *d
		s.search.corrected = true
	}
}
