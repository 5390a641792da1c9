package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

const (
	// leastExcess is the least violation that a row must allow for its coefficients to be cut down to it.
	// Otherwise rescaling would make a constraint out of what was within the tolerance.
	leastExcess = 100 * mip.Tolerance
	// leastCut is the share that a coefficient must lose for the change to be made. Empirical.
	leastCut = 1e-3
)

// tightenCoefficients cuts the integer coefficients of an inequality down to its greatest violation:
// one step from its bound, such a column makes the row redundant either way.
func (s *presolver) tightenCoefficients(i int32) {
	r := &s.rows[i]
	d, ok := r.onlySide()
	if !ok {
		return
	}
	excess := r.excess(d)
	if excess >= (1-leastCut)*r.largest || excess < leastExcess || r.least[d.opposite()].noise() > mip.Tolerance/4 {
		return
	}
	before, excess := s.changes, s.exactExcess(i, d)
	for _, e := range s.row(i) {
		if s.columns[e.column].integer && excess < (1-leastCut)*math.Abs(e.value) {
			s.setValue(e, math.Copysign(excess, e.value))
			s.changes++
		}
	}
	if s.changes > before {
		s.measure(i) // the new side from the new sum, in which no big M cancels
		r.limit[d] = sumOrZero(-r.least[d.opposite()].finite, -excess)
	}
}

// exactExcess is excess with Knuth's error-free sums. The rounding error of a big M that cancels would otherwise pass into the new coefficients.
func (s *presolver) exactExcess(i int32, d side) float64 {
	sum, lost := -s.rows[i].limit[d], 0.0
	for _, e := range s.row(i) {
		sum, lost = dense.AddExactly(sum, lost, float64(math.Abs(e.value)*s.columns[e.column].limit[e.toward(d)]))
	}
	return sum + lost
}

// rescale brings a row that has been edited back to the size that Scale gives to rows.
func (s *presolver) rescale(i int32) {
	// maxMagnification keeps the rounding errors in a row, which grow with it, below the tolerance.
	const maxMagnification = 12
	r := &s.rows[i]
	if !r.edited || r.size < 2 {
		return
	}
	var sizes spread
	for _, e := range s.row(i) {
		sizes.add(e.value)
	}
	exponent := min(sizes.rowExponent(r.limit), maxMagnification-int(r.magnified))
	r.edited = false
	if exponent == 0 {
		return
	}
	factor := math.Ldexp(1, exponent)
	for _, e := range s.row(i) {
		e.value *= factor
	}
	r.limit, r.magnified = limits{factor * r.limit[upper], factor * r.limit[lower]}, r.magnified+int16(exponent)
}
