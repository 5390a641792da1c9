package branch

// heuristics is what a lane remembers of its looks for good points.
type heuristics struct {
	next        int     // counts the calls in the tree
	successes   int     // of those
	blindSplits int     // see splitBlindly
	inner       *search // of a neighbourhood, while that is under way
	innerLimit  int     // on its work
}

// heuristicShare is the share of a lane's work that its heuristics get while they succeed. It falls to the least. Empirical.
const heuristicShare, leastHeuristicShare = 0.2, 0.05

// firstHeuristics returns those for the root. Each may leave the domain and the relaxation changed.
func (l *lane) firstHeuristics() []func() {
	budget := l.work() + shortestTurn
	first := []func(){l.roundByPropagation, func() { l.dive(byLocks, budget) }}
	if l.nested {
		return first
	}
	return append(first, func() {
		if l.best == nil && l.lp != nil {
			l.pump(budget)
		}
	}, func() {
		if l.lp != nil && len(l.in.Terms) <= len(l.in.integers) { // terms stay in a neighbourhood, which is then no smaller
			l.beginNeighbourhood(false, budget)
			for l.continueNeighbourhood() {
			}
		}
	})
}

// runHeuristics follows the split of a node, and may leave the domain and the relaxation changed.
func (l *lane) runHeuristics() {
	l.roundByLocks()
	h := &l.heuristics
	share := max(leastHeuristicShare, heuristicShare*min(1, float64(4*h.successes+4)/float64(h.next+1)))
	if l.plunge.nodes > 1 || l.nested || float64(l.effort.heuristics) > share*float64(l.work()-l.effort.root) {
		return
	}
	defer l.charge(&l.effort.heuristics)()
	budget, before := shortestTurn+l.work()/20, l.best
	if h.next++; h.next%2 == 0 && l.beginNeighbourhood(l.best != nil && h.next%6 != 0, budget) {
		return
	}
	l.dive(diveRule(l.random.IntN(int(diveRules))), budget)
	if l.best != before {
		h.successes++
	}
}
