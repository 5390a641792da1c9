package reduced

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/superbasic"
)

// search moves the iterate along a direction, within the bounds.
type search struct {
	*iterate
	path path

	trialX, trialG, change   []float64
	line                     []float64 // the direction being searched
	slope, trialStep, trialF float64
	sample                   func(step float64) (value, slope float64) // at, bound once
	leastNoise               float64                                   // raised when searches fail
}

// ending is what a search came to.
type ending struct {
	moved, hit, failed, unbounded bool
	poor                          bool // the step ended where the gradient still promises as much as before
}

// divergence is the distance at which a variable is taken to grow without limit.
const divergence = 1e20

func newSearch(it *iterate) search {
	size := len(it.x)
	return search{iterate: it, trialX: make([]float64, size), trialG: make([]float64, size), change: make([]float64, size)}
}

// along searches along p. It may overwrite p with the path's displacement.
func (s *search) along(p []float64, plan proposal) ending {
	slope := s.reducedSlope(p)
	if !(slope < -s.slopeNoise(p)) || math.IsInf(slope, 0) {
		return ending{failed: true}
	}
	for {
		limit, blocker := s.ratioTest(p)
		if plan.bend != nil && limit < plan.first {
			return s.alongPath(p, slope, plan)
		}
		if limit > 0 {
			return s.alongLine(p, slope, limit, blocker, plan)
		}
		if s.hit(blocker, heading(p[blocker])) {
			return ending{hit: true}
		}
		p[blocker] = 0
	}
}

// reducedSlope returns gᵀp, from the reduced costs, whose terms cancel less.
func (s *search) reducedSlope(p []float64) float64 { return dense.Dot(s.d, p) }

// slopeNoise estimates the rounding error of a quadratic's slope along p. Where it
// has no curvature, a step on such a slope would go arbitrarily far.
func (s *search) slopeNoise(p []float64) float64 {
	if s.model.F != nil {
		return 0
	}
	terms := 0.0
	for j, c := range s.model.Cost {
		terms += math.Abs(p[j]) * (math.Abs(c) + s.diagonal.values[j]*math.Abs(s.x[j]))
	}
	return 0x1p-52 * terms
}

func heading(rate float64) basis.State {
	if rate < 0 {
		return basis.AtLower
	}
	return basis.AtUpper
}

// room returns how far x, the value of variable j, is from the bound that rate
// heads for, and how far it may overshoot.
func (it *iterate) room(j int, x, rate float64) (room, overshoot float64) {
	if room = it.model.Upper[j] - x; rate < 0 {
		room = x - it.model.Lower[j]
	}
	if room < 0 {
		room = 0
	}
	return room, overshootShare * it.tol.Primal * (1 + math.Abs(x))
}

// ratioTest returns the step at which a variable meets a bound. As in Harris's
// test it is the first to pass its bound by a tolerance, which favours large pivots.
func (it *iterate) ratioTest(p []float64) (limit float64, blocker int) {
	limit, blocker = math.Inf(1), -1
	relaxed := math.Inf(1)
	for j, rate := range p {
		speed := math.Abs(rate)
		if speed == 0 {
			continue
		}
		if room, overshoot := it.room(j, it.x[j], rate); room+overshoot < relaxed*speed {
			relaxed, limit, blocker = (room+overshoot)/speed, room/speed, j
			if room <= roundoff*math.Abs(it.x[j]) {
				limit = 0
			}
		}
	}
	return limit, blocker
}

func (s *search) alongLine(p []float64, slope, limit float64, blocker int, plan proposal) ending {
	if horizon := divergence / dense.NormInf(p); limit > horizon {
		limit, blocker = horizon, -1
	}
	step := s.minimize(p, slope, min(limit, cmp.Or(plan.longest, limit)), plan)
	if step == limit && blocker < 0 {
		return ending{unbounded: true}
	}
	if step == 0 {
		return ending{failed: true}
	}
	s.accept(p, step)
	end := ending{moved: true, unbounded: dense.NormInf(s.x) > divergence}
	end.poor = step < limit && step != plan.longest && s.isSteep(p, slope)
	end.hit = step == limit && s.hit(blocker, heading(p[blocker]))
	return end
}

func (s *search) alongPath(p []float64, slope float64, plan proposal) ending {
	slope = s.path.follow(s.iterate, p, slope, plan)
	end, step := ending{hit: len(s.path.hits) > 0}, 0.0
	if slope < 0 {
		if dense.NormInf(p) >= divergence {
			return ending{unbounded: true}
		}
		plan.first = 1
		step = s.minimize(p, slope, 1, plan)
	}
	if end.moved = step > 0; end.moved {
		s.accept(p, step)
		end.poor = step < 1 && s.isSteep(p, slope)
	}
	for _, j := range s.path.hits {
		switch state := s.state[j]; {
		case state != basis.AtLower && state != basis.AtUpper:
		case step == 1 || p[j] == 0:
			s.x[j] = s.bound(int(j), state)
		default:
			s.free(int(j))
		}
	}
	end.failed = !end.moved && (slope < 0 || !end.hit)
	end.hit = end.hit && !end.failed
	return end
}

