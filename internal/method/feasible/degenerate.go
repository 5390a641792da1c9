package feasible

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/pivot"
)

// pivotShare is the least size of a degenerate pivot against the largest that would do.
const pivotShare = 1e-3

// Fall returns the slope at which the objective falls as variable j, with the
// reduced cost d, moves as it may; or a number that is not positive.
func (at *Point) Fall(j int, d float64) float64 {
	switch state := at.Basis.States()[j]; {
	case state == basis.Basic || at.Fixed(j):
		return 0
	case state == basis.Superbasic:
		return math.Abs(d)
	case state == basis.AtLower:
		return -d
	}
	return d
}

// Unblock makes degenerate exchanges until the best nonbasic variable has room
// to move, or none has a fall above its threshold. If all is true it passes over
// those with room, and so deals with every blocked one. It leaves in d the
// reduced costs of the gradient g.
func (at *Point) Unblock(d, g, threshold []float64, all bool) {
	// Variables on their bounds get imaginary random gaps, on which the steps have
	// a length, so that no basis comes back (Wolfe).
	gap, open := make([]float64, len(d)), make([]bool, len(d))
	for _, j := range at.Basis.Basics() {
		gap[j] = 1 + at.rng.Float64()
	}
	for pivots := 0; !at.monitor.Halted(); pivots++ {
		at.Basis.ReducedCosts(d, g)
		in, best := -1, 0.0
		for j, s := range at.Basis.States() {
			if fall := at.Fall(j, d[j]); s != basis.Superbasic && !open[j] && fall > max(best, threshold[j]) {
				in, best = j, fall
			}
		}
		if in < 0 || pivots > 10*len(d) {
			return
		}
		edge := at.Edge(in)
		dense.Scale(-math.Copysign(1, d[in]), edge.Value)
		out, step := at.imaginaryRatio(edge, gap)
		if out < 0 && !all {
			return
		}
		if open[in] = out < 0 || !at.exchange(out, in); open[in] {
			continue
		}
		for k, j := range edge.Index {
			change := step * math.Abs(edge.Value[k])
			if at.Gap(int(j), edge.Value[k]) == 0 {
				change = -change
			}
			gap[j] = max(0, gap[j]+change)
		}
	}
}

// imaginaryRatio returns the variable on a bound that the edge meets first across
// the imaginary gaps, and the step; or -1 if the edge has real room.
func (at *Point) imaginaryRatio(edge Direction, gap []float64) (out int, step float64) {
	blocking := func(k int) bool { return k > 0 && at.Gap(int(edge.Index[k]), edge.Value[k]) == 0 }
	least := 0.0
	for k, v := range edge.Value {
		if blocking(k) {
			least = max(least, pivotShare*math.Abs(v))
		}
	}
	test := pivot.NewRatioTest(math.Inf(1))
	for k, j := range edge.Index {
		if speed := math.Abs(edge.Value[k]); speed >= least && blocking(k) {
			test.Offer(int(j), gap[j], 0, speed)
		}
	}
	return test.Blocker, test.Step
}
