package model

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// ExcludeBeyondPole reports whether F has a pole just ahead of x along a very short
// move, with x on the side on which it falls without limit. Such values then count
// as undefined for the rest of the solve.
func (o *Objective) ExcludeBeyondPole(x, move []float64) bool {
	// Each doubling of the distance halves the fall of 1/s, and leaves that of a logarithm as it is.
	const marked, steepening = 1e-3, 1.5
	fn := o.model.F
	sense, trial := math.Copysign(1, fn.Weight), slices.Clone(x)
	after := func(moves float64) float64 {
		dense.Axpy(moves, move, trial)
		o.reach(trial, false)
		return sense * o.value
	}
	own, first := after(0), after(1)
	if !(first-own > marked*math.Abs(own)) {
		return false
	}
	second, fourth := after(1), after(2)
	floor := first - 8*(first-second) // c/s has this value a third of the move beyond its pole
	if !(second-fourth > marked*math.Abs(second) && first-second > steepening*(second-fourth) && own < floor) {
		return false
	}
	fn.domain.floor = new(floor)
	return true
}

// isBeyondPole reports whether the oracle's value is one that ExcludeBeyondPole has excluded.
func (f *Nonlinear) isBeyondPole(value float64) bool {
	return f.domain.floor != nil && math.Copysign(1, f.Weight)*value < *f.domain.floor
}
