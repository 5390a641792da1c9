package reduced

import "math"

// progress watches for the ways in which a run can stop getting anywhere.
type progress struct {
	bestValue, bestGradient float64 // the latter since the last release

	steps          int  // iterations that moved
	changes        int  // iterations that changed the partition
	standstill     int  // iterations since the objective last fell
	idle           int  // of those, the ones that did not change the partition or lower the gradient
	failures       int  // searches in a row that found nothing
	misled         int  // rises with each poor step, as at a kink or with a wrong gradient, and falls slowly
	futileReleases int  // releases in a row that were followed by nothing but failures
	nearlyDone     bool // only the tightest tolerances are not met
	gaining        bool // the last iteration lowered the objective in a digit that matters
	unblocked      bool // the last step met no bound

	crawling    bool    // the last window of steps has not halved the objective
	windowValue float64 // at its end
	checkDue    bool    // that has not been looked into yet

	growthLimit float64 // how far Z may magnify a step before the basis is chosen afresh
	basisTried  bool    // since the objective last fell
}

// These limits are empirical.
const (
	standstillLimit  = 50 // before pricing turns random, which breaks any cycle
	idleLimit        = 30 // before a subproblem counts as solved
	briefIdleLimit   = 3
	restLimit        = 6 // before the check in any units is enough
	crawlWindow      = 50
	failureLimit     = 3 // one as it is, one with the rule's memory wiped, one with a new basis
	futileLimit      = 10
	misledLimit      = 200
	significantGain  = 1e-8
	firstGrowthLimit = 1e4
)

func (p *progress) reset() {
	*p = progress{bestValue: math.Inf(1), bestGradient: math.Inf(1), windowValue: math.Inf(1), unblocked: true, growthLimit: firstGrowthLimit}
}

func (p *progress) note(end ending, value, size, noise, gradient float64) {
	p.standstill++
	if p.failures++; !end.failed {
		p.failures = 0
	}
	if p.idle++; end.hit || gradient < 0.9*p.bestGradient {
		p.idle, p.bestGradient = 0, gradient
	}
	if end.poor {
		p.misled += 4
	} else if end.moved {
		p.misled = max(0, p.misled-1)
	}
	if end.hit {
		p.changes++
	}
	if end.moved {
		p.steps++
	}
	if end.moved && p.steps%crawlWindow == 0 {
		p.crawling, p.windowValue = math.Abs(value) > math.Abs(p.windowValue)/2, value
		p.checkDue = p.crawling
	}
	p.gaining = p.bestValue-value > significantGain*size
	p.unblocked = end.moved && !end.hit
	if value < p.bestValue-noise {
		p.bestValue, p.standstill, p.idle, p.futileReleases, p.basisTried = value, 0, 0, 0, false
	}
}

// exhausted reports whether the subproblem is as solved as rounding errors allow.
func (p *progress) exhausted() bool {
	return p.failures >= failureLimit || p.idle >= idleLimit || p.nearlyDone && p.idle >= briefIdleLimit
}

// spent reports whether further iterations are unlikely to gain much.
func (p *progress) spent() bool { return p.crawling || p.idle >= restLimit || p.exhausted() }

func (p *progress) noteRelease() {
	if p.exhausted() {
		p.futileReleases++
	}
	p.changes++
	p.failures, p.idle, p.bestGradient, p.unblocked = 0, 0, math.Inf(1), false
}

func (p *progress) wantsNewBasis() bool {
	return !p.basisTried && (p.failures == failureLimit-1 || p.idle == idleLimit/2)
}

// noteNewBasis raises the limit, since for some models no basis is well conditioned.
func (p *progress) noteNewBasis() { p.basisTried, p.growthLimit = true, 3*p.growthLimit }

func (p *progress) hopeless(variables int) bool {
	return p.misled > misledLimit || p.futileReleases > futileLimit || p.standstill > 1000+5*variables
}
