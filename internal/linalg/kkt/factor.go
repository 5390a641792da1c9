package kkt

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// The factors are those of a slightly changed matrix. Each change is relative to
// the entries that it protects, and is no larger than the order of elimination
// makes necessary; refinement takes it out again.
const (
	// flatCurvature, times the typical curvature, stands in for none at all.
	flatCurvature = 1e-9
	// earlyRow bounds, by its inverse, the growth of a column's diagonal when one
	// of its rows is eliminated before it.
	earlyRow = 1e-9
	// rowShift and columnShift lift a pivot that cancels just clear of rounding.
	rowShift, columnShift = 1e-15, 1e-14
	// rounding is the relative error of a pivot's terms.
	rounding = 2e-16
)

// Factor factors the equations for theta and h, which has the pattern given to New
// or is nil for zero. H is h plus the terms. All are copied. It reports whether H + θ is positive
// semidefinite, to within rounding, on the null space of Ā. If it is halted it
// returns true, so as to end a search for a convex shift, and all solutions are zero.
func (s *System) Factor(h *sparse.Matrix, theta []float64, terms ...dense.RankOne) (convex bool) {
	s.count++
	s.corrections = s.corrections[:0]
	typical := s.load(h, theta)
	negative := s.invert(flatCurvature * typical)
	if s.valid = s.assembleRows(); !s.valid {
		return true
	}
	s.copyKept(h)
	s.assembleKept(typical)
	s.reduced.Indefinite = negative > 0
	pivots, finished := s.factors.Factor(&s.reduced.Values)
	s.valid = finished
	return !finished || max(0, negative+pivots-s.m)+s.addTerms(terms) <= 0
}

func held(curvature float64) bool { return curvature > math.MaxFloat64 }

// load copies the diagonal of H + θ, and returns the typical magnitude of H's diagonal, or of θ if
// that is zero. It is 1 if there is no H.
func (s *System) load(h *sparse.Matrix, theta []float64) (typical float64) {
	copy(s.curvature, theta[:s.n+s.m])
	if h == nil {
		return 1
	}
	var mean geometricMean
	for j, p := range s.diagonal {
		if p >= 0 && h.Value[p] != 0 && !held(theta[j]) {
			s.curvature[j] += h.Value[p]
			mean.include(h.Value[p])
		}
	}
	if mean.count == 0 {
		for _, c := range s.curvature {
			if c != 0 && !held(c) {
				mean.include(c)
			}
		}
	}
	return mean.value()
}

// geometricMean is a rough one of magnitudes: a float's bits are nearly linear in
// its logarithm.
type geometricMean struct{ bits, count float64 }

func (m *geometricMean) include(v float64) {
	m.bits += float64(int64(math.Float64bits(math.Abs(v))))
	m.count++
}

// value is 1 if nothing has been included.
func (m *geometricMean) value() float64 {
	if m.count == 0 {
		return 1
	}
	return math.Float64frombits(uint64(m.bits / m.count))
}

// invert sets D, and returns how many of its entries are negative.
func (s *System) invert(flat float64) (negative int) {
	for j, c := range s.curvature {
		switch {
		case j < s.n && s.node[j] >= 0:
		case c < -flat:
			negative++
			s.inverse[j] = 1 / c
		case c <= 0:
			s.inverse[j] = 1 / flat
		default:
			s.inverse[j] = 1 / c
		}
	}
	return negative
}

// assembleRows forms −ĀDĀᵀ, and leaves the magnitude of its diagonal's terms in
// noise. It returns false if halted.
func (s *System) assembleRows() bool {
	r, inverse := &s.reduced, s.inverse
	sumSquares(r.Diagonal[:s.m], r.Noise[:s.m], s.byRow, inverse)
	off := r.Off[:r.lower.Start[s.m]]
	if s.block == nil {
		clear(off)
	} else if !s.block.assemble(r, inverse, s.halted) {
		return false
	}
	for products := range slices.Chunk(r.products, pollProducts) {
		subtractProducts(off, products, inverse)
		if len(products) == pollProducts && s.halted() {
			return false
		}
	}
	return true
}

// sumSquares sets negated to the diagonal of −ĀDĀᵀ, and mass to that of Ā|D|Āᵀ. It is not inlined, so
// that its loop has the registers to itself. The same goes for the other kernels.
//
//go:noinline
func sumSquares(negated, mass []float64, byRow *sparse.Matrix, inverse []float64) {
	ends, index, value := byRow.Start[1:][:len(mass)], byRow.Index, byRow.Value[:len(byRow.Index)]
	q := 0
	for i, sum := range inverse[byRow.Rows:][:len(mass)] {
		size := math.Abs(sum)
		for end := int(ends[i]); q < end; q++ {
			term := value[q] * value[q] * inverse[index[q]]
			sum, size = sum+term, size+math.Abs(term)
		}
		negated[i], mass[i] = -sum, size
	}
}

//go:noinline
func subtractProducts(off []float64, products []product, inverse []float64) {
	for _, p := range products {
		off[p.to] -= p.value * inverse[p.column]
	}
}

// copyKept fills in the kept columns below the diagonal, with zeros for those that are held.
func (s *System) copyKept(h *sparse.Matrix) {
	lower, anyHeld := s.reduced.lower, false
	for k, j := range slices.Backward(s.kept) {
		nodes, values := lower.Column(s.m + k)
		if held(s.curvature[j]) {
			clear(values)
			anyHeld = true
			continue
		}
		_, entries := s.a.Column(int(j))
		coupling := values[copy(values, entries):]
		if h == nil {
			clear(coupling)
			continue
		}
		copy(coupling, h.Value[int(h.Start[j+1])-len(coupling):])
		for p := len(entries); anyHeld && p < len(nodes); p++ {
			if held(s.curvature[s.kept[int(nodes[p])-s.m]]) {
				values[p] = 0
			}
		}
	}
}

// assembleKept regularizes the diagonal.
func (s *System) assembleKept(typical float64) {
	r, place := &s.reduced, s.factors.Positions()
	mass, shift := r.Noise[:s.m], s.product
	for k, j := range s.kept {
		node, c := s.m+k, s.curvature[j]
		if held(c) {
			r.Diagonal[node] = 1
			continue
		}
		if c <= 0 && c >= -flatCurvature*typical {
			c = flatCurvature * typical
		}
		r.Diagonal[node] = c + columnShift*math.Abs(c)
		rows, entries := s.a.Column(int(j))
		early, late := 1/math.Abs(c), earlyRow/max(math.Abs(c), typical)
		for p, i := range rows {
			if v := entries[p]; place[node] < place[i] {
				mass[i] += v * v * early
			} else {
				shift[i] += v * v * late
			}
		}
	}
	for i := range mass {
		if mass[i] += shift[i]; mass[i] == 0 {
			mass[i], shift[i] = 1/typical, 1/typical // nothing in this row may move
		}
		r.Diagonal[i] -= shift[i] + rowShift*mass[i]
	}
	clear(shift[:s.m])
	s.setNoise()
}

// setNoise estimates the rounding error of each pivot, given the rows' masses.
func (s *System) setNoise() {
	r, place := &s.reduced, s.factors.Positions()
	mass := r.Noise[:s.m]
	for k, j := range s.kept {
		node := s.m + k
		terms := math.Abs(r.Diagonal[node])
		rows, values := r.lower.Column(node)
		for p, i := range rows[:s.a.Start[j+1]-s.a.Start[j]] {
			if place[i] < place[node] {
				terms += values[p] * values[p] / mass[i]
			}
		}
		r.Noise[node] = rounding * terms
	}
	for i := range mass {
		mass[i] *= -rounding
	}
}
