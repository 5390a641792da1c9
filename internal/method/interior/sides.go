package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// sides lists the finite bounds of the variables that are not fixed. Side k is
// sign[k]·(x[variable[k]] − bound[k]) = gap[k] > 0, with the multiplier z[k] > 0.
// The gaps are carried apart from x, in which they would be lost to rounding.
type sides struct {
	variable    []int32
	sign, bound []float64
	gap, z      []float64
}

// isFixed reports whether a range is too narrow to have an inside.
func isFixed(lower, upper float64) bool {
	const narrow = 1e-13
	return upper-lower <= narrow*max(1, min(math.Abs(lower), math.Abs(upper), math.MaxFloat64))
}

func newSides(p *model.Model) sides {
	size := len(p.Lower)
	b := sides{variable: make([]int32, 0, size), sign: make([]float64, 0, size), bound: make([]float64, 0, size)}
	add := func(j int, sign, bound float64) {
		if !math.IsInf(bound, 0) {
			b.variable, b.sign, b.bound = append(b.variable, int32(j)), append(b.sign, sign), append(b.bound, bound)
		}
	}
	for j, lower := range p.Lower {
		if !isFixed(lower, p.Upper[j]) {
			add(j, 1, lower)
			add(j, -1, p.Upper[j])
		}
	}
	b.gap, b.z = make([]float64, len(b.sign)), make([]float64, len(b.sign))
	return b
}

// add appends side k of others.
func (b *sides) add(others *sides, k int) {
	b.variable, b.sign, b.bound = append(b.variable, others.variable[k]), append(b.sign, others.sign[k]), append(b.bound, others.bound[k])
	b.gap, b.z = append(b.gap, others.gap[k]), append(b.z, others.z[k])
}

// mean returns sum over the number of sides, or zero if there are none.
func (b *sides) mean(sum float64) float64 { return sum / float64(max(1, len(b.gap))) }

// setGaps sets the gaps from x.
func (b *sides) setGaps(x []float64) {
	for k, j := range b.variable {
		b.gap[k] = b.sign[k] * (x[j] - b.bound[k])
	}
}

// keepInside moves what rounding has put on a bound, or past it, just inside.
func (b *sides) keepInside(x []float64) {
	const ulp, tiny = 0x1p-52, 1e-100
	for k, j := range b.variable {
		if bound := b.bound[k]; b.sign[k]*(x[j]-bound) <= 0 {
			x[j] = bound + b.sign[k]*(ulp*math.Abs(bound)+tiny)
		}
	}
}

// balance brings every product gap·z to mu, or within an order of magnitude above.
func (b *sides) balance(mu float64) {
	for k, gap := range b.gap {
		b.z[k] = min(b.z[k], 10*mu/gap) + mu/gap
	}
}

// A gap, relative to its variable, or a multiplier, relative to the objective's
// unit, that is this small can be dropped within a solution's usual tolerances.
const negligibleGap, negligibleZ = 1e-9, 1e-8

// settled reports whether every side has a negligible gap or multiplier.
func (b *sides) settled(x []float64, unit float64) bool {
	for k, j := range b.variable {
		if b.z[k] > negligibleZ*unit && b.gap[k] > negligibleGap*max(1, math.Abs(x[j])) {
			return false
		}
	}
	return true
}
