package model

import "math"

// rowGuard keeps the promise that a callback is only called on the rows. The methods
// keep to the rows of a scaled and presolved model, where the tolerance may mean more.
type rowGuard struct {
	given     *Model
	columns   []int32
	tolerance float64

	visible         []int32 // the rows that have no other variables than the callback's
	activity, terms []float64
}

// GuardRows makes F undefined wherever its arguments break a row of the model that it
// was made for by more than the tolerance, relative to the row's terms or 1.
func (f *Nonlinear) GuardRows(tolerance float64) {
	p := f.domain.given
	unseen := make([]int, p.A.Rows) // entries
	for _, i := range p.A.Index {
		unseen[i]++
	}
	for _, j := range f.domain.columns {
		rows, _ := p.A.Column(int(j))
		for _, i := range rows {
			unseen[i]--
		}
	}
	g := &rowGuard{given: p, columns: f.domain.columns, tolerance: tolerance}
	for i, count := range unseen {
		if count == 0 {
			g.visible = append(g.visible, int32(i))
		}
	}
	if g.visible != nil {
		g.activity, g.terms = make([]float64, p.A.Rows), make([]float64, p.A.Rows)
		f.guard = g
	}
}

// allows reports whether the callbacks may be called at u. A nil guard allows any point.
func (g *rowGuard) allows(u []float64) bool {
	if g == nil {
		return true
	}
	a, activity, terms := g.given.A, g.activity, g.terms
	clear(activity)
	clear(terms)
	for k, j := range g.columns {
		if u[k] == 0 {
			continue
		}
		rows, values := a.Column(int(j))
		for p, i := range rows {
			term := values[p] * u[k]
			activity[i] += term
			terms[i] += math.Abs(term)
		}
	}
	lower, upper := g.given.Lower[a.Cols():], g.given.Upper[a.Cols():]
	for _, i := range g.visible {
		if v := activity[i]; (v < lower[i] || v > upper[i]) && max(lower[i]-v, v-upper[i]) > g.tolerance*max(1, terms[i]) {
			return false
		}
	}
	return true
}
