package simplex

import (
	"cmp"
	"math"
	"slices"
)

// flippingRatioTest chooses the entering variable of the dual method. It passes
// the breakpoints of boxed variables, which then flip to their other bound, as
// long as the dual objective still rises, and it takes them in groups within
// Harris's tolerance so as to have a choice of pivots.
type flippingRatioTest struct {
	*tableau

	// sign is the way that each variable can move: +1, −1, or 0 if it is basic or
	// fixed. For the free ones outside the basis it follows the pivot row.
	sign []float64
	free []int32

	way, slope float64 // of the dual objective: its direction and its first rate
	least      float64 // of a pivot
	wall       float64 // a step that is known to use up the slope
	crowd      int     // the number of points at which to look for a nearer wall

	points []breakpoint
	groups []int // the end of each group in points
	flips  []breakpoint
}

// breakpoint is where a reduced cost changes sign: at the step slack/rate.
type breakpoint struct {
	variable    int32
	slack, rate float64
	drop        float64 // in the slope
}

const (
	leastPivot    = 1e-9 // smaller entries of a row or column are taken for rounding error
	leastOldPivot = 1e-7 // the same after updates, whose errors add up
	// fairPivotShare is how a pivot must compare with the best of the passed groups.
	fairPivotShare = 0.1

	farWall    = 1e100 // finite, so that its product with zero is zero
	firstCrowd = 32
	fewGroups  = 12
)

// choose returns the entering variable for the pivot row in alpha and sets flips.
// It returns -1 if the dual objective rises without limit.
func (f *flippingRatioTest) choose(excess float64) int {
	f.way, f.slope = math.Copysign(1, excess), math.Abs(excess)
	f.collect()
	f.narrow()
	f.groups, f.flips = f.groups[:0], nil
	slope, largest := f.slope, 0.0
	for begin := 0; begin < len(f.points) && slope > 0; {
		end := f.nextGroup(begin)
		for _, c := range f.points[begin:end] {
			slope -= c.drop
			largest = max(largest, c.rate)
		}
		f.groups, begin = append(f.groups, end), end
	}
	if slope > f.primalTol {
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

// nextGroup returns the end of the group that starts at begin. If groups prove
// many, the rest are sorted, lest the search for each make the test quadratic.
func (f *flippingRatioTest) nextGroup(begin int) int {
	rest := f.points[begin:]
	if len(f.groups) < fewGroups {
		return f.gather(begin, harrisBound(rest, f.dualTol))
	}
	if len(f.groups) == fewGroups {
		slices.SortFunc(rest, func(a, b breakpoint) int { return cmp.Compare(a.slack/a.rate, b.slack/b.rate) })
	}
	bound := math.Inf(1)
	for k, c := range rest {
		if c.slack > bound*c.rate {
			return begin + k
		}
		bound = min(bound, (c.slack+f.dualTol)/c.rate)
	}
	return len(f.points)
}

// collect lists the breakpoints before the wall. The wall soon comes near, so
// the one test that most variables get is easy to predict.
func (f *flippingRatioTest) collect() {
	f.points, f.wall, f.crowd, f.least = f.points[:0], farWall, firstCrowd, leastOldPivot
	if f.isFresh() {
		f.least = leastPivot
	}
	f.orientFree()
	alpha, d, sign := f.alpha.Values, f.d, f.sign
	if f.alpha.isDense {
		for j := 0; j < len(d); j++ {
			if j += firstCrossing(d[j:], alpha[j:], sign[j:], f.way*f.wall); j < len(d) {
				f.admit(int32(j))
			}
		}
		return
	}
	step := f.way * f.wall
	for _, j := range f.alpha.Pattern {
		if sign[j]*(d[j]-step*alpha[j]) < 0 {
			f.admit(j)
			step = f.way * f.wall
		}
	}
}

// orientFree lets the free variables move the way that blocks.
func (f *flippingRatioTest) orientFree() {
	candidates := f.free
	if !f.alpha.isDense && len(f.alpha.Pattern) < len(candidates) {
		candidates = f.alpha.Pattern
	}
	for _, j := range candidates {
		if f.state[j] == superbasic {
			f.sign[j] = math.Copysign(1, f.way*f.alpha.Values[j])
		}
	}
}

func (f *flippingRatioTest) admit(j int32) {
	rate := f.way * f.sign[j] * f.alpha.Values[j]
	if !(rate > f.least) {
		return
	}
	c := breakpoint{j, f.sign[j] * f.d[j], rate, rate * (f.upper[j] - f.lower[j])}
	f.points = append(f.points, c)
	if c.drop >= f.slope {
		f.wall = min(f.wall, max(c.slack+f.dualTol, f.dualTol/1000)/rate)
	} else if len(f.points) >= f.crowd {
		f.narrow()
		f.crowd = firstCrowd + 3*len(f.points)
	}
}

// narrow drops the breakpoints that lie far beyond the end of the slope, and
// brings the wall there.
func (f *flippingRatioTest) narrow() {
	f.points = f.points[:f.gather(0, f.wall)]
	if len(f.points) < firstCrowd/4 {
		return
	}
	total := 0.0
	for _, c := range f.points {
		total += c.drop
	}
	if total < f.slope {
		return
	}
	kept, slope := 0, f.slope
	for reach := max(harrisBound(f.points, f.dualTol), 1e-12); kept < len(f.points); reach *= 8 {
		end := f.gather(kept, reach)
		for _, c := range f.points[kept:end] {
			slope -= c.drop
		}
		if kept = end; slope <= 0 {
			f.points, f.wall = f.points[:kept], min(f.wall, reach)
		}
	}
}

// gather moves the breakpoints up to bound to the front of points[begin:] and returns their end.
func (f *flippingRatioTest) gather(begin int, bound float64) int {
	points := f.points
	bound += 1e-15 * math.Abs(bound) // so that the point that set it is among them
	for k := begin; k < len(points); k++ {
		if c := &points[k]; !(c.slack > bound*c.rate) {
			points[k], points[begin] = points[begin], *c
			begin++
		}
	}
	return begin
}

// harrisBound is the longest step that leaves no slack below −tol.
func harrisBound(points []breakpoint, tol float64) float64 {
	bound := math.Inf(1)
	for _, c := range points {
		if c.slack+tol < bound*c.rate {
			bound = (c.slack + tol) / c.rate
		}
	}
	return bound
}
