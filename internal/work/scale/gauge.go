package scale

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Gauge finds the natural units of one model after another. It fits them again only
// if the changes since the last fit could alter the verdict.
type Gauge struct {
	fitted  *model.Model
	start   []float64
	scaling *Scaling
	margin  band // how far all the exponents can move with the verdict still standing

	matrix   *sparse.Matrix // fitted's, or an extension of it
	exponent []float64      // by variable of matrix
}

// extremeMargin is the margin of units that are not ordinary, and so are applied as fitted.
var extremeMargin = band{-2, 2}

// Natural returns the scaling that makes p's variables about 1, going by its matrix, its
// bounds and the start, which may be nil. It returns nil if p's own units are ordinary.
func (g *Gauge) Natural(p *model.Model, start []float64) *Scaling {
	if g.fitted != nil && g.stands(p, start) {
		return g.scaling
	}
	exponent := fitExponents(p, start)
	*g = Gauge{fitted: p, start: slices.Clone(start), margin: ordinaryMargin(p, exponent), matrix: p.A, exponent: exponent}
	if !g.margin.holds(0) {
		g.scaling, g.margin = inUnits(p, exponent), extremeMargin
	}
	return g.scaling
}

// stands reports whether the last verdict holds for p. It takes it that no exponent moves
// further than the bounds that it is fitted to.
func (g *Gauge) stands(p *model.Model, start []float64) bool {
	old := g.fitted
	sameF := (p.F == nil) == (old.F == nil) && (p.F == nil || slices.Equal(p.F.Columns, old.F.Columns))
	if !sameF || p.Q != old.Q || !slices.Equal(start, g.start) || p.A != g.matrix && !g.extend(p) {
		return false
	}
	n, oldN := p.A.Cols(), old.A.Cols()
	change := boundChange{vanished: math.Inf(-1)}
	for _, side := range [][2][]float64{{old.Lower, p.Lower}, {old.Upper, p.Upper}} {
		change.add(side[0][:oldN], side[1][:n], g.exponent)
		change.add(side[0][oldN:], side[1][n:], g.exponent[n:])
	}
	if !math.IsInf(change.vanished, 0) { // the least of the other bounds may now decide
		change.shift.include(min(0, leastBound(p.Lower)-change.vanished, leastBound(p.Upper)-change.vanished))
	}
	return g.margin.holds(change.shift.least) && g.margin.holds(change.shift.greatest)
}

// boundChange sums up, in binary logarithms, how bounds have changed.
type boundChange struct {
	shift    band    // of those that have a size
	vanished float64 // the greatest of those that have become 0 or infinite
}

// add measures a bound that had no size, or is beyond the old ones, against its exponent.
func (c *boundChange) add(old, bounds, exponent []float64) {
	if reuse.Same(old, bounds) {
		return
	}
	for k, bound := range bounds {
		was := 0.0
		if k < len(old) {
			was = old[k]
		}
		switch {
		case was == bound:
		case hasSize(was) && hasSize(bound):
			c.shift.include(log2(bound) - log2(was))
		case hasSize(bound):
			c.shift.include(log2(bound) - exponent[k])
		case hasSize(was):
			c.vanished = max(c.vanished, log2(was))
		}
	}
}

// hasSize reports whether a bound says anything about a unit.
func hasSize(bound float64) bool { return bound != 0 && !math.IsInf(bound, 0) }

func leastBound(bounds []float64) float64 {
	least := math.Inf(1)
	for _, bound := range bounds {
		if size := math.Abs(bound); size < least && size > 0 {
			least = size
		}
	}
	return log2(least)
}

// extend fits exponents to the rows and columns that p adds, the others being held. It
// returns false if p differs otherwise, or if the new ones are not plainly ordinary.
func (g *Gauge) extend(p *model.Model) bool {
	old := g.matrix
	if g.scaling != nil || p.A.Nonzeros() > greatestGrowth*g.fitted.A.Nonzeros() || !p.A.Extends(old) {
		return false
	}
	unknown := math.Inf(-1)
	g.exponent, g.matrix = sparse.Spread(g.exponent, old, p.A, unknown), p.A
	column, row := g.exponent[:p.A.Cols()], g.exponent[p.A.Cols():]
	for j := old.Cols(); j < len(column); j++ {
		rows, values := p.A.Column(j)
		largest := unknown // of its entries, each against the size of its row
		for k, i := range rows {
			if int(i) < old.Rows {
				largest = max(largest, log2(values[k])-row[i])
			}
		}
		if column[j] = 0; largest != unknown {
			column[j] = -largest
		}
		g.admit(column[j])
	}
	p.A.EachBeyond(old.Rows, len(column), func(i, j int, v float64) { row[i] = max(row[i], log2(v)+column[j]) })
	for i := old.Rows; i < len(row); i++ {
		if row[i] == unknown {
			row[i] = 0
		}
		g.admit(row[i])
	}
	return g.margin.holds(0)
}

// admit narrows the margin to what a new variable's exponent allows.
func (g *Gauge) admit(exponent float64) { g.margin.keepWithin(narrow, exponent) }

// greatestGrowth is the factor by which a matrix may gain entries before its units and scaling are found afresh.
const greatestGrowth = 2
