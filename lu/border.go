package lu

import "math"

// AddRow borders B with a last row and column, as a new constraint and its slack do:
//
//	B ← ⎡ B    0     ⎤
//	    ⎣ rowᵀ pivot ⎦
//
// The row is by position, and is overwritten. This counts as an update, costs as much, and
// outdates the latest SolveEntering. It returns ErrUnstable if the pivot has no finite inverse,
// or if the factors are empty, in product form or at their limit of updates; then factorize afresh.
func (f *Factors) AddRow(row *Vector, pivot float64) error {
	m, inverse := len(f.inverse), 1/pivot
	isRegular := inverse != 0 && math.Abs(inverse) <= math.MaxFloat64
	if !isRegular || f.productForm || f.Updates() >= maxUpdates || !f.fits(row.Values) {
		return ErrUnstable
	}
	// The row eta U⁻ᵀrow eliminates the new row, which leaves its pivot alone in U.
	f.solveUpperTransposed(row)
	f.etas.latest, f.etas.lastAt = append(f.etas.latest, 0), append(f.etas.lastAt, 0)
	f.etas.add(int32(m), 1, 1, row)
	f.inverse = append(f.inverse, inverse)
	f.lower.addLine()
	f.upper.addLine()
	f.pending.reset(m + 1)
	f.queue.reset(len(f.upper.order))
	return nil
}

// addLine adds an empty row and column, last in the pivot order.
func (t *factor) addLine() {
	t.columns.spans, t.rows.spans = append(t.columns.spans, span{}), append(t.rows.spans, span{})
	i := int32(len(t.rank))
	t.rank, t.order = append(t.rank, int32(len(t.order))), append(t.order, i)
}
