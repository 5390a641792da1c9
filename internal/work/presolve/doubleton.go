package presolve

import "math"

// maxSlope limits how much faster an eliminated column may move than the one
// that stands for it, since that factor magnifies the other's errors.
const maxSlope = 1e3

// dropDoubleton uses the equation i between two columns to eliminate one.
func (r *reducer) dropDoubleton(i int32) {
	gone, kept := r.lines[i][0], r.lines[i][1]
	if r.isFixed(gone.cross) || r.isFixed(kept.cross) {
		return // the row comes up again as a singleton
	}
	if !r.canEliminate(gone, kept) || r.canEliminate(kept, gone) && len(r.lines[kept.cross]) < len(r.lines[gone.cross]) {
		gone, kept = kept, gone
	}
	if !r.canEliminate(gone, kept) {
		return
	}
	t := transfer{from: gone.cross, to: kept.cross, slope: -kept.value / gone.value, row: i, entry: kept.value}
	r.transferBounds(t, r.lower[i]/gone.value)
	r.substitute(gone.cross, i, gone.value)
}

func (r *reducer) canEliminate(gone, kept entry) bool {
	return !r.curved[gone.cross] && math.Abs(kept.value) <= maxSlope*math.Abs(gone.value)
}
