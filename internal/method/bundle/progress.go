package bundle

import "cmp"

// maxFailures is the number of iterations, without a gain in between, that may come to nothing.
const maxFailures = 30

// progress notices a run that has ceased to gain.
type progress struct {
	patience int // the subproblems that may pass without a gain

	value          float64 // after the last gain
	idle, failures int     // since then
	left           int     // unless zero, the subproblems until the end
}

// newProgress allows for a proof that needs the given number of cuts. The allowance is empirical.
func newProgress(f float64, cuts int) progress { return progress{patience: 300 + 10*cuts, value: f} }

// hasEnded counts a subproblem at a centre with the value f. A fall by the allowance is a gain.
func (p *progress) hasEnded(f, allowance float64) bool {
	p.idle++
	if f < p.value-allowance {
		p.value, p.idle, p.failures = f, 0, 0
	}
	if p.left > 1 {
		p.left--
	}
	return p.left == 1 || p.idle > p.patience || p.failures > maxFailures
}

// endWithin limits the subproblems from now on, unless they are limited already.
func (p *progress) endWithin(count int) { p.left = cmp.Or(p.left, count) }

// polishPatience is the number of subproblems in which polishing must cut the predicted fall to a tenth.
const polishPatience = 30

// polish puts the proof off for as long as the run converges fast. An f within the tolerance
// leaves x and the multipliers only half as many digits, where the objective is smooth.
type polish struct {
	fall  float64 // as of the last cut to a tenth, or 0 before there is one
	idle  int
	ended bool
}

// goesOn counts a subproblem whose predicted fall is within the allowance. Rounding hides one below floor.
func (p *polish) goesOn(fall, floor float64) bool {
	p.idle++
	if p.fall == 0 || fall < p.fall/10 {
		p.fall, p.idle = fall, 0
	}
	p.ended = p.ended || fall <= floor || p.idle > polishPatience
	return !p.ended
}
