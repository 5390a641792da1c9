package bundle

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/projection"
)

// With a full bundle, each new cut makes others merge. The subproblem's value can still only rise.
func TestAggregationKeepsTheSubproblemsValue(t *testing.T) {
	const m, n, capacity = 5, 60, 6
	rng, monitor := rand.New(rand.NewPCG(1, 1)), new(model.Monitor)
	var a sparse.Triplets
	for j := range n {
		a.Add(j%m, j, rng.NormFloat64())
	}
	p := &model.Model{
		A: a.Matrix(m, n), Cost: make([]float64, n),
		Lower: slices.Repeat([]float64{-0.1}, n+m), Upper: slices.Repeat([]float64{1}, n+m),
	}
	system, _ := kkt.New(p.A, sparse.Zero(n, n), monitor.Halted)
	dual := projection.New(p, system, monitor)
	dual.SetMetric(slices.Repeat([]float64{1}, n))
	dual.SetPoint(make([]float64, n+m))
	sub, last := newMaster(dual, n, capacity, monitor), math.Inf(-1)
	for count := range 50 {
		k := sub.blank()
		for j := range k.g {
			k.g[j] = 1 + rng.NormFloat64()
		}
		sub.include(k)
		sub.refresh()
		fall, outcome := sub.solve(0)
		value := -fall
		for j, move := range dual.Move {
			value += move * move / (2 * dual.Metric[j])
		}
		if outcome != solved || len(sub.all) > capacity || value < last-1e-10 {
			t.Fatalf("cut %d: outcome %d with %d cuts, and the value %g after %g", count, outcome, len(sub.all), value, last)
		}
		for _, k := range sub.all {
			if dense.Dot(k.g, dual.Move[:n]) > -(1-masterGap)*fall+1e-10 {
				t.Fatalf("cut %d: the move breaks a cut", count)
			}
		}
		last = value
	}
}
