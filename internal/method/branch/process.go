package branch

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// verdict says how the work on a node goes on.
type verdict uint8

const (
	proceed    verdict = iota // to the next step
	solveAgain                // the relaxation has changed
	finished                  // the node is closed, split, or put back
)

// process closes a node or splits it.
func (l *lane) process(n *node) {
	if n.bound >= l.cutoff {
		l.close(n, n.bound)
		return
	}
	l.nodes++
	if !l.activate(n) {
		l.learnInfeasible(n)
		l.close(n, inf)
		return
	}
	if !l.applyProofs(n) {
		return
	}
	if n.start != l.loaded && n.start != nil {
		l.relaxation.resume(n.start)
	}
	l.dropIdleCuts()
	l.separation.added = 0
	var rounds rounds
	for l.examine(n, &rounds) == solveAgain {
	}
}

// examine solves the node's relaxation, and draws the first conclusion that it can.
func (l *lane) examine(n *node, rounds *rounds) verdict {
	v := l.bound(n)
	if l.judgeCuts(rounds, l.relaxation.Bound()); v != proceed {
		return v
	}
	if len(l.fractional) == 0 {
		return l.settle(n, rounds)
	}
	if l.separate(n, rounds) {
		return solveAgain
	}
	if v := l.fixByReducedCosts(n); v != proceed {
		return v
	}
	choice, v := l.chooseBranch(n)
	if v != proceed {
		return v
	}
	l.split(n, choice)
	l.runHeuristics()
	return finished
}

// bound solves the relaxation, and closes the node if that shows it to hold nothing of use.
func (l *lane) bound(n *node) verdict {
	switch l.solve() {
	case simplex.Solved:
		l.learn(n, l.relaxation.Objective())
		n.bound = max(n.bound, l.relaxation.Bound())
		return proceed
	case simplex.Cutoff:
		l.keepProof()
		l.learnInfeasible(n)
		l.close(n, l.relaxation.Bound())
	case simplex.Unbounded:
		if n.path == nil || l.job.Relaxed {
			l.status = model.Unbounded
		}
		l.giveUp(n)
	default:
		l.splitBlindly(n)
	}
	return finished
}

func (l *lane) close(n *node, bound float64) {
	l.discard(l.in.roundUp(bound))
	l.closed += n.weight()
}

// giveUp leaves a node unsearched, so that the search can prove no more than its bound.
func (l *lane) giveUp(n *node) {
	l.unresolved = min(l.unresolved, n.bound)
	l.closed += n.weight()
}

// mostBlindSplits keeps a model on which every solve fails from being enumerated.
const mostBlindSplits = 200

// splitBlindly halves the range of some column of a node whose relaxation has not been solved.
func (l *lane) splitBlindly(n *node) {
	if l.monitor.Halted() {
		l.stack = append(l.stack, n)
		return
	}
	k := slices.IndexFunc(l.in.integers, func(j int32) bool { return !l.domain.IsFixed(j) })
	if k < 0 {
		l.checkNearest()
	}
	if l.heuristics.blindSplits++; k < 0 || l.nested || l.heuristics.blindSplits > mostBlindSplits {
		l.giveUp(n)
		return
	}
	j := l.in.integers[k]
	lower, upper := l.domain.Lower[j], l.domain.Upper[j]
	middle := (lower + upper) / 2
	if math.IsInf(upper-lower, 0) {
		middle = min(max(0, lower), upper)
	}
	l.addChildren(n, n.start, choice{column: j, floor: min(math.Floor(middle), upper-1), bounds: [2]float64{n.bound, n.bound}})
}

// tighten imposes a bound that holds at all the node's points of use.
func (l *lane) tighten(n *node, b mip.Bound) {
	l.domain.Tighten(b)
	l.local = append(l.local, b)
	if n.path == nil {
		l.fixings = append(l.fixings, b)
	}
}

// fixByReducedCosts bounds each integer column by how far it can move before the objective reaches the cutoff.
func (l *lane) fixByReducedCosts(n *node) verdict {
	d, mark := l.relaxation.ReducedCosts(), l.domain.Mark()
	if l.best == nil || d == nil {
		return proceed
	}
	room := l.cutoff - l.relaxation.Bound()
	for _, j := range l.in.integers {
		lower, upper := l.domain.Lower[j], l.domain.Upper[j]
		if math.Abs(d[j])*(upper-lower) > room && (d[j] > 0 && l.x[j] == lower || d[j] < 0 && l.x[j] == upper) {
			if b, ok := reducedCostBound(j, l.x[j], d[j], room); ok {
				l.discard(l.cutoff)
				l.tighten(n, b)
			}
		}
	}
	if !l.domain.Propagate() {
		l.close(n, inf)
		return finished
	}
	for _, c := range l.domain.Since(mark) {
		if x := l.x[c.Column]; l.in.Integer[c.Column] && (x < l.domain.Lower[c.Column]-mip.Tolerance || x > l.domain.Upper[c.Column]+mip.Tolerance) {
			return solveAgain
		}
	}
	return proceed
}

// reducedCostBound returns the bound within which column j, now at x with the reduced cost d, raises the objective by at most room.
func reducedCostBound(j int32, x, d, room float64) (b mip.Bound, ok bool) {
	const noise, farthest = 1e-6, 1e6 // of d, relative; and the move beyond which a bound is of no use
	steps := math.Floor(max(0, room)/math.Abs(d)*(1+noise) + mip.Tolerance)
	return mip.Bound{Column: j, IsUpper: d > 0, Value: x + math.Copysign(steps, d)}, steps < farthest && math.Abs(d) > noise
}

// choice is a branch on a column, between floor and floor + 1.
type choice struct {
	column int32
	floor  float64
	first  way

	// By way:
	bounds, estimates [2]float64
	distances         [2]float64 // as in node
}

// split makes the children of a node whose relaxation has been solved.
func (l *lane) split(n *node, c choice) {
	l.loaded = l.relaxation.position()
	l.addChildren(n, l.loaded, c)
}

// mostDepth, beyond a level for each column, ends a descent along integers without bounds, which would fill the memory.
const mostDepth = 100_000

func (l *lane) addChildren(n *node, from *start, c choice) {
	const nodeBytes, boundBytes, entryBytes = 200, 16, 12
	if int(n.depth) > mostDepth+len(l.in.integers) {
		l.giveUp(n)
		return
	}
	path := n.path
	if len(l.local) > 0 && path != nil {
		path = path.extend(slices.Clone(l.local))
		l.path = append(l.path, passed{path, l.domain.Mark()})
	} else if len(l.local) > 0 {
		l.root = l.domain.Mark()
	}
	size := int32(nodeBytes + from.size() + boundBytes*len(l.local) + entryBytes*l.separation.added)
	for _, w := range [...]way{c.first.other(), c.first} {
		bound := max(n.bound, c.bounds[w])
		l.stack = append(l.stack, &node{
			path: path.extend([]mip.Bound{w.bound(c.column, c.floor)}), start: from, depth: n.depth + 1, size: size,
			bound: bound, estimate: max(bound, c.estimates[w]), distance: c.distances[w], from: l.relaxation.Objective(),
		})
	}
}
