package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// tableau rounds the tableau rows of fractional basic integers. With the divisor 1 and simple
// bounds this gives Gomory's mixed-integer cut; the rounder may find a better one.
type tableau struct {
	order []ranked
}

func (t *tableau) separate(p *point, lp LP, r *rounder, effort int) {
	stop := p.work + effort
	t.rank(p, lp)
	for _, basic := range t.order {
		if p.work >= stop {
			return
		}
		rows, weights := lp.InverseRow(int(basic.id))
		if aggregate(p, &r.equation, rows, weights) {
			if !r.round(1) && tune("both", 1) > 0 || tune("both", 1) > 1 {
				r.round(-1)
			}
		}
	}
}

// rank puts the most fractional variables first.
func (t *tableau) rank(p *point, lp LP) {
	t.order = t.order[:0]
	for j := range p.variables {
		if v := &p.variables[j]; v.integer && mip.Fraction(v.value) >= leastRemainder && lp.IsBasic(j) {
			merit := mip.Fraction(v.value)
			if j >= int(p.n) {
				if tune("tslack", 1) == 0 {
					continue
				}
				merit -= 0.5
			}
			t.order = append(t.order, ranked{int32(j), merit})
		}
	}
	slices.SortFunc(t.order, bestFirst)
}

// aggregate makes equation the weighted sum of the rows, scaled to a largest weight of 1. Any
// weights give a true equation, so errors in B⁻¹ can weaken a cut but not make it wrong.
func aggregate(p *point, equation *sum, rows []int32, weights []float64) bool {
	largest := 0.0
	for _, w := range weights {
		largest = max(largest, math.Abs(w))
	}
	p.work += len(p.rows)/8 + 4*len(rows) // for the solve
	if !(largest > 0 && largest < math.MaxFloat64) || len(rows) > tune("trows", 100000) {
		return false
	}
	equation.clear()
	for k, i := range rows {
		if w := weights[k] / largest; math.Abs(w) > roundoff {
			p.addEquation(equation, i, w)
		}
	}
	return true
}
