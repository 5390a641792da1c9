package basis

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// rowCopy is A by rows, made on first use. In each row the entries of the
// columns that are not basic come first.
type rowCopy struct {
	parts []rowPart
	index []int32
	value []float64

	// Entry k of column j is at place[start[j]+k] here, and source undoes that.
	start, place, source []int32

	// border has the entries that A has gained since, which would move all the others.
	border sparse.Triplets

	cursors [][2]int32 // scratch, by row
	laidOut bool       // the parts have room for all of A
	current bool       // the parts agree with the partition
}

// rowPart holds the bounds of a row's entries outside the basis.
type rowPart struct {
	begin, end int32
}

func (r *rowCopy) update(full *sparse.Matrix, state []State) {
	if r.current {
		return
	}
	if !r.laidOut {
		r.layOut(full, len(state))
	}
	// Each row is filled from its front, and from its back with the basic columns.
	r.cursors = reuse.Sized(r.cursors, len(r.parts))
	for i, next := len(r.parts)-1, int32(len(r.index)); i >= 0; i-- {
		r.cursors[i], next = [2]int32{r.parts[i].begin, next - 1}, r.parts[i].begin
	}
	for j, s := range state {
		side := 0
		if s == Basic {
			side = 1
		}
		for p := full.Start[j]; p < full.Start[j+1]; p++ {
			cursor := &r.cursors[full.Index[p]][side]
			q := *cursor
			*cursor += int32(1 - 2*side)
			r.index[q], r.value[q], r.source[q], r.place[p] = int32(j), full.Value[p], p, q
		}
	}
	for i, cursor := range r.cursors {
		r.parts[i].end = cursor[0]
	}
	r.current = true
}

func (r *rowCopy) layOut(full *sparse.Matrix, n int) {
	entries := int(full.Start[n])
	r.start, r.border, r.laidOut = reuse.Copy(r.start, full.Start[:n+1]), sparse.Triplets{}, true
	r.parts, r.value = reuse.Zeroed(r.parts, full.Rows), reuse.Sized(r.value, entries)
	r.index, r.place, r.source = reuse.Sized(r.index, entries), reuse.Sized(r.place, entries), reuse.Sized(r.source, entries)
	for _, i := range full.Index[:entries] {
		r.parts[i].end++
	}
	for i := 1; i < len(r.parts); i++ {
		r.parts[i].begin = r.parts[i-1].begin + r.parts[i-1].end
	}
}

// borderShare is how many times more entries than the border the parts must have, since
// every product goes through the whole border. Empirical.
const borderShare = 64

// extend takes in the entries of a beyond its first oldM rows and oldN columns.
func (r *rowCopy) extend(a *sparse.Matrix, oldM, oldN int) {
	r.laidOut = false
	if !r.current {
		return
	}
	a.EachBeyond(oldM, oldN, r.border.Add)
	r.parts = append(r.parts, make([]rowPart, a.Rows-oldM)...)
	r.current = borderShare*len(r.border.Value) <= len(r.index)
}

func (r *rowCopy) exchange(full *sparse.Matrix, in, out int) {
	n := len(r.start) - 1
	if r.current && in < n {
		r.enter(full, in)
	}
	if r.current && out < n {
		r.leave(full, out)
	}
}

func (r *rowCopy) enter(full *sparse.Matrix, j int) {
	rows, _ := full.Column(j)
	for k, place := range r.place[r.start[j]:r.start[j+1]] {
		part := &r.parts[rows[k]]
		part.end--
		r.swap(place, part.end)
	}
}

func (r *rowCopy) leave(full *sparse.Matrix, j int) {
	rows, _ := full.Column(j)
	for k, place := range r.place[r.start[j]:r.start[j+1]] {
		part := &r.parts[rows[k]]
		r.swap(place, part.end)
		part.end++
	}
}

func (r *rowCopy) swap(p, q int32) {
	r.index[p], r.index[q] = r.index[q], r.index[p]
	r.value[p], r.value[q] = r.value[q], r.value[p]
	r.source[p], r.source[q] = r.source[q], r.source[p]
	r.place[r.source[p]], r.place[r.source[q]] = p, q
}

func (r *rowCopy) row(i int32) ([]int32, []float64) {
	part := r.parts[i]
	return r.index[part.begin:part.end], r.value[part.begin:part.end]
}

func (r *rowCopy) entries(y *lu.Vector) int {
	count := 0
	for _, i := range y.Pattern {
		count += int(r.parts[i].end - r.parts[i].begin)
	}
	return count
}

// add adds to sums the combination y of the parts.
func (r *rowCopy) add(sums []float64, y *lu.Vector) {
	for _, i := range y.Pattern {
		yi := y.Values[i]
		columns, values := r.row(i)
		for k, j := range columns {
			sums[j] += yi * values[k]
		}
	}
}

// eachBorderTerm visits the terms that the border adds to that combination.
func (r *rowCopy) eachBorderTerm(y *lu.Vector, state []State, visit func(j int, term float64)) {
	for k, i := range r.border.Row {
		if j := r.border.Col[k]; y.Values[i] != 0 && state[j] != Basic {
			visit(int(j), y.Values[i]*r.border.Value[k])
		}
	}
}

// cancelled stands for a zero that is in the pattern already.
const cancelled = 1e-100

// addTracked is add for an empty alpha and its pattern, given the entries to come.
func (r *rowCopy) addTracked(alpha, y *lu.Vector, entries int) {
	sums, pattern, count := alpha.Values, slices.Grow(alpha.Pattern, entries)[:entries], 0
	for _, i := range y.Pattern {
		yi := y.Values[i]
		columns, values := r.row(i)
		for k, j := range columns {
			old := sums[j]
			pattern[count] = j
			count += 1 - oneIfNonzero(old)
			if sums[j] = old + yi*values[k]; sums[j] == 0 {
				sums[j] = cancelled
			}
		}
	}
	alpha.Pattern = pattern[:count]
}