// steepShare is more of the slope than any successful line search leaves.
const steepShare = 0.95

// isSteep reports whether the step just taken has left the slope as it was.
func (s *search) isSteep(p []float64, slope float64) bool {
	return dense.Dot(s.change, p) < (steepShare-1)*slope
}

// coarsestNoise is the most rounding error that a value is suspected of.
const coarsestNoise = 1e-9

// minimize returns the step, 0 if there is none, and leaves the trial point there.
func (s *search) minimize(p []float64, slope, limit float64, plan proposal) float64 {
	s.line, s.slope = p, slope
	if !s.movesF(p) {
		return s.exactStep(limit)
	}
	if s.sample == nil {
		s.sample = s.at
	}
	origin := superbasic.Sample{Value: s.f, Slope: slope}
	searcher := superbasic.LineSearch{Accuracy: plan.accuracy, Noise: max(s.noise(), s.leastNoise)}
	best, found := searcher.Search(s.sample, origin, plan.first, limit)
	// Terms that cancel within F make it noisier than its size suggests.
	stuck := !found || best.Step < limit && best.Slope < steepShare*slope
	if coarse := coarsestNoise * s.size(); stuck && searcher.Noise < coarse && !s.monitor.Halted() {
		s.leastNoise, searcher.Noise = coarse, coarse
		best, found = searcher.Search(s.sample, origin, plan.first, limit)
	}
	if found && best.Step != s.trialStep {
		if value, _ := s.at(best.Step); math.IsNaN(value) {
			return 0
		}
	}
	return best.Step
}

func (s *search) movesF(p []float64) bool {
	if s.model.F != nil {
		for _, j := range s.model.F.Columns {
			if p[j] != 0 {
				return true
			}
		}
	}
	return false
}

func (s *search) placeTrial(step float64) {
	s.trialStep = step
	copy(s.trialX, s.x)
	dense.Axpy(step, s.line, s.trialX)
}

// at evaluates the objective at a step along the line.
func (s *search) at(step float64) (value, slope float64) {
	if s.monitor.Halted() {
		return math.NaN(), math.NaN()
	}
	s.placeTrial(step)
	s.trialF = s.objective.Eval(s.trialG, s.trialX)
	copy(s.change, s.trialG)
	dense.Axpy(-1, s.g, s.change)
	return s.trialF, s.slope + dense.Dot(s.change, s.line)
}

// exactStep minimizes along a line on which the objective is quadratic.
func (s *search) exactStep(limit float64) float64 {
	if clear(s.change); s.model.Q != nil {
		s.model.Q.AddMul(s.change, 1, s.line)
	}
	step, curvature := limit, dense.Dot(s.change, s.line)
	// A step that all but reaches its limit takes the bound too.
	if curvature*limit > -s.slope*(1+1e-9) {
		step = -s.slope / curvature
	}
	s.placeTrial(step)
	s.trialF = s.f + step*(s.slope+step*curvature/2)
	dense.Scale(step, s.change)
	copy(s.trialG, s.g)
	dense.Axpy(1, s.change, s.trialG)
	return step
}

// accept moves to the trial point, which lies at step along p.
func (s *search) accept(p []float64, step float64) {
	s.x, s.trialX = s.trialX, s.x
	s.g, s.trialG = s.trialG, s.g
	s.f, s.fresh = s.trialF, false
	s.convex = s.convex && s.model.F == nil
	s.steps++
	model.Extend(s.extent, s.x)
	copy(s.trialX, p)
	dense.Scale(step, s.trialX)
	s.rule.learn(s.trialX, s.change)
}

// downhill steps along p, a direction of negative curvature with next to no
// slope, which may move nonbasic variables off their bounds. It reports whether
// the objective has really fallen.
func (s *search) downhill(p []float64) bool {
	limit, _ := s.ratioTest(p)
	reach := (1 + dense.NormInf(s.x)) / dense.NormInf(p)
	s.line, s.slope = p, s.reducedSlope(p)
	gain := max(1e3*s.noise(), 1e-12*s.size())
	for step := min(limit, reach); step > 1e-7*reach; step /= 4 {
		if value, _ := s.at(step); value < s.f-gain {
			s.accept(p, step)
			for j, state := range s.state {
				if p[j] != 0 && (state == basis.AtLower || state == basis.AtUpper) {
					s.free(j)
				}
			}
			return true
		}
	}
	return false
}
