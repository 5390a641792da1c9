package cone

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// acute is the least cosine with the residual at which a generator can shorten it.
	acute = 1e-11
	// exact is the residual, relative to the target, that rounding alone explains.
	exact = 1e-14
)

// Fit finds the combination of generators, with nonnegative weights, that is
// nearest to a target (Lawson and Hanson, Solving Least Squares Problems).
// Generators may be added between solves, each of which starts from the last.
type Fit struct {
	// Support lists the generators with positive weights, numbered in the order
	// of Include, and Weights their weights. Residual is what is left of the target.
	Support  []int
	Weights  []float64
	Residual []float64

	target     []float64
	generators [][]float64
	norms      []float64
	span       *Span // the free generators, then the support
	free       int
}

// NewFit returns a fit of the target in which the free vectors may have weights
// of either sign. It keeps the target and the generators, and changes neither.
func NewFit(target []float64, free [][]float64) *Fit {
	f := &Fit{target: target, span: NewSpan(len(target))}
	for _, a := range free {
		if f.span.Add(a) {
			f.free++
		}
	}
	f.Residual = f.span.Residual(target)
	return f
}

// Include adds a generator.
func (f *Fit) Include(a []float64) {
	f.generators, f.norms = append(f.generators, a), append(f.norms, dense.Norm2(a))
}

// Solve shortens the residual until no generator can, or halted returns true.
func (f *Fit) Solve(halted func() bool) {
	floor := exact * dense.Norm2(f.target)
	// The residual falls at every step, so only rounding could reach this limit.
	for range 3*len(f.generators) + 10 {
		length := dense.Norm2(f.Residual)
		k := f.mostAcute(acute * length)
		if k < 0 || length <= floor || halted() || !f.span.Add(f.generators[k]) {
			return
		}
		f.Support, f.Weights = append(f.Support, k), append(f.Weights, 0)
		for !f.approach(f.span.Coefficients(f.target)[f.free:]) {
		}
		f.Residual = f.span.Residual(f.target)
		if !slices.Contains(f.Support, k) {
			return
		}
	}
}

// mostAcute returns the generator along which the residual has its largest
// component, or -1 if none is above least.
func (f *Fit) mostAcute(least float64) int {
	best := -1
	for k, a := range f.generators {
		if component := dense.Dot(a, f.Residual) / f.norms[k]; component > least {
			best, least = k, component
		}
	}
	return best
}

// approach moves the weights towards goal and reports whether they arrive. If
// one reaches zero on the way, its generator leaves the support.
func (f *Fit) approach(goal []float64) bool {
	step, leaving := 2.0, -1
	for i, w := range f.Weights {
		if goal[i] > 0 {
			continue
		}
		t := 0.0
		if w > 0 {
			t = w / (w - goal[i])
		}
		if t < step {
			step, leaving = t, i
		}
	}
	if leaving < 0 {
		f.Weights = goal
		return true
	}
	for i, w := range f.Weights {
		f.Weights[i] = w + step*(goal[i]-w)
	}
	f.span.Drop(f.free + leaving)
	f.Support, f.Weights = slices.Delete(f.Support, leaving, leaving+1), slices.Delete(f.Weights, leaving, leaving+1)
	return false
}
