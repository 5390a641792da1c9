package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// cover finds lifted cover inequalities. It sees a knapsack as Σ |weight|·z ≤ capacity + s, where
// z is y, or 1 − y for a binary of negative weight, and s takes all other terms of negative weight.
// A cover is a set of binaries whose weights exceed the capacity, by λ.
//
// The lifting functions are superadditive, so the order of lifting does not matter (Gu, Nemhauser
// and Savelsbergh, "Sequence independent lifting in mixed integer programming").
type cover struct {
	items        []ranked  // the binaries that may join, by their place in the knapsack
	members      []int32   // of the cover
	sums         []float64 // of the heaviest members, the heaviest two, and so on
	coefficients []float64
	capacity     float64
	excess       float64 // λ
	margin       float64 // above the error of any sum of weights
	mixed        bool    // whether there is an s
}

// leastExcess, in margins, keeps λ well above the violation that a feasible point may have.
const leastExcess = 100

// lift returns a lifted cover of k with its efficacy, which is 0 if there is none.
func (c *cover) lift(k *knapsack) (rounding, float64) {
	if !c.choose(k) {
		return rounding{}, 0
	}
	c.coefficients = reuse.Sized(c.coefficients, len(k.integers))
	g := rounding{integers: c.coefficients}
	if c.mixed {
		g.continuous, g.limit = 1/c.excess, c.liftMixed(k)
	} else {
		g.limit = c.liftPure(k)
	}
	if math.IsNaN(g.limit) {
		return rounding{}, 0
	}
	efficacy := g.uncomplement(k)
	return g, efficacy
}

// uncomplement takes g from z and s to the knapsack's own terms, and returns its efficacy.
func (g *rounding) uncomplement(k *knapsack) float64 {
	activity, squares := g.continuous*k.flow, g.continuous*g.continuous*k.flowNorm
	for at := range k.integers {
		t, a := &k.integers[at], g.integers[at]
		if t.weight < 0 && t.span == 1 {
			g.limit, a = g.limit-a, -a
		} else if t.weight < 0 {
			a = t.weight * g.continuous
		}
		g.integers[at], activity, squares = a, activity+a*t.value, squares+a*a
	}
	return (activity - g.limit) / math.Sqrt(squares)
}

// choose takes the binaries that are 1 at the point, and then fractional ones until it has a cover.
func (c *cover) choose(k *knapsack) bool {
	weight := c.classify(k)
	magnitude := k.magnitude + math.Abs(c.capacity-k.capacity) + weight
	c.margin = mip.Tolerance + roundoff*magnitude
	enough := c.capacity + leastExcess*c.margin
	if c.capacity < leastExcess*c.margin || len(c.items) == 0 {
		return false
	}
	slices.SortFunc(c.items, bestFirst)
	for _, item := range c.items {
		if weight > enough {
			break
		}
		c.members, weight = append(c.members, item.id), weight+math.Abs(k.integers[item.id].weight)
	}
	c.excess = weight - c.capacity - roundoff*magnitude
	return weight > enough
}

// classify finds the capacity, the items and the first members, whose weight it returns.
func (c *cover) classify(k *knapsack) (weight float64) {
	c.items, c.members, c.capacity, c.mixed = c.items[:0], c.members[:0], k.capacity, len(k.continuous) > 0
	for at := range k.integers {
		t := &k.integers[at]
		a, z := t.weight, t.value
		if t.span != 1 {
			c.mixed = c.mixed || a < 0
			continue
		}
		if a < 0 {
			a, z, c.capacity = -a, 1-z, c.capacity-a
		}
		if z >= 1-atBound {
			c.members, weight = append(c.members, int32(at)), weight+a
		} else if z > atBound {
			c.items = append(c.items, ranked{int32(at), a / (1 - z)}) // the greedy order for the least Σ (1 − z)
		}
	}
	return weight
}

// sortWeights puts the members' weights above a threshold into sums, heaviest first.
func (c *cover) sortWeights(k *knapsack, threshold float64) {
	c.sums = c.sums[:0]
	for _, at := range c.members {
		if a := math.Abs(k.integers[at].weight); a > threshold {
			c.sums = append(c.sums, a)
		}
	}
	slices.Sort(c.sums)
	slices.Reverse(c.sums)
}

// accumulate turns the sorted weights, each cut down to ceiling, into their partial sums.
func (c *cover) accumulate(ceiling float64) {
	total := 0.0
	for h, a := range c.sums {
		total += min(a, ceiling)
		c.sums[h] = total
	}
}

// sumsBelow returns the number of partial sums that are less than u.
func (c *cover) sumsBelow(u float64) int {
	if u <= c.sums[0] {
		return 0
	}
	h, _ := slices.BinarySearch(c.sums, u)
	return h
}

// liftPure lifts Σ z ≤ |C| − 1 as in Letchford and Souli, "On lifted cover inequalities: a new
// lifting procedure with unusual properties". It returns the right-hand side.
func (c *cover) liftPure(k *knapsack) float64 {
	c.sortWeights(k, -1)
	c.accumulate(c.level())
	for at := range k.integers {
		c.coefficients[at] = float64(c.sumsBelow(math.Abs(k.integers[at].weight) - c.margin))
	}
	for _, at := range c.members {
		c.coefficients[at] = max(c.coefficients[at], 1)
	}
	return float64(len(c.members) - 1)
}

// level returns the ā for which the sorted weights, each cut down to ā, add up to the capacity.
func (c *cover) level() float64 {
	total := -c.excess
	for h, a := range c.sums {
		total += a
		if level := total / float64(h+1); h+1 == len(c.sums) || level >= c.sums[h+1] {
			return level
		}
	}
	return 0
}

// liftMixed lifts Σ min(1, a/λ)·z ≤ Σ min(1, a/λ) − 1 + s/λ as in Marchand and Wolsey, "The 0-1
// knapsack problem with a single continuous variable". After bound substitution this is a lifted
// flow cover. It returns the right-hand side, or NaN if no member is heavier than λ.
func (c *cover) liftMixed(k *knapsack) float64 {
	c.sortWeights(k, c.excess+c.margin)
	if len(c.sums) == 0 {
		return math.NaN()
	}
	c.accumulate(math.Inf(1))
	for at := range k.integers {
		c.coefficients[at] = c.mixedLifting(math.Abs(k.integers[at].weight))
	}
	limit := -1.0
	for _, at := range c.members {
		c.coefficients[at] = 1
		if a := math.Abs(k.integers[at].weight); a <= c.excess+c.margin {
			c.coefficients[at] = a / c.excess
		}
		limit += c.coefficients[at]
	}
	return limit
}

// mixedLifting is φ(u)/λ, which rises from h − 1 to h in the λ before the hth partial sum, and on
// without end after the last.
func (c *cover) mixedLifting(u float64) float64 {
	h := min(c.sumsBelow(u), len(c.sums)-1)
	return float64(h) + max(0, (u-c.sums[h])/c.excess+1)
}
