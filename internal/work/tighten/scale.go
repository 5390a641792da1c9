package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// Scaled is a problem in other units. All factors are powers of two, so nothing is lost to rounding.
type Scaled struct {
	Problem   *mip.Problem
	Unit      []float64 // the given x[j] is Unit[j] times Problem's; 1 for an integer column
	Objective float64   // Problem's objective, with its Constant, is Objective times the given one
}

// Scale returns p in balanced units, which hardly depend on those that it came in: values of continuous
// columns and the largest entries of rows are near 1, and costs a little more. Rows and columns keep their places.
// Once halted, which may be nil, reports true, the units are valid but less balanced.
func Scale(p *mip.Problem, halted func() bool) *Scaled {
	unit := columnUnits(p, halted)
	q := &mip.Problem{Rows: scaledRows(p.Rows, unit), Integer: p.Integer}
	reuse.Vectors(new([]float64), len(unit), &q.Lower, &q.Upper, &q.Cost)
	factor := objectiveFactor(p, unit)
	for j, u := range unit {
		q.Lower[j], q.Upper[j], q.Cost[j] = p.Lower[j]/u, p.Upper[j]/u, factor*p.Cost[j]*u
	}
	q.Constant = factor * p.Constant
	for _, t := range p.Terms {
		scale := make([]float64, len(t.Columns))
		for k, j := range t.Columns {
			scale[k] = t.Scale[k] * unit[j]
		}
		t.Scale, t.Unit = scale, t.Unit*unit[t.Epigraph]
		q.Terms = append(q.Terms, t)
	}
	return &Scaled{q, unit, factor}
}

// powerOfTwo returns 2 to the exponent, kept so far from overflow that a few such factors can be multiplied.
func powerOfTwo(exponent int) float64 {
	const farthest = 200
	return math.Ldexp(1, min(max(exponent, -farthest), farthest))
}

func scaledRows(given []*mip.Row, unit []float64) []*mip.Row {
	rows, storage, values := make([]*mip.Row, len(given)), make([]mip.Row, len(given)), make([]float64, mip.Nonzeros(given))
	for i, r := range given {
		var sizes spread
		value := reuse.Carve(&values, len(r.Index))
		for k, j := range r.Index {
			value[k] = r.Value[k] * unit[j]
			sizes.add(value[k])
		}
		factor := powerOfTwo(sizes.rowExponent(limits{r.Upper, -r.Lower}))
		for k := range value {
			value[k] *= factor
		}
		storage[i] = mip.Row{Index: r.Index, Value: value, Lower: factor * r.Lower, Upper: factor * r.Upper}
		rows[i] = &storage[i]
	}
	return rows
}

func objectiveFactor(p *mip.Problem, unit []float64) float64 {
	// As exponents: the geometric mean aimed at, the largest cost whose rounding stays below a dual tolerance,
	// and the least that passes that tolerance by far. Over a wide range, a cost below it could add up unseen.
	const typicalCost, largestCost, leastCost = 2, 26, -13
	const wideRange = 1000 // in a column's unit
	var all, wide spread
	for j, c := range p.Cost {
		if c == 0 {
			continue
		}
		all.add(c * unit[j])
		if p.Upper[j]-p.Lower[j] > wideRange*unit[j] {
			wide.add(c * unit[j])
		}
	}
	if all.count == 0 {
		return 1
	}
	exponent := typicalCost - all.mean()
	if wide.count > 0 {
		exponent = max(exponent, leastCost-exponentOf(wide.smallest))
	}
	return powerOfTwo(min(exponent, largestCost-exponentOf(all.largest)))
}
