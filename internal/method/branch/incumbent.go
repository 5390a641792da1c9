package branch

import "math"

// incumbent is a feasible point, also in the terms of the job's scaled problem. It is immutable.
type incumbent struct {
	*Point
	value  float64
	scaled []float64
}

func (j *job) newIncumbent(p *Point) *incumbent {
	return &incumbent{p, p.Objective * j.scaled.Objective, j.fromGiven(p.X)}
}

// fromGiven returns a point of the given model as one of the scaled problem.
func (j *job) fromGiven(x []float64) []float64 {
	if j.Lift != nil {
		x = j.Lift(x)
	}
	scaled := make([]float64, len(x))
	for k, v := range x {
		scaled[k] = v / j.scaled.Unit[k]
	}
	return scaled
}

// toGiven returns a point of an instance as one of the given model.
func (j *job) toGiven(in *instance, x []float64) []float64 {
	x = in.restore(x[:len(in.Cost)])[:j.Columns]
	for k := range x {
		x[k] *= j.scaled.Unit[k]
	}
	return x
}

// leastGap is the relative difference below which two objectives count as equal.
const leastGap = 1e-9

// zeroObjective is the same for an objective near zero. It is absolute, for costs that have been scaled to about 1.
const zeroObjective = 1e-9

// gapShare leaves some of the gap for the last digits of the final point.
const gapShare = 0.99

// standing is the incumbent, and what it allows a search to leave out.
type standing struct {
	best *incumbent // or nil

	// No point from the value better on improves on the incumbent, and none from cutoff on does so by more than the gap.
	better, cutoff float64
	// discarded is the least bound of what has been left out on account of the gap.
	discarded float64
}

func newStanding() standing { return standing{better: inf, cutoff: inf, discarded: inf} }

// improves reports whether p is better than the incumbent.
func (s *standing) improves(p *Point) bool {
	return p != nil && (s.best == nil || p.Objective < s.best.Objective)
}

// set makes best, which may be nil, the incumbent in a tree on the instance, which may be nil too.
func (s *standing) set(best *incumbent, j *job, in *instance) {
	if s.best = best; best == nil {
		return
	}
	z := best.value
	s.better = z - leastGap*math.Abs(z)
	if !j.Relaxed {
		s.better = min(s.better, z-zeroObjective)
	}
	if in != nil && in.step > 0 {
		steps := (z - in.Constant) / in.step
		slack := stepSlack(steps)
		s.better = min(s.better, in.Constant+in.step*(math.Ceil(steps-slack)-1+2*slack))
	}
	s.cutoff = min(s.better, z-gapShare*j.Gap*math.Abs(z))
}

// discard notes the bound of a part of the tree that will not be searched.
func (s *standing) discard(bound float64) {
	if bound < s.better {
		s.discarded = min(s.discarded, bound)
	}
}
