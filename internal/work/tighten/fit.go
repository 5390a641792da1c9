package tighten

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// The settings of the fit, in binary orders of magnitude where they have a unit. All are empirical.
const (
	reweightings = 4
	maxCGSteps   = 12
	fitAccuracy  = 0.01 // of an unknown, given its neighbours
	ordinaryMiss = 3    // the residual beyond which evidence loses weight
	// doubt is the share of its weight that a ceiling has at first, so that other evidence shows it up if it is too high.
	doubt = 1e-4
	// strongWeight is that from which a link outweighs pins in the first guess.
	strongWeight = 0.1
)

// fit finds levels z from evidence on single ones and on differences, by iteratively reweighted least squares.
// Each step commutes with a change of units, so the result does too, however early the iteration ends.
type fit struct {
	unknowns int32
	links    []link
	pins     []pin
	scratch  []float64
	halted   func() bool
}

// link says that z[row] − z[column] is about level.
type link struct {
	row, column         int32
	level, base, weight float64
}

// pin says that z[unknown] is about level, or if it is a ceiling, perhaps far less.
type pin struct {
	unknown             int32
	ceiling             bool
	level, base, weight float64
}

func hasLogarithm(v float64) bool { return v != 0 && math.Abs(v) < inf }

func (f *fit) newUnknown() int32 {
	f.unknowns++
	return f.unknowns - 1
}

func (f *fit) link(row, column int32, size, weight float64) {
	if hasLogarithm(size) {
		f.links = append(f.links, link{row: row, column: column, level: math.Log2(math.Abs(size)), base: weight})
	}
}

func (f *fit) pin(unknown int32, size, weight float64, ceiling bool) {
	if hasLogarithm(size) {
		f.pins = append(f.pins, pin{unknown: unknown, ceiling: ceiling, level: math.Log2(math.Abs(size)), base: weight})
	}
}

// solve returns the levels. One without any evidence is 0.
func (f *fit) solve() []float64 {
	for k := range f.links {
		f.links[k].weight = f.links[k].base
	}
	for k := range f.pins {
		p := &f.pins[k]
		p.weight = p.base
		if p.ceiling {
			p.weight *= doubt
		}
	}
	z := f.start()
	f.minimize(z)
	for round := 0; round < reweightings && !f.halted(); round++ {
		f.reweigh(z)
		f.minimize(z)
	}
	return z
}

// reweigh applies Huber's weights, and ones that fall much faster to ceilings that are too high.
func (f *fit) reweigh(z []float64) {
	huber := func(miss float64) float64 { return ordinaryMiss / max(ordinaryMiss, math.Abs(miss)) }
	for k := range f.links {
		l := &f.links[k]
		l.weight = l.base * huber(l.level-z[l.row]+z[l.column])
	}
	for k := range f.pins {
		p := &f.pins[k]
		miss := p.level - z[p.unknown]
		p.weight = p.base * huber(miss)
		if p.ceiling && miss > ordinaryMiss {
			p.weight = p.base * math.Exp2(ordinaryMiss-miss)
		}
	}
}

// start returns levels that satisfy a spanning forest of the links, strong ones first,
// with each tree at the weighted mean of its pins.
func (f *fit) start() []float64 {
	trees := newForest(int(f.unknowns))
	for _, strong := range [2]bool{true, false} {
		for _, l := range f.links {
			if (l.base >= strongWeight) == strong && (strong || !trees.arePinned(l.row, l.column)) {
				trees.join(l.row, l.column, l.level)
			}
		}
		for _, p := range f.pins {
			root, _ := trees.find(p.unknown)
			trees.pinned[root] = true
		}
	}
	sum, weight := make([]float64, f.unknowns), make([]float64, f.unknowns)
	for _, p := range f.pins {
		root, offset := trees.find(p.unknown)
		sum[root], weight[root] = sum[root]+p.weight*(p.level-offset), weight[root]+p.weight
	}
	z := make([]float64, f.unknowns)
	for k := range z {
		root, offset := trees.find(int32(k))
		z[k] = offset
		if weight[root] > 0 {
			z[k] += sum[root] / weight[root]
		}
	}
	return z
}

// minimize improves z for the present weights, by conjugate gradients with the diagonal as preconditioner.
func (f *fit) minimize(z []float64) {
	var residual, diagonal, step, direction, product []float64
	reuse.Vectors(&f.scratch, len(z), &residual, &diagonal, &step, &direction, &product)
	f.addNormalEquations(residual, diagonal, z)
	previous := inf
	for range maxCGSteps {
		rz, largest := 0.0, 0.0
		for k, r := range residual {
			if diagonal[k] > 0 {
				step[k] = r / diagonal[k]
				rz, largest = rz+r*step[k], max(largest, math.Abs(step[k]))
			}
		}
		if largest < fitAccuracy || f.halted() {
			return
		}
		floats.AddScaledTo(direction, step, rz/previous, direction)
		curvature := f.multiply(product, direction, diagonal)
		if !(curvature > 0) {
			return
		}
		floats.AddScaled(z, rz/curvature, direction)
		floats.AddScaled(residual, -rz/curvature, product)
		previous = rz
	}
}

// addNormalEquations adds up the residual of the normal equations at z, and their diagonal.
func (f *fit) addNormalEquations(residual, diagonal, z []float64) {
	for _, l := range f.links {
		pull := l.weight * (l.level - z[l.row] + z[l.column])
		residual[l.row], diagonal[l.row] = residual[l.row]+pull, diagonal[l.row]+l.weight
		residual[l.column], diagonal[l.column] = residual[l.column]-pull, diagonal[l.column]+l.weight
	}
	for _, p := range f.pins {
		residual[p.unknown] += p.weight * (p.level - z[p.unknown])
		diagonal[p.unknown] += p.weight
	}
}

// multiply stores the normal matrix times v in product, and returns vᵀproduct.
func (f *fit) multiply(product, v, diagonal []float64) (curvature float64) {
	floats.MulTo(product, diagonal, v)
	for k := range f.links {
		l := &f.links[k]
		product[l.row] -= l.weight * v[l.column]
		product[l.column] -= l.weight * v[l.row]
	}
	for k, p := range product {
		curvature += p * v[k]
	}
	return curvature
}

// forest is a union–find structure that keeps each member's level relative to its root.
type forest struct {
	parent []int32
	offset []float64 // from the parent's level
	pinned []bool    // by root
}

func newForest(n int) *forest {
	t := &forest{make([]int32, n), make([]float64, n), make([]bool, n)}
	for k := range t.parent {
		t.parent[k] = int32(k)
	}
	return t
}

// find returns k's root and its level from there. It halves the path.
func (t *forest) find(k int32) (root int32, offset float64) {
	for t.parent[k] != k {
		up := t.parent[k]
		t.parent[k], t.offset[k] = t.parent[up], t.offset[k]+t.offset[up]
		offset, k = offset+t.offset[k], t.parent[k]
	}
	return k, offset
}

func (t *forest) arePinned(a, b int32) bool {
	a, _ = t.find(a)
	b, _ = t.find(b)
	return t.pinned[a] && t.pinned[b]
}

// join puts a the given difference above b, unless they are in one tree already.
func (t *forest) join(a, b int32, difference float64) {
	a, fromA := t.find(a)
	b, fromB := t.find(b)
	if a != b {
		t.parent[a], t.offset[a] = b, difference+fromB-fromA
		t.pinned[b] = t.pinned[b] || t.pinned[a]
	}
}
