package tighten

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// columnUnits returns the units that bring entries, right-hand sides and bounds nearest to 1, in a fit of
// their logarithms (Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination").
// The unknowns are the logarithms of the continuous columns' units, and of a divisor for each row.
func columnUnits(p *mip.Problem, halted func() bool) []float64 {
	if halted == nil {
		halted = func() bool { return false }
	}
	unit := filled(len(p.Cost), 1.0)
	if !slices.Contains(p.Integer, false) || halted() {
		return unit
	}
	o := newObserver(p, halted)
	o.observeLinearPart()
	o.solveInto(unit)
	for _, t := range p.Terms {
		if halted() {
			return unit
		}
		o.observeTerm(t, unit)
	}
	if len(p.Terms) > 0 {
		o.solveInto(unit)
	}
	return unit
}

// The weights of evidence, against 1 for an entry. All are empirical.
const (
	gradientWeight   = 0.1  // a gradient is only a sample
	innerBoundWeight = 1e-5 // a bound that keeps a column from zero is often just a guard, such as 1e-9
	costWeight       = 1e-3 // costs differ for good reasons, so they settle only what nothing else does
	centreWeight     = 1e-4 // a value may be near zero by chance
	// sideWeight is for each continuous column of the row, so that a long row counts against its columns' bounds.
	sideWeight = 0.25
)

// observer turns the numbers of a problem into the evidence for a fit.
type observer struct {
	fit
	p *mip.Problem
}

func newObserver(p *mip.Problem, halted func() bool) *observer {
	links, pins := make([]link, 0, mip.Nonzeros(p.Rows)+len(p.Cost)), make([]pin, 0, len(p.Rows)+len(p.Cost))
	return &observer{fit{unknowns: int32(len(p.Cost)), links: links, pins: pins, halted: halted}, p}
}

func (o *observer) solveInto(unit []float64) {
	// Models are full of powers of two, whose means would tie if rounded at one half.
	const roundUpFrom = 0.53
	if o.halted() {
		return
	}
	for j, level := range o.solve()[:len(unit)] {
		unit[j] = powerOfTwo(int(math.Floor(level + 1 - roundUpFrom)))
	}
}

func (o *observer) observeLinearPart() {
	const rowsPerPoll = 1024
	p := o.p
	for i, r := range p.Rows {
		if (i+1)%rowsPerPoll == 0 && o.halted() {
			return
		}
		o.observeRow(r)
	}
	objective := o.newUnknown()
	for j, c := range p.Cost {
		o.observeEntry(objective, int32(j), c, costWeight)
		if !p.Integer[j] {
			o.observeBounds(int32(j), limits{p.Upper[j], -p.Lower[j]}, innerBoundWeight, 1)
		}
	}
	for _, t := range p.Terms {
		for k, j := range t.Columns {
			if !p.Integer[j] && math.Abs(t.Centre[k]) > roundoff {
				o.pin(j, t.Centre[k]/t.Scale[k], centreWeight, false)
			}
		}
	}
}

// observeEntry notes that a·unit[j] should be near the row's divisor.
func (o *observer) observeEntry(row, j int32, a, weight float64) {
	if o.p.Integer[j] {
		o.pin(row, a, weight, false)
	} else {
		o.link(row, j, a, weight)
	}
}

func (o *observer) observeRow(r *mip.Row) {
	isContinuous := func(j int32) bool { return !o.p.Integer[j] }
	first := slices.IndexFunc(r.Index, isContinuous)
	switch {
	case first < 0 || r.Lower == -inf && r.Upper == inf:
	case len(r.Index) <= 2 && (r.Lower == -inf || r.Upper == inf) && !slices.ContainsFunc(r.Index[first+1:], isContinuous):
		o.observeVariableBound(r, first)
	default:
		o.observeSum(r)
	}
}

