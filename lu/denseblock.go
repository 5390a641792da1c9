package lu

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// denseBlock finishes an elimination whose nucleus has filled in, with partial pivoting.
type denseBlock struct {
	rows, slots []int32
	place       []int32   // by row: its place in rows when loaded
	values      []float64 // by columns
}

func (b *denseBlock) column(k int) []float64 {
	return b.values[k*len(b.rows) : (k+1)*len(b.rows)]
}

func (b *denseBlock) load(e *eliminator) {
	n := &e.nucleus
	b.rows, b.slots, b.place = b.rows[:0], b.slots[:0], resize(b.place, e.a.Rows)
	for i := range int32(e.a.Rows) {
		if e.slotOfRow[i] < 0 && n.rows.length(i) > 0 {
			b.place[i] = int32(len(b.rows))
			b.rows = append(b.rows, i)
		}
	}
	for slot := range int32(len(e.columns)) {
		if n.cols.length(slot) > 0 {
			b.slots = append(b.slots, slot)
		}
	}
	// Short columns first keep some zeros in the factors.
	slices.SortFunc(b.slots, func(j, k int32) int {
		return cmp.Or(cmp.Compare(n.cols.length(j), n.cols.length(k)), cmp.Compare(j, k))
	})
	b.values = filled(b.values, len(b.rows)*len(b.slots), 0)
	for k, slot := range b.slots {
		column := b.column(k)
		rows, values := n.cols.line(slot)
		for p, i := range rows {
			column[b.place[i]] = values[p]
		}
	}
}

func (b *denseBlock) eliminate(e *eliminator, due *int) error {
	b.load(e)
	done := 0 // rows[:done] are pivoted
	for k, slot := range b.slots {
		if done == len(b.rows) {
			break
		}
		column := b.column(k)
		best := done
		for i := done + 1; i < len(column); i++ {
			if math.Abs(column[i]) > math.Abs(column[best]) {
				best = i
			}
		}
		if !(math.Abs(column[best]) > e.negligible[slot]) {
			continue
		}
		b.pivot(e, k, done, best)
		done++
		if e.interrupted(due) {
			return ErrInterrupted
		}
	}
	return nil
}

// pivot swaps row best into place top and eliminates column k with it.
func (b *denseBlock) pivot(e *eliminator, k, top, best int) {
	b.rows[top], b.rows[best] = b.rows[best], b.rows[top]
	row, column := b.rows[top], b.column(k)
	column[top], column[best] = column[best], column[top]
	e.accept(row, b.slots[k], column[top])

	multipliers := column[top+1:]
	dense.Scale(1/column[top], multipliers)
	e.lower.open(row)
	for p, x := range multipliers {
		if x != 0 {
			e.lower.push(b.rows[top+1+p], x)
		}
	}
	e.lower.seal()

	e.upper.open(row)
	for j := k + 1; j < len(b.slots); j++ {
		other := b.column(j)
		other[top], other[best] = other[best], other[top]
		if x := other[top]; x != 0 {
			e.upper.push(b.slots[j], x)
			dense.Axpy(-x, multipliers, other[top+1:])
			e.work += 10 + len(multipliers)/4
		}
	}
	e.upper.seal()
}
