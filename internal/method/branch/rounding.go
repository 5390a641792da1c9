package branch

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// roundByLocks rounds the relaxation's point if each fractional column has a way in which it breaks no constraint.
func (l *lane) roundByLocks() {
	if l.lp == nil || len(l.fractional) == 0 {
		return
	}
	value := l.relaxation.Objective()
	for _, j := range l.fractional {
		if min(l.in.locks[j][down], l.in.locks[j][up]) > 0 {
			return
		}
		value += l.in.Cost[j] * (l.freeRounding(j) - l.x[j])
	}
	if value >= l.cutoff {
		return
	}
	x := slices.Clone(l.x)
	for _, j := range l.fractional {
		x[j] = l.freeRounding(j)
	}
	l.check(x)
}

func (l *lane) freeRounding(j int32) float64 {
	if locks := l.in.locks[j]; locks[down] == 0 && (locks[up] > 0 || l.in.Cost[j] >= 0) {
		return math.Floor(l.x[j])
	}
	return math.Ceil(l.x[j])
}

// roundByPropagation fixes the integer columns one by one near the relaxation's point, and solves for the rest.
func (l *lane) roundByPropagation() {
	if l.fixNear(l.x, false) && l.solve() == simplex.Solved {
		l.offerWhole()
	}
}

// fixNear fixes the integer columns as near to x as propagation allows, the surest first. If
// lenient, it passes over a column that has no value left. It reports whether it has fixed all.
func (l *lane) fixNear(x []float64, lenient bool) bool {
	order := slices.Clone(l.in.integers)
	slices.SortStableFunc(order, func(a, b int32) int {
		// A column that stays on its lower bound decides least.
		if atA, atB := x[a] <= l.domain.Lower[a], x[b] <= l.domain.Lower[b]; atA != atB {
			return cmp.Compare(wayIf(atA), wayIf(atB))
		}
		return cmp.Compare(mip.Fraction(x[a]), mip.Fraction(x[b]))
	})
	l.effort.other += 50 * len(order)
	all := true
	for _, j := range order {
		if all = (l.domain.IsFixed(j) || l.fixColumnNear(j, x[j])) && all; !all && !lenient {
			break
		}
	}
	return all
}

func (l *lane) fixColumnNear(j int32, x float64) bool {
	d, mark := l.domain, l.domain.Mark()
	nearest := min(max(math.Round(x), d.Lower[j]), d.Upper[j])
	second := nearest - 1
	if nearest == d.Lower[j] || x > nearest && nearest < d.Upper[j] {
		second = nearest + 1
	}
	for _, value := range [...]float64{nearest, second} {
		if d.Fix(j, value); d.Propagate() {
			return true
		}
		d.Undo(mark)
	}
	return false
}

// offerWhole follows a relaxation without fractional columns to a point. It returns
// true if tangents have made some fractional again.
func (l *lane) offerWhole() (fractional bool) {
	var r rounds
	for !l.attains(l.check(l.x), l.relaxation.Bound()) && l.relaxation.Bound() < l.cutoff {
		found, isDear := l.refinement(&r)
		if isDear || !l.addCuts(found) {
			l.complete(l.x)
			break
		}
		if l.solve() != simplex.Solved {
			break
		}
		if len(l.fractional) > 0 {
			return true
		}
	}
	return false
}
