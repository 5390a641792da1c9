// Package sparsity finds a sparse Hessian from differences of the gradient: first its
// pattern, by group testing, and then its values, with one gradient for each colour of
// its columns (Powell and Toint, "On the estimation of sparse Hessian matrices").
package sparsity

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Site is a point with its gradient, and the means to take differences there.
type Site struct {
	U, G []float64

	// Step holds the signed move of each variable, or 0. Any of them may be made
	// together, in whole or in part. They should differ, or changes may cancel.
	Step []float64

	// Gradient stores the gradient at u in g, and reports whether it is finite.
	Gradient func(g, u []float64) bool

	moved, change []float64
}

// epsilon is the relative rounding error of a slope's terms.
const epsilon = 0x1p-52

// probe sets change to that of the gradient when the given variables take their steps.
func (s *Site) probe(variables []int32) (defined bool) {
	s.moved = reuse.Copy(s.moved, s.U)
	for _, j := range variables {
		s.moved[j] += s.Step[j]
	}
	return s.evaluate()
}

// evaluate sets change to that of the gradient at moved.
func (s *Site) evaluate() (defined bool) {
	s.change = reuse.Sized(s.change, len(s.U))
	if !s.Gradient(s.change, s.moved) {
		return false
	}
	dense.Axpy(-1, s.G, s.change)
	return true
}

// changed reports whether the last probe has changed slope i by more than its last digit.
func (s *Site) changed(i int32) bool { return math.Abs(s.change[i]) > 2*epsilon*math.Abs(s.G[i]) }

// Spread returns a number in [½, 1) that looks random, and depends only on j and the round.
func Spread(j, round int) float64 { return 0.5 + float64(hash(j, round)>>11)/(1<<54) }

// hash mixes its arguments by multiplying with odd constants and folding the high bits down.
func hash(j, round int) uint64 {
	const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio
	h := uint64(j+1)*golden + uint64(round)
	for range 2 {
		h = (h ^ h>>32) * golden
	}
	return h ^ h>>29
}
