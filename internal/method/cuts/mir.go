package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// mir finds complemented mixed-integer roundings (Marchand and Wolsey). With the knapsack divided
// by δ, f₀ the fraction of its capacity b, and f that of a weight a, the cut is
//
//	Σ (⌊a⌋ + (f − f₀)⁺/(1 − f₀))·y + Σ a·s/(1 − f₀) ≤ ⌊b⌋.
type mir struct {
	divisors     []float64
	coefficients []float64
}

const (
	// f₀ is kept within these, since errors grow by 1/f₀ or 1/(1 − f₀).
	leastRemainder, mostRemainder = 0.005, 0.995
	// leastDivisor keeps δ·(1 − f₀) above the violation that a feasible point may have.
	leastDivisor = 1e-3
	// mostQuotient bounds the capacity's terms over δ, so that f₀ has seven digits or more.
	mostQuotient = 1e8
	// mostDivisors and mostComplements limit the trials. Empirical.
	mostDivisors, mostComplements = 8, 10
)

// division is the rounding function for one divisor.
type division struct{ inverse, whole, remainder, gain float64 } // 1/δ, ⌊b⌋, f₀, 1/(1 − f₀)

func newDivision(k *knapsack, divisor float64) (_ division, ok bool) {
	inverse := 1 / divisor
	b := k.capacity * inverse
	whole := math.Floor(b)
	f0 := b - whole
	accurate := divisor >= leastDivisor && (k.magnitude+math.Abs(k.capacity))*inverse < mostQuotient
	ok = accurate && f0 >= leastRemainder && f0 <= mostRemainder
	return division{inverse, whole, f0, 1 / (1 - f0)}, ok
}

func (d *division) round(weight float64) float64 {
	a := weight * d.inverse
	whole := math.Floor(a)
	if excess := a - whole - d.remainder; excess > 0 {
		return whole + excess*d.gain
	}
	return whole
}

// search returns the best divisor that it finds, and leaves k complemented to suit it.
func (m *mir) search(k *knapsack, work *int) (divisor, efficacy float64) {
	best := trialRounding{knapsack: k, work: work, efficacy: leastEfficacy}
	for _, d := range m.listDivisors(k) {
		best.try(d)
	}
	if best.divisor == 0 {
		return 0, 0
	}
	for _, d := range [...]float64{best.divisor / 2, best.divisor / 4, best.divisor / 8} {
		best.try(d)
	}
	for at := range min(k.active, mostComplements) {
		best.tryComplement(&k.integers[at])
	}
	return best.divisor, best.efficacy
}

// trialRounding is the best rounding so far.
type trialRounding struct {
	knapsack          *knapsack
	work              *int
	divisor, efficacy float64
}

func (b *trialRounding) try(divisor float64) (better bool) {
	efficacy := b.knapsack.mirEfficacy(divisor, b.efficacy, b.work)
	if better = efficacy > b.efficacy; better {
		b.divisor, b.efficacy = divisor, efficacy
	}
	return better
}

// tryComplement leaves a wide term alone, whose other bound would cost the capacity its digits.
func (b *trialRounding) tryComplement(t *integerTerm) {
	if !(math.Abs(t.weight)*t.span < mostSteps*b.divisor) {
		return
	}
	k, term, capacity := b.knapsack, *t, b.knapsack.capacity
	k.complement(t)
	if !b.try(b.divisor) {
		*t, k.capacity = term, capacity
	}
}

// listDivisors returns the weights of the integers between their bounds.
func (m *mir) listDivisors(k *knapsack) []float64 {
	const same = 1e-9 // relative difference of two divisors that round alike
	m.divisors = m.divisors[:0]
	for _, t := range k.integers[:k.active] {
		a := math.Abs(t.weight)
		isSame := func(d float64) bool { return math.Abs(d-a) < same*a }
		if a >= leastDivisor && len(m.divisors) < mostDivisors && !slices.ContainsFunc(m.divisors, isSame) {
			m.divisors = append(m.divisors, a)
		}
	}
	return m.divisors
}

// mirEfficacy returns the violation of a rounding over its norm, or 0 if it is clear that this
// is no more than toBeat. Most trials end after the few active terms.
func (k *knapsack) mirEfficacy(divisor, toBeat float64, work *int) float64 {
	d, ok := newDivision(k, divisor)
	if !ok {
		return 0
	}
	factor := d.inverse * d.gain
	violation, norm := factor*k.flow-d.whole, factor*factor*k.flowNorm
	for at := range k.integers[:k.active] {
		t := &k.integers[at]
		a := d.round(t.weight)
		violation, norm = violation+a*t.value, norm+a*a
	}
	*work += k.active
	if violation <= leastFraction || violation*violation <= toBeat*toBeat*norm {
		return 0
	}
	for at := k.active; at < len(k.integers); at++ {
		a := d.round(k.integers[at].weight)
		norm += a * a
	}
	*work += len(k.integers) - k.active
	if norm == 0 {
		return 0
	}
	return violation / math.Sqrt(norm)
}

func (m *mir) round(k *knapsack, divisor float64) rounding {
	d, _ := newDivision(k, divisor)
	m.coefficients = reuse.Sized(m.coefficients, len(k.integers))
	for at := range k.integers {
		m.coefficients[at] = d.round(k.integers[at].weight)
	}
	return rounding{m.coefficients, d.inverse * d.gain, d.whole}
}
