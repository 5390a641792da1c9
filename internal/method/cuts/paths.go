package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// paths rounds single rows, and sums of a few in which each new row eliminates a continuous
// column that lies far from its bounds (Marchand and Wolsey).
type paths struct {
	starts  []ranked
	through lists[entry] // by continuous column off its bounds: the tight rows that have it
	cost    []float64    // by row: what it brings into a sum that cannot be rounded
	path    []int32
	turn    int // where to go on among the starts, after a round that ran out of effort
}

const (
	// mostRows is the length of a path. Empirical.
	mostRows = 6
	// mostWeight bounds a row's weight, and its inverse, against cancellation.
	mostWeight = 1e4
)

func (a *paths) separate(p *point, r *rounder, effort int) {
	a.index(p)
	stop := p.work + effort
	for range a.starts {
		if p.work >= stop {
			return
		}
		a.turn = (a.turn + 1) % len(a.starts)
		a.follow(p, r, a.starts[a.turn].id)
	}
}

// index finds the rows that may start a path or continue one.
func (a *paths) index(p *point) {
	a.starts, a.cost = a.starts[:0], reuse.Sized(a.cost, len(p.rows))
	a.through.reset(int(p.n))
	slack := tune("slack", atBound)
	for i := range int32(len(p.rows)) {
		row := p.rows[i]
		if p.rowSlack(i) > slack || isVariableBound(row, p.problem.Integer) {
			continue
		}
		isCut := int(i) >= len(p.problem.Rows)
		if isCut && tune("pcut", 1) == 0 {
			continue
		}
		promising, cost := false, 0.0
		for k, j := range row.Index {
			v := &p.variables[j]
			promising = promising || v.promising
			if !v.integer && p.room(j) > atBound {
				a.through.push(j, entry{i, row.Value[k]})
				cost++
			}
		}
		p.work += len(row.Index)
		if (promising || cost > 0) && (!isCut || tune("scut", 0) > 0) {
			a.starts = append(a.starts, ranked{id: i})
		}
		a.cost[i] = cost*tune("cc", 1.0) + float64(len(row.Index))*tune("cl", 0.01)
		if isCut {
			a.cost[i] += tune("ccut", 10.0)
		}
	}
}

// follow extends the path from a row until it gives a cut.
func (a *paths) follow(p *point, r *rounder, start int32) {
	r.equation.clear()
	p.addEquation(&r.equation, start, 1)
	a.path = append(a.path[:0], start)
	for {
		v := &p.variables[p.n+start]
		sign := -v.nearerSide().sign()
		found := r.round(sign)
		if v.isFixed() || len(a.path) > 1 || tune("rev", 0) > 0 {
			found = r.round(-sign) || found
		}
		if found && tune("stop", 1) > 0 || len(a.path) == tune("rows", mostRows) || !a.extend(p, &r.equation) {
			return
		}
	}
}

// extend eliminates the continuous column that loses the most by the substitution of a bound.
func (a *paths) extend(p *point, equation *sum) bool {
	column, best, mostLoss := int32(-1), entry{}, 0.0
	for _, j := range equation.index {
		if j >= p.n || a.through.first[j] == 0 || math.Abs(equation.value[j]) < 1/mostDynamism {
			continue
		}
		if loss := math.Abs(equation.value[j]) * p.room(j); loss > mostLoss {
			if e, ok := a.bestRow(p, j, equation.value[j]); ok {
				column, best, mostLoss = j, e, loss
			}
		}
	}
	p.work += len(equation.index)
	if column < 0 {
		return false
	}
	p.addEquation(equation, best.row, -equation.value[column]/best.value)
	a.path = append(a.path, best.row)
	return true
}

// bestRow returns the cheapest row off the path that can eliminate coefficient·x[j].
func (a *paths) bestRow(p *point, j int32, coefficient float64) (best entry, ok bool) {
	for e := range a.through.of(j) {
		p.work++
		weight := math.Abs(coefficient / e.value)
		if (!ok || a.cost[e.row] < a.cost[best.row]) && weight < mostWeight && weight > 1/mostWeight && !slices.Contains(a.path, e.row) {
			best, ok = e, true
		}
	}
	return best, ok
}
