package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// changingQP is a convex quadratic program, perhaps singular, whose variables have units of their own.
type changingQP struct {
	rng  *rand.Rand
	unit []float64
	p    model.Model
}

func newChangingQP(seed uint64) *changingQP {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 2 + rng.IntN(25)
	m, spread := 1+rng.IntN(n/2), float64(rng.IntN(4))
	c := &changingQP{rng: rng, unit: make([]float64, n)}
	var a, q sparse.Triplets
	for j := range n {
		c.unit[j] = math.Pow(10, spread*(rng.Float64()-0.5))
		a.Add(j%m, j, (1+rng.Float64())/c.unit[j])
		a.Add(rng.IntN(m), j, rng.NormFloat64()/c.unit[j])
		if j == 0 || seed%3 > 0 || rng.IntN(2) == 0 {
			q.Add(j, j, (0.1+rng.Float64())/(c.unit[j]*c.unit[j]))
		}
	}
	c.p = model.Model{A: a.Matrix(m, n), Q: q.Matrix(n, n), Cost: make([]float64, n), Lower: make([]float64, n+m), Upper: make([]float64, n+m)}
	for j, unit := range c.unit {
		c.p.Lower[j], c.p.Upper[j] = -unit, unit
	}
	return c
}

// next changes some costs, right-hand sides and bounds. Now and then the optimum is 0, or nearly.
func (c *changingQP) next() *model.Model {
	p, rng, n := &c.p, c.rng, len(c.unit)
	p.Cost, p.Lower, p.Upper = slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper)
	size := []float64{1, 1, 1, 1e-9, 0}[rng.IntN(5)]
	for j, unit := range c.unit {
		if size < 1 || rng.IntN(3) == 0 {
			p.Cost[j] = size * (rng.Float64() - 0.5) / unit
		}
	}
	for j := n; j < len(p.Lower); j++ {
		p.Lower[j] = size * rng.NormFloat64()
		p.Upper[j] = p.Lower[j] + float64(j%2)
	}
	j := rng.IntN(n)
	p.Upper[j] = c.unit[j] * []float64{0, 1, 2, math.Inf(1)}[rng.IntN(4)]
	return new(*p)
}

func TestResolvesAgreeWithColdSolves(t *testing.T) {
	settings := Settings{Method: Auto}
	unchecked := 0
	for seed := range uint64(120) {
		c, reused, warm := newChangingQP(seed), new(Engine), settings
		warm.Resolving = true
		for step := range 12 {
			p := c.next()
			got, want := solved(t, reused, p, warm), solved(t, new(Engine), p, settings)
			differs := math.Abs(got.Objective-want.Objective) > 1e-6*math.Abs(want.Objective)+1e-14
			if got.Status != want.Status || got.Status == model.Optimal && differs {
				t.Errorf("seed %d, step %d: status %d at %g, want %d at %g", seed, step, got.Status, got.Objective, want.Status, want.Objective)
			}
			if got.unchecked {
				unchecked++
			}
			warm.Warm = got.Solution
		}
	}
	if unchecked == 0 {
		t.Error("no re-solve has used the factors of the one before it")
	}
}
