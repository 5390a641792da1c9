package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// A step is accepted when the objective falls by between these shares of what
	// the slope promised (Goldstein's conditions).
	leastFall, mostFall = 1e-4, 0.9

	// valueResolution is the change of the objective, relative to its size, below which
	// values cannot be trusted and slopes judge a step (Hager and Zhang).
	valueResolution = 1e-11
	// noiseResolution is the same relative to a measured rounding error.
	noiseResolution = 100

	maxTrials = 60
)

// search finds a step along the descent direction d, starting from first and at
// most limit. It returns a step of 0 if it fails.
//
// It judges a step by its value alone, where superbasic.LineSearch needs the slope too.
// With that one, DiscreteQN took 11,150 values on Lukšan's problems in place of 994.
func (s *descent) search(d []float64, first, limit float64) (float64, *point) {
	slope := dense.Dot(s.g, d)
	least := epsilon * dense.NormInf(s.x) / dense.NormInf(d)
	// The step lies above short, which is acceptable if it is not 0, and below long.
	short, long := 0.0, math.Inf(1)
	step := min(first, limit)
	for range maxTrials {
		fall := s.try(step, d, slope)
		if fall >= leastFall && (fall <= mostFall || step == limit || short > 0 && finite(long)) {
			if s.differentiate(&s.trial) {
				return step, &s.trial
			}
			fall = math.NaN()
		}
		if fall > mostFall {
			short = step
			s.best, s.trial = s.trial, s.best
		} else {
			long = step
		}
		step = min(limit, nextTrial(step, fall, short, long))
		if long <= least || s.halted() || !s.precise() && -slope*step < s.resolution() {
			break
		}
	}
	if short > 0 && (s.best.g != nil || s.revisit(&s.best)) {
		return short, &s.best
	}
	return 0, nil
}

// try makes a step the trial point. Its fall is the decrease as a share of what the slope
// promised: 1 for a linear function, ½ at the minimum of a quadratic, and NaN
// where the objective is undefined.
func (s *descent) try(step float64, d []float64, slope float64) (fall float64) {
	trial := &s.trial
	trial.f = s.objective.value(s.along(trial.x, s.x, step, d))
	trial.g, trial.noise = nil, 0
	if s.valuesOnly && s.strays(step, d, trial.f) {
		return math.NaN()
	}
	if least := s.resolution(); -slope*step < least && math.Abs(trial.f-s.f) < least && s.precise() {
		return (1 + s.slopeAt(trial, d)/slope) / 2
	}
	return (trial.f - s.f) / (step * slope)
}

// strays reports whether a long step to the value f has gained less than a slope
// within the tolerance would. Along a level valley the errors of differences would
// otherwise lead so far out that rounding passed for a fall.
func (s *descent) strays(step float64, d []float64, f float64) bool {
	const long = 3
	return step > long*unit(s.x, d) && s.f-f < s.tolerance()*step*dense.Norm2(d)
}

// resolution returns the least change of the objective that its values can show.
func (s *descent) resolution() float64 {
	return max(valueResolution*max(1, math.Abs(s.f)), noiseResolution*s.roughness)
}

// revisit finds the gradient at a point that was not the last to be evaluated.
func (s *descent) revisit(p *point) bool {
	p.f = s.objective.value(p.x)
	return s.differentiate(p)
}

// nextTrial returns the minimum of the parabola that has the given fall at step,
// kept well inside the interval from short to long.
func nextTrial(step, fall, short, long float64) float64 {
	const margin, leastGrowth, mostGrowth = 0.1, 4, 100
	minimum := step / (2 * max(0, 1-fall))
	switch width := long - short; {
	case math.IsInf(long, 1):
		return max(leastGrowth*step, min(mostGrowth*step, minimum))
	case math.IsNaN(fall):
		return short + width/2
	default:
		return max(short+margin*width, min(long-margin*width, minimum))
	}
}
