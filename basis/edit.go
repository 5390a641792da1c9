package basis

import (
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

// SetMatrix replaces A by a copy of a. If a only adds rows and columns after the old ones, and
// each column stores its old entries first, the partition stays, with the new slacks basic
// and the new columns AtLower. Otherwise the result is that of New, in the old memory.
// It reports whether the factors are still current. Call States and Basics anew.
func (b *Basis) SetMatrix(a *lu.Matrix) (current bool) {
	next := (*sparse.Matrix)(a)
	old := &sparse.Matrix{Rows: b.matrix.Rows, Start: b.matrix.Start[:b.columns()+1], Index: b.matrix.Index, Value: b.matrix.Value}
	if !next.Extends(old) {
		b.load(next)
		return false
	}
	m, n, oldM, oldN := next.Rows, next.Cols(), old.Rows, old.Cols()
	b.factored = b.isFactored() && b.addRows(next, oldM, oldN)
	b.rows.current = b.rows.current && b.factored
	b.rows.extend(next, oldM, oldN)
	b.state, b.position = sparse.Spread(b.state, old, next, AtLower), sparse.Spread(b.position, old, next, -1)
	for p, j := range b.basic {
		if int(j) >= oldN {
			b.basic[p] += int32(n - oldN)
		}
	}
	for i := oldM; i < m; i++ {
		b.state[n+i], b.position[n+i], b.basic = Basic, int32(i), append(b.basic, int32(n+i))
	}
	b.copyMatrix(next)
	return b.factored
}

// load makes the slacks of a basic.
func (b *Basis) load(a *sparse.Matrix) {
	m, n := a.Rows, a.Cols()
	b.state, b.position = reuse.Zeroed(b.state, n+m), reuse.Zeroed(b.position, n+m)
	b.basic, b.factored = reuse.Sized(b.basic, m)[:0], false
	b.rows.laidOut, b.rows.current = false, false
	for j := n; j < n+m; j++ {
		b.state[j] = Basic
	}
	b.copyMatrix(a)
}

// copyMatrix sets Ā.
func (b *Basis) copyMatrix(a *sparse.Matrix) {
	m, n, entries, full := a.Rows, a.Cols(), a.Nonzeros(), &b.matrix
	full.Rows, full.Start = m, reuse.Sized(full.Start, n+m+1)
	full.Index, full.Value = reuse.Sized(full.Index, entries+m), reuse.Sized(full.Value, entries+m)
	copy(full.Start, a.Start)
	copy(full.Index, a.Index)
	copy(full.Value, a.Value)
	for i := range m {
		full.Start[n+i+1], full.Index[entries+i], full.Value[entries+i] = int32(entries+i+1), int32(i), -1
	}
	b.scratch = reuse.Sized(b.scratch, m)
}

// maxAddedRows is about as many as can be added to the factors for the price of new ones. Empirical.
const maxAddedRows = 200

// addRows borders the factors with the rows of a from oldM on, and reports whether it could.
func (b *Basis) addRows(a *sparse.Matrix, oldM, oldN int) bool {
	if added := a.Rows - oldM; added == 0 || added > maxAddedRows {
		return added == 0
	}
	var entries sparse.Triplets // by position, with a column for each new row
	a.EachBeyond(oldM, a.Cols(), func(i, j int, v float64) {
		if j < oldN && b.position[j] >= 0 {
			entries.Add(int(b.position[j]), i-oldM, v)
		}
	})
	rows := entries.Matrix(oldM, a.Rows-oldM)
	b.scratch = reuse.Zeroed(b.scratch, a.Rows)
	row := &lu.Vector{Values: b.scratch}
	for k := range rows.Cols() {
		row.Clear()
		positions, values := rows.Column(k)
		for e, p := range positions {
			row.Add(int(p), values[e])
		}
		if b.factors.AddRow(row, -1) != nil {
			return false
		}
	}
	return true
}
