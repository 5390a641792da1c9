package scale

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// band is a range of binary logarithms.
type band struct {
	least, greatest float64
}

// These empirical bands hold the ordinary units, which tolerances with a floor of 1
// suit. That of the rows and the linear columns is wider, since the balancing of the
// matrix evens them out; only their mean must be in the narrow one.
var narrow, wide = band{-10, 20}, band{-18, 24}

// ordinarySpread is how far the units of Q's and F's variables may differ, likewise.
const ordinarySpread = 20

func (b band) holds(e float64) bool { return e >= b.least && e <= b.greatest }

func (b *band) include(e float64) { *b = band{min(b.least, e), max(b.greatest, e)} }

// keepWithin narrows b, a range of shifts, to those that leave e within limits.
func (b *band) keepWithin(limits band, e float64) {
	if least := limits.least - e; least > b.least {
		b.least = least
	}
	if greatest := limits.greatest - e; greatest < b.greatest {
		b.greatest = greatest
	}
}

// inUnits makes no row smaller, so that none is held to a looser tolerance.
func inUnits(p *model.Model, exponent []float64) *Scaling {
	s, n := None(p), p.A.Cols()
	for j, e := range exponent {
		if j >= n {
			e = min(0, e)
		}
		s.unit[j] = math.Exp2(math.Round(e))
	}
	s.matrix, s.fitted = s.scaledMatrix(p.A), true
	return s
}

// Capped returns a scaling for p with the units of s, but none above 1.
func (s *Scaling) Capped(p *model.Model) *Scaling {
	exponent := make([]float64, len(s.unit))
	for j, unit := range s.unit {
		exponent[j] = min(0, math.Log2(unit))
	}
	return inUnits(p, exponent)
}

// ordinaryMargin returns the shifts of all the exponents after which they would be ordinary.
func ordinaryMargin(p *model.Model, exponent []float64) band {
	curved, inf := p.Curved(), math.Inf(1)
	column, row := exponent[:len(curved)], exponent[len(curved):]
	margin, spread := band{-inf, inf}, band{inf, -inf}
	for j, e := range column {
		margin.keepWithin(wide, e)
		if curved[j] {
			margin.keepWithin(narrow, e)
			spread.include(e)
		}
	}
	for _, e := range row {
		margin.keepWithin(band{wide.least, inf}, e)
	}
	for _, v := range [][]float64{column, row} {
		if len(v) > 0 {
			margin.keepWithin(band{narrow.least, inf}, sum(v)/float64(len(v)))
		}
	}
	room := ordinarySpread - (spread.greatest - spread.least) // one exponent may move without the others
	margin.keepWithin(band{-room, room}, 0)
	return margin
}

func sum(v []float64) (total float64) { // floats.Sum rounds by the slice's alignment
	for _, e := range v {
		total += e
	}
	return total
}

// log2 is good to a tenth, which is enough for a unit.
func log2(x float64) float64 { return float64(int64(math.Float64bits(x)&^(1<<63)))/(1<<52) - 1023 }

// fitExponents returns, by variable, the binary logarithm of its unit. It fits the
// terms of each row to one size, and that to the row's bound, by least squares in
// the logarithms (Curtis and Reid, "On the automatic scaling of matrices for
// Gaussian elimination"). The bounds of a column only limit its unit, since they are often loose.
func fitExponents(p *model.Model, start []float64) []float64 {
	const maxSweeps, settled = 30, 0.5
	m, n := p.Size()
	slab := make([]float64, 2*n+5*m)
	last := reuse.Carve(&slab, n+m)
	f := fit{model: p, start: start, exponent: reuse.Carve(&slab, n+m), excess: slab[:m], count: slab[m : 2*m], bound: slab[2*m:]}
	f.begin()
	for range maxSweeps {
		copy(last, f.exponent)
		f.fitRows()
		f.fitColumns()
		dense.Axpy(-1, f.exponent, last)
		if dense.NormInf(last) < settled {
			break
		}
	}
	return f.exponent
}

// slight is how far, as a binary logarithm, a term or bound counts as below the size of
// its row. A tiny coefficient is likelier to be unimportant than to belong to a huge variable.
const slight = 7

