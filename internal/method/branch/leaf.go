package branch

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// This file deals with relaxations whose integer columns are whole to within the tolerance. That alone
// closes no node: it takes a point that is feasible with exact integers, and as good as the bound.

// settle closes such a node, or splits it if rounding has changed too much.
func (l *lane) settle(n *node, rounds *rounds) verdict {
	value := l.check(l.x)
	status := model.Optimal
	if n.bound < l.cutoff && !l.attains(value, n.bound) {
		found, isDear := l.refinement(rounds)
		if isDear || len(found) == 0 {
			var p *Point
			if p, status = l.complete(l.x); p != nil && isDear {
				found = l.tangentsAt(p)
			}
			value = min(value, l.valueOf(p))
		}
		if n.bound < l.cutoff && l.addCuts(found) {
			return solveAgain
		}
	}
	switch j := l.leastWhole(); {
	case l.attains(value, n.bound):
		l.close(n, value)
	case n.bound >= l.cutoff:
		l.close(n, n.bound)
	case l.monitor.Halted():
		l.stack = append(l.stack, n)
	case j >= 0:
		floor := min(max(math.Floor(l.x[j]), l.domain.Lower[j]), l.domain.Upper[j]-1)
		l.split(n, choice{column: j, floor: floor, first: wayIf(l.x[j] > floor+0.5), bounds: [2]float64{-inf, -inf}, estimates: [2]float64{-inf, -inf}})
	case status == model.Optimal || status == model.Infeasible || status == model.LocallyInfeasible:
		l.close(n, value)
	default:
		l.giveUp(n)
	}
	return finished
}

// attains reports whether a value is the bound, but for rounding. The objective's terms earn
// no more than that, since they may cancel: those of (x − 3000)², multiplied out, are near 1e7.
func (l *lane) attains(value, bound float64) bool {
	const rounding = 1e-15 // relative to the terms
	terms := math.Abs(l.in.Constant)
	for j, c := range l.in.Cost {
		terms += math.Abs(c * l.x[j])
	}
	slack := leastGap*math.Abs(bound) + rounding*terms
	if !l.job.Relaxed {
		slack += zeroObjective
	}
	return value-bound <= slack
}

// rounded returns a point of the instance as one of the given model, after its integer columns have been rounded.
func (l *lane) rounded(x []float64) []float64 {
	x = slices.Clone(x)
	for _, j := range l.in.integers {
		x[j] = math.Round(x[j])
	}
	l.effort.other += 4*l.in.matrix.Nonzeros() + 20*len(l.job.Problem.Cost)
	return l.job.toGiven(l.in, x)
}

// check offers x, rounded, and returns its value, or +∞ if it is not feasible.
func (l *lane) check(x []float64) float64 {
	p := l.solver.Check(l.rounded(x))
	l.offer(p)
	return l.valueOf(p)
}

// checkNearest offers the point of the domain that is nearest to the last one. It may be all that is left of a node
// whose solve has failed, as it does where a switch holds a root at 0, with an infinite slope.
func (l *lane) checkNearest() {
	x := make([]float64, len(l.in.Cost))
	copy(x, l.x)
	for j := range x {
		x[j] = min(max(x[j], l.domain.Lower[j]), l.domain.Upper[j])
	}
	l.check(x)
}

// complete offers and returns the best point with the integers of x, or nil if none was found.
func (l *lane) complete(x []float64) (*Point, model.Status) {
	before := l.monitor.Iterations
	p, status := l.solver.Complete(l.rounded(x))
	l.effort.other += (10 + l.monitor.Iterations - before) * l.job.iterationWork()
	l.offer(p)
	return p, status
}

func (l *lane) valueOf(p *Point) float64 {
	if p == nil {
		return inf
	}
	return p.Objective * l.job.scaled.Objective
}

// leastWhole returns the integer column that rounding moves most among those that are not fixed, or −1 if all are.
func (l *lane) leastWhole() int32 {
	best, most := int32(-1), -1.0
	for _, j := range l.in.integers {
		if move := mip.Fraction(l.x[j]); move > most && !l.domain.IsFixed(j) {
			best, most = j, move
		}
	}
	return best
}
