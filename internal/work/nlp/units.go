package nlp

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Rescale divides each variable by a further unit, and multiplies the objective by a further
// factor. All are powers of two. It converts sol, and outdates every Iterate.
func (p *Problem) Rescale(unit []float64, factor float64, sol *model.Solution) {
	for j, u := range unit {
		p.unit[j] *= u
		p.Lower[j] /= u
		p.Upper[j] /= u
		sol.X[j] /= u
		if sol.D != nil {
			sol.D[j] *= u * factor
		}
	}
	for j := range sol.Certificate { // a ray; a Farkas vector is only made in the given units
		sol.Certificate[j] /= unit[j]
	}
	p.factor *= factor
	p.Monitor.Factor = p.factor
}

// Unscale goes back to the given units, and converts sol.
func (p *Problem) Unscale(sol *model.Solution) {
	inverse := make([]float64, len(p.unit))
	for j, u := range p.unit {
		inverse[j] = 1 / u
	}
	p.Rescale(inverse, 1/p.factor, sol)
}

// Original returns the columns of x in the given units, and within their bounds.
func (p *Problem) Original(x []float64) []float64 {
	given := make([]float64, len(p.Curved))
	for j := range given {
		given[j] = p.given.Clip(j, x[j]*p.unit[j])
	}
	return given
}

// Unit returns what a scaled value of variable j must be multiplied by.
func (p *Problem) Unit(j int) float64 { return p.unit[j] }

// Factor returns what the objective has been multiplied by.
func (p *Problem) Factor() float64 { return p.factor }

// SuitUnits rescales the problem, and its point sol, so that no row's slopes and not the objective's are
// extreme at the differentiated iterate. The columns change only if their own units are extreme.
func (p *Problem) SuitUnits(it *Iterate, sol *model.Solution) {
	unit, factor := p.suitedUnits(it)
	p.Rescale(unit, factor, sol)
}

// RowUnitsSuit reports whether SuitUnits would change no row's unit by much.
func (p *Problem) RowUnitsSuit(it *Iterate) bool {
	const much = 1e4
	unit, _ := p.suitedUnits(it)
	return !slices.ContainsFunc(unit[len(it.G):], func(u float64) bool { return u > much || u < 1/much })
}

// The ranges of ordinary sizes, for a column and for the largest slope of a row or of the objective. They are empirical.
const leastOrdinary, leastObjectiveSlope, mostOrdinary = 0.1, 1, 100

func (p *Problem) suitedUnits(it *Iterate) (unit []float64, factor float64) {
	n := len(it.G)
	unit = slices.Repeat([]float64{1}, len(it.X))
	for j, x := range it.X[:n] {
		size := min(max(1, math.Abs(x)), max(math.Abs(p.Lower[j]), math.Abs(p.Upper[j])))
		unit[j] = excess(size, leastOrdinary, mostOrdinary)
	}
	slopes, steepest := make([]float64, len(it.C)), 0.0
	for j, g := range it.G {
		if p.Lower[j] == p.Upper[j] {
			continue
		}
		steepest = max(steepest, math.Abs(g)*unit[j])
		rows, values := it.J.Column(j)
		for k, i := range rows {
			slopes[i] = max(slopes[i], math.Abs(values[k])*unit[j])
		}
	}
	for i, slope := range slopes {
		// A row that is level here may be far from its bound all the same.
		unit[n+i] = excess(max(slope, min(1, math.Abs(it.C[i]-p.Clip(n+i, it.C[i])))), leastOrdinary, mostOrdinary)
	}
	return unit, 1 / excess(steepest, leastObjectiveSlope, mostOrdinary)
}

// excess returns the power of two by which a positive size lies outside a range, or 1.
func excess(size, least, most float64) float64 {
	const extreme = 1e30
	if size == 0 {
		return 1
	}
	ratio := size / max(least, min(most, size))
	return math.Exp2(math.Round(math.Log2(max(1/extreme, min(extreme, ratio)))))
}
