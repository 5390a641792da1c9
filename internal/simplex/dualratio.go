package simplex

import "math"

// flippingRatioTest chooses the entering variable of the dual method. It passes
// the breakpoints of boxed variables, which then flip to their other bound, as
// long as the dual objective still rises, and it takes them in groups within
// Harris's tolerance so as to have a choice of pivots.
type flippingRatioTest struct {
	// sign is the way that each nonbasic variable can move: +1, −1, 0 if it is
	// fixed, or eitherWay.
	sign []float64

	points []breakpoint
	groups []int // the end of each group in points
	flips  []breakpoint
}

const eitherWay = 2

// breakpoint is where a reduced cost changes sign: at the step slack/rate.
type breakpoint struct {
	variable    int32
	slack, rate float64
}

const (
	leastPivot    = 1e-9 // smaller entries of a row or column are taken for rounding error
	leastOldPivot = 1e-7 // the same after updates, whose errors add up
	// fairPivotShare is how a pivot must compare with the best of the passed groups.
	fairPivotShare = 0.1
)

// choose returns the entering variable for the pivot row in t.alpha and sets
// flips. It returns -1 if the dual objective rises without limit.
func (f *flippingRatioTest) choose(t *tableau, excess float64) int {
	reach := f.collect(t, math.Copysign(1, excess))
	slope := math.Abs(excess)
	f.narrow(t, reach, slope)
	f.groups, f.flips = f.groups[:0], nil
	largest := 0.0
	for begin := 0; begin < len(f.points) && slope > 0; {
		end := f.gather(begin, harrisBound(f.points[begin:], t.dualTol))
		for _, c := range f.points[begin:end] {
			slope -= c.rate * (t.upper[c.variable] - t.lower[c.variable])
			largest = max(largest, c.rate)
		}
		f.groups, begin = append(f.groups, end), end
	}
	if slope > t.primalTol {
		return -1
	}
	for g := len(f.groups) - 1; g >= 0; g-- {
		begin := 0
		if g > 0 {
			begin = f.groups[g-1]
		}
		var best breakpoint
		for _, c := range f.points[begin:f.groups[g]] {
			if c.rate > best.rate {
				best = c
			}
		}
		if best.rate >= fairPivotShare*min(1, largest) {
			f.flips = f.points[:begin]
			return int(best.variable)
		}
	}
	return -1
}

// collect lists the breakpoints and returns their Harris bound.
func (f *flippingRatioTest) collect(t *tableau, way float64) float64 {
	least := leastOldPivot
	if t.isFresh() {
		least = leastPivot
	}
	points, bound := f.points[:0], math.Inf(1)
	alpha, d, tol := t.alpha.Values, t.d, t.dualTol
	for _, j := range t.alpha.Pattern {
		a, sign := way*alpha[j], f.sign[j]
		if sign == eitherWay {
			sign = math.Copysign(1, a)
		}
		if rate := a * sign; rate > least {
			slack := d[j] * sign
			points = append(points, breakpoint{j, slack, rate})
			if slack+tol < bound*rate {
				bound = (slack + tol) / rate
			}
		}
	}
	f.points = points
	return bound
}

// narrow drops the breakpoints that lie far beyond the end of the slope.
func (f *flippingRatioTest) narrow(t *tableau, reach, slope float64) {
	kept := 0
	for reach = max(reach, 1e-12); kept < len(f.points) && slope > 0; reach *= 8 {
		end := f.gather(kept, reach)
		for _, c := range f.points[kept:end] {
			slope -= c.rate * (t.upper[c.variable] - t.lower[c.variable])
		}
		kept = end
	}
	f.points = f.points[:kept]
}

// gather moves the breakpoints up to bound to the front of points[begin:] and returns their end.
func (f *flippingRatioTest) gather(begin int, bound float64) int {
	points := f.points
	for k := begin; k < len(points); k++ {
		if c := points[k]; !(c.slack > bound*c.rate) {
			points[k], points[begin] = points[begin], c
			begin++
		}
	}
	return begin
}

// harrisBound is the longest step that leaves no slack below −tol. At least one
// breakpoint lies within it.
func harrisBound(points []breakpoint, tol float64) float64 {
	bound := math.Inf(1)
	for _, c := range points {
		if c.slack+tol < bound*c.rate {
			bound = (c.slack + tol) / c.rate
		}
	}
	return bound + 1e-15*math.Abs(bound)
}
