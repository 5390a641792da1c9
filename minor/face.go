package minor

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// none stands for the index of a constraint where there is no such constraint.
const none = -1

// face is a feasible point with its working set: independent constraints that
// are active there and that the next step keeps active.
type face struct {
	*polytope
	x     []float64
	slack []float64 // by constraint

	members []int // the working set, in the order of span
	working []bool
	span    *cone.Span

	rates []float64 // scratch for ratio
}

// newFace returns the face at x that only the equalities define.
func newFace(t *polytope, x []float64, halted func() bool) *face {
	count := len(t.constraints)
	w := &face{polytope: t, working: make([]bool, count), span: cone.NewSpan(len(x)), rates: make([]float64, count)}
	w.moveTo(x)
	for i := range t.constraints {
		if t.constraints[i].equality && !halted() {
			w.add(i)
		}
	}
	return w
}

// moveTo copies x.
func (w *face) moveTo(x []float64) {
	w.x = append(w.x[:0], x...)
	if w.slack == nil {
		w.slack = make([]float64, len(w.constraints))
	}
	for i := range w.slack {
		w.slack[i] = w.constraints[i].slackAt(x)
	}
}

func (w *face) moveAlong(step float64, d []float64) { w.moveTo(w.along(w.x, w.x, step, d)) }

// basis returns Z, an orthonormal basis of the directions in the face.
func (w *face) basis() [][]float64 { return w.span.Complement() }

// add puts constraint i in the working set, unless it depends on the members.
func (w *face) add(i int) bool {
	if !w.span.Add(w.constraints[i].normal(len(w.x))) {
		return false
	}
	w.members, w.working[i] = append(w.members, i), true
	return true
}

// crosses reports whether constraint i is clearly independent of the working set.
func (w *face) crosses(i int) bool {
	const clearly = 1e-4
	return dense.Norm2(w.span.Residual(w.constraints[i].normal(len(w.x)))) > clearly
}

// drop removes the k-th member. The direction that this frees comes first in basis.
func (w *face) drop(k int) {
	w.span.Drop(k)
	w.working[w.members[k]] = false
	w.members = slices.Delete(w.members, k, k+1)
}

// dropInequalities leaves only the equalities in the working set.
func (w *face) dropInequalities() {
	for k := len(w.members) - 1; k >= 0 && !w.constraints[w.members[k]].equality; k-- {
		w.drop(k)
	}
}

// active lists the constraints whose slack counts as none.
func (w *face) active() []int { return w.appendWithin(nil, 0) }

// appendWithin appends the constraints whose slack is at most distance, or counts as none.
func (w *face) appendWithin(list []int, distance float64) []int {
	length := dense.Norm2(w.x)
	for i, slack := range w.slack {
		if c := &w.constraints[i]; c.equality || slack <= distance+c.margin(length) {
			list = append(list, i)
		}
	}
	return list
}

// ratio returns the longest feasible step along d and the constraint that ends
// it, or +Inf and none. It passes over the equalities and those that kept marks.
// Among constraints that are met together, to within their margins, it takes the
// one met most squarely or, under Bland's rule, the first.
func (w *face) ratio(d []float64, kept []bool, bland bool) (step float64, blocker int) {
	noise, length := parallel*dense.Norm2(d), dense.Norm2(w.x)
	rates, limit := w.rates, math.Inf(1)
	clear(rates)
	for i := range rates {
		if c := &w.constraints[i]; !kept[i] && !c.equality {
			if rates[i] = -c.dot(d); rates[i] > noise {
				limit = min(limit, (max(0, w.slack[i])+c.margin(length))/rates[i])
			}
		}
	}
	blocker = none
	for i, rate := range rates {
		if rate > noise && w.slack[i] <= limit*rate && (blocker == none || !bland && rate > rates[blocker]) {
			blocker = i
		}
	}
	switch {
	case blocker == none:
		return limit, none
	case w.slack[blocker] <= w.constraints[blocker].margin(length):
		return 0, blocker
	}
	return w.slack[blocker] / rates[blocker], blocker
}

// byConstraint turns the members' multipliers into those of the m rows and of the
// bounds. Equalities outside the working set get the multiplier idle.
func (w *face) byConstraint(multipliers []float64, m int, idle float64) (y, reducedCosts []float64) {
	n := len(w.x)
	all := make([]float64, n+m)
	for _, c := range w.constraints {
		if c.equality {
			all[c.source] = idle
		}
	}
	for k, i := range w.members {
		c := &w.constraints[i]
		all[c.source] += multipliers[k] * c.scale
	}
	return all[n:], all[:n:n]
}
