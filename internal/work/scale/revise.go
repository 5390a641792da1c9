package scale

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Revised returns the scaling in which the variables of Q and F, and the objective,
// have the given sizes as their units. These are in the terms of s; a size of 0 is unknown.
func (s *Scaling) Revised(p *model.Model, sizes []float64, objective float64) *Scaling {
	m, n := p.Size()
	r := None(p)
	for j, curved := range p.Curved() {
		if curved {
			r.unit[j] = s.unit[j]
		}
		if curved && sizes != nil && sizes[j] > 0 {
			r.unit[j] *= nearestPower(sizes[j])
		}
	}
	r.objective, r.fitted = s.objective/nearestPower(cmp.Or(objective, 1)), true
	r.matrix = scaled(p.A, ones(m), r.unit[:n], 1)
	r.balanceRest(p, never)
	return r
}

// Inverse returns the scaling of q, a model that s has scaled, in which its nonlinear variables have their first units again.
func (s *Scaling) Inverse(q *model.Model) *Scaling {
	sizes := make([]float64, len(q.Cost))
	for j := range sizes {
		sizes[j] = 1 / s.unit[j]
	}
	return None(q).Revised(q, sizes, 0)
}

// Moderate limits the sizes that the objective suggests for the columns of q, a model
// that s has scaled, to those that its rows can bear. A larger unit loosens the
// feasibility tolerance, and a term far below the others of its row passes for
// rounding error. Shares holds the sizes that the rows' present terms suggest.
func (s *Scaling) Moderate(q *model.Model, sizes, shares []float64) {
	const greatestRise = 16
	// A term must be this share of the largest in some row, and that in every row unless it was less as given.
	const leastInSome, leastInAll = 1e-3, 1e-5
	largest := make([]float64, q.A.Rows)
	for j, curved := range q.Curved() {
		rows, values := q.A.Column(j)
		if len(rows) > 0 {
			sizes[j] = min(sizes[j], greatestRise*max(1/s.unit[j], shares[j]))
		}
		for k := 0; k < len(rows) && curved; k++ {
			largest[rows[k]] = max(largest[rows[k]], math.Abs(values[k])*cmp.Or(sizes[j], 1))
		}
	}
	for j, size := range sizes {
		rows, values := q.A.Column(j)
		var matching extent // the sizes at which it would match the largest term of a row
		for k, i := range rows {
			matching.include(largest[i] / math.Abs(values[k]))
		}
		if size > 0 && len(rows) > 0 {
			sizes[j] = max(size, leastInSome*matching.least, min(1/s.unit[j], leastInAll*matching.greatest))
			sizes[j] = max(sizes[j], 1/(greatestFactor*s.unit[j])) // the factors of its rows could follow no further
		}
	}
}
