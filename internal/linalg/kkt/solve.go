package kkt

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// SolveOnce solves the regularized equations, which is a fixed symmetric
// operator. p and r have n+m entries, y and t have m; t may be nil for zero and y
// nil if not wanted. p may be r.
func (s *System) SolveOnce(p, y, r, t []float64) {
	p = p[:s.n+s.m]
	if !s.valid {
		clear(p)
		clear(y)
		return
	}
	for k, j := range s.kept {
		if s.b[s.m+k] = r[j]; held(s.curvature[j]) {
			s.b[s.m+k] = 0
		}
	}
	multiplyEntries(p, s.inverse, r)
	w := s.b[:s.m] // becomes −y
	copy(w, p[s.n:])
	if t != nil {
		dense.Axpy(1, t[:s.m], w)
	}
	subtractDots(w, s.byRow, p)
	s.block.addMul(w, -1, p)

	s.factors.Solve(s.b)

	subtractScaled(p[:s.n], s.inverse, s.byRow, w)
	s.block.eachDot(w, func(j int32, dot float64) { p[j] -= s.inverse[j] * dot })
	for k, j := range s.kept {
		p[j] = s.b[s.m+k]
	}
	for i, d := range s.inverse[s.n:] {
		p[s.n+i] += d * w[i]
	}
	if y != nil {
		dense.Scale(-1, y[:copy(y, w)])
	}
	s.correct(p, y)
}

// multiplyEntries sets p to diag(d)·r, and to zero where d is, whatever r holds.
//
//go:noinline
func multiplyEntries(p, d, r []float64) {
	p, r = p[:len(d)], r[:len(d)]
	for j, dj := range d {
		bits := math.Float64bits(dj * r[j])
		if math.Float64bits(dj)<<1 == 0 {
			bits = 0
		}
		p[j] = math.Float64frombits(bits)
	}
}

// subtractDots subtracts Aᵀx from y.
//
//go:noinline
func subtractDots(y []float64, a *sparse.Matrix, x []float64) {
	ends, index, value := a.Start[1:][:len(y)], a.Index, a.Value[:len(a.Index)]
	q := 0
	for j, sum := range y {
		for end := int(ends[j]); q < end; q++ {
			sum -= value[q] * x[index[q]]
		}
		y[j] = sum
	}
}

// subtractScaled subtracts diag(d)·Ax from y.
//
//go:noinline
func subtractScaled(y, d []float64, a *sparse.Matrix, x []float64) {
	ends, index, value := a.Start[1:][:len(x)], a.Index, a.Value[:len(a.Index)]
	d = d[:len(y)]
	q := 0
	for i, xi := range x {
		for end := int(ends[i]); q < end; q++ {
			j := index[q]
			y[j] -= d[j] * value[q] * xi
		}
	}
}

// multiply sets r and t to the left-hand sides of the equations at p and y, with
// zero for the equations that are dropped. p must be zero where it is held.
func (s *System) multiply(r, t, p, y []float64) {
	n, m := s.n, s.m
	for j, c := range s.curvature {
		r[j] = c * p[j]
	}
	dense.Axpy(1, y[:m], r[n:n+m])
	u, product := s.b, s.product
	dense.Scale(-1, u[:copy(u, y[:m])])
	for k, j := range s.kept {
		u[m+k] = p[j]
	}
	lower := s.reduced.lower
	addBothWays(product, product[m:], lower.Start[m:], lower, u, u[m:])
	addBothWays(r[:n], product[:m], s.byRow.Start, s.byRow, p, u)
	s.block.addMul(product[:m], 1, p)
	s.block.eachDot(u[:m], func(j int32, dot float64) { r[j] += dot })
	for k, j := range s.kept {
		r[j] += product[m+k]
	}
	copy(t, product[:m])
	dense.Axpy(-1, p[n:n+m], t[:m])
	clear(product)
	for j, c := range s.curvature {
		if held(c) {
			r[j] = 0
		}
	}
	s.multiplyTerms(r, p)
}

// addBothWays adds C·byColumn to rows and Cᵀ·byRow to columns, where C is the columns of a that begin at start.
//
//go:noinline
func addBothWays(rows, columns []float64, start []int32, a *sparse.Matrix, byRow, byColumn []float64) {
	index, value, q := a.Index, a.Value[:len(a.Index)], int(start[0])
	byRow = byRow[:len(rows)]
	for j, end := range start[1:] {
		sum, factor := 0.0, byColumn[j]
		for ; q < int(end); q++ {
			i, v := index[q], value[q]
			sum += v * byRow[i]
			rows[i] += v * factor
		}
		columns[j] += sum
	}
}
