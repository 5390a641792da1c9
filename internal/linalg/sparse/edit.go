package sparse

// Extends reports whether a is old with further rows and columns, or none, after its own.
func (a *Matrix) Extends(old *Matrix) bool {
	return a == old || a.Rows >= old.Rows && a.Cols() >= old.Cols() && a.HasBlock(old, old.Cols())
}

// HasBlock reports whether a and b agree in b's rows of their first cols columns.
func (a *Matrix) HasBlock(b *Matrix, cols int) bool {
	for j := range cols {
		p, end := a.Start[j], a.Start[j+1]
		for q := b.Start[j]; q < b.Start[j+1]; p, q = p+1, q+1 {
			if p == end || a.Index[p] != b.Index[q] || a.Value[p] != b.Value[q] {
				return false
			}
		}
		if p < end && int(a.Index[p]) < b.Rows {
			return false
		}
	}
	return true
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
