package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// limitedMemory is a BFGS matrix of the latest few steps, unrolled to a diagonal and two
// rank-one terms for each (Nocedal and Wright, "Numerical Optimization", section 7.2).
type limitedMemory struct {
	columns  []int32
	diagonal []float64
	terms    []rankOne // those beyond the pairs are zero

	weight float64 // of the objective, in the function that the pairs are of
	pairs  []pair  // the oldest first
}

// pair is a step with the change of the gradient along it.
type pair struct{ s, y []float64 }

func newLimitedMemory(columns []int32) limitedMemory {
	// Each term is a dense row of the subproblem, so there are fewer of the longer ones.
	const entries, leastPairs, mostPairs = 2000, 6, 20
	m := limitedMemory{columns: columns, diagonal: make([]float64, len(columns)), weight: math.NaN()}
	for k := 0; len(columns) > 0 && k < max(leastPairs, min(mostPairs, entries/len(columns))); k++ {
		m.terms = append(m.terms, rankOne{-1, make([]float64, len(columns))}, rankOne{1, make([]float64, len(columns))})
	}
	return m
}

// serve begins anew with weight·I, unless the objective already has that weight.
func (m *limitedMemory) serve(weight float64) {
	if weight == m.weight {
		return
	}
	m.weight, m.pairs = weight, nil
	for k := range m.diagonal {
		m.diagonal[k] = weight
	}
	m.unroll()
}

// mul sets bs to the product of s with the diagonal and the first count terms.
func (m *limitedMemory) mul(bs, s []float64, count int) {
	for k, d := range m.diagonal {
		bs[k] = d * s[k]
	}
	for _, term := range m.terms[:count] {
		dense.Axpy(term.sign*dense.Dot(term.v, s), term.v, bs)
	}
}

// learn takes in a step, and the change of the gradient by column. Powell's damping keeps the matrix positive definite.
func (m *limitedMemory) learn(from, to, change []float64) {
	const damping = 0.2
	p := pair{dense.Gather(nil, to, m.columns), dense.Gather(nil, change, m.columns)}
	bs := dense.Gather(nil, from, m.columns)
	dense.Axpy(-1, bs, p.s)
	m.mul(bs, p.s, 2*len(m.pairs))
	sy, sBs := dense.Dot(p.s, p.y), dense.Dot(p.s, bs)
	if sy < damping*sBs {
		theta := (1 - damping) * sBs / (sBs - sy)
		dense.Scale(theta, p.y)
		dense.Axpy(1-theta, bs, p.y)
		sy = damping * sBs
	}
	if !(sy > 0) || math.IsInf(1/sy, 0) {
		return
	}
	if m.pairs = append(m.pairs, p); 2*len(m.pairs) > len(m.terms) {
		m.pairs = m.pairs[1:]
	}
	ss := 0.0
	for k, j := range m.columns {
		m.diagonal[k] = 1 / (size(to[j]) * size(to[j]))
		ss += m.diagonal[k] * p.s[k] * p.s[k]
	}
	dense.Scale(sy/ss, m.diagonal)
	m.unroll()
}

// unroll sets the terms −(Bs)(Bs)ᵀ/sᵀBs and yyᵀ/sᵀy of each pair.
func (m *limitedMemory) unroll() {
	for _, term := range m.terms {
		clear(term.v)
	}
	for k, p := range m.pairs {
		taken, added := m.terms[2*k].v, m.terms[2*k+1].v
		m.mul(taken, p.s, 2*k)
		sBs := dense.Dot(p.s, taken)
		if !(sBs > 0) {
			clear(taken)
			continue
		}
		dense.Scale(1/math.Sqrt(sBs), taken)
		dense.Axpy(1/math.Sqrt(dense.Dot(p.s, p.y)), p.y, added)
	}
}
