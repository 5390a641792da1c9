package lu

import "github.com/rgsolve/rgsolve/internal/linalg/reuse"

// smallOrder is the order up to which allocations, and not their size, are what a first factorization costs.
const smallOrder = 64

// carve gives new factors of a small matrix their arrays out of a few slabs. Any of them can still grow.
func (f *Factors) carve(a *Matrix) {
	m, e, n := a.Rows, &f.eliminator, &f.eliminator.nucleus
	entries := min(len(a.Index), m*m)
	carveEach(2*m, &f.columns, &f.lower.order, &f.lower.rank, &f.upper.order, &f.upper.rank, &f.etas.latest, &f.etas.lastAt,
		&f.pending.row.Pattern, &f.pending.spike.index,
		&e.columns, &e.order, &e.slotOfRow, &e.rowOfSlot, &e.rowCount, &e.colCount, &e.stack, &n.seen)
	carveEach(m, &f.inverse, &f.pending.row.Values, &f.pending.spike.value, &e.pivots, &e.negligible, &n.colMax, &n.multiplier)
	carveEach(m, &f.lower.columns.spans, &f.lower.rows.spans, &f.upper.columns.spans, &f.upper.rows.spans,
		&e.byRow.spans, &n.rows.spans, &n.cols.spans)
	carveEach(expectedTerms(a), &f.lower.columns.terms, &f.lower.rows.terms, &f.upper.columns.terms, &f.upper.rows.terms)
	e.byRow.index, e.byRow.value = make([]int32, 0, entries), make([]float64, 0, entries)
}

// freeRoom is the number of terms up to which room costs less than growing does. Empirical.
const freeRoom = 8192

// reserve empties the factor, and makes room for the expected terms. A large factor
// gets only what a sparse one needs, or some more than it last had, since used memory must be cleared.
func (t *factor) reserve(expected, sparse int) {
	for _, file := range []*termFile{&t.columns, &t.rows} {
		room := min(expected, max(freeRoom, sparse, 2*len(file.terms)))
		if file.terms = file.terms[:0]; 3*cap(file.terms) < 2*room { // a few more rows must not double so large a reserve
			file.terms = withRoom(file.terms, room)
		}
	}
}

// carveEach makes each slice empty, with the given room.
func carveEach[T any](room int, slices ...*[]T) {
	slab := make([]T, room*len(slices))
	for _, s := range slices {
		*s = reuse.Carve(&slab, room)[:0]
	}
}
