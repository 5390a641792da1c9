// Package cone is the dense geometry of constraint normals: their span, the
// nearest point of the cone that they generate, and a direction into the
// interior of the cone that they bound.
package cone

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// dependent is the sine of the angle to a span below which a vector lies in it.
const dependent = 1e-12

// Span is the QR factorization of a changing list of independent vectors, its
// members. Each change costs O(n²).
type Span struct {
	q [][]float64 // n orthonormal vectors, of which the first len(r) span the members
	r [][]float64 // member j is Σ r[j][i]·q[i] over i ≤ j

	scratch []float64
}

// NewSpan returns the span of nothing in n dimensions.
func NewSpan(n int) *Span { return &Span{q: Identity(n), scratch: make([]float64, n)} }

// Identity returns the n unit vectors.
func Identity(n int) [][]float64 {
	vectors := Zeros(n, n)
	for i := range vectors {
		vectors[i][i] = 1
	}
	return vectors
}

// Zeros returns count zero vectors of length n, from one allocation.
func Zeros(count, n int) [][]float64 {
	vectors, entries := make([][]float64, count), make([]float64, count*n)
	for i := range vectors {
		vectors[i] = entries[i*n : (i+1)*n : (i+1)*n]
	}
	return vectors
}

// Coordinates returns the products of v with each of the vectors.
func Coordinates(vectors [][]float64, v []float64) []float64 {
	return CoordinatesTo(make([]float64, len(vectors)), vectors, v)
}

// CoordinatesTo is Coordinates in the storage of c, which must not be v.
func CoordinatesTo(c []float64, vectors [][]float64, v []float64) []float64 {
	c = c[:len(vectors)]
	for i, u := range vectors {
		c[i] = dense.Dot(u, v)
	}
	return c
}

// Combine returns Σ c[i]·vectors[i], of length n.
func Combine(n int, vectors [][]float64, c []float64) []float64 {
	return CombineTo(make([]float64, n), vectors, c)
}

// CombineTo is Combine in sum, which must not be c.
func CombineTo(sum []float64, vectors [][]float64, c []float64) []float64 {
	clear(sum)
	for i, u := range vectors {
		if c[i] != 0 {
			dense.Axpy(c[i], u, sum)
		}
	}
	return sum
}

// Concentrate mixes the vectors by an orthogonal transformation so that a linear
// form, whose values on them were c ≠ 0, vanishes on all but the first. It
// returns the value on the first, ±‖c‖, and overwrites c.
func Concentrate(vectors [][]float64, c []float64) float64 {
	// With the largest value first, vectors on which the form was zero stay as they are.
	k := 0
	for i := range c {
		if math.Abs(c[i]) > math.Abs(c[k]) {
			k = i
		}
	}
	vectors[0], vectors[k], c[0], c[k] = vectors[k], vectors[0], c[k], c[0]
	norm := math.Copysign(dense.Norm2(c), c[0])
	dense.Scale(1/norm, c)
	c[0]++
	mirror := Combine(len(vectors[0]), vectors, c)
	for i, u := range vectors {
		if c[i] != 0 {
			dense.Axpy(-c[i]/c[0], mirror, u)
		}
	}
	return -norm
}

// Complement returns an orthonormal basis of the vectors orthogonal to every
// member. It shares the span's storage.
func (s *Span) Complement() [][]float64 { return s.q[len(s.r):] }

// Add appends a to the members, unless it depends on them.
func (s *Span) Add(a []float64) bool {
	c, k := Coordinates(s.q, a), len(s.r)
	if !(dense.Norm2(c[k:]) > dependent*dense.Norm2(a)) {
		return false
	}
	c[k] = Concentrate(s.q[k:], c[k:])
	s.r = append(s.r, c[:k+1])
	return true
}

// Drop removes member j. The direction that this frees comes first in Complement.
func (s *Span) Drop(j int) {
	s.r = slices.Delete(s.r, j, j+1)
	for ; j < len(s.r); j++ {
		length := math.Hypot(s.r[j][j], s.r[j][j+1])
		cos, sin := s.r[j][j]/length, s.r[j][j+1]/length
		for _, c := range s.r[j:] {
			c[j], c[j+1] = cos*c[j]+sin*c[j+1], cos*c[j+1]-sin*c[j]
		}
		s.r[j] = s.r[j][:j+1]
		dense.Rotate(s.q[j], s.q[j+1], cos, sin)
	}
}

// Coefficients returns the combination of the members that is nearest to v.
func (s *Span) Coefficients(v []float64) []float64 {
	c := Coordinates(s.q[:len(s.r)], v)
	for j, column := range slices.Backward(s.r) {
		c[j] /= column[j]
		dense.Axpy(-c[j], column[:j], c[:j])
	}
	return c
}

// Residual returns the part of v that is orthogonal to the members.
func (s *Span) Residual(v []float64) []float64 {
	return s.Project(slices.Clone(v))
}

// Project overwrites v with its residual, and returns it.
func (s *Span) Project(v []float64) []float64 {
	z := s.Complement()
	return CombineTo(v, z, CoordinatesTo(s.scratch, z, v))
}

// Distance returns the length of the residual of v.
func (s *Span) Distance(v []float64) float64 {
	return dense.Norm2(CoordinatesTo(s.scratch, s.Complement(), v))
}

// Dual returns the shortest vector whose product is 1 with member j and 0 with
// the others.
func (s *Span) Dual(j int) []float64 {
	c := make([]float64, len(s.r))
	c[j] = 1 / s.r[j][j]
	for i := j + 1; i < len(c); i++ {
		c[i] = -dense.Dot(s.r[i][j:i], c[j:i]) / s.r[i][i]
	}
	return Combine(len(s.q), s.q[:len(c)], c)
}