// fit is the state of fitExponents.
type fit struct {
	model    *model.Model
	start    []float64
	exponent []float64

	excess, count []float64 // by row: the sum of its terms' excesses, and their number
	bound         []float64 // by row: the logarithm of the bound that it is fitted to, or NaN

	// Q knows the relative units of its variables better than the rows do, so these
	// columns move as one. It is nil if there are none.
	tied []bool
}

// begin takes the rows' sizes from their largest entries, and ties Q's columns.
func (f *fit) begin() {
	p := f.model
	n := p.A.Cols()
	if p.F == nil && p.Q != nil {
		f.tied = make([]bool, n)
		units := ones(n)
		evenCurvature(p.Q, units)
		for j, unit := range units {
			f.tied[j], f.exponent[j] = p.Q.At(j, j) != 0, log2(unit)
		}
	}
	for i := range f.bound {
		lower, upper := math.Abs(p.Lower[n+i]), math.Abs(p.Upper[n+i])
		f.bound[i] = math.NaN()
		if bound := cmp.Or(min(lower, upper), max(lower, upper)); hasSize(bound) {
			f.bound[i] = log2(bound)
		}
	}
	row := f.exponent[n:]
	for j, e := range f.exponent[:n] {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			if term := log2(values[k]) + e; f.count[i] == 0 || term > row[i] {
				row[i] = term
			}
			f.count[i]++
		}
	}
}

// excess returns how far a term or bound lies above the size of its row.
func excess(term, row float64) float64 {
	if term < row-slight {
		return -slight
	}
	return term - row
}

// fitRows gives a row's bound as much weight as all its terms.
func (f *fit) fitRows() {
	a, sums, p := f.model.A, f.excess, 0
	n := a.Cols()
	row := f.exponent[n:]
	clear(sums)
	index, values := a.Index, a.Value[:len(a.Index)]
	for j, e := range f.exponent[:n] {
		for end := int(a.Start[j+1]); p < end; p++ {
			i := index[p]
			sums[i] += excess(log2(values[p])+e, row[i])
		}
	}
	for i, count := range f.count {
		if count == 0 {
			continue
		}
		step := f.excess[i] / count
		if bound := f.bound[i]; !math.IsNaN(bound) {
			step = (step + excess(bound, row[i])) / 2
		}
		row[i] += step
	}
}

func (f *fit) fitColumns() {
	a := f.model.A
	column, row := f.exponent[:a.Cols()], f.exponent[a.Cols():]
	var tiedSum, tiedCount float64
	for j, old := range column {
		rows, values := a.Column(j)
		sum := 0.0
		for k, i := range rows {
			sum += excess(log2(values[k])+old, row[i])
		}
		count := float64(max(1, len(rows)))
		fitted := f.limited(j, old-sum/count)
		if f.tied == nil || !f.tied[j] {
			column[j] = fitted
		} else if len(rows) > 0 || fitted != old {
			tiedSum, tiedCount = tiedSum+count*(fitted-old), tiedCount+count
		}
	}
	for j := 0; tiedCount > 0 && j < len(column); j++ {
		if f.tied[j] {
			column[j] += tiedSum / tiedCount
		}
	}
}

// limited returns the exponent nearest to the given one that column j's bounds and start allow.
func (f *fit) limited(j int, exponent float64) float64 {
	p := f.model
	lower, upper := p.Lower[j], p.Upper[j]
	least, greatest := 0.0, upper // of its magnitude
	if lower > 0 {
		least = lower
	} else if upper < 0 {
		least = -upper
	}
	if -lower > upper {
		greatest = -lower
	}
	if f.start != nil && f.start[j] != 0 {
		least = max(least, math.Abs(f.start[j]))
		if rows, _ := p.A.Column(j); len(rows) == 0 { // nothing else speaks of its size, but a start can be small by chance
			exponent = min(0, log2(f.start[j])+slight)
		}
	}
	if least > 0 && exponent < log2(least) {
		exponent = log2(least)
	}
	if greatest > 0 && exponent > log2(greatest) {
		exponent = log2(greatest)
	}
	return exponent
}
