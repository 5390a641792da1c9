package presolve

import "math"

const (
	// dualMargin is how far from zero a reduced cost must provably stay, relative
	// to its terms, before its variable is fixed.
	dualMargin = 1e-7
	// dualRounds is how often the columns are asked for bounds on the multipliers.
	dualRounds = 2
)

// fixDominated fixes column j if moving it one way harms neither the objective
// nor any row.
func (r *reducer) fixDominated(j int32) bool {
	down, up := r.cost[j] >= 0 && r.lower[j] > -inf, r.cost[j] <= 0 && r.upper[j] < inf
	for _, e := range r.lines[j] {
		openBelow, openAbove := r.lower[e.cross] == -inf, r.upper[e.cross] == inf
		if e.value < 0 {
			openBelow, openAbove = openAbove, openBelow
		}
		if down, up = down && openBelow, up && openAbove; !down && !up {
			return false
		}
	}
	switch {
	case down:
		r.fixAtBound(j, atLower)
	case up:
		r.fixAtBound(j, atUpper)
	}
	return down || up
}

// dualBounds holds, by row from 0, bounds that all dual feasible multipliers obey.
type dualBounds []struct{ lower, upper float64 }

// fixByDualBounds fixes the columns and rows whose reduced cost has the same
// strict sign for all dual feasible multipliers. Their dual constraints are never
// active, so the bounds still hold once they are gone.
func (r *reducer) fixByDualBounds() {
	y := make(dualBounds, r.size()-r.n)
	for k := range y {
		y[k].lower, y[k].upper = -inf, inf
		if r.upper[int(r.n)+k] == inf {
			y[k].lower = 0
		}
		if r.lower[int(r.n)+k] == -inf {
			y[k].upper = 0
		}
	}
	for round, tightened := 0, true; round < dualRounds && tightened; round++ {
		tightened = false
		for j := range r.n {
			if !r.removed[j] && !r.curved[j] && (r.upper[j] == inf || r.lower[j] == -inf) && r.proceed(len(r.lines[j])) {
				tightened = r.tightenDuals(y, j) || tightened
			}
		}
	}
	for _, b := range y {
		if b.lower > b.upper+slack(b.upper) {
			return // unbounded if feasible, which the solve will prove
		}
	}
	for j := range r.n {
		if r.removed[j] || r.curved[j] || !r.proceed(len(r.lines[j])) {
			continue
		}
		least, most := r.priceRange(y, j)
		if c := r.cost[j]; most.infinite == 0 && c-most.sum > dualMargin*(1+most.size) {
			r.fixAtBound(j, atLower)
		} else if least.infinite == 0 && least.sum-c > dualMargin*(1+least.size) {
			r.fixAtBound(j, atUpper)
		}
	}
	for k, b := range y {
		switch i := r.n + int32(k); {
		case r.removed[i] || r.isFixed(i):
		case b.lower > dualMargin && r.lower[i] > -inf:
			r.fixRow(i, atLower)
		case b.upper < -dualMargin && r.upper[i] < inf:
			r.fixRow(i, atUpper)
		}
	}
}

// priceRange returns the range of the product of column j with the multipliers.
func (r *reducer) priceRange(y dualBounds, j int32) (least, most extreme) {
	for _, e := range r.lines[j] {
		b := y[e.cross-r.n]
		low, high := scaled(e.value, b.lower, b.upper)
		least.add(low)
		most.add(high)
		if least.infinite > 1 && most.infinite > 1 {
			break // nothing follows from it
		}
	}
	return least, most
}

// tightenDuals applies the dual constraint of column j: its product with y is at
// most its cost if it has no upper bound, and at least that if it has no lower.
func (r *reducer) tightenDuals(y dualBounds, j int32) (tightened bool) {
	least, most := r.priceRange(y, j)
	capped, floored := r.upper[j] == inf && least.infinite <= 1, r.lower[j] == -inf && most.infinite <= 1
	if !capped && !floored {
		return false
	}
	for _, e := range r.lines[j] {
		b := &y[e.cross-r.n]
		low, high := scaled(e.value, b.lower, b.upper)
		lower, upper := -inf, inf
		if rest, finite := least.without(low); capped && finite {
			upper = r.cost[j] - rest + roundoff*least.size
		}
		if rest, finite := most.without(high); floored && finite {
			lower = r.cost[j] - rest - roundoff*most.size
		}
		if lower <= low && upper >= high {
			continue
		}
		lower, upper = scaled(1/e.value, lower, upper)
		b.lower, b.upper, tightened = math.Max(b.lower, lower), math.Min(b.upper, upper), true
	}
	return tightened
}
