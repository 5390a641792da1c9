package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/superbasic"
)

// lineSearch finds a step along a direction, and leaves its trial point there.
type lineSearch struct {
	objective *model.Objective
	monitor   *model.Monitor

	trial      trial
	leastNoise float64 // raised when searches fail
}

// trial is a point on a line.
type trial struct {
	step, f      float64
	x, g, change []float64 // with the gradient, and its change from the origin
}

// line is the ray from origin along p, on which the objective begins with slope.
type line struct {
	origin *point
	p      []float64
	slope  float64
}

func (s *lineSearch) reset(objective *model.Objective, monitor *model.Monitor) {
	s.objective, s.monitor, s.leastNoise = objective, monitor, 0
}

const (
	// steepShare is more of the slope than any successful line search leaves.
	steepShare = 0.95
	// coarsestNoise is the most rounding error that a value is suspected of.
	coarsestNoise = 1e-9
)

// minimize returns the step, or 0 if there is none.
func (s *lineSearch) minimize(at *point, p []float64, slope, limit float64, plan proposal) float64 {
	along := line{at, p, slope}
	if !along.movesF() {
		return s.exactStep(along, limit)
	}
	sample := func(step float64) (value, slope float64) { return s.sample(along, step) }
	origin := superbasic.Sample{Value: at.f, Slope: slope}
	searcher := superbasic.LineSearch{Accuracy: plan.accuracy, Noise: max(at.noise(), s.leastNoise)}
	best, found := searcher.Search(sample, origin, plan.first, limit)
	// Terms that cancel within F make it noisier than its size suggests.
	stuck := !found || best.Step < limit && best.Slope < steepShare*slope
	if coarse := coarsestNoise * at.size(); stuck && searcher.Noise < coarse && !s.monitor.Halted() {
		s.leastNoise, searcher.Noise = coarse, coarse
		best, found = searcher.Search(sample, origin, plan.first, limit)
	}
	if found && best.Step != s.trial.step {
		if value, _ := sample(best.Step); math.IsNaN(value) {
			return 0
		}
	}
	return best.Step
}

// isSteep reports whether the step to the trial point has left the slope as it was.
func (s *lineSearch) isSteep(p []float64, slope float64) bool {
	return dense.Dot(s.trial.change, p) < (steepShare-1)*slope
}

func (l line) movesF() bool {
	if f := l.origin.model.F; f != nil {
		for _, j := range f.Columns {
			if l.p[j] != 0 {
				return true
			}
		}
	}
	return false
}

func (t *trial) place(along line, step float64) {
	t.step = step
	copy(t.x, along.origin.x)
	dense.Axpy(step, along.p, t.x)
}

// sample evaluates the objective at a step along the line.
func (s *lineSearch) sample(along line, step float64) (value, slope float64) {
	if s.monitor.Halted() {
		return math.NaN(), math.NaN()
	}
	t := &s.trial
	t.place(along, step)
	t.f = s.objective.Eval(t.g, t.x)
	copy(t.change, t.g)
	dense.Axpy(-1, along.origin.g, t.change)
	return t.f, along.slope + dense.Dot(t.change, along.p)
}

// exactStep minimizes along a line on which the objective is quadratic.
func (s *lineSearch) exactStep(along line, limit float64) float64 {
	t, at := &s.trial, along.origin
	clear(t.change)
	if q := at.model.Q; q != nil {
		q.AddMul(t.change, 1, along.p)
	}
	step, pQp := limit, dense.Dot(t.change, along.p)
	// A step that all but reaches its limit takes the bound too.
	if pQp*limit > -along.slope*(1+1e-9) {
		step = -along.slope / pQp
	}
	t.place(along, step)
	t.f = at.f + step*(along.slope+step*pQp/2)
	dense.Scale(step, t.change)
	copy(t.g, at.g)
	dense.Axpy(1, t.change, t.g)
	return step
}

// backtrack returns a step along p, which has next to no slope, that lowers the
// objective by more than rounding errors could; or 0.
func (s *lineSearch) backtrack(at *point, p []float64, limit float64) float64 {
	along := line{at, p, at.slope(p)}
	reach := (1 + dense.NormInf(at.x)) / dense.NormInf(p)
	gain := max(1e3*at.noise(), 1e-12*at.size())
	for step := min(limit, reach); step > 1e-7*reach; step /= 4 {
		if value, _ := s.sample(along, step); value < at.f-gain {
			return step
		}
	}
	return 0
}
