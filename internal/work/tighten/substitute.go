package tighten

import (
	"math"
	"slices"
)

const (
	// leastPivot is the smallest pivot, relative to its row. Errors in the row grow by its inverse.
	leastPivot = 1e-3
	// maxUpdates is the most entries that the substitution of an implied free column may change. Empirical.
	maxUpdates = 2000
	// extraFill is the growth in nonzeros that it is worth to be rid of a row and a continuous column. Empirical.
	extraFill = 8
	// recordsPerEntry limits the memory of postsolve, where a long row could be stored once for each of its columns.
	recordsPerEntry = 10
)

// canPivot reports whether e's row may define its column.
func (s *presolver) canPivot(e *entry) bool {
	c := &s.columns[e.column]
	return c.isMovable() && math.Abs(e.value) >= leastPivot*s.rows[e.row].largest &&
		len(s.terms) <= recordsPerEntry*s.nonzeros && (!c.integer || s.isIntegralIn(e))
}

// removeSlack moves a singleton column into the bounds of its row. It needs an equation to pass on a cost.
func (s *presolver) removeSlack(e *entry) {
	r, c := &s.rows[e.row], &s.columns[e.column]
	if c.cost != 0 && !r.isEquation() || !s.canPivot(e) {
		return
	}
	s.substituteInObjective(e)
	s.record(e)
	for _, d := range bothSides {
		r.limit[d] = sumOrInfinity(r.limit[d], math.Abs(e.value)*c.limit[e.toward(d).opposite()])
	}
	s.setValue(e, 0)
	s.removeColumn(e.column)
	for _, other := range s.row(e.row) {
		s.columnQueue.push(other.column)
	}
}

func sumOrInfinity(a, b float64) float64 {
	if a == inf || b == inf {
		return inf
	}
	return sumOrZero(a, b)
}

// substituteDoubleton removes a column of an equation of two. Its bounds pass to the other through the row that is left.
func (s *presolver) substituteDoubleton(i int32) {
	entries := s.row(i)
	first, second := entries[0], entries[1]
	if s.columns[second.column].size < s.columns[first.column].size {
		first, second = second, first
	}
	for _, pivot := range [2]*entry{first, second} {
		if s.canPivot(pivot) {
			s.substituteInRows(pivot)
			s.removeSlack(pivot)
			return
		}
	}
}

// substituteColumns removes each implied free column that an equation defines with little fill.
func (s *presolver) substituteColumns() {
	for j := range int32(len(s.columns)) {
		if !s.columns[j].isMovable() || s.stopped() {
			continue
		}
		s.bindOnlyLock(j)
		if !s.isBoundImplied(j, lower) || !s.isBoundImplied(j, upper) {
			continue
		}
		if pivot := s.choosePivot(j); pivot != nil && s.keepsSparse(pivot) {
			s.substituteInRows(pivot)
			s.substituteInObjective(pivot)
			s.record(pivot)
			s.removeRow(pivot.row)
			s.removeColumn(j)
		}
	}
}

// choosePivot returns the entry of column j in the shortest equation that may define it, or nil.
func (s *presolver) choosePivot(j int32) (pivot *entry) {
	for _, e := range s.column(j) {
		r := &s.rows[e.row]
		if r.isEquation() && (pivot == nil || r.size < s.rows[pivot.row].size) && s.canPivot(e) {
			pivot = e
		}
	}
	return pivot
}

// keepsSparse reports whether a substitution fills in hardly more entries than go with its row and column.
func (s *presolver) keepsSparse(pivot *entry) bool {
	length, height := int(s.rows[pivot.row].size), int(s.columns[pivot.column].size)
	allowed, updates := length+height-1, (length-1)*(height-1)
	if !s.columns[pivot.column].integer && !s.hasVariableBound(pivot.column) {
		allowed += extraFill
	}
	if updates <= allowed || updates > maxUpdates {
		return updates <= allowed
	}
	for _, target := range s.column(pivot.column) {
		if target == pivot {
			continue
		}
		for _, e := range s.row(pivot.row) {
			if s.find(target.row, e.column) == nil {
				allowed--
			}
		}
		if allowed < 0 {
			return false
		}
	}
	return true
}

// hasVariableBound reports whether column j shares a row with just an integer column. Probing and cuts thrive on those.
func (m *matrix) hasVariableBound(j int32) bool {
	return slices.ContainsFunc(m.column(j), func(e *entry) bool { return m.rows[e.row].size == 2 && m.rows[e.row].continuous == 1 })
}

// substituteInRows clears the rest of the pivot's column with multiples of its equation.
func (s *presolver) substituteInRows(pivot *entry) {
	for _, target := range s.column(pivot.column) {
		if target == pivot {
			continue
		}
		factor := -target.value / pivot.value
		s.setValue(target, 0)
		s.rows[target.row].shift(factor * s.rows[pivot.row].limit[upper])
		for _, e := range s.row(pivot.row) {
			if e != pivot {
				s.addToEntry(target.row, e.column, factor*e.value)
			}
		}
	}
}

func (m *matrix) addToEntry(i, j int32, delta float64) {
	if e := m.find(i, j); e != nil {
		m.setValue(e, sumOrZero(e.value, delta))
	} else {
		m.insert(i, j, delta)
	}
}

// substituteInObjective clears the cost of the pivot's column with a multiple of its equation.
func (s *presolver) substituteInObjective(pivot *entry) {
	factor := -s.columns[pivot.column].cost / pivot.value
	if factor == 0 {
		return
	}
	s.constant -= factor * s.rows[pivot.row].limit[upper]
	for _, e := range s.row(pivot.row) {
		s.columns[e.column].cost = sumOrZero(s.columns[e.column].cost, factor*e.value)
		s.columnQueue.push(e.column)
	}
	s.columns[pivot.column].cost = 0
}
