package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// zeroHalf looks for sets of integral rows whose sum has an odd right-hand side, and even
// coefficients on the columns that are off their bounds, so that half of it rounds to a cut.
// It eliminates modulo 2, as in Koster, Zymolka and Kutschka, "Algorithms to separate
// {0,½}-Chvátal-Gomory cuts".
type zeroHalf struct {
	columns []ranked // the integers off their bounds with their distances, farthest first
	place   []int32  // by column: 1 + its place in columns, or 0
	rows    []ranked // the rows with their slacks negated, tightest first
	// By row: the odd coefficients among columns, then the parity of the right-hand side;
	// and the rows that it is the sum of.
	odd, parts bitMatrix
	isPivot    []bool
}

const (
	// mostParityRows bounds both sides of the dense matrix.
	mostParityRows = 1000
	// mostLoss bounds the slacks and distances in a sum. The cut's violation is (1 − loss)/2.
	mostLoss = 0.9
	// mostParitySlack bounds the slack of one row. Empirical.
	mostParitySlack = 0.3
)

func (z *zeroHalf) separate(p *point, r *rounder, effort int) {
	if effort == 0 {
		return
	}
	z.listColumns(p)
	z.listRows(p)
	z.fill(p)
	stop := p.work + effort
	for c := 0; c < len(z.columns) && p.work < stop; c++ {
		z.eliminate(p, r, c)
	}
}

func (z *zeroHalf) listColumns(p *point) {
	z.columns, z.place = z.columns[:0], reuse.Zeroed(z.place, int(p.n))
	for j := range p.n {
		if v := &p.variables[j]; v.integer && v.slack() > atBound {
			z.columns = append(z.columns, ranked{j, v.slack()})
		}
	}
	slices.SortFunc(z.columns, bestFirst)
	z.columns = z.columns[:min(len(z.columns), mostParityRows)]
	for c, column := range z.columns {
		z.place[column.id] = int32(c + 1)
	}
}

func (z *zeroHalf) listRows(p *point) {
	z.rows = z.rows[:0]
	for i, row := range p.rows {
		v := &p.variables[int(p.n)+i]
		if v.integer && v.slack() < mostParitySlack && slices.ContainsFunc(row.Index, func(j int32) bool { return z.place[j] != 0 }) {
			// Of rows that are equally tight, the shorter make sparser cuts.
			z.rows = append(z.rows, ranked{int32(i), -max(v.slack(), atBound*float64(len(row.Index)))})
		}
	}
	slices.SortFunc(z.rows, bestFirst)
	z.rows = z.rows[:min(len(z.rows), mostParityRows)]
}

// fill reduces the rows modulo 2, with each variable measured from its nearer bound.
func (z *zeroHalf) fill(p *point) {
	z.odd.reset(len(z.rows), len(z.columns)+1)
	z.parts.reset(len(z.rows), len(z.rows))
	z.isPivot = reuse.Zeroed(z.isPivot, len(z.rows))
	for k, r := range z.rows {
		row, inverse, odd := p.rows[r.id], 1/p.unit[r.id], z.odd.row(k)
		parity := p.variables[p.n+r.id].isNearerBoundOdd()
		for e, j := range row.Index {
			if !isOdd(row.Value[e] * inverse) {
				continue
			}
			parity = parity != p.variables[j].isNearerBoundOdd()
			if z.place[j] != 0 {
				odd.set(int(z.place[j] - 1))
			}
		}
		if parity {
			odd.set(len(z.columns))
		}
		z.parts.row(k).set(k)
		p.work += len(row.Index)
	}
}

func isOdd(a float64) bool { return math.Abs(a) < mostQuotient && int64(math.RoundToEven(a))&1 == 1 }

func (v *variable) isNearerBoundOdd() bool { return isOdd(v.bounds[v.nearer]) }

// eliminate takes the tightest free row that has column c, and adds it to the others that have it.
func (z *zeroHalf) eliminate(p *point, r *rounder, c int) {
	pivot := -1
	for k := range z.rows {
		switch {
		case z.isPivot[k] || !z.odd.row(k).has(c):
		case pivot < 0:
			pivot, z.isPivot[k] = k, true
		default:
			z.odd.row(k).xor(z.odd.row(pivot))
			z.parts.row(k).xor(z.parts.row(pivot))
			p.work += z.odd.width + z.parts.width
			if z.isViolated(k) {
				z.round(p, r, z.parts.row(k))
			}
		}
	}
	p.work += len(z.rows) / 4
}

func (z *zeroHalf) isViolated(k int) bool {
	if !z.odd.row(k).has(len(z.columns)) {
		return false
	}
	loss := 0.0
	for c := range z.odd.row(k).members {
		if c < len(z.columns) {
			if loss += z.columns[c].merit; loss > mostLoss {
				return false
			}
		}
	}
	for part := range z.parts.row(k).members {
		loss -= z.rows[part].merit
	}
	return loss <= mostLoss
}

// round offers the cut from half the sum of some rows, each with the sign of its tight side.
func (z *zeroHalf) round(p *point, r *rounder, parts bitSet) {
	r.equation.clear()
	for k := range parts.members {
		i := z.rows[k].id
		p.addEquation(&r.equation, i, -p.variables[p.n+i].nearer.sign()/(2*p.unit[i]))
	}
	r.roundBy(1)
}
