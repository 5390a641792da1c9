package kkt

import (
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
	for j, d := range s.inverse {
		if d == 0 {
			p[j] = 0 // whatever r holds
		} else {
			p[j] = d * r[j]
		}
	}
	w := s.b[:s.m] // becomes −y
	copy(w, p[s.n:])
	if t != nil {
		dense.Axpy(1, t[:s.m], w)
	}
	subtractDots(w, s.byRow, p)

	s.factors.Solve(s.b)

	subtractScaledDots(p[:s.n], s.inverse, s.a, w)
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

// subtractDots subtracts Aᵀx from y.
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

// subtractScaledDots subtracts diag(d)·Aᵀx from y.
func subtractScaledDots(y, d []float64, a *sparse.Matrix, x []float64) {
	for j, dj := range d[:len(y)] {
		if dj != 0 {
			y[j] -= dj * a.ColumnDot(j, x)
		}
	}
}

// multiply sets r and t to the left-hand sides of the equations at p and y, with
// zero for the equations that are dropped. p must be zero where it is held.
func (s *System) multiply(r, t, p, y []float64) {
	n := s.n
	for i, c := range s.curvature[n:] {
		if t[i], r[n+i] = -p[n+i], c*p[n+i]+y[i]; held(c) {
			r[n+i] = 0
		}
	}
	for j, c := range s.curvature[:n] {
		if held(c) {
			r[j] = 0
			continue
		}
		rows, values := s.a.Column(j)
		r[j] = c*p[j] - dotAndAdd(rows, values, y, p[j], t)
	}
	for k, j := range s.kept {
		columns, values := s.coupling.Column(k)
		sum, pj := r[j], p[j]
		for q, i := range columns {
			sum += values[q] * p[i]
			r[i] += values[q] * pj
		}
		if r[j] = sum; held(s.curvature[j]) {
			r[j] = 0
		}
	}
	s.multiplyTerms(r, p)
}

// dotAndAdd returns a column's product with y, and adds alpha times it to t.
func dotAndAdd(rows []int32, values, y []float64, alpha float64, t []float64) (dot float64) {
	values, t = values[:len(rows)], t[:len(y)]
	for k, i := range rows {
		dot += values[k] * y[i]
		t[i] += values[k] * alpha
	}
	return dot
}
