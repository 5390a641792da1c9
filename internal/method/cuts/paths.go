package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// paths rounds single rows, and sums of a few in which each new row eliminates a continuous
// column that lies far from its bounds (Marchand and Wolsey).
type paths struct {
	starts   []ranked
	through  lists[entry] // by continuous column off its bounds: the tight rows that have it
	cost     []float64    // by row: how much harder it makes a sum to round
	failures []float64    // by row of the problem: the paths from it since one gave a cut
	path     []int32
}

const (
	// mostRows is the length of a path. Longer ones close no more of the gap on flow models.
	mostRows = 6
	// mostWeight bounds a row's weight, and its inverse, against cancellation.
	mostWeight = 1e4
	// mostSlack is the slack, in a scaled row, up to which it counts as tight. Empirical.
	mostSlack = 0.1
	// A row costs 1 for each continuous column off its bounds, and these for an entry and for
	// being a cut: a path is best continued by the model's own rows. Empirical.
	entryCost, cutCost = 0.01, 10
	// Starts are tried in the order of their failures. A cut counts as so many, and so do a
	// multiplier of zero and each continuous column off its bounds. Empirical.
	cutFailures, idleFailures, columnFailures = 1, 3, 0.25
)

func (a *paths) separate(p *point, r *rounder, effort int) {
	a.listRows(p, r.screen.traits)
	slices.SortFunc(a.starts, bestFirst)
	stop := p.work + effort
	for _, start := range a.starts {
		if p.work >= stop {
			return
		}
		a.record(start.id, a.follow(p, r, start.id))
	}
}

func (a *paths) record(start int32, found bool) {
	switch {
	case int(start) >= len(a.failures):
	case found:
		a.failures[start] = 0
	default:
		a.failures[start]++
	}
}

// listRows finds the rows that may start a path or continue one. Variable bounds do neither,
// since the rounder substitutes them.
func (a *paths) listRows(p *point, traits []traits) {
	if a.failures == nil {
		a.failures = make([]float64, len(p.problem.Rows))
	}
	a.starts, a.cost = a.starts[:0], reuse.Sized(a.cost, len(p.rows))
	a.through.reset(int(p.n))
	for i, row := range p.rows {
		if p.rowSlack(int32(i)) <= mostSlack && !isVariableBound(row, p.problem.Integer) {
			a.listRow(p, traits, int32(i))
		}
	}
}

func (a *paths) listRow(p *point, traits []traits, i int32) {
	row, fractional, inner := p.rows[i], false, 0.0
	for k, j := range row.Index {
		fractional = fractional || traits[j].reach > 0
		if traits[j].room > atBound {
			a.through.push(j, entry{i, row.Value[k]})
			inner++
		}
	}
	p.work += len(row.Index)
	a.cost[i] = inner + entryCost*float64(len(row.Index))
	if int(i) >= len(p.problem.Rows) {
		a.cost[i] += cutCost
	}
	if fractional || inner > 0 {
		a.starts = append(a.starts, ranked{i, -a.handicap(p, i) - columnFailures*inner})
	}
}

// handicap puts off the rows that have failed, and those that the objective does not rest on.
func (a *paths) handicap(p *point, i int32) float64 {
	const noMultiplier = 1e-9 // far below the LP's dual tolerance
	failures := float64(cutFailures)
	if int(i) < len(a.failures) {
		failures = a.failures[i]
	}
	if math.Abs(p.multipliers[i]) < noMultiplier {
		failures += idleFailures
	}
	return failures
}

// follow extends the path from a row until it gives a cut, and reports whether it has.
func (a *paths) follow(p *point, r *rounder, start int32) (found bool) {
	r.equation.clear()
	p.addEquation(&r.equation, start, 1)
	a.path = append(a.path[:0], start)
	if v := &p.variables[p.n+start]; v.isFixed() {
		found = r.round(1, -1)
	} else {
		found = r.round(-v.nearer.sign())
	}
	for !found && len(a.path) < mostRows && a.extend(p, &r.equation) {
		found = r.round(1, -1)
	}
	return found
}

// extend eliminates the continuous column that loses the most by the substitution of a bound.
func (a *paths) extend(p *point, equation *sum) bool {
	column, best, mostLoss := int32(-1), entry{}, 0.0
	for _, j := range equation.index {
		if j >= p.n || a.through.isEmpty(j) {
			continue
		}
		if loss := math.Abs(equation.value[j]) * p.room(j); loss > mostLoss && loss > atBound {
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
		if ok && a.cost[e.row] >= a.cost[best.row] {
			continue
		}
		if weight := math.Abs(coefficient / e.value); weight < mostWeight && weight > 1/mostWeight && !slices.Contains(a.path, e.row) {
			best, ok = e, true
		}
	}
	return best, ok
}
