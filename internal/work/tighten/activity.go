package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

const (
	// vast is a magnitude from which a bound is added up as if infinite, since it would swamp the other terms.
	vast = 1e10
	// summationError bounds the error of a sum, relative to the magnitudes that have gone into it.
	summationError = 1e-15
)

// activity is the least value of a row's signed sum within the columns' bounds.
type activity struct {
	finite   float64 // the sum of the terms that are bounded
	traffic  float64 // the magnitudes that have been added to it or taken off
	infinite int32   // the other terms
}

// add includes count times the term of e, whose column lowers the sum as far as the given limit.
func (a *activity) add(e *entry, limit float64, count int32) {
	if math.Abs(limit) >= vast {
		a.infinite += count
		return
	}
	term := math.Abs(e.value) * limit
	a.finite -= float64(count) * term
	a.traffic += math.Abs(term)
}

func (a *activity) noise() float64 { return summationError * a.traffic }

func (a *activity) value() float64 {
	if a.infinite > 0 {
		return -inf
	}
	return a.finite
}

// include adds count times e, whose column is c, to what the row knows of its entries.
func (r *row) include(e *entry, c *column, count int32) {
	d := e.toward(upper)
	r.least[upper].add(e, c.limit[d.opposite()], count)
	r.least[lower].add(e, c.limit[d], count)
	if size := math.Abs(e.value); size > r.largest {
		r.largest = size
	}
	if !c.integer {
		r.continuous += count
	}
}

// room returns how far the row's sum can stay inside side d. It is negative if the side cannot hold.
func (r *row) room(d side) float64 { return r.limit[d] - r.least[d].value() }

// excess returns how far the row's sum can pass a finite side d. It is negative if the side is redundant.
func (r *row) excess(d side) float64 { return -r.least[d.opposite()].value() - r.limit[d] }

// measure computes row i's activities afresh, which rids them of the error of their updates.
func (m *matrix) measure(i int32) {
	r := &m.rows[i]
	r.least, r.largest, r.continuous = [2]activity{}, 0, 0
	for _, e := range m.row(i) {
		r.include(e, &m.columns[e.column], 1)
	}
}

// leastWithout returns the least signed sum, for side d, of the other terms in e's row.
func (m *matrix) leastWithout(e *entry, d side) float64 {
	sum := m.rows[e.row].least[d]
	sum.add(e, m.columns[e.column].limit[e.toward(d).opposite()], -1)
	return sum.value()
}

// impliedLimit returns the limit that e's row sets to side d of its column, and its possible error.
func (m *matrix) impliedLimit(e *entry, d side) (limit, noise float64) {
	r, rowSide, size := &m.rows[e.row], e.toward(d), math.Abs(e.value)
	return (r.limit[rowSide] - m.leastWithout(e, rowSide)) / size, r.least[rowSide].noise() / size
}

// impliesBound reports whether e's row makes the bound on side d of its column needless.
func (m *matrix) impliesBound(e *entry, d side) bool {
	limit, noise := m.impliedLimit(e, d)
	return limit+noise <= m.columns[e.column].limit[d]+negligible
}

// isBoundImplied reports whether column j has no bound on side d but what some row implies.
func (m *matrix) isBoundImplied(j int32, d side) bool {
	for _, e := range m.column(j) {
		if m.isLocked(e, d) && m.impliesBound(e, d) {
			return true
		}
	}
	return m.columns[j].limit[d] == inf
}

// dropRedundantSides frees the sides of row i that cannot be passed, and removes the row if that is both.
func (s *presolver) dropRedundantSides(i int32) {
	r := &s.rows[i]
	var needed [2]bool
	for _, d := range bothSides {
		s.infeasible = s.infeasible || r.room(d) < -mip.Tolerance-r.least[d].noise()
		needed[d] = r.limit[d] < inf && r.size > 0 && r.excess(d) > negligible*min(1, r.largest)
	}
	if !needed[upper] && !needed[lower] {
		s.removeRow(i)
		return
	}
	for _, d := range bothSides {
		// An equation is worth more than an inequality, since it can define a column.
		if !needed[d] && r.limit[d] < inf && !r.isEquation() {
			s.setSide(i, d, inf)
		}
	}
}
