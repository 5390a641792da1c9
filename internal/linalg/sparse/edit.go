package sparse

import (
	"cmp"
	"slices"
)

// Extends reports whether a is old with further rows and columns, or none, after its own.
func (a *Matrix) Extends(old *Matrix) bool {
	return a == old || a.Rows >= old.Rows && a.Cols() >= old.Cols() && a.hasBlock(old)
}

// hasBlock compares whole runs of columns that have gained no entry. It does not rely on
// sorted columns, which the public package basis does not ask for.
func (a *Matrix) hasBlock(b *Matrix) bool {
	var begin, offset int32 // of the run in b, and how much later it lies in a
	agree := func(end int32) bool {
		return slices.Equal(a.Index[begin+offset:end+offset], b.Index[begin:end]) &&
			slices.Equal(a.Value[begin+offset:end+offset], b.Value[begin:end])
	}
	for j, end := range b.Start {
		gained := a.Start[j] - end - offset
		if gained == 0 {
			continue
		}
		if gained < 0 || !agree(end) || int(slices.Min(a.Index[end+offset:][:gained])) < b.Rows {
			return false
		}
		begin, offset = end, offset+gained
	}
	return agree(b.Start[b.Cols()])
}

// EachBeyond visits, column by column, the entries outside the first rows and cols.
func (a *Matrix) EachBeyond(rows, cols int, visit func(i, j int, v float64)) {
	first := 0
	if rows == a.Rows {
		first = cols
	}
	for j := first; j < a.Cols(); j++ {
		for p := a.Start[j+1] - 1; p >= a.Start[j] && (j >= cols || int(a.Index[p]) >= rows); p-- {
			visit(int(a.Index[p]), j, a.Value[p])
		}
	}
}

// Spread returns v, which is by the columns and then the rows of old, for an extension a
// of old. The new elements are fill. It takes over v's storage.
func Spread[T any](v []T, old, a *Matrix, fill T) []T {
	n, oldN := a.Cols(), old.Cols()
	v = append(v, make([]T, n+a.Rows-len(v))...)
	copy(v[n:], v[oldN:oldN+old.Rows])
	for _, added := range [][]T{v[oldN:n], v[n+old.Rows:]} {
		for k := range added {
			added[k] = fill
		}
	}
	return v
}

// HasPattern reports whether a stores its entries in the same places as b.
func (a *Matrix) HasPattern(b *Matrix) bool {
	return a.Rows == b.Rows && slices.Equal(a.Start, b.Start) && slices.Equal(a.Index, b.Index)
}

// Removal holds the new index of each of a list's members, or −1 for one that is removed.
type Removal []int32

// NewRemoval returns the removal of the listed members, which may repeat, from count of them.
// Indices out of range are passed over.
func NewRemoval[I ~int](count int, removed []I) Removal {
	r := make(Removal, count)
	for _, k := range removed {
		if k >= 0 && int(k) < count {
			r[k] = -1
		}
	}
	next := int32(0)
	for k := range r {
		if r[k] == 0 {
			r[k] = next
			next++
		}
	}
	return r
}

// Without returns a copy of v, or nil for nil, without the removed members.
func Without[T any](v []T, r Removal) []T {
	if v == nil {
		return nil
	}
	kept := make([]T, 0, len(v))
	for k, member := range v {
		if k >= len(r) || r[k] >= 0 {
			kept = append(kept, member)
		}
	}
	return kept
}

// Without returns a copy of a without the removed rows and columns.
func (a *Matrix) Without(rows, cols Removal) *Matrix {
	b := &Matrix{Start: make([]int32, 1, len(a.Start)), Index: make([]int32, 0, len(a.Index)), Value: make([]float64, 0, len(a.Index))}
	for _, i := range rows {
		b.Rows = max(b.Rows, int(i)+1)
	}
	for j, to := range cols {
		if to < 0 {
			continue
		}
		for p := a.Start[j]; p < a.Start[j+1]; p++ {
			if i := rows[a.Index[p]]; i >= 0 {
				b.Index, b.Value = append(b.Index, i), append(b.Value, a.Value[p])
			}
		}
		b.Start = append(b.Start, int32(len(b.Index)))
	}
	return b
}

// Grow gives a, in place, at least its own size and adds the entries to it. It moves
// the columns from the first that gains an entry on.
func (a *Matrix) Grow(rows, cols int, entries *Triplets) {
	if len(a.Index) == 0 {
		*a = *entries.Matrix(rows, cols)
		return
	}
	for a.Rows = rows; a.Cols() < cols; {
		a.Start = append(a.Start, int32(len(a.Index)))
	}
	var fresh []entry // those that are not stored yet
	for k, v := range entries.Value {
		i, j := entries.Row[k], entries.Col[k]
		if p := a.Find(int(i), int(j)); p >= 0 {
			a.Value[p] += v
		} else {
			fresh = append(fresh, entry{i, j, v})
		}
	}
	a.interleave(summed(fresh))
}

type entry struct {
	i, j  int32
	value float64
}

// summed sorts the entries by column and row, and adds up repeats, in place.
func summed(entries []entry) []entry {
	byPlace := func(a, b entry) int { return cmp.Or(cmp.Compare(a.j, b.j), cmp.Compare(a.i, b.i)) }
	slices.SortStableFunc(entries, byPlace)
	sums := entries[:0]
	for _, e := range entries {
		if last := len(sums) - 1; last >= 0 && byPlace(sums[last], e) == 0 {
			sums[last].value += e.value
		} else {
			sums = append(sums, e)
		}
	}
	return sums
}

// interleave merges into a, from the back, sorted entries of which it has none.
func (a *Matrix) interleave(entries []entry) {
	p, q := int32(len(a.Index)), int32(len(entries)) // the ends of what is yet to be moved
	a.Index, a.Value = append(a.Index, make([]int32, q)...), append(a.Value, make([]float64, q)...)
	for j := int32(a.Cols() - 1); q > 0; j-- {
		columnEnd := a.Start[j+1]
		a.Start[j+1] += q
		for ; q > 0 && entries[q-1].j == j; q-- {
			e, end := entries[q-1], p
			for p = min(p, columnEnd); p > a.Start[j] && a.Index[p-1] > e.i; {
				p--
			}
			copy(a.Index[p+q:], a.Index[p:end])
			copy(a.Value[p+q:], a.Value[p:end])
			a.Index[p+q-1], a.Value[p+q-1] = e.i, e.value
		}
	}
}
