// Package sides holds the bounds of a model as interior-point methods see them.
package sides

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Sides lists the finite bounds of the variables that are not fixed. Side k is
// Sign[k]·(x[Variable[k]] − Bound[k]) = Gap[k] > 0, with the multiplier Z[k] > 0.
// The gaps are carried apart from x, in which they would be lost to rounding.
// A variable's lower side comes just before its upper one.
type Sides struct {
	Variable    []int32
	Sign, Bound []float64
	Gap, Z      []float64
}

// IsFixed reports whether a range is too narrow to have an inside.
func IsFixed(lower, upper float64) bool {
	const narrow = 1e-13
	width := upper - lower
	return width <= narrow || width < narrow*math.Abs(lower) && width < narrow*math.Abs(upper)
}

// New returns the sides of the given bounds, and the variables that are fixed.
func New(lower, upper []float64) (b Sides, fixed []int32) {
	size, most := len(lower), 0
	for j := range size {
		if lower[j] != upper[j] {
			most += countFinite(lower[j]) + countFinite(upper[j])
		}
	}
	slab := make([]float64, 4*most)
	b = Sides{Variable: make([]int32, 0, most), Sign: reuse.Carve(&slab, most)[:0], Bound: reuse.Carve(&slab, most)[:0]}
	add := func(j int, sign, bound float64) {
		if !math.IsInf(bound, 0) {
			b.Variable, b.Sign, b.Bound = append(b.Variable, int32(j)), append(b.Sign, sign), append(b.Bound, bound)
		}
	}
	for j := range size {
		if IsFixed(lower[j], upper[j]) {
			fixed = append(fixed, int32(j))
			continue
		}
		add(j, 1, lower[j])
		add(j, -1, upper[j])
	}
	b.Gap, b.Z = reuse.Carve(&slab, len(b.Sign)), reuse.Carve(&slab, len(b.Sign))
	return b, fixed
}

func countFinite(bound float64) int {
	if math.IsInf(bound, 0) {
		return 0
	}
	return 1
}

// Add appends side k of others.
func (b *Sides) Add(others *Sides, k int) {
	b.Variable, b.Sign, b.Bound = append(b.Variable, others.Variable[k]), append(b.Sign, others.Sign[k]), append(b.Bound, others.Bound[k])
	b.Gap, b.Z = append(b.Gap, others.Gap[k]), append(b.Z, others.Z[k])
}

// Mean returns sum over the number of sides, or zero if there are none.
func (b *Sides) Mean(sum float64) float64 { return sum / float64(max(1, len(b.Gap))) }

// SetGaps sets the gaps from x.
func (b *Sides) SetGaps(x []float64) {
	for k, j := range b.Variable {
		b.Gap[k] = b.Sign[k] * (x[j] - b.Bound[k])
	}
}

// KeepInside moves what rounding has put on a bound, or past it, just inside.
func (b *Sides) KeepInside(x []float64) {
	const ulp, tiny = 0x1p-52, 1e-100
	for k, j := range b.Variable {
		if bound := b.Bound[k]; b.Sign[k]*(x[j]-bound) <= 0 {
			x[j] = bound + b.Sign[k]*(ulp*math.Abs(bound)+tiny)
		}
	}
}

// Balance brings every product Gap·Z to mu, or within an order of magnitude above.
func (b *Sides) Balance(mu float64) {
	for k, gap := range b.Gap {
		b.Z[k] = min(b.Z[k], 10*mu/gap) + mu/gap
	}
}

// RaiseProducts raises the multipliers so that no product Gap·Z is below least.
func (b *Sides) RaiseProducts(least float64) {
	for k, gap := range b.Gap {
		b.Z[k] = max(b.Z[k], least/gap)
	}
}

// Step is a Newton step of the sides towards Gap·Z = Aim.
type Step struct {
	Gap, Z, Aim  []float64
	Primal, Dual float64 // the lengths at which a gap, and a multiplier, would be zero
}

// NewStep returns a step of zeros.
func (b *Sides) NewStep() (d Step) {
	reuse.Vectors(new([]float64), len(b.Gap), &d.Gap, &d.Z, &d.Aim)
	return d
}

