package presolve

import "math"

// impliedBounds holds a column's tightest bounds, each with the row that
// implies it, or 0 if it is the column's own.
type impliedBounds struct {
	lower, upper     float64
	lowerBy, upperBy int32
}

// dropImpliedRows removes inequalities that hold once their columns are within
// the bounds that other rows imply. Those bounds never enter the model, where
// they would only add degeneracy.
func (r *reducer) dropImpliedRows() {
	implied := make([]impliedBounds, r.n)
	for j := range implied {
		implied[j] = impliedBounds{lower: r.lower[j], upper: r.upper[j]}
	}
	for i := r.n; i < r.size(); i++ {
		if !r.removed[i] && r.proceed(len(r.lines[i])) {
			r.implyBounds(implied, i)
		}
	}
	for i := r.n; i < r.size(); i++ {
		if !r.removed[i] && !r.isFixed(i) && r.proceed(len(r.lines[i])) && r.isImplied(implied, i) {
			r.dropRow(i)
		}
	}
}

func (r *reducer) implyBounds(implied []impliedBounds, i int32) {
	a := r.measure(i)
	capped, floored := r.upper[i] < inf && a.least.infinite <= 1, r.lower[i] > -inf && a.most.infinite <= 1
	if !capped && !floored {
		return
	}
	for _, e := range r.lines[i] {
		if math.Abs(e.value)*maxSlope < a.largest {
			continue // the row's tolerance would be a wide one for this column
		}
		low, high := scaled(e.value, r.lower[e.cross], r.upper[e.cross])
		lower, upper := -inf, inf
		if rest, finite := a.least.without(low); finite {
			upper = r.upper[i] - rest + a.least.noise()
		}
		if rest, finite := a.most.without(high); finite {
			lower = r.lower[i] - rest - a.most.noise()
		}
		b := &implied[e.cross]
		if lower, upper = scaled(1/e.value, lower, upper); lower > b.lower {
			b.lower, b.lowerBy = lower, i
		}
		if upper < b.upper {
			b.upper, b.upperBy = upper, i
		}
	}
}

// isImplied relies on no row that has gone, nor on row i itself.
func (r *reducer) isImplied(implied []impliedBounds, i int32) bool {
	holds := func(by int32) bool { return by != 0 && by != i && !r.removed[by] }
	var least, most extreme
	for _, e := range r.lines[i] {
		b, lower, upper := &implied[e.cross], r.lower[e.cross], r.upper[e.cross]
		if holds(b.lowerBy) {
			lower = b.lower
		}
		if holds(b.upperBy) {
			upper = b.upper
		}
		low, high := scaled(e.value, lower, upper)
		least.add(low)
		most.add(high)
		if least.infinite > 0 && r.lower[i] > -inf || most.infinite > 0 && r.upper[i] < inf {
			return false
		}
	}
	return least.sum >= r.lower[i]-roundoff*least.size && most.sum <= r.upper[i]+roundoff*most.size
}
