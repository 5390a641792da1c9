package superbasic

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// LBFGS is the limited-memory BFGS matrix of Nocedal, "Updating quasi-Newton
// matrices with limited storage". The zero value is ready.
type LBFGS struct {
	// Memory is the number of steps that it remembers; the default is 12.
	Memory int

	pairs []pair // the oldest first
}

type pair struct {
	step, change []float64
	curvature    float64
	weight       float64 // scratch for Solve
}

// Reset forgets all steps.
func (b *LBFGS) Reset() { b.pairs = b.pairs[:0] }

// Update remembers a step and the change of gradient along it. It returns false
// if they show no positive curvature.
func (b *LBFGS) Update(step, change []float64) bool {
	curvature, ok := showsCurvature(step, change)
	if !ok {
		return false
	}
	if len(b.pairs) >= cmp.Or(max(0, b.Memory), 12) {
		b.drop(0)
	}
	b.pairs = slices.Grow(b.pairs, 1)[:len(b.pairs)+1]
	last := &b.pairs[len(b.pairs)-1]
	last.step, last.change, last.curvature = append(last.step[:0], step...), append(last.change[:0], change...), curvature
	return true
}

// drop keeps the pair's storage just beyond the end of the list.
func (b *LBFGS) drop(k int) {
	dropped, last := b.pairs[k], len(b.pairs)-1
	copy(b.pairs[k:], b.pairs[k+1:])
	b.pairs[last] = dropped
	b.pairs = b.pairs[:last]
}

// Fix forgets the steps that moved variable k, so that later directions leave it
// alone if the first guess does.
func (b *LBFGS) Fix(k int) {
	for i := len(b.pairs) - 1; i >= 0; i-- {
		if b.pairs[i].step[k] != 0 {
			b.drop(i)
		}
	}
}

// Solve overwrites x with H⁻¹x. The steps correct a first guess at H⁻¹, which
// guess applies in place; nil takes a multiple of I that fits the latest step.
func (b *LBFGS) Solve(x []float64, guess func(x []float64)) {
	for i := len(b.pairs) - 1; i >= 0; i-- {
		p := &b.pairs[i]
		p.weight = dense.Dot(p.step, x) / p.curvature
		dense.Axpy(-p.weight, p.change, x)
	}
	if guess != nil {
		guess(x)
	} else if len(b.pairs) > 0 {
		p := &b.pairs[len(b.pairs)-1]
		dense.Scale(p.curvature/dense.Dot(p.change, p.change), x)
	}
	for _, p := range b.pairs {
		dense.Axpy(p.weight-dense.Dot(p.change, x)/p.curvature, p.step, x)
	}
}