// Complete finds d from its aim and the step dx of the variables. The lengths come from
// the same pass and its reciprocal gaps; they need no blocker, and so no pivot.RatioTest.
func (b *Sides) Complete(d *Step, dx, inverseGap []float64) {
	const slowest = 1e-30
	count := len(b.Variable)
	sign, z, aim, dGap, dZ := b.Sign[:count], b.Z[:count], d.Aim[:count], d.Gap[:count], d.Z[:count]
	inverseGap = inverseGap[:count]
	primal, dual := slowest, slowest // the fastest relative falls
	for k, j := range b.Variable {
		dg := sign[k] * dx[j]
		dz := (aim[k]-z[k]*dg)*inverseGap[k] - z[k]
		dGap[k], dZ[k] = dg, dz
		if fall := -dg * inverseGap[k]; fall > primal {
			primal = fall
		}
		if -dz > dual*z[k] {
			dual = -dz / z[k]
		}
	}
	d.Primal, d.Dual = 1/primal, 1/dual
}

// Reach returns the share of d that both gaps and multipliers can take.
func (d *Step) Reach() float64 { return min(1, d.Primal, d.Dual) }

// IsLongerThan reports whether d can go markedly further than another step.
func (d *Step) IsLongerThan(other *Step) bool {
	const leastGain = 1.01
	return min(1, d.Primal)+min(1, d.Dual) > leastGain*(min(1, other.Primal)+min(1, other.Dual))
}

// AimAtSecondOrder sets the aim of the predictor d to mu, less the weighted term Δgap·Δz that d leaves out (Mehrotra).
//
// Where curvature ties a side's multiplier to its gap, the two fall together: the predictor halves both,
// and that term takes only another eighth. Four times the term would close such a side. So at full weight it is
// raised on the sides that are near that case, as far as ΣΔgap·Δz, which is ΔxᵀHΔx, shows curvature at work.
func (b *Sides) AimAtSecondOrder(d *Step, inverseGap []float64, mu, weight float64) {
	const mostRaise = 2.5 // of the 3 that would close the side; empirical, as is the power below
	dGap, dZ, aim, inverseGap := d.Gap, d.Z[:len(d.Gap)], d.Aim[:len(d.Gap)], inverseGap[:len(d.Gap)]
	sum, magnitude := 0.0, 0.0
	for k, change := range dGap {
		term := change * dZ[k]
		sum, magnitude = sum+term, magnitude+math.Abs(term)
	}
	raise := 0.0
	if sum > 0 && weight == 1 {
		raise = mostRaise * sum / magnitude
	}
	for k, change := range dGap {
		fall := -change * inverseGap[k]
		evenness := 4 * fall * (1 - fall)              // 1 if gap and multiplier are halved, and negative if one grows
		evenness = (evenness + math.Abs(evenness)) / 2 // the positive part, without a branch
		evenness *= evenness
		aim[k] = mu - (weight+raise*evenness*evenness)*change*dZ[k]
	}
}

// AimAtCentre sets an aim that should lengthen d, by moving the products that block it
// towards mu (Gondzio, "Multiple centrality corrections in a primal-dual method for
// linear programming"). It returns false if d is long enough.
func (b *Sides) AimAtCentre(aims []float64, d *Step, mu float64) bool {
	const low, high, longEnough, further = 0.1, 10, 0.9, 0.3
	if d.Reach() > longEnough {
		return false
	}
	primal, dual := min(1, d.Primal+further), min(1, d.Dual+further)
	for k, aim := range d.Aim {
		switch product := (b.Gap[k] + primal*d.Gap[k]) * (b.Z[k] + dual*d.Z[k]); {
		case product < low*mu:
			aim += low*mu - product
		case product > 2*high*mu:
			aim -= high * mu
		case product > high*mu:
			aim += high*mu - product
		}
		aims[k] = aim
	}
	return true
}

// MuAfter returns the mean product after the longest steps along d, given the present one.
func (b *Sides) MuAfter(d *Step, mu float64) float64 {
	primal, dual := min(1, d.Primal), min(1, d.Dual)
	change := primal*dense.Dot(d.Gap, b.Z) + dual*dense.Dot(b.Gap, d.Z) + primal*dual*dense.Dot(d.Gap, d.Z)
	return max(0, mu+b.Mean(change))
}

// LogGrowth returns Σ log(1 + step·change/Gap). It takes logarithms of
// products, as long as is safe from overflow, because they cost far more.
func (b *Sides) LogGrowth(step float64, change []float64) float64 {
	const safe = 1e100
	sum, product := 0.0, 1.0
	for k, gap := range b.Gap {
		product *= 1 + step*change[k]/gap
		if product > safe || product < 1/safe {
			sum += math.Log(product)
			product = 1
		}
	}
	return sum + math.Log(product)
}
