package presolve

import "math"

// dropFreeSingleton removes a column with one entry whose bounds do not matter,
// and its row with it. The column fixes the row's multiplier, whose sign tells
// which bound of an inequality is active.
func (r *reducer) dropFreeSingleton(j int32) bool {
	e := r.lines[j][0]
	i := e.cross
	if !r.isImpliedFree(j) || math.Abs(e.value)*maxSlope < r.activities[i-r.n].largest && !r.isFree(j) {
		return false
	}
	if !r.isFixed(i) {
		side := pressed(r.cost[j] / e.value)
		if r.cost[j] == 0 && r.lower[i] == -inf {
			side = atUpper
		}
		if math.IsInf(r.bound(i, side), 0) {
			return false // unbounded if feasible, which the solve will prove
		}
		r.fixRow(i, side)
	}
	r.substitute(j, i, e.value)
	return true
}

// absorbSingleton merges a column with one entry into the slack of its row. That
// takes a zero cost, which an equation can always bring about.
func (r *reducer) absorbSingleton(j int32) bool {
	if len(r.lines[j]) != 1 {
		return false
	}
	e := r.lines[j][0]
	i := e.cross
	if r.cost[j] != 0 && !r.isFixed(i) || math.Abs(e.value)*maxSlope < r.activities[i-r.n].largest {
		return false
	}
	if y := r.cost[j] / e.value; y != 0 {
		r.steps = append(r.steps, r.pricedRows.add(pricedRow{i, y}))
		r.priceRow(i, y)
	}
	r.merge(j, i, -e.value)
	return true
}

type pricedRow struct {
	row int32
	y   float64
}

func (s *pricedRow) undo(p *point) { p.d[s.row] += p.cost(s.y) }
