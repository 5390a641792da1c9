package simplex

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
)

// primalRatioTest is the two-pass test of Harris, "Pivot selection methods of the
// Devex LP code". In phase 1 it also passes the points where violated bounds
// are reached, as long as the sum of the violations still falls. The one pass of
// pivot.RatioTest would not do: a vertex method needs the largest pivot of all within the step.
type primalRatioTest struct {
	walls, cures []blocker
}

// blocker is a bound that the basic variable at position reaches after the step room/rate.
type blocker struct {
	position   int32
	state      basis.State
	room, rate float64
}

// primalMove is a step that ends with the variable at position in state. A
// negative position means that the entering variable reaches its own bound.
type primalMove struct {
	step     float64
	position int
	state    basis.State
}

func (b blocker) move() primalMove {
	return primalMove{max(0, b.room/b.rate), int(b.position), b.state}
}

// choose moves variable q the given way, along t.column.
func (f *primalRatioTest) choose(t *tableau, q int, way float64, phaseOne bool) primalMove {
	bound := f.collect(t, way, phaseOne)
	move := primalMove{step: t.upper[q] - t.x[q], position: -1}
	if way < 0 {
		move.step = t.x[q] - t.lower[q]
	}
	if move.step > bound {
		var best blocker
		for _, b := range f.walls {
			if b.rate > best.rate && b.room <= bound*b.rate {
				best = b
			}
		}
		move = best.move()
	}
	if phaseOne {
		return f.stopAtCure(move, math.Abs(t.d[q]))
	}
	return move
}

// collect lists the bounds ahead and returns the longest step that breaks none
// by more than the tolerance.
func (f *primalRatioTest) collect(t *tableau, way float64, phaseOne bool) float64 {
	f.walls, f.cures = f.walls[:0], f.cures[:0]
	bound, tol := math.Inf(1), t.primalTol
	for _, p := range t.column.Pattern {
		fall, v := way*t.column.Values[p], &t.basics[p]
		ahead := blocker{p, basis.AtLower, v.x - v.lower, fall}
		behind := blocker{p, basis.AtUpper, v.x - v.upper, fall}
		if fall < 0 {
			ahead = blocker{p, basis.AtUpper, v.upper - v.x, -fall}
			behind = blocker{p, basis.AtLower, v.lower - v.x, -fall}
		}
		if ahead.rate <= leastPivot {
			continue
		}
		if phaseOne {
			if behind.room > tol {
				f.cures = append(f.cures, behind)
			} else if ahead.room < -tol {
				continue
			}
		}
		if ahead.room <= bound*ahead.rate && !math.IsInf(ahead.room, 0) {
			f.walls = append(f.walls, ahead)
			bound = min(bound, max(ahead.room+tol, tol/1000)/ahead.rate)
		}
	}
	return bound * (1 + 1e-15)
}

// stopAtCure shortens move to the cure at which the slope is used up.
func (f *primalRatioTest) stopAtCure(move primalMove, slope float64) primalMove {
	cures := slices.DeleteFunc(f.cures, func(b blocker) bool { return b.room >= move.step*b.rate })
	slices.SortFunc(cures, func(a, b blocker) int { return cmp.Compare(a.room/a.rate, b.room/b.rate) })
	largest := 0.0
	for k, b := range cures {
		largest = max(largest, b.rate)
		if slope -= b.rate; slope > 0 && (k < len(cures)-1 || !math.IsInf(move.step, 0)) {
			continue
		}
		for cures[k].rate < fairPivotShare*largest {
			k--
		}
		return cures[k].move()
	}
	return move
}
