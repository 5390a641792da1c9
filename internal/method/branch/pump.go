package branch

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
)

// pump is the feasibility pump. It goes back and forth between a rounding and the point of the relaxation that is
// nearest to that, with a fading share of the objective (Achterberg and Berthold, "Improving the feasibility pump").
func (l *lane) pump(budget int) {
	const fading, mostRounds = 0.8, 60
	defer l.lp.SetCost(l.in.Cost)
	cost, mark := make([]float64, len(l.in.Cost)), l.domain.Mark()
	weight := math.Sqrt(float64(len(l.in.integers))) / max(dense.Norm2(l.in.Cost), 1e-9)
	var target, last []float64
	for round, until := 0, l.work()+budget; round < mostRounds && l.work() < until; round++ {
		last, target = target, l.pumpTarget()
		if slices.Equal(target, last) {
			l.shake(target)
		}
		weight *= fading
		for j, c := range l.in.Cost {
			cost[j] = weight * c
		}
		for k, j := range l.in.integers {
			cost[j] += l.pull(j, target[k])
		}
		if l.lp.SetCost(cost); l.solve() != simplex.Solved {
			return
		}
		if len(l.fractional) == 0 {
			l.lp.SetCost(l.in.Cost)
			l.roundByPropagation()
			l.domain.Undo(mark)
			return
		}
	}
}

// pumpTarget returns a rounding of the integer columns, in their order.
func (l *lane) pumpTarget() []float64 {
	defer l.domain.Undo(l.domain.Mark())
	l.fixNear(l.x, true)
	target := make([]float64, len(l.in.integers))
	for k, j := range l.in.integers {
		target[k] = min(max(math.Round(l.x[j]), l.domain.Lower[j]), l.domain.Upper[j])
	}
	return target
}

// shake moves a target that has come round again past the point, in about half of the columns in which they differ.
func (l *lane) shake(target []float64) {
	for k, j := range l.in.integers {
		if gap := l.x[j] - target[k]; math.Abs(gap) > 0.02 && l.random.Float64() < 0.25+math.Abs(gap) {
			target[k] += math.Copysign(1, gap)
		}
	}
}

// pull returns the slope of the distance from the target, on the side on which column j now is.
func (l *lane) pull(j int32, target float64) float64 {
	switch x := l.x[j]; {
	case target <= l.domain.Lower[j], x > target && target < l.domain.Upper[j] && l.domain.Lower[j] > -inf:
		return 1
	case target >= l.domain.Upper[j], x < target && l.domain.Upper[j] < inf:
		return -1
	}
	return 0
}
