package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/lu"
)

// pivots is the workspace of exchanges, with the Devex weights that they update
// (Harris, "Pivot selection methods of the Devex LP code").
type pivots struct {
	column, rho, alpha *lu.Vector
	weight             []float64
}

func newPivots(m, n int) pivots {
	return pivots{lu.NewVector(m), lu.NewVector(m), lu.NewVector(n + m), slices.Repeat([]float64{1}, n+m)}
}

const (
	leastPivot     = 1e-9 // smaller entries of B⁻¹S are taken for rounding error
	fairPivotShare = 0.1  // of the largest, for a superbasic to be considered
	heaviestWeight = 1e6  // beyond this the Devex framework is reset
)

// free makes nonbasic j superbasic.
func (it *iterate) free(j int) {
	it.basis.SetState(j, basis.Superbasic)
	it.rule.released(j)
	it.fresh, it.convex = false, false
}

// fix makes superbasic j nonbasic.
func (it *iterate) fix(j int, state basis.State) {
	it.basis.SetState(j, state)
	it.rule.fixed(j)
	it.fresh = false
}

func (it *iterate) bound(j int, state basis.State) float64 {
	if state == basis.AtLower {
		return it.model.Lower[j]
	}
	return it.model.Upper[j]
}

// partner returns the superbasic that should replace basic j, or -1 if j does not
// depend on any. Among the large pivots it takes the one furthest from its bounds,
// given the values x(k).
func (it *iterate) partner(j int, x func(k int) float64) int {
	alpha := it.pivots.alpha
	it.basis.Row(it.basis.Position(j), it.pivots.rho, alpha)
	largest := 0.0
	for _, k := range alpha.Pattern {
		if it.state[k] == basis.Superbasic {
			largest = max(largest, math.Abs(alpha.Values[k]))
		}
	}
	best, bestMerit := -1, 0.0
	for _, variable := range alpha.Pattern {
		k := int(variable)
		size := math.Abs(alpha.Values[k])
		if it.state[k] != basis.Superbasic || size < max(leastPivot, fairPivotShare*largest) {
			continue
		}
		value := x(k)
		room := min(value-it.model.Lower[k], it.model.Upper[k]-value) / (1 + math.Abs(value))
		if merit := size * max(1e-3, min(1, room)); merit > bestMerit {
			best, bestMerit = k, merit
		}
	}
	return best
}

// swap puts superbasic k, which partner has just chosen and whose column has been
// solved, in the place of basic j. If the update is unstable it factorizes
// instead. It returns false if that has changed the partition in other ways or was halted.
func (it *iterate) swap(j, k int, state basis.State) bool {
	it.fresh = false
	it.pivots.updateWeights(j, k)
	err := it.basis.Exchange(it.basis.Position(j), k, it.pivots.column, state)
	if err != nil {
		it.basis.SetState(j, state)
		it.basis.SetState(k, basis.Basic)
	}
	it.rule.swapped(k, it.pivots.alpha.Values)
	if err == nil && !it.basis.Factors().Stale() {
		return true
	}
	repaired, err := it.basis.Factorize()
	if repaired > 0 {
		it.rule.repartitioned()
	}
	return repaired == 0 && err == nil
}

func (p *pivots) updateWeights(leaving, entering int) {
	pivot := p.alpha.Values[entering]
	base := p.weight[entering] / (pivot * pivot)
	if base > heaviestWeight {
		for j := range p.weight {
			p.weight[j] = 1
		}
		return
	}
	for _, j := range p.alpha.Pattern {
		if w := p.alpha.Values[j] * p.alpha.Values[j] * base; w > p.weight[j] {
			p.weight[j] = w
		}
	}
	p.weight[leaving] = max(1, base)
}

// hit makes j, which has reached a bound, nonbasic. It returns false if j is basic
// and no superbasic can replace it, so that its motion was rounding error.
func (it *iterate) hit(j int, state basis.State) bool {
	if it.state[j] == basis.Superbasic {
		it.fix(j, state)
	} else {
		k := it.partner(j, func(k int) float64 { return it.x[k] })
		if k < 0 {
			return false
		}
		it.basis.Column(k, it.pivots.column)
		it.swap(j, k, state)
	}
	it.x[j] = it.bound(j, state)
	return true
}
