package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// A step is accepted when the objective falls by between these shares of what
	// the slope promised (Goldstein's conditions).
	leastFall, mostFall = 1e-4, 0.9

	// blurred is the change of the objective, relative to its size, below which
	// values cannot be trusted and slopes judge a step (Hager and Zhang).
	blurred = 1e-11
	// blurredNoise is the same relative to a measured rounding error.
	blurredNoise = 100

	maxTrials = 60
)

// search finds a step along the descent direction d, starting from first and at
// most limit. It returns a step of 0 if it fails.
func (s *descent) search(d []float64, first, limit float64) (float64, point) {
	slope := dense.Dot(s.g, d)
	least := epsilon * dense.NormInf(s.x) / dense.NormInf(d)
	// The step lies above short, which is acceptable if it is not 0, and below long.
	short, long, best := 0.0, math.Inf(1), point{}
	step := min(first, limit)
	for range maxTrials {
		trial, fall := s.try(step, d, slope)
		if fall >= leastFall && (fall <= mostFall || step == limit || short > 0 && finite(long)) {
			if s.differentiate(&trial) {
				return step, trial
			}
			fall = math.NaN()
		}
		if fall > mostFall {
			short, best = step, trial
		} else {
			long = step
		}
		step = min(limit, nextTrial(step, fall, short, long))
		if long <= least || s.halted() || !s.precise() && -slope*step < s.blur() {
			break
		}
	}
	if short > 0 && (best.g != nil || s.revisit(&best)) {
		return short, best
	}
	return 0, point{}
}

// try evaluates a step. Its fall is the decrease as a share of what the slope
// promised: 1 for a linear function, ½ at the minimum of a quadratic, and NaN
// where the objective is undefined.
func (s *descent) try(step float64, d []float64, slope float64) (trial point, fall float64) {
	trial.x = s.along(s.x, step, d)
	trial.f = s.objective.value(trial.x)
	if s.valuesOnly && s.strays(step, d, trial.f) {
		return trial, math.NaN()
	}
	if blur := s.blur(); -slope*step < blur && math.Abs(trial.f-s.f) < blur && s.precise() {
		return trial, (1 + s.slopeAt(&trial, d)/slope) / 2
	}
	return trial, (trial.f - s.f) / (step * slope)
}

// strays reports whether a long step to the value f has gained less than a slope
// within the tolerance would. Along a level valley the errors of differences would
// otherwise lead so far out that rounding passed for a fall.
func (s *descent) strays(step float64, d []float64, f float64) bool {
	const long = 3
	return step > long*unit(s.x, d) && s.f-f < s.tolerance()*step*dense.Norm2(d)
}

func (s *descent) blur() float64 { return max(blurred*max(1, math.Abs(s.f)), blurredNoise*s.roughness) }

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
