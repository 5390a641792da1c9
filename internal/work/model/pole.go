package model

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// isPole reports whether F grows without limit towards x, given what its tangent
// gains over the hair. No minimum lies there, and no tangent can stand for it.
func (o *Objective) isPole(x []float64, extension float64) bool {
	// Over twelve decades a logarithm gains 27 times its tangent's share, and a tenth root 9 times.
	const nearer, growth = 1e-12, 15
	fn := o.model.F
	if !o.mayBePole(x, extension) {
		return false
	}
	u := o.exactArguments(x)
	for k, exact := range u {
		u[k] = math.Nextafter(exact+nearer*(o.u[k]-exact), o.u[k])
	}
	rise := fn.Weight * (o.call(nil, u) - o.value)
	// So near a row, rounding alone may leave the domain.
	if rise >= growth*fn.Weight*extension || math.IsNaN(rise) && !fn.HasOpenRows() {
		return true
	}
	if fn.domain.poleless == nil {
		fn.domain.poleless = make([]bool, len(u))
	}
	for k := range u { // part of the way through the hair, a pole does not show
		fn.domain.poleless[k] = fn.domain.poleless[k] || fn.Clearance(k, x) == 0
	}
	return false
}

// mayBePole reports whether the tangent gains enough to be worth a value. A logarithm's gains its
// weight, which may be faint beside F. So does a root's, so each argument raises that suspicion once.
func (o *Objective) mayBePole(x []float64, extension float64) bool {
	const marked, faint = 1e-4, 1e-9
	fn := o.model.F
	gain, size := fn.Weight*extension, math.Abs(fn.Weight*o.value)
	if gain <= faint*size {
		return false
	}
	for k, u := range o.u {
		known := fn.domain.poleless != nil && fn.domain.poleless[k]
		if !known && fn.Clearance(k, x) == 0 && fn.Weight*o.grad[k]*(fn.argument(k, x)-u) > faint*size {
			return true
		}
	}
	return gain > marked*max(1, size)
}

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
