package tighten

import "math"

// locks counts the rows that may stop column j on its way to side d, up to two, and returns the entry of the first.
func (m *matrix) locks(j int32, d side) (count int, first *entry) {
	for _, e := range m.columns[j].entries {
		m.work++
		if e.value == 0 || !m.isLocked(e, d) {
			continue
		}
		if first != nil {
			return 2, first
		}
		count, first = 1, e
	}
	return count, first
}

// fixByLocks sends a column to a side if neither its cost nor a row is against that. If the
// objective falls without end that way, the column stays, for the solver to tell unbounded from infeasible.
func (s *presolver) fixByLocks(j int32) {
	c := &s.columns[j]
	for _, d := range [2]side{lower, upper} {
		if c.costToward(d) > 0 {
			continue
		}
		if count, _ := s.locks(j, d); count > 0 {
			continue
		}
		switch {
		case c.cost == 0 && c.size == 0:
			s.values[j] = c.nearestToZero()
			s.removeColumn(j)
		case c.limit[d] < inf && (c.cost != 0 || c.limit[d] < largestBound):
			s.fixAt(j, d)
		case c.cost == 0 && c.limit[d] == inf:
			s.removeWithRows(j)
		default:
			continue
		}
		return
	}
}

func (c *column) nearestToZero() float64 {
	return min(max(0, c.limit.bound(lower)), c.limit.bound(upper))
}

// removeWithRows removes a column that can satisfy all its rows at no cost, by going far enough.
func (s *presolver) removeWithRows(j int32) {
	for _, e := range s.column(j) {
		s.record(e)
		s.removeRow(e.row)
	}
	s.removeColumn(j)
}

// strengthenDualBounds keeps each column from going further, at a cost, than any of its rows can need.
func (s *presolver) strengthenDualBounds() {
	for j := range int32(len(s.columns)) {
		c := &s.columns[j]
		for _, d := range bothSides {
			if c.isMovable() && c.costToward(d) >= 0 && !s.stopped() {
				s.strengthenDualBound(j, d)
			}
		}
	}
}

func (s *presolver) strengthenDualBound(j int32, d side) {
	c, needed := &s.columns[j], -inf
	for _, e := range s.columns[j].live() {
		s.work++
		if s.isLocked(e, d.opposite()) {
			needed = max(needed, s.sufficientLimit(e, d))
		}
		if needed >= c.limit[d] {
			return
		}
	}
	if c.integer {
		needed = math.Ceil(needed - negligible)
	}
	if needed > -inf {
		s.offer(j, d, needed)
	}
}

// sufficientLimit returns how far e's column must go to side d for the row to hold on the side
// that this relieves, wherever the other columns are. It is +∞ if that is not known accurately.
func (m *matrix) sufficientLimit(e *entry, d side) float64 {
	r, toward, size := &m.rows[e.row], e.toward(d), math.Abs(e.value)
	if r.least[toward].noise() > negligible*min(1, size) {
		return inf
	}
	return (-m.leastWithout(e, toward) - r.limit[toward.opposite()]) / size
}

// bindOnlyLock makes an equation of the one row that stops column j on the way that its cost favours.
func (s *presolver) bindOnlyLock(j int32) {
	c := &s.columns[j]
	for _, d := range bothSides {
		if c.costToward(d) > 0 {
			continue
		}
		count, e := s.locks(j, d)
		if count != 1 {
			continue
		}
		// Unless the column then goes, an equation would only keep the row from being tightened.
		r := &s.rows[e.row]
		if r.isEquation() || c.size > 1 && r.size > 2 || !s.impliesBound(e, d) || !s.canPivot(e) {
			continue
		}
		if binding := e.toward(d); math.Abs(r.limit[binding]) < largestBound {
			s.setSide(e.row, binding.opposite(), -r.limit[binding])
		}
	}
}
