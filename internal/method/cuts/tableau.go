package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// tableau rounds the tableau rows of fractional basic integers. With the divisor 1 and simple
// bounds this gives Gomory's mixed-integer cut; the rounder may find a better one.
//
// A row of B⁻¹ costs far less than its rounding, and tells how long the cut will be. So many are
// fetched, and the shortest rounded.
type tableau struct {
	basics  []ranked
	order   []ranked // the rows of B⁻¹, by their place in start
	start   []int    // of each in weights
	weights []entry
}

func (t *tableau) separate(p *point, lp LP, r *rounder, effort int) {
	stop := p.work + effort
	t.listBasics(p, lp)
	t.fetch(p, lp, p.work+effort/2)
	slices.SortFunc(t.order, bestFirst)
	for _, row := range t.order {
		if p.work >= stop {
			return
		}
		r.equation.clear()
		for _, w := range t.weights[t.start[row.id]:t.start[row.id+1]] {
			p.addEquation(&r.equation, w.row, w.value)
		}
		r.round(1, -1)
	}
}

// listBasics puts the most fractional columns first.
func (t *tableau) listBasics(p *point, lp LP) {
	t.basics = t.basics[:0]
	for j, x := range p.x {
		if p.variables[j].integer && mip.Fraction(x) >= leastRemainder && lp.IsBasic(j) {
			t.basics = append(t.basics, ranked{int32(j), mip.Fraction(x)})
		}
	}
	slices.SortFunc(t.basics, bestFirst)
}

// fetch stores rows of B⁻¹ until the work reaches stop.
func (t *tableau) fetch(p *point, lp LP, stop int) {
	t.order, t.start, t.weights = t.order[:0], append(t.start[:0], 0), t.weights[:0]
	for _, basic := range t.basics {
		if p.work >= stop {
			return
		}
		rows, weights := lp.InverseRow(int(basic.id))
		p.work += len(p.rows)/8 + 4*len(rows) // for the solve
		if entries := t.store(p, rows, weights); entries > 0 {
			t.order = append(t.order, ranked{int32(len(t.order)), basic.merit / float64(entries)})
			t.start = append(t.start, len(t.weights))
		}
	}
}

// store keeps weights scaled to a largest of 1, and returns the entries of their rows. Any
// weights give a true equation, so errors in B⁻¹ can weaken a cut but not make it wrong.
func (t *tableau) store(p *point, rows []int32, weights []float64) (entries int) {
	largest := 0.0
	for _, w := range weights {
		largest = max(largest, math.Abs(w))
	}
	for k, i := range rows {
		if w := weights[k] / largest; math.Abs(w) > roundoff {
			t.weights = append(t.weights, entry{i, w})
			entries += 1 + len(p.rows[i].Index)
		}
	}
	return entries
}
