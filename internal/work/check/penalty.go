package check

import (
	"math"
	"slices"
)

// A penalty is a cost so large that the objective shows the rounding errors of its column.

// WithoutTraces returns the point with each column on its bound, or on 0, that has a penalty and is off
// it by no more than the drift of the methods' steps. It returns nil if there is none.
func (at Point) WithoutTraces() (moved []float64) {
	const visible = 1e-9 // of the objective's size
	p, size := at.model, -1.0
	for j, c := range p.Cost {
		x, lower, upper := at.x[j], p.Lower[j], p.Upper[j]
		bound := choose(x-lower < upper-x, lower, upper)
		bound = choose(math.Abs(x) < math.Abs(x-bound), 0, bound)
		trace := math.Abs(x - bound)
		if !(trace*(visible-trace) > 0) || c == 0 { // one test, which is easy to predict, for 0 < trace < visible
			continue
		}
		if size < 0 {
			size = at.linearTerms()
		}
		if math.Abs(c)*trace > visible*size && at.isDrift(j, trace) {
			if moved == nil {
				moved = slices.Clone(at.x)
			}
			moved[j] = bound
		}
	}
	return moved
}

// isDrift reports whether column j has rows, and a move of that length is next to nothing in each.
func (at Point) isDrift(j int, move float64) bool {
	const drift = 1e-11
	share := at.leastShare(j, false)
	return share < math.Inf(1) && move <= drift*share
}

// DrownsValues reports whether a penalty makes so much of the rounding errors of the active rows that
// values near f, the objective, say nothing to within the tolerance.
func (at Point) DrownsValues(f, tolerance float64) bool {
	const margin = 100 // empirical: few points are off by the whole error
	noise := 0.0
	for j, c := range at.model.Cost {
		if share := at.leastShare(j, true); share < math.Inf(1) && at.model.Lower[j] < at.model.Upper[j] {
			noise = max(noise, 0x1p-52*share*math.Abs(c))
		}
	}
	return noise > margin*tolerance*max(1, math.Abs(f), at.linearTerms())
}

// leastShare returns the value at which column j would match the size of the least of its rows, or of its active ones.
func (at Point) leastShare(j int, activeOnly bool) float64 {
	p, least := at.model, math.Inf(1)
	rows, values := p.A.Column(j)
	for k, i := range rows {
		slack := len(p.Cost) + int(i)
		if room := min(at.x[slack]-p.Lower[slack], p.Upper[slack]-at.x[slack]); !activeOnly || room <= plainlyActive*at.size[slack] {
			least = min(least, at.size[slack]/math.Abs(values[k]))
		}
	}
	return least
}

// linearTerms returns Σ|cⱼxⱼ|.
func (at Point) linearTerms() (sum float64) {
	for j, c := range at.model.Cost {
		sum += math.Abs(c * at.x[j])
	}
	return sum
}
