package branch

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// diveRule says which column a dive rounds next. The rules are from Berthold, "Primal heuristics for mixed integer programs".
type diveRule uint8

const (
	byLocks diveRule = iota
	byFraction
	byIncumbent
	byPseudocost
	byLength
	diveRules
)

// dive rounds one column after another and solves again, until it finds a point, a dead end or the end of its budget.
func (l *lane) dive(rule diveRule, budget int) {
	if rule == byIncumbent && l.best == nil {
		rule = byFraction
	}
	for until := l.work() + budget; l.work() < until; {
		if len(l.fractional) == 0 && !l.offerWhole() {
			return
		}
		j, w := l.chooseRounding(rule)
		floor := math.Floor(l.x[j])
		if !l.descend(w.bound(j, floor)) && !l.descend(w.other().bound(j, floor)) {
			return
		}
		l.roundByLocks()
	}
}

// descend imposes a bound and solves, or leaves the domain as it was and returns false.
func (l *lane) descend(b mip.Bound) bool {
	mark := l.domain.Mark()
	if l.domain.Tighten(b); l.domain.Propagate() && l.solve() == simplex.Solved {
		return true
	}
	l.domain.Undo(mark)
	return false
}

func (l *lane) chooseRounding(rule diveRule) (column int32, direction way) {
	least := inf
	for k, j := range l.fractional {
		w, price := l.rateRounding(rule, j)
		if locks := l.in.locks[j]; locks[down] == 0 || locks[up] == 0 { // roundByLocks can see to these at the end
			price = 1e9 + price
		}
		if price < least || k == 0 {
			column, direction, least = j, w, price
		}
	}
	l.effort.other += 20 * len(l.fractional)
	return column, direction
}

// rateRounding returns the way in which the rule would round column j, and a price, of which it takes the least.
func (l *lane) rateRounding(rule diveRule, j int32) (w way, price float64) {
	x, locks := l.x[j], l.in.locks[j]
	w = wayIf(up.distance(x) < 0.5)
	switch rule {
	case byLocks:
		if locks[down] != locks[up] {
			w = wayIf(locks[up] < locks[down] == (min(locks[down], locks[up]) > 0))
		}
		return w, float64(locks[w]) + w.distance(x)
	case byIncumbent:
		w = wayIf(l.best.scaled[l.in.origin[j]] > x)
	case byPseudocost:
		gains := [2]float64{l.costs.gain(j, down, x), l.costs.gain(j, up, x)}
		if mip.Fraction(x) > 0.3 {
			w = wayIf(gains[up] <= gains[down])
		}
		return w, math.Sqrt(w.distance(x)) * (1 + gains[w]) / (1 + gains[w.other()])
	case byLength:
		rows, _ := l.in.matrix.Column(int(j))
		w = wayIf(l.in.Cost[j] >= 0)
		return w, (math.Abs(l.in.Cost[j]) + mip.Tolerance) * w.distance(x) / float64(len(rows)+1)
	}
	return w, w.distance(x)
}
