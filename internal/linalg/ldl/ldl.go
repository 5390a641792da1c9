// Package ldl factors a sparse symmetric matrix as P·K·Pᵀ = L·D·Lᵀ, with D
// diagonal and P chosen from the pattern alone. It is meant for regularized
// saddle-point matrices, which can be factored in any order (Vanderbei,
// "Symmetric quasidefinite matrices").
package ldl

import (
	"errors"
	"fmt"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// MaxFill caps the entries of L, at about 2 GB.
const MaxFill = 250_000_000

// The reasons for which Analyze fails.
var (
	ErrHalted = errors.New("halted during the analysis")
	ErrFill   = fmt.Errorf("the sparse factors would have more than %d entries", MaxFill)
)

// supernodalDensity is the ratio of flops to entries of L from which dense
// kernels repay their overhead. It is empirical.
const supernodalDensity = 16

// Factors is the analysis of one pattern and the factors of its latest values.
type Factors struct {
	order  []int32 // the node at each position
	place  []int32 // the position of each node
	pivots pivots
	method method
	halted func() bool
	x      []float64
}

// A method stores L, and works in the order of elimination.
type method interface {
	factor(diagonal, values []float64, pivots *pivots, halted func() bool) (finished bool)
	solve(x, inverse []float64)
	work() (factor, solve float64)
}

// Analyze orders a square pattern and allocates its factors. The pattern lists
// each pair off the diagonal once, in either triangle and any order, and not the
// diagonal; its values are ignored. halted is polled here and by Factor, on the
// caller's goroutine only.
func Analyze(pattern *sparse.Matrix, halted func() bool) (*Factors, error) {
	setUp := pacer{halted: halted}
	if setUp.spend(passWork * pattern.Nonzeros()) {
		return nil, ErrHalted
	}
	g := newGraph(pattern)
	t := bestTree(g, halted)
	switch {
	case t == nil:
		return nil, ErrHalted
	case t.fill > MaxFill:
		return nil, ErrFill
	}
	if f := newFactors(pattern, g, t, t.flops > supernodalDensity*t.fill, halted); f != nil && !setUp.spend(passWork*pattern.Nonzeros()) {
		return f, nil
	}
	return nil, ErrHalted
}

// newFactors returns nil if halted.
func newFactors(pattern *sparse.Matrix, g *graph, t *tree, blocked bool, halted func() bool) *Factors {
	n := g.nodes()
	f := &Factors{order: t.order, place: t.place, halted: halted, pivots: newPivots(n), x: make([]float64, n)}
	if !blocked {
		f.method = newSimplicial(pattern, t)
		return f
	}
	var first []int32
	f.order, first = amalgamate(t)
	f.place = invert(f.order)
	rows := supernodeRows(g, f.order, f.place, first, &pacer{halted: halted})
	if rows == nil {
		return nil
	}
	f.method = newSupernodal(pattern, f.place, first, rows)
	return f
}

// Work estimates the cost of Factor and of Solve, in scalar multiply-adds.
func (f *Factors) Work() (factor, solve float64) { return f.method.work() }

// Positions returns when each node is eliminated. The caller must not change it.
func (f *Factors) Positions() []int32 { return f.place }

// Values is a matrix with the pattern that was analysed.
type Values struct {
	Diagonal []float64
	Off      []float64 // in the order of the pattern

	// Noise[i] has the sign that pivot i is expected to have and the magnitude, not
	// zero, below which it is lost in rounding. Such pivots are replaced.
	Noise []float64

	// Indefinite says that the matrix is the Schur complement of pivots of which
	// some had an unexpected sign.
	Indefinite bool
}

// Factor returns the number of negative pivots, or false if it is halted.
func (f *Factors) Factor(v *Values) (negative int, finished bool) {
	for k, i := range f.order {
		f.x[k], f.pivots.noise[k], f.pivots.indefinite[k] = v.Diagonal[i], v.Noise[i], v.Indefinite
	}
	if !f.method.factor(f.x, v.Off, &f.pivots, f.halted) {
		return 0, false
	}
	for _, d := range f.pivots.d {
		if d < 0 {
			negative++
		}
	}
	return negative, true
}

// Solve overwrites b with K⁻¹b. It allocates only to share large factors among goroutines.
func (f *Factors) Solve(b []float64) {
	x := f.x[:len(f.order)]
	for k, i := range f.order {
		x[k] = b[i]
	}
	f.method.solve(x, f.pivots.inverse)
	for k, i := range f.order {
		b[i] = x[k]
	}
}
