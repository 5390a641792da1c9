package branch

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// This file searches a part of the problem in a tree of its own: the roundings of the relaxation's point
// (Berthold, "RENS: the optimal rounding"), or the points that agree with it where the incumbent does
// (Danna, Rothberg and Le Pape, "Exploring relaxation induced neighborhoods to improve MIP solutions").

// A neighbourhood must fix this share of the integer columns, and gets so many nodes. Empirical.
const leastFixed, neighbourhoodNodes = 0.5, 500

// beginNeighbourhood reports whether the neighbourhood is small enough to be searched.
func (l *lane) beginNeighbourhood(nearIncumbent bool, budget int) bool {
	p, fixed := *l.in.Problem, 0
	p.Lower, p.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for _, j := range l.in.integers {
		lower, upper, x := l.separation.lower[j], l.separation.upper[j], l.x[j]
		switch {
		case !nearIncumbent:
			lower, upper = max(lower, math.Floor(x+mip.Tolerance)), min(upper, math.Ceil(x-mip.Tolerance))
		case math.Abs(l.best.scaled[l.in.origin[j]]-x) <= mip.Tolerance:
			lower, upper = math.Round(x), math.Round(x)
		}
		if p.Lower[j], p.Upper[j] = lower, upper; lower == upper {
			fixed++
		}
	}
	if float64(fixed) < leastFixed*float64(len(l.in.integers)) {
		return false
	}
	inner := newSearch(l.job, l.monitor)
	inner.host, inner.best = l, l.best
	inner.begin(l.in, &p)
	l.effort.other += inner.work
	l.heuristics.inner, l.heuristics.innerLimit = inner, inner.work+budget
	return true
}

// continueNeighbourhood gives the search of a neighbourhood a turn, and reports whether there is one.
func (l *lane) continueNeighbourhood() bool {
	h := &l.heuristics
	inner := h.inner
	if inner == nil {
		return false
	}
	if l.best != nil {
		inner.adopt(l.best)
	}
	before := inner.work
	goesOn := inner.advance()
	for _, own := range inner.lanes {
		inner.endTurn(own)
	}
	l.effort.other += inner.work - before
	l.effort.heuristics += inner.work - before
	if inner.best != nil && l.improves(inner.best.Point) {
		l.keep(inner.best)
		h.successes++
	}
	if !goesOn || inner.work > h.innerLimit || inner.nodes > neighbourhoodNodes {
		h.inner = nil
	}
	return true
}
