package cuts

import (
	"math/rand/v2"
	"testing"
)

// randomKnapsack has small whole weights, for their ties, and perhaps one continuous term at zero.
func randomKnapsack(r *rand.Rand) *knapsack {
	k := &knapsack{capacity: float64(r.IntN(60)-5) / 2}
	for j := range int32(2 + r.IntN(6)) {
		value := []float64{0, r.Float64(), r.Float64()}[r.IntN(3)]
		k.addInteger(j, float64(r.IntN(20)-4), &variable{value: value, bounds: [2]float64{0, float64(1 + r.IntN(8)/7)}})
	}
	if r.IntN(2) == 0 {
		k.continuous, k.flowNorm = []continuousTerm{{weight: -1}}, 1
	}
	return k
}

// excess returns the most by which a point of k violates g, given the sums over the terms before at.
func excess(k *knapsack, g rounding, at int, weight, activity float64) float64 {
	if at == len(k.integers) {
		overflow := max(0, weight-k.capacity)
		if overflow > 0 && len(k.continuous) == 0 {
			return -inf
		}
		return activity - g.continuous*overflow - g.limit
	}
	most := -inf
	for y, t := 0.0, k.integers[at]; y <= t.span; y++ {
		most = max(most, excess(k, g, at+1, weight+y*t.weight, activity+y*g.integers[at]))
	}
	return most
}

func TestRoundingsHoldOnTheWholeKnapsack(t *testing.T) {
	fired := map[string]int{}
	for seed := range 20 * *seeds {
		k := randomKnapsack(rand.New(rand.NewPCG(seed, 5)))
		check := func(name string, g rounding) {
			fired[name]++
			if e := excess(k, g, 0, 0, 0); e > 1e-9 {
				t.Fatalf("seed %d: the %s %v of %+v removes a point by %g", seed, name, g, k, e)
			}
		}
		var m mir
		if divisor, efficacy := m.search(k, new(int)); efficacy > 0 {
			check("rounding", m.round(k, divisor))
		}
		var c cover
		if g, efficacy := c.lift(k); efficacy != 0 && c.mixed {
			check("mixed cover", g)
		} else if efficacy != 0 {
			check("pure cover", g)
		}
	}
	if min(fired["rounding"], fired["mixed cover"], fired["pure cover"]) < 100 {
		t.Errorf("too few were checked: %v", fired)
	}
}
