package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// residuals says how far an iterate is from optimal.
type residuals struct {
	primal, dual           float64 // largest residuals of the rows and of stationarity
	primalScale, dualScale float64 // what they are measured against
	mu                     float64 // mean of gap·z
	objective              float64 // the relative error of the objective that all of them imply
}

// error is the largest relative residual.
func (r residuals) error() float64 {
	return max(r.primal/r.primalScale, r.dual/r.dualScale, r.objective)
}

// setRows stores s − Ax, less the offset, in rows.
func (s *solver) setRows(rows, x []float64) {
	copy(rows, x[s.n:])
	s.p.A.AddMul(rows, -1, x)
	if s.offset != nil {
		dense.Axpy(-1, s.offset, rows)
	}
}

// setRowsAndCosts sets rows and d in one pass over A.
func (s *solver) setRowsAndCosts() {
	a, rows, y := s.p.A, s.rows, s.y[:len(s.rows)]
	copy(rows, s.x[s.n:])
	copy(s.d[s.n:], y)
	index, value, p := a.Index, a.Value[:len(a.Index)], 0
	for j, end := range a.Start[1:] {
		d, x := s.g[j], s.x[j]
		for ; p < int(end); p++ {
			i, v := index[p], value[p]
			d -= v * y[i]
			rows[i] -= v * x
		}
		s.d[j] = d
	}
	if s.offset != nil {
		dense.Axpy(-1, s.offset, rows)
	}
}

// isOnRows is rowTest.Holds for a measured iterate, whose residuals mostly decide without a pass over A.
func (s *solver) isOnRows() bool {
	if s.offset == nil {
		if s.rowTest.isNegligible(s.residual.primal) {
			return true
		}
		if holds, sure := s.rowTest.glance(s.x, s.rows, s.residual.primalScale); sure {
			return holds
		}
	}
	return s.rowTest.Holds(s.x)
}

// measure sets d, rows and residual from the iterate.
func (s *solver) measure() {
	// Large multipliers leave their rounding errors in the dual residual.
	const roundingShare = 1e-4
	b, dual := &s.sides, s.equations.r
	products := dense.Dot(b.Gap, b.Z)
	if s.staysOnRows() {
		s.shrinkOffset(products)
	}
	s.setRowsAndCosts()
	copy(dual, s.d)
	for k, j := range b.Variable {
		dual[j] -= b.Sign[k] * b.Z[k]
	}
	for _, j := range s.fixed {
		dual[j] = 0
	}
	if s.p.F != nil && s.h != nil {
		s.clearSteepResiduals(dual)
	}
	s.residual = residuals{
		primal: dense.NormInf(s.rows), primalScale: max(1, dense.NormInf(s.x)),
		dual: dense.NormInf(dual), dualScale: max(s.unit, dense.NormInf(s.g), roundingShare*dense.NormInf(s.y)),
		mu:        b.Mean(products),
		objective: (products + math.Abs(dense.Dot(s.y, s.rows))) / s.objectiveScale(),
	}
}

// shrinkOffset keeps what the offset is worth in the objective below Σ gap·z. Under large
// multipliers even a trace of a residual changes which bounds are active. Where the offset
// is all the room that the rows leave, its worth is part of that sum, and it stays.
func (s *solver) shrinkOffset(products float64) {
	const mostShrink = 1e-2 // in one step
	if worth := math.Abs(dense.Dot(s.y, s.offset)); worth > products {
		dense.Scale(max(mostShrink, products/worth), s.offset)
	}
}

// clearSteepResiduals clears the residuals that the slightest move would remove. Where the
// rows force a variable to a bound at which F is infinitely steep, they never fall.
func (s *solver) clearSteepResiduals(dual []float64) {
	const slightest = 1e-3 * negligibleGap
	for k, j := range s.sides.Variable {
		if s.sides.Gap[k] < slightest && int(j) < s.n && math.Abs(dual[j]) < slightest*s.h.At(int(j), int(j)) {
			dual[j] = 0
		}
	}
}

// huge is beyond the size of any solution of a scaled model.
const huge = 1e18

// diverged reports whether the iterate has run off, as it does when the model is
// infeasible or unbounded.
func (s *solver) diverged() bool {
	r := s.residual
	return !(r.primalScale < huge && dense.NormInf(s.y) < huge*max(s.unit, dense.NormInf(s.g)) && r.error() < math.MaxFloat64)
}
