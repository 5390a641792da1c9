package miptest

import (
	"math"
	"testing"
)

func TestOptimumIsTheBestOfTheFeasiblePoints(t *testing.T) {
	const seeds = 500
	solved := 0
	for seed := range uint64(seeds) {
		p := New(seed)
		want, x := Optimum(p)
		best := inf
		for _, point := range Points(p) {
			best = min(best, p.Objective(point))
			if v := Violation(p, point); v > 1e-8 {
				t.Errorf("seed %d: a point is off by %g", seed, v)
			}
		}
		if x != nil {
			solved++
		}
		if want > -inf && best != want && math.Abs(best-want) > 1e-8 {
			t.Errorf("seed %d: the best point has %g, the optimum %g", seed, best, want)
		}
	}
	if solved < seeds*2/3 || solved == seeds {
		t.Errorf("%d of %d problems have an optimum", solved, seeds)
	}
}
