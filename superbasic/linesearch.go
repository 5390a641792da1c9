package superbasic

import (
	"cmp"
	"math"
)

// Sample is a function's value and slope at a step along a line.
type Sample struct {
	Step, Value, Slope float64
}

func (s Sample) defined() bool { return !math.IsNaN(s.Value*0 + s.Slope*0) }

// LineSearch finds a step that meets the strong Wolfe conditions, or ends on the
// maximum step, by safeguarded cubic and quadratic interpolation. The zero value
// suits Newton and quasi-Newton directions.
type LineSearch struct {
	// Accuracy, in (0, 1), is the share of the first slope that may be left.
	// The default is 0.9; conjugate gradients want 0.1 or less.
	Accuracy float64

	// Noise is the rounding error of a value; the default is 1e-13 of its size.
	// Where values differ by less, slopes decide, as in Hager and Zhang, "A new
	// conjugate gradient method with guaranteed descent and an efficient line search".
	Noise float64
}

const (
	sufficientDecrease = 1e-4 // the share of the linear prediction that a step must gain
	maxSamples         = 60   // enough to shrink a step to nothing or to grow it past 1e20
)

// Search looks along the line from origin, whose step is 0, first at the step
// first and never beyond limit. Where at gives NaN or Inf, it backs off. It
// returns the best sample, which need not be the latest, or false if none was
// better than the origin.
func (l LineSearch) Search(at func(step float64) (value, slope float64), origin Sample, first, limit float64) (Sample, bool) {
	if !(origin.Slope < 0 && first > 0 && limit > 0) {
		return origin, false
	}
	flat := -cmp.Or(l.Accuracy, 0.9) * origin.Slope
	noise := cmp.Or(l.Noise, 1e-13*math.Abs(origin.Value))
	// A minimum lies between best and far, once there is a far.
	best, far, bracketed := origin, Sample{}, false
	step, width := min(first, limit), math.Inf(1)
	for range maxSamples {
		s := Sample{Step: step}
		s.Value, s.Slope = at(step)
		previous := best
		switch {
		case !improves(s, best, origin, noise):
			far, bracketed = s, true
		case math.Abs(s.Slope) <= flat || s.Slope < 0 && step == limit:
			return s, true
		case s.Slope < 0 && bracketed && !far.defined():
			return s, true // closer to the edge of the domain is no better a place
		case s.Slope*(s.Step-best.Step) > 0:
			best, far, bracketed = s, best, true
		default:
			best = s
		}
		if !bracketed {
			step = min(limit, extrapolate(previous, best, noise))
			continue
		}
		gap := math.Abs(far.Step - best.Step)
		if gap <= 1e-3*best.Step && best.Value < origin.Value-noise || gap <= epsilon*best.Step {
			break
		}
		if step = interpolate(best, far, noise); gap > 0.7*width {
			step = (best.Step + far.Step) / 2
		}
		width = gap
	}
	return best, best.Step > 0
}

func improves(s, best, origin Sample, noise float64) bool {
	if !s.defined() {
		return false
	}
	if math.Abs(s.Value-origin.Value) <= noise && best.Value >= origin.Value-noise {
		return s.Slope < -(1-2*sufficientDecrease)*origin.Slope
	}
	return s.Value <= origin.Value+sufficientDecrease*s.Step*origin.Slope && s.Value <= best.Value+noise
}

// minimizer returns the minimum of the cubic through a and b as a share of the way
// from a to b, or NaN. If their values say nothing, it uses the slopes alone.
func minimizer(a, b Sample, noise float64) float64 {
	width := b.Step - a.Step
	rise, p, q := b.Value-a.Value, a.Slope*width, b.Slope*width
	if math.Abs(rise) <= 100*noise {
		return p / (p - q)
	}
	// The cubic is p·t + c2·t² + c3·t³.
	c2, c3 := 3*rise-2*p-q, p+q-2*rise
	return -p / (c2 + math.Sqrt(c2*c2-3*c3*p))
}

func extrapolate(a, b Sample, noise float64) float64 {
	const least, most = 1.1, 10
	share := minimizer(a, b, noise)
	if !(share > 1) {
		share = most
	}
	return a.Step + max(least, min(most, share))*(b.Step-a.Step)
}

func interpolate(best, far Sample, noise float64) float64 {
	width := far.Step - best.Step
	if !far.defined() {
		return best.Step + 0.4*width
	}
	share := minimizer(best, far, noise)
	// After a steep rise the cubic overshoots, and the parabola through the two values falls short.
	if rise, p := far.Value-best.Value, best.Slope*width; rise > 100*noise {
		if quadratic := -p / (2 * (rise - p)); !(share <= quadratic) {
			share = max(quadratic, min(share, 1)/4+3*quadratic/4)
		}
	}
	if !(share > 0 && share < 1) {
		share = 0.5
	}
	return best.Step + max(1e-3, min(0.99, share))*width
}