// observeVariableBound takes an inequality of the continuous column at place k, and at most one integer, for bounds
// on that column. So the ε in x ≥ ε·z or x ≤ ε + M·z counts as the guard that it may be.
func (o *observer) observeVariableBound(r *mip.Row, k int) {
	j, a, end := r.Index[k], r.Value[k], r.Upper
	if end == inf {
		end = r.Lower
	}
	size := math.Abs(end)
	if len(r.Index) == 2 {
		size = max(size, math.Abs(r.Value[1-k]))
	}
	isUpper := a > 0 == (r.Upper < inf)
	if isUpper && o.p.Upper[j] <= 0 || !isUpper && o.p.Lower[j] >= 0 {
		o.pin(j, size/a, innerBoundWeight, false)
	} else {
		o.pin(j, size/a, 1, true)
	}
}

func (o *observer) observeSum(r *mip.Row) {
	row, continuous, smallest := o.newUnknown(), 0.0, inf
	for k, j := range r.Index {
		smallest = min(smallest, math.Abs(r.Value[k]))
		if o.p.Integer[j] {
			o.pin(row, r.Value[k], 1, r.Lower < r.Upper) // in an inequality, it may be a big M
		} else {
			o.link(row, j, r.Value[k], 1)
			continuous++
		}
	}
	bounds := limits{r.Upper, -r.Lower}
	for d, limit := range bounds {
		if math.Abs(limit) < roundoff*smallest {
			bounds[d] = 0 // what rounding has left of it
		}
	}
	weight := max(1, sideWeight*continuous)
	o.observeBounds(row, bounds, weight, weight)
}

// observeBounds notes that bounds should be near the unit. An inner one, which excludes zero,
// is a size that is reached. An outer one may be far too large.
func (o *observer) observeBounds(unknown int32, bounds limits, innerWeight, outerWeight float64) {
	if bounds.width() == 0 {
		o.pin(unknown, bounds[upper], outerWeight, false)
		return
	}
	for _, limit := range bounds {
		if limit < 0 {
			o.pin(unknown, limit, innerWeight, false)
		} else {
			o.pin(unknown, limit, outerWeight, true)
		}
	}
}

// observeTerm counts a term as a row of its slopes, in a neighbourhood that the units so far measure.
func (o *observer) observeTerm(t mip.Term, unit []float64) {
	row := o.newUnknown()
	o.observeEntry(row, t.Epigraph, t.Unit, 1)
	for k, slope := range typicalSlopes(t, unit) {
		o.observeEntry(row, t.Columns[k], slope*t.Scale[k], gradientWeight)
	}
}

// typicalSlopes returns for each argument the median magnitude of the derivative at the centre and two
// points nearby. So it matters little if the gradient vanishes at the centre, or has a pole close to it.
func typicalSlopes(t mip.Term, unit []float64) []float64 {
	eval, u := t.NewEval(), make([]float64, len(t.Columns))
	var samples [3][]float64
	for n, way := range [3]float64{0, 1, -0.6} {
		for k, j := range t.Columns {
			// Unequal steps, since the function may depend on differences only.
			_, share := math.Modf(float64(k+1) * math.Phi)
			u[k] = stepWithin(t.Centre[k], way*(0.25+share)*unit[j]*t.Scale[k], t.Lower[k], t.Upper[k])
		}
		samples[n] = make([]float64, len(u))
		eval(samples[n], u)
	}
	for k := range u {
		u[k] = medianSize(samples[0][k], samples[1][k], samples[2][k])
	}
	return u
}

// stepWithin steps from a point at most half way to a bound, and the other way if that is much too near.
func stepWithin(from, step, lower, upper float64) float64 {
	clip := func(step float64) float64 { return min(max(step, (lower-from)/2), (upper-from)/2) }
	if forth, back := clip(step), clip(-step); math.Abs(forth) < math.Abs(back)/16 {
		return from + back
	}
	return from + clip(step)
}

// medianSize returns the upper median of the magnitudes that are finite and not zero, or 0 if none is.
func medianSize(values ...float64) float64 {
	sizes := make([]float64, 0, 3)
	for _, v := range values {
		if hasLogarithm(v) {
			sizes = append(sizes, math.Abs(v))
		}
	}
	if len(sizes) == 0 {
		return 0
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2]
}
