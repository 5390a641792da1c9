package lu

// AddRow borders B with a last row and column, as a new constraint and its slack do:
//
//	B ← ⎡ B    0     ⎤
//	    ⎣ rowᵀ pivot ⎦
//
// The row is by position, and is overwritten. This counts as an update, and costs as much.
// It returns false, with the factors unchanged, if they are in product form or have had
// too many updates; then factorize afresh.
func (f *Factors) AddRow(row *Vector, pivot float64) bool {
	m := len(f.inverse)
	if f.productForm || f.Updates() >= maxUpdates || m == 0 || !f.fits(row.Values) {
		return false
	}
	// The row eta U⁻ᵀrow eliminates the new row, which leaves its pivot alone in U.
	f.solveUpperTransposed(row)
	f.etas.latest, f.etas.lastAt = append(f.etas.latest, 0), append(f.etas.lastAt, 0)
	f.etas.add(int32(m), 1, 1, row)
	f.inverse = append(f.inverse, 1/pivot)
	f.lower.addLine()
	f.upper.addLine()
	f.pending.reset(m + 1)
	f.queue.reset(m + 1 + maxUpdates)
	return true
}

// addLine adds an empty row and column, last in the pivot order.
func (t *factor) addLine() {
	t.columns.spans, t.rows.spans = append(t.columns.spans, span{}), append(t.rows.spans, span{})
	i := int32(len(t.rank))
	t.rank, t.order = append(t.rank, int32(len(t.order))), append(t.order, i)
}
