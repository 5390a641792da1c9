package basis

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// Row sets rho to B⁻ᵀe for the unit vector e of a position, and alpha to that
// row of B⁻¹Ā, as Price does.
func (b *Basis) Row(position int, rho, alpha *lu.Vector) {
	b.factors.SolveLeaving(position, rho)
	b.Price(alpha, rho)
}

// Price sets alpha to Āᵀy for the variables that are not basic, and to zero for the rest.
func (b *Basis) Price(alpha, y *lu.Vector) {
	alpha.Clear()
	n := b.columns()
	b.rows.update(&b.matrix, b.state[:n])
	// Tracking the pattern on the way pays only against a scan of all n columns.
	if work := b.rows.entries(y); 2*work < n {
		b.rows.addTracked(alpha, y, work)
	} else {
		b.rows.add(alpha.Values, y)
		alpha.Pattern = appendNonzeros(alpha.Pattern, alpha.Values[:n])
	}
	for _, i := range y.Pattern {
		if j := n + int(i); b.state[j] != Basic {
			alpha.Values[j], alpha.Pattern = -y.Values[i], append(alpha.Pattern, int32(j))
		}
	}
}

// PriceDense is Price without the pattern, which is quicker when alpha has many nonzeros.
func (b *Basis) PriceDense(alpha []float64, y *lu.Vector) {
	clear(alpha)
	n := b.columns()
	b.rows.update(&b.matrix, b.state[:n])
	b.rows.add(alpha, y)
	for _, i := range y.Pattern {
		if j := n + int(i); b.state[j] != Basic {
			alpha[j] = -y.Values[i]
		}
	}
}

// oneIfNonzero takes no branch, which would be mispredicted half the time.
func oneIfNonzero(x float64) int {
	return int(-(math.Float64bits(x) &^ (1 << 63)) >> 63)
}

func appendNonzeros(pattern []int32, x []float64) []int32 {
	count := len(pattern)
	pattern = slices.Grow(pattern, len(x)+1)[:count+len(x)+1]
	for j, xj := range x {
		pattern[count] = int32(j)
		count += oneIfNonzero(xj)
	}
	return pattern[:count]
}

// rowCopy is A by rows, made on first use. In each row the entries of the
// columns that are not basic come first.
type rowCopy struct {
	parts []rowPart
	index []int32
	value []float64

	// An entry at p in the columns' storage is at place[p] here, and source undoes that.
	place, source []int32

	cursors [][2]int32 // scratch, by row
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
	if len(r.parts) == 0 {
		r.allocate(full, int(full.Start[len(state)]))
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

func (r *rowCopy) allocate(full *sparse.Matrix, entries int) {
	r.parts, r.value = reuse.Zeroed(r.parts, full.Rows), reuse.Sized(r.value, entries)
	r.index, r.place, r.source = reuse.Sized(r.index, entries), reuse.Sized(r.place, entries), reuse.Sized(r.source, entries)
	for _, i := range full.Index[:entries] {
		r.parts[i].end++
	}
	for i := 1; i < len(r.parts); i++ {
		r.parts[i].begin = r.parts[i-1].begin + r.parts[i-1].end
	}
}

func (r *rowCopy) exchange(full *sparse.Matrix, in, out int) {
	n := full.Cols() - full.Rows
	if r.current && in < n {
		r.enter(full, in)
	}
	if r.current && out < n {
		r.leave(full, out)
	}
}

func (r *rowCopy) enter(full *sparse.Matrix, j int) {
	for p := full.Start[j]; p < full.Start[j+1]; p++ {
		part := &r.parts[full.Index[p]]
		part.end--
		r.swap(r.place[p], part.end)
	}
}

func (r *rowCopy) leave(full *sparse.Matrix, j int) {
	for p := full.Start[j]; p < full.Start[j+1]; p++ {
		part := &r.parts[full.Index[p]]
		r.swap(r.place[p], part.end)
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

// add adds to sums the combination y of the rows.
func (r *rowCopy) add(sums []float64, y *lu.Vector) {
	for _, i := range y.Pattern {
		yi := y.Values[i]
		columns, values := r.row(i)
		for k, j := range columns {
			sums[j] += yi * values[k]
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
