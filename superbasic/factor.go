package superbasic

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

const epsilon = 0x1p-52

// factor is a positive definite matrix as LDLᵀ, with L unit lower triangular.
type factor struct {
	// columns[j] is column j of L at full length; only its entries below j count.
	columns [][]float64
	d       []float64

	v, w, t []float64 // scratch
}

func (f *factor) size() int { return len(f.d) }

// below returns the part of L's column j under the diagonal.
func (f *factor) below(j int) []float64 { return f.columns[j][j+1:] }

// resize changes the order to s, reusing the storage of earlier sizes.
func (f *factor) resize(s int) {
	if f.columns == nil && s > 0 {
		f.reserve()
	}
	f.columns = slices.Grow(f.columns[:0], s)[:s]
	for j, column := range f.columns {
		f.columns[j] = resized(column, s)
	}
	f.d, f.v, f.w, f.t = resized(f.d, s), resized(f.v, s), resized(f.w, s), resized(f.t, s+1)
}

// reserve makes room for a small matrix in two allocations.
func (f *factor) reserve() {
	const order = 6
	slab := make([]float64, (order+4)*order+1)
	f.columns = make([][]float64, order)
	for j := range f.columns {
		f.columns[j] = reuse.Carve(&slab, order)
	}
	f.d, f.v, f.w = reuse.Carve(&slab, order), reuse.Carve(&slab, order), reuse.Carve(&slab, order)
	f.t = slab
}

// resized keeps the entries of x that fit; any new ones are unspecified.
func resized(x []float64, n int) []float64 {
	return slices.Grow(x, max(0, n-len(x)))[:n]
}

// reset sets the matrix to scale·I of order s.
func (f *factor) reset(s int, scale float64) {
	f.resize(s)
	for j := range s {
		clear(f.columns[j])
		f.d[j] = scale
	}
}

// solveL overwrites x with L⁻¹x.
func (f *factor) solveL(x []float64) {
	for j := range x {
		if x[j] != 0 {
			dense.Axpy(-x[j], f.below(j), x[j+1:])
		}
	}
}

// solve overwrites x with (LDLᵀ)⁻¹x.
func (f *factor) solve(x []float64) {
	f.solveL(x)
	for j := len(x) - 1; j >= 0; j-- {
		x[j] = x[j]/f.d[j] - dense.Dot(f.below(j), x[j+1:])
	}
}

// mulL overwrites x with Lx.
func (f *factor) mulL(x []float64) {
	for j := len(x) - 1; j >= 0; j-- {
		dense.Axpy(x[j], f.below(j), x[j+1:])
	}
}

// mulLTranspose overwrites x with Lᵀx.
func (f *factor) mulLTranspose(x []float64) {
	for j := range x {
		x[j] += dense.Dot(f.below(j), x[j+1:])
	}
}

// mul overwrites x with LDLᵀx.
func (f *factor) mul(x []float64) {
	f.mulLTranspose(x)
	for j, d := range f.d {
		x[j] *= d
	}
	f.mulL(x)
}

// addRankOne adds σzzᵀ. If that would leave the matrix indefinite, it adds as much as it can.
func (f *factor) addRankOne(sigma float64, z []float64) {
	copy(f.v, z)
	f.solveL(f.v)
	ratio := 1.0
	for j, v := range f.v {
		ratio += sigma * v * v / f.d[j]
	}
	f.modify(sigma, max(ratio, epsilon), z, f.v)
}

// modify adds σzzᵀ, given v = L⁻¹z and the ratio of the new determinant to the
// old, which must be positive and is only used when σ < 0. The recurrences are
// those of Fletcher and Powell, "On the modification of LDLᵀ factorizations": all
// t have one sign, so D stays positive whatever the rounding.
func (f *factor) modify(sigma, ratio float64, z, v []float64) {
	s, t := f.size(), f.t
	if sigma > 0 {
		t[0] = 1 / sigma
		for j := range s {
			t[j+1] = t[j] + v[j]*v[j]/f.d[j]
		}
	} else {
		t[s] = ratio / sigma
		for j := s - 1; j >= 0; j-- {
			t[j] = t[j+1] - v[j]*v[j]/f.d[j]
		}
	}
	copy(f.w, z)
	for j := range s {
		beta := v[j] / (f.d[j] * t[j+1])
		f.d[j] *= t[j+1] / t[j]
		dense.RankOneSweep(f.below(j), f.w[j+1:], v[j], beta)
	}
}

// border adds a last row and column, and returns its pivot, which it stores as
// it is. A nil column is zero.
func (f *factor) border(column []float64, diagonal float64) float64 {
	s := f.size()
	f.resize(s + 1)
	for j := range s {
		f.columns[j][s] = 0
	}
	clear(f.v[copy(f.v, column):])
	f.solveL(f.v)
	for j, v := range f.v[:s] {
		f.columns[j][s] = v / f.d[j]
		diagonal -= v * v / f.d[j]
	}
	f.d[s] = diagonal
	return diagonal
}

// eliminate removes variable k by the substitution x[k] = Σ v[j]·x[j] over the
// others, or x[k] = 0 if v is nil. With R = D^½Lᵀ that adds a rank-one term to R
// less its column k, and plane rotations make it triangular again (Murtagh and
// Saunders, "Large-scale linearly constrained optimization").
func (f *factor) eliminate(k int, v []float64) {
	s, first := f.size(), k
	if v != nil {
		first = 0
	}
	r, u := f.columns, f.v
	for i := range s {
		if i >= first {
			if r[i][i] = 1; i > 0 {
				r[i][i-1] = 0
			}
			dense.Scale(math.Sqrt(f.d[i]), r[i][i:])
		}
		u[i] = r[i][k]
		from := max(k, i-2)
		copy(r[i][from:], r[i][from+1:])
		r[i] = r[i][:s-1]
	}
	if v != nil {
		for i := k; i > 0; i-- {
			u[i-1] = rotate(r[i-1][i-1:], r[i][i-1:], u[i-1], u[i])
		}
		dense.Axpy(u[0], v, r[0])
	}
	for i := first; i < s-1; i++ {
		pivot := rotate(r[i][i:], r[i+1][i:], r[i][i], r[i+1][i])
		pivot = max(pivot, epsilon*dense.NormInf(r[i][i:]), 1e-150)
		dense.Scale(1/pivot, r[i][i:])
		f.d[i] = pivot * pivot
	}
	f.resize(s - 1)
}

// rotate applies to x and y the rotation that takes (a, b) to (r, 0), and returns r ≥ 0.
func rotate(x, y []float64, a, b float64) float64 {
	r := math.Hypot(a, b)
	if r > 0 {
		dense.Rotate(x, y, a/r, b/r)
	}
	return r
}
