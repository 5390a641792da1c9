package basis

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// Row sets rho to B⁻ᵀe for the unit vector e of a position, and alpha to that
// row of B⁻¹Ā, as Price does.
func (b *Basis) Row(position int, rho, alpha *lu.Vector) {
	b.factors.SolveLeaving(position, rho)
	b.Price(alpha, rho)
}

// rowwiseShare is the density of y up to which a pass by rows, which skips its
// zeros, beats a pass by columns. It is empirical.
const rowwiseShare = 0.6

// Price sets alpha to Āᵀy for the variables that are not basic, and to zero for the rest.
func (b *Basis) Price(alpha, y *lu.Vector) {
	alpha.Clear()
	n := b.columns()
	if float64(len(y.Pattern)) > rowwiseShare*float64(b.matrix.Rows) {
		b.priceByColumns(alpha, y.Values)
	} else {
		b.rows.update(b.matrix, b.state[:n])
		b.rows.price(alpha, y, n)
	}
	for _, i := range y.Pattern {
		if j := n + int(i); b.state[j] != Basic {
			alpha.Values[j], alpha.Pattern = -y.Values[i], append(alpha.Pattern, int32(j))
		}
	}
}

func (b *Basis) priceByColumns(alpha *lu.Vector, y []float64) {
	for j, s := range b.state[:b.columns()] {
		if s == Basic {
			continue
		}
		if x := b.matrix.ColumnDot(j, y); x != 0 {
			alpha.Values[j], alpha.Pattern = x, append(alpha.Pattern, int32(j))
		}
	}
}

// rowCopy is A by rows, made on first use. In row i the entries before split[i]
// belong to the columns that are not basic.
type rowCopy struct {
	matrix  *sparse.Matrix
	split   []int32
	current bool // split agrees with the partition
}

// invalidateIfChanged compares the states with the positions of the last factorization.
func (r *rowCopy) invalidateIfChanged(state []State, position []int32) {
	for j := 0; r.current && j < len(state); j++ {
		r.current = (state[j] == Basic) == (position[j] >= 0)
	}
}

func (r *rowCopy) update(full *sparse.Matrix, state []State) {
	if r.current {
		return
	}
	if r.matrix == nil {
		end := full.Start[len(state)]
		a := sparse.Matrix{Rows: full.Rows, Start: full.Start[:len(state)+1], Index: full.Index[:end], Value: full.Value[:end]}
		r.matrix, r.split = a.Transpose(), make([]int32, full.Rows)
	}
	for i := range r.split {
		next := r.matrix.Start[i]
		for p := next; p < r.matrix.Start[i+1]; p++ {
			if state[r.matrix.Index[p]] != Basic {
				r.swap(p, next)
				next++
			}
		}
		r.split[i] = next
	}
	r.current = true
}

func (r *rowCopy) swap(p, q int32) {
	index, value := r.matrix.Index, r.matrix.Value
	index[p], index[q], value[p], value[q] = index[q], index[p], value[q], value[p]
}

func (r *rowCopy) exchange(full *sparse.Matrix, in, out int) {
	if !r.current {
		return
	}
	n, start, index := r.matrix.Rows, r.matrix.Start, r.matrix.Index
	if in < n {
		rows, _ := full.Column(in)
		for _, i := range rows {
			p := start[i] + int32(slices.Index(index[start[i]:], int32(in)))
			r.split[i]--
			r.swap(p, r.split[i])
		}
	}
	if out < n {
		rows, _ := full.Column(out)
		for _, i := range rows {
			p := r.split[i] + int32(slices.Index(index[r.split[i]:], int32(out)))
			r.swap(p, r.split[i])
			r.split[i]++
		}
	}
}

func (r *rowCopy) row(i int32) ([]int32, []float64) {
	begin, end := r.matrix.Start[i], r.split[i]
	return r.matrix.Index[begin:end], r.matrix.Value[begin:end]
}

// price tracks the pattern as it goes only if that is cheaper than a scan of all n columns.
func (r *rowCopy) price(alpha, y *lu.Vector, n int) {
	work := 0
	for _, i := range y.Pattern {
		work += int(r.split[i] - r.matrix.Start[i])
	}
	if 4*work < n {
		for _, i := range y.Pattern {
			columns, values := r.row(i)
			for k, j := range columns {
				alpha.Add(int(j), y.Values[i]*values[k])
			}
		}
		return
	}
	sums := alpha.Values[:n]
	for _, i := range y.Pattern {
		yi := y.Values[i]
		columns, values := r.row(i)
		for k, j := range columns {
			sums[j] += yi * values[k]
		}
	}
	pattern, count := slices.Grow(alpha.Pattern, n+1)[:n+1], 0
	for j, x := range sums {
		if pattern[count] = int32(j); x != 0 {
			count++
		}
	}
	alpha.Pattern = pattern[:count]
}
