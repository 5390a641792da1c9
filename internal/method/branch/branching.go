package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
)

// This file is reliability branching (Achterberg, Koch and Martin, "Branching rules revisited"):
// pseudocosts, and trial solves for the columns that have too few.

// All are empirical.
const (
	reliability     = 3          // the observations from which a pseudocost is trusted
	lookahead       = 6          // the trials in a row that may bring no better column
	trialIterations = 40         // for one way
	trialShare      = 0.25       // of a lane's work
	freeTrialWork   = 10_000_000 // beyond that share
)

type candidate struct {
	column int32
	score  float64
}

// chooseBranch picks a fractional column. Its trials may tighten a bound instead, or close the node.
func (l *lane) chooseBranch(n *node) (choice, verdict) {
	defer l.charge(&l.effort.branching)()
	estimate := l.rankCandidates()
	var best choice
	bestScore, saved, fruitless := -1.0, false, 0
	for _, c := range l.candidates {
		j, x := c.column, l.x[c.column]
		own := choice{column: j, floor: math.Floor(x), bounds: [2]float64{-inf, -inf}, distances: [2]float64{down.distance(x), up.distance(x)}}
		if l.costs.experience(j) < reliability && fruitless < lookahead && l.mayTry() {
			if !saved {
				l.relaxation.Save()
				saved = true
			}
			gains, v := l.tryBranch(n, &own)
			if v != proceed {
				return own, v
			}
			c.score = l.costs.score(j, gains)
			fruitless++
		}
		if c.score > bestScore {
			best, bestScore, fruitless = own, c.score, 0
		}
	}
	l.plan(&best, estimate)
	return best, proceed
}

// rankCandidates sorts the fractional columns by their scores, and returns the objective that rounding them all is expected to give.
func (l *lane) rankCandidates() (estimate float64) {
	l.candidates, estimate = l.candidates[:0], l.relaxation.Objective()
	for _, j := range l.fractional {
		gains := [2]float64{l.costs.gain(j, down, l.x[j]), l.costs.gain(j, up, l.x[j])}
		estimate += min(gains[down], gains[up])
		const tieBreak = 1e-13 // in favour of the most fractional
		l.candidates = append(l.candidates, candidate{j, l.costs.score(j, gains) + tieBreak*down.distance(l.x[j])*up.distance(l.x[j])})
	}
	slices.SortFunc(l.candidates, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.score, a.score), cmp.Compare(a.column, b.column))
	})
	l.effort.other += 100 * len(l.candidates)
	return estimate
}

func (l *lane) mayTry() bool {
	free := freeTrialWork
	if l.nested {
		free = 0
	}
	return l.job.Convex && float64(l.effort.branching-free) < trialShare*float64(l.work())
}

// plan gives a branch the estimates of its children, and says which comes first.
func (l *lane) plan(c *choice, estimate float64) {
	j, x := c.column, l.x[c.column]
	gains := [2]float64{l.costs.gain(j, down, x), l.costs.gain(j, up, x)}
	for w, gain := range gains {
		c.estimates[w] = estimate + gain - min(gains[down], gains[up])
	}
	const upFrom = 0.3 // a move up tends to decide more than one down
	if c.first = wayIf(x-c.floor > upFrom); l.best != nil {
		c.first = wayIf(l.best.scaled[l.in.origin[j]] > x)
	}
}

// tryBranch takes a few iterations each way. If one way holds nothing of use, it imposes the other.
func (l *lane) tryBranch(n *node, c *choice) (gains [2]float64, v verdict) {
	for _, w := range [...]way{up, down} {
		gain, bound := l.tryWay(c.column, w, c.floor)
		if bound < l.cutoff {
			gains[w], c.bounds[w] = gain, bound
			continue
		}
		l.discard(l.in.roundUp(bound))
		l.tighten(n, w.other().bound(c.column, c.floor))
		if !l.domain.Propagate() {
			l.close(n, inf)
			return gains, finished
		}
		return gains, solveAgain
	}
	return gains, proceed
}

// tryWay returns the rise of the objective and a bound, and leaves the domain and the relaxation as they were.
func (l *lane) tryWay(j int32, w way, floor float64) (gain, bound float64) {
	mark, from, distance := l.domain.Mark(), l.relaxation.Objective(), w.distance(l.x[j])
	defer l.domain.Undo(mark)
	l.domain.Tighten(w.bound(j, floor))
	if !l.domain.Propagate() {
		l.costs.observe(observation{j, w, l.cutoffRecord(from, distance)})
		return inf, inf
	}
	defer l.relaxation.Restore()
	l.relaxation.follow(l.domain)
	switch l.relaxation.Try(l.cutoff, trialIterations) {
	case simplex.Cutoff:
		l.keepProof()
		l.costs.observe(observation{j, w, l.cutoffRecord(from, distance)})
		return inf, l.relaxation.Bound()
	case simplex.Solved, simplex.Unfinished:
		gain = max(0, l.relaxation.Objective()-from)
		l.costs.observe(observation{j, w, record{gain: float32(gain / distance), solved: 1, inferences: float32(l.domain.Mark() - mark), tries: 1}})
	}
	return gain, -inf
}
