package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// What a derived bound must be like to be kept. All are empirical.
const (
	largestBound = 1e7  // beyond it, a bound costs the simplex method digits and tells it nothing
	leastShare   = 0.05 // of a wide range, so that rows cannot pass ever smaller gains around
	narrowRange  = 1000 // of an integer column, in which any gain counts
	// leastWidth is the least gain of a continuous column, and the least range that is left to one that is not fixed.
	leastWidth = 1000 * mip.Tolerance
)

// turnIntoBounds removes a singleton row that can hold.
func (s *presolver) turnIntoBounds(i int32) {
	e := s.row(i)[0]
	c, size := &s.columns[e.column], math.Abs(e.value)
	for _, d := range bothSides {
		limit := s.rows[i].limit[e.toward(d)] / size
		if c.integer {
			// An entry that is only what a cancellation has left must not decide.
			limit = math.Floor(limit + max(mip.Tolerance/max(1, size), 10*negligible/size) + summationError*math.Abs(limit))
			// Within the row's tolerance, the column may stay where its other bound holds it.
			if limit < -c.limit[d.opposite()] && -c.limit[d.opposite()]*size > s.rows[i].limit[e.toward(d)]+mip.Tolerance {
				s.infeasible = true
			}
		}
		s.impose(e.column, d, limit)
	}
	s.removeRow(i)
}

// impose tightens a bound of column j, but not past the other one.
func (s *presolver) impose(j int32, d side, limit float64) {
	c := &s.columns[j]
	if limit = max(limit, -c.limit[d.opposite()]); limit < c.limit[d] {
		s.setLimit(j, d, limit)
	}
}

// tightenBounds gives each column of row i at most the room that the others leave.
// In a forcing row that is none.
func (s *presolver) tightenBounds(i int32) {
	r := &s.rows[i]
	for _, d := range bothSides {
		if r.limit[d] == inf || r.least[d].infinite > 1 {
			continue
		}
		room := r.limit[d] - r.least[d].finite
		for _, e := range s.row(i) {
			if width := s.columns[e.column].limit.width(); width >= vast || math.Abs(e.value)*width > room {
				s.tightenBound(e, e.toward(d))
			}
		}
	}
}

// tightenBound bounds side d of e's column by its row.
func (s *presolver) tightenBound(e *entry, d side) {
	limit, noise := s.impliedLimit(e, d)
	c, tolerance := &s.columns[e.column], mip.Tolerance/math.Abs(e.value)
	switch {
	case limit+noise+tolerance < -c.limit[d.opposite()]:
		s.infeasible = true
	case c.integer:
		s.offer(e.column, d, math.Floor(limit+noise+tolerance))
	case noise <= 10*negligible:
		s.offer(e.column, d, limit)
	}
}

// offer imposes a valid bound if it is worth having. It must be whole for an integer column.
func (s *presolver) offer(j int32, d side, limit float64) {
	c := &s.columns[j]
	switch left := limit + c.limit[d.opposite()]; {
	case limit >= c.limit[d]:
	case left <= negligible:
		s.fixAt(j, d.opposite())
	case math.Abs(limit) > largestBound:
	case c.integer && c.limit.width() <= narrowRange,
		(c.integer || s.boundsContinuous && left >= leastWidth) && c.gainsMuch(d, limit):
		s.setLimit(j, d, limit)
	}
}

// gainsMuch reports whether a new limit on side d takes a fair share off the column's range.
func (c *column) gainsMuch(d side, limit float64) bool {
	width := c.limit.width()
	if width == inf {
		width = math.Abs(c.limit[d])
	}
	return c.limit[d]-limit >= max(leastShare*width, leastWidth)
}

// startBoundingContinuous lets continuous columns take derived bounds, which coefficient tightening and cuts need.
func (s *presolver) startBoundingContinuous() {
	s.boundsContinuous = true
	for i := range s.rows {
		if s.rows[i].continuous > 0 {
			s.rowQueue.push(int32(i))
		}
	}
	s.settle()
	s.strengthenDualBounds()
}

// removeFixed moves a fixed column to the rows' bounds. One that is protected stays, without entries.
func (s *presolver) removeFixed(j int32) {
	c := &s.columns[j]
	value := c.limit.bound(upper)
	for _, e := range s.column(j) {
		s.rows[e.row].shift(-e.value * value)
		s.setValue(e, 0)
	}
	if !c.protected {
		s.values[j] = value
		s.constant += c.cost * value
		s.removeColumn(j)
	}
}
