package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// maxMultiple is the largest quotient that is tested for being whole. Beyond it roundoff could pass for that.
const maxMultiple = 1e7

// isMultiple reports whether a is a whole multiple of b, but for rounding.
func isMultiple(a, b float64) bool {
	q := math.Abs(a / b)
	return q <= maxMultiple && mip.Fraction(q) <= min(roundoff*max(1, q), negligible)
}

// roundSides rounds the bounds of a row of integers to multiples of its coefficients' common divisor.
func (s *presolver) roundSides(i int32) {
	r := &s.rows[i]
	if r.continuous > 0 {
		return
	}
	divisor := commonDivisor(s.row(i), r.largest/maxMultiple)
	if divisor == 0 {
		return
	}
	for _, d := range bothSides {
		rounded := divisor * math.Floor((r.limit[d]+mip.Tolerance)/divisor)
		if math.Abs(rounded) < divisor*maxMultiple && rounded < r.limit[d]-negligible {
			s.setSide(i, d, rounded)
		}
	}
	s.uncross(&r.limit)
}

// commonDivisor returns the greatest number of which all values are multiples, or 0 if none is above least.
func commonDivisor(entries []*entry, least float64) float64 {
	first := math.Abs(entries[0].value)
	divisor := first
	for _, e := range entries[1:] {
		if size := math.Abs(e.value); size != divisor && !isMultiple(size, divisor) {
			// The quotient takes out the error that Euclid's algorithm has gathered.
			divisor = first / math.Round(first/euclid(size, divisor, least))
			if !(divisor > least) {
				return 0
			}
		}
	}
	for _, e := range entries {
		if math.Abs(e.value) != divisor && !isMultiple(e.value, divisor) {
			return 0
		}
	}
	return divisor
}

// euclid returns the greatest common divisor of a and b, with remainders up to least taken for 0.
func euclid(a, b, least float64) float64 {
	for b > least {
		a, b = b, math.Abs(a-b*math.RoundToEven(a/b))
	}
	return a
}

// isIntegralIn reports whether e's column is whole wherever its row is at a bound and the other integers are whole.
func (m *matrix) isIntegralIn(e *entry) bool {
	r := &m.rows[e.row]
	if r.continuous > 1 || r.continuous == 1 && m.columns[e.column].integer {
		return false
	}
	for _, limit := range r.limit {
		if limit < inf && !isMultiple(limit, e.value) {
			return false
		}
	}
	for _, other := range r.entries {
		m.work++
		if other.value != 0 && (math.Abs(other.value) < math.Abs(e.value)/2 || !isMultiple(other.value, e.value)) {
			return false
		}
	}
	return true
}

// markImpliedIntegers makes those continuous columns integer that are whole at some optimum anyway.
func (s *presolver) markImpliedIntegers() {
	for j := range int32(len(s.columns)) {
		c := &s.columns[j]
		if c.integer || !c.isMovable() || s.stopped() || !s.isImpliedInteger(j) {
			continue
		}
		c.integer = true
		for _, e := range s.column(j) {
			s.rows[e.row].continuous--
			s.rowQueue.push(e.row)
		}
		for _, d := range bothSides {
			s.setLimit(j, d, math.Floor(c.limit[d]+mip.Tolerance))
		}
		s.uncross(&c.limit)
	}
}

// isImpliedInteger reports whether an equation makes column j whole, or whatever can stop it does so at a whole number.
func (s *presolver) isImpliedInteger(j int32) bool {
	everywhere := true
	for _, limit := range s.columns[j].limit {
		everywhere = everywhere && limit == math.Floor(limit)
	}
	for _, e := range s.column(j) {
		if !s.rows[e.row].isEquation() {
			everywhere = everywhere && s.isIntegralIn(e)
		} else if s.isIntegralIn(e) {
			return true
		} else {
			everywhere = false
		}
	}
	return everywhere && s.columns[j].size > 0
}
