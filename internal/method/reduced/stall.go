package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// stallGuard watches for the ways in which a run can stop getting anywhere, and names the remedy.
type stallGuard struct {
	progress

	freeSteps   int     // iterations that met no bound, and had no poor step behind them
	tightenings int     // of the tolerances in a row, with nothing gained in between
	tightenedAt float64 // the objective at the last
}

// progress is the part of the watch that begins anew with tighter tolerances, or off a saddle.
type progress struct {
	bestValue, bestGradient float64 // the latter since the last release

	steps          int  // iterations that moved
	changes        int  // iterations that changed the partition
	standstill     int  // iterations since the objective last fell
	idle           int  // of those, the ones that did not change the partition or lower the gradient
	failures       int  // searches in a row that found nothing
	poorSteps      int  // rises with each, as at a kink or with a wrong gradient, and falls slowly
	futileReleases int  // releases in a row that were followed by nothing but failures
	nearlyDone     bool // only the tightest tolerances are not met
	gaining        bool // the last iteration lowered the objective in a digit that matters
	unblocked      bool // the last step met no bound

	slow        bool    // the last window of steps has not halved the objective
	windowValue float64 // at its end
	checkDue    bool    // that has not been looked into yet

	growthLimit float64 // how far Z may magnify a step before the basis is chosen afresh
	basisTried  bool    // since the objective last fell
}

// remedy is what the loop should do after a step.
type remedy uint8

const (
	noRemedy remedy = iota
	forgetCurvature
	newBasis
	giveUp
)

// These limits are empirical.
const (
	standstillLimit  = 50 // before pricing turns random, which breaks any cycle
	idleLimit        = 30 // before a subproblem counts as solved
	briefIdleLimit   = 3
	restLimit        = 6 // before the check in any units is enough
	windowLength     = 50
	failureLimit     = 3 // one as it is, one with the rule's memory wiped, one with a new basis
	futileLimit      = 10
	poorStepLimit    = 200
	significantGain  = 1e-8
	firstGrowthLimit = 1e4
)

// negligible is a gain in the objective, relative to its scale, that nobody could want.
const negligible = 1e-20

func newStallGuard() (g stallGuard) {
	g.restart()
	return g
}

func (g *stallGuard) restart() {
	inf := math.Inf(1)
	g.progress = progress{bestValue: inf, bestGradient: inf, windowValue: inf, unblocked: true, growthLimit: firstGrowthLimit}
}

// review takes in a step along p to the point at, from one with the given reduced gradient.
func (g *stallGuard) review(at *point, p []float64, out outcome, gradient float64) remedy {
	g.count(out, gradient)
	g.noteValue(at, out)
	g.nearlyDone = gradient <= margin*at.tol.Dual*at.unit
	stuck := g.failures == failureLimit-1 || g.idle == idleLimit/2
	switch {
	case g.poorSteps > poorStepLimit, g.futileReleases > futileLimit, g.standstill > 1000+5*len(p):
		return giveUp
	case stuck && !g.basisTried, at.isMagnified(p, g.growthLimit):
		g.basisTried = true
		g.growthLimit *= 3 // for some models no basis is well conditioned
		return newBasis
	case out.failed:
		return forgetCurvature
	}
	return noRemedy
}

func (p *progress) count(out outcome, gradient float64) {
	p.standstill++
	p.failures++
	p.idle++
	if !out.failed {
		p.failures = 0
	}
	if out.blocked || gradient < 0.9*p.bestGradient {
		p.idle, p.bestGradient = 0, gradient
	}
	if out.poor {
		p.poorSteps += 4
	} else if out.moved {
		p.poorSteps = max(0, p.poorSteps-1)
	}
	if out.blocked {
		p.changes++
	}
	if out.moved {
		p.steps++
	}
	p.unblocked = out.moved && !out.blocked
}

func (p *progress) noteValue(at *point, out outcome) {
	if out.moved && p.steps%windowLength == 0 {
		p.slow = math.Abs(at.f) > math.Abs(p.windowValue)/2
		p.windowValue, p.checkDue = at.f, p.slow
	}
	p.gaining = p.bestValue-at.f > significantGain*at.size()
	if at.f < p.bestValue-max(at.noise(), negligible*at.unit) {
		p.bestValue, p.basisTried = at.f, false
		p.standstill, p.idle, p.futileReleases = 0, 0, 0
	}
}

func (p *progress) noteRelease() {
	if p.exhausted() {
		p.futileReleases++
	}
	p.changes++
	p.failures, p.idle = 0, 0
	p.bestGradient, p.unblocked = math.Inf(1), false
}

// overBudget counts an iteration, and returns the status of a run that has used up a budget, or Running.
func (g *stallGuard) overBudget(options Options) model.Status {
	if g.unblocked && g.poorSteps == 0 {
		g.freeSteps++
	}
	switch {
	case options.ChangeBudget > 0 && g.changes > options.ChangeBudget:
		return model.TooManyChanges
	case options.StepBudget > 0 && g.freeSteps > options.StepBudget:
		return model.Paused
	}
	return model.Running
}

// strictness scales the superbasics' tolerances by what the last step has shown.
// A Newton step that gained next to nothing says that the objective is accurate, so
// less margin will do. Other methods cannot know what is left while they still gain.
func (p *progress) strictness(method Method) float64 {
	switch {
	case method == Newton && p.unblocked && !p.gaining:
		return 0.5 / margin
	case method != Newton && p.gaining:
		return 0.01
	}
	return 1
}

// exhausted reports whether the subproblem is as solved as rounding errors allow.
func (p *progress) exhausted() bool {
	return p.failures >= failureLimit || p.idle >= idleLimit || p.nearlyDone && p.idle >= briefIdleLimit
}

// spent reports whether further iterations are unlikely to gain much.
func (p *progress) spent() bool { return p.slow || p.idle >= restLimit || p.exhausted() }

func (p *progress) mayCycle() bool { return p.standstill > standstillLimit }

// hasTakenLong is true at the one step at which a slow run is worth a look for a ray.
func (p *progress) hasTakenLong(variables int) bool { return p.steps == 1000+20*variables }

// hasJustLevelled reports whether the last step was the first to gain nothing, though it met no bound.
func (p *progress) hasJustLevelled() bool { return p.standstill == 1 && p.unblocked }

// takeCheck reports, once for each occasion, that the check in any units is worth a try.
func (p *progress) takeCheck(tightened bool) bool {
	due := p.idle == restLimit || p.checkDue && tightened
	p.checkDue = p.checkDue && !due
	return due
}

// mayTighten counts a tightening, and reports whether the last few have gained anything.
func (g *stallGuard) mayTighten(at *point) bool {
	g.tightenings++
	if at.f < g.tightenedAt-at.noise() {
		g.tightenings = 0
	}
	g.tightenedAt = at.f
	return g.tightenings <= failureLimit
}
