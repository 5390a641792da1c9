// Package dualize turns a linear program with many rows and few columns into its
// dual, whose bases are far smaller, and carries a basis back. Columns of one
// entry, as in a fit by least absolute values, do not become rows of the dual.
package dualize

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// These sizes are empirical.
const (
	tallRows, tallRatio = 200, 3 // rows in all, and to a long column, from which the dual pays
	maxCopies           = 8      // of A that the dual may hold, one for each short column of a row
)

var inf = math.Inf(1)

// IsTall reports whether p is better solved by way of its dual.
func IsTall(p *model.Model) bool {
	m, n := p.Size()
	long, copies := 0, make([]int, m)
	for j := range n {
		if rows, _ := p.A.Column(j); isShort(p, j) {
			copies[rows[0]]++
		} else {
			long++
		}
	}
	if m < tallRows || m < tallRatio*long {
		return false
	}
	entries := 0
	for _, i := range p.A.Index {
		entries += copies[i]
	}
	return entries <= maxCopies*p.A.Nonzeros()
}

func isShort(p *model.Model, j int) bool {
	_, values := p.A.Column(j)
	return len(values) == 1 && values[0] != 0
}

// Dual has a row for each long column, whose slack prices the bound that the
// column is measured from. Its columns are the pieces of the rows' multipliers,
// and then the prices of the long columns' second bounds.
type Dual struct {
	Model *model.Model

	original *model.Model
	long     []int // by row of Model: its column in the original
	rows     []multiplier
	boxed    []int // the long columns with a second bound
}

// base returns the bound that column j is measured from, or zero if it is free.
func base(p *model.Model, j int) (basis.State, float64) {
	switch {
	case p.Lower[j] > -inf:
		return basis.AtLower, p.Lower[j]
	case p.Upper[j] < inf:
		return basis.AtUpper, p.Upper[j]
	}
	return basis.Superbasic, 0
}

// New returns the dual of p as a minimum, whose least value is the negative of
// p's. It returns nil if some row alone makes the dual infeasible.
func New(p *model.Model) *Dual {
	m, n := p.Size()
	q := &model.Model{Constant: -p.Constant}
	d := &Dual{Model: q, original: p, rows: make([]multiplier, m)}
	place, origin := make([]int32, n), make([]float64, n+m)
	for j := range n {
		if place[j] = -1; !isShort(p, j) {
			place[j], d.long = int32(len(d.long)), append(d.long, j)
			_, origin[j] = base(p, j)
			q.Constant -= p.Cost[j] * origin[j]
		}
	}
	p.SetActivities(origin)
	q.A = sparse.Zero(len(d.long), 0)
	anchors, byRows := make([]float64, m), p.A.Transpose()
	var part line
	for i := range d.rows {
		y := &d.rows[i]
		part.index, part.value = part.index[:0], part.value[:0]
		y.add(p, n+i, 1, 0)
		columns, values := byRows.Column(i)
		for k, j := range columns {
			if place[j] < 0 {
				y.add(p, int(j), -values[k], p.Cost[j])
			} else {
				part.index, part.value = append(part.index, place[j]), append(part.value, values[k])
			}
		}
		if !y.arrange() {
			return nil
		}
		anchors[i] = y.addPieces(q, part, origin[n+i])
	}
	d.addLongColumns(anchors)
	return d
}

type line struct {
	index []int32
	value []float64
}

func addColumn(q *model.Model, entries line, cost, lower, upper float64) {
	q.A.Index, q.A.Value = append(q.A.Index, entries.index...), append(q.A.Value, entries.value...)
	q.A.Start = append(q.A.Start, int32(len(q.A.Index)))
	q.Cost, q.Lower, q.Upper = append(q.Cost, cost), append(q.Lower, lower), append(q.Upper, upper)
}

// addLongColumns completes the dual, given the values that the multipliers are measured from.
func (d *Dual) addLongColumns(anchors []float64) {
	p, q := d.original, d.Model
	for k, j := range d.long {
		if width := p.Upper[j] - p.Lower[j]; width > 0 && width < inf {
			d.boxed = append(d.boxed, j)
			addColumn(q, line{[]int32{int32(k)}, []float64{-1}}, width, 0, inf)
		}
	}
	for _, j := range d.long {
		cost := p.Cost[j] - p.A.ColumnDot(j, anchors)
		lower, upper := cost, cost
		switch side, _ := base(p, j); {
		case p.Lower[j] == p.Upper[j]:
			lower, upper = -inf, inf
		case side == basis.AtLower:
			lower = -inf
		case side == basis.AtUpper:
			upper = inf
		}
		q.Lower, q.Upper = append(q.Lower, lower), append(q.Upper, upper)
	}
}

// States returns the partition of the original that is complementary to that of
// a solution of the dual. It is an optimal basis if the dual's is.
func (d *Dual) States(dual *model.Solution) []basis.State {
	states := make([]basis.State, len(d.original.Lower))
	next := 0
	for i := range d.rows {
		next = d.rows[i].setStates(states, d.Model, dual, next)
	}
	for k, j := range d.long {
		if states[j] = basis.Basic; dual.State[next+len(d.boxed)+k] == basis.Basic {
			states[j], _ = base(d.original, j)
		}
	}
	for k, j := range d.boxed {
		if dual.State[next+k] == basis.Basic {
			states[j] = basis.AtUpper
		}
	}
	return states
}
