package simplex

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/lu"
)

// pivotRow is a row of B⁻¹Ā. While such rows are dense it has no pattern, since
// plain passes over all variables are then quicker than keeping one.
type pivotRow struct {
	*lu.Vector
	isDense bool

	// reach is a running mean of the nonzeros that one row of A contributes.
	reach float64
	age   int // of that figure, in rows
}

const (
	denseRowShare = 0.15 // of nonzeros, from which the pattern does not pay; empirical
	recountRows   = 16   // so often a dense row is given a pattern, to count it
)

// compute sets the row to Āᵀrho outside the basis.
func (r *pivotRow) compute(b *basis.Basis, rho *lu.Vector) {
	rows := float64(len(rho.Pattern))
	if r.age++; r.age < recountRows && rows*r.reach > denseRowShare*float64(len(r.Values)) {
		r.isDense = true
		b.PriceDense(r.Values, rho)
		return
	}
	r.computeSparse(b, rho)
	r.reach += 0.3 * (float64(len(r.Pattern))/max(1, rows) - r.reach)
	r.age = 0
}

// computeSparse is compute for those who need the pattern.
func (r *pivotRow) computeSparse(b *basis.Basis, rho *lu.Vector) {
	if r.isDense {
		clear(r.Values)
		r.Pattern, r.isDense = r.Pattern[:0], false
	}
	b.Price(r.Vector, rho)
}

// subtractFrom takes step times the row from d.
func (r *pivotRow) subtractFrom(d []float64, step float64) {
	if r.isDense {
		dense.Axpy(-step, r.Values, d)
		return
	}
	alpha := r.Values
	for _, j := range r.Pattern {
		d[j] -= step * alpha[j]
	}
}
