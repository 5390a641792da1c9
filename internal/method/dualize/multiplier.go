package dualize

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// multiplier describes the y of one row, in which the long columns' part equals a
// sum of terms: one for the slack and one for each short column. The dual objective
// is concave and piecewise linear in y, with a kink for each term that can vary.
// Piece k lies between kinks k−1 and k.
type multiplier struct {
	slack           int
	kinks           []kink
	fixed, constant float64 // the sum of the other terms, and their cost
	first, last     int     // the pieces of finite slope; none if first > last
}

// kink is a term factor·x that is at its high end for y below at, and at its low end above.
type kink struct {
	variable      int
	at, low, high float64
	lowSide       basis.State
}

// add enters the term factor·x of variable v.
func (y *multiplier) add(p *model.Model, v int, factor, cost float64) {
	if v >= len(p.Cost) {
		y.slack = v
	}
	k := kink{v, -cost / factor, factor * p.Lower[v], factor * p.Upper[v], basis.AtLower}
	if factor < 0 {
		k.low, k.high, k.lowSide = k.high, k.low, basis.AtUpper
	}
	if k.low == k.high {
		y.fixed, y.constant = y.fixed+k.low, y.constant+cost*p.Lower[v]
	} else {
		y.kinks = append(y.kinks, k)
	}
}

// arrange orders the kinks, and reports whether y has a value at which no term is infinite.
func (y *multiplier) arrange() bool {
	slices.SortStableFunc(y.kinks, func(a, b kink) int {
		return cmp.Or(cmp.Compare(a.at, b.at), cmp.Compare(a.openness(), b.openness()))
	})
	y.first, y.last = 0, len(y.kinks)
	for k, kink := range y.kinks {
		if kink.high == inf {
			y.first = k + 1
		}
		if kink.low == -inf {
			y.last = min(y.last, k)
		}
	}
	return y.first <= y.last || y.kinks[y.first-1].at == y.kinks[y.last].at
}

// openness puts, among kinks at one place, those without a high end first and
// those without a low end last, so that the pieces between them are finite.
func (k kink) openness() (order int) {
	if k.high == inf {
		order--
	}
	if k.low == -inf {
		order++
	}
	return order
}

// addPieces adds a column to q for each piece, and returns the anchor that they
// sum up from. The long columns' part of the row is activity at their bases.
func (y *multiplier) addPieces(q *model.Model, part line, activity float64) (anchor float64) {
	if len(y.kinks) > 0 {
		anchor = y.kinks[max(0, y.first-1)].at
	}
	q.Constant -= y.constant + anchor*(y.fixed-activity)
	for _, k := range y.kinks {
		if anchor > k.at {
			q.Constant -= (anchor - k.at) * k.low
		} else if anchor < k.at {
			q.Constant -= (anchor - k.at) * k.high
		}
	}
	for piece := y.first; piece <= y.last; piece++ {
		slope := y.fixed - activity
		for _, k := range y.kinks[:piece] {
			slope += k.low
		}
		for _, k := range y.kinks[piece:] {
			slope += k.high
		}
		lower, upper := 0.0, inf
		switch {
		case len(y.kinks) == 0:
			lower = -inf
		case piece == 0:
			lower, upper = -inf, 0
		case piece < len(y.kinks):
			upper = y.kinks[piece].at - y.kinks[piece-1].at
		}
		addColumn(q, part, -slope, lower, upper)
	}
	return anchor
}

// setStates sets the states of the row's slack and short columns from those of its
// pieces, which begin at column next of q. It returns where they end.
func (y *multiplier) setStates(states []basis.State, q *model.Model, dual *model.Solution, next int) int {
	passed, inside := max(0, y.first-1), false // the kinks below y, and whether it is off the next
	for piece := y.first; piece <= y.last; piece, next = piece+1, next+1 {
		full := dual.State[next] == basis.AtUpper
		if q.Lower[next] == q.Upper[next] && dual.D != nil {
			full = dual.D[next] < 0
		}
		switch {
		case inside:
		case dual.State[next] == basis.Basic:
			passed, inside = piece, true
		case full:
			passed = piece
		}
	}
	for k, kink := range y.kinks {
		if states[kink.variable] = kink.lowSide; k >= passed {
			states[kink.variable] = basis.AtLower + basis.AtUpper - kink.lowSide
		}
	}
	switch {
	case inside:
	case len(y.kinks) == 0:
		states[y.slack] = basis.Basic
	default:
		states[y.kinks[passed].variable] = basis.Basic
	}
	return next
}
