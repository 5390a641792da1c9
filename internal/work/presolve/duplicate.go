package presolve

import (
	"math"
	"math/bits"
)

// mergeDuplicates finds rows, then columns, that are multiples of each other.
func (r *reducer) mergeDuplicates() {
	r.pairLines(r.n, r.size(), r.mergeRows)
	r.simplify()
	r.pairLines(0, r.n, r.mergeColumns)
}

// pairLines calls merge(v, w, factor) for lines in [begin, end) with
// line v = factor·line w, where w is the latest such line still in the model.
func (r *reducer) pairLines(begin, end int32, merge func(v, w int32, factor float64)) {
	type slot struct {
		check uint32 // the part of the hash that the position does not tell
		line  int32  // plus one
	}
	table := make([]slot, 2<<bits.Len32(uint32(min(int(end-begin), r.left))))
	mask := uint64(len(table) - 1)
	for v := begin; v < end && r.proceed(len(r.lines[v])); v++ {
		if r.removed[v] || len(r.lines[v]) == 0 || v < r.n && r.curved[v] {
			continue
		}
		hash := hashLine(r.lines[v])
		check, p := uint32(hash>>32), hash&mask
		for table[p].line != 0 && table[p].check != check {
			p = (p + 1) & mask
		}
		if w := table[p].line - 1; w >= 0 && !r.removed[w] {
			if factor := r.ratio(v, w); factor != 0 {
				merge(v, w, factor)
			}
		}
		if !r.removed[v] {
			table[p] = slot{check, v + 1}
		}
	}
}

// hashLine returns a hash that depends on neither the order nor the scale of a line.
func hashLine(line []entry) uint64 {
	first := line[0]
	for _, e := range line {
		if e.cross < first.cross {
			first = e
		}
	}
	scale, hash := 1/first.value, uint64(0)
	for _, e := range line {
		// Single precision hides the roundoff of the scaling.
		h := (uint64(e.cross)<<32 | uint64(math.Float32bits(float32(e.value*scale)))) * 0x9e3779b97f4a7c15
		hash += (h ^ h>>32) * 0xd6e8feb86659fd93
	}
	return hash ^ hash>>29
}

// ratio returns the factor with line v = factor·line w, or 0 if there is none
// of moderate size.
func (r *reducer) ratio(v, w int32) float64 {
	if len(r.lines[v]) != len(r.lines[w]) {
		return 0
	}
	for _, e := range r.lines[w] {
		r.scatter[e.cross] = e.value
	}
	first := r.lines[v][0]
	factor := first.value / r.scatter[first.cross]
	parallel := math.Abs(factor) <= maxSlope && math.Abs(factor) >= 1/maxSlope
	for _, e := range r.lines[v] {
		parallel = parallel && difference(e.value, factor*r.scatter[e.cross]) == 0
	}
	for _, e := range r.lines[w] {
		r.scatter[e.cross] = 0
	}
	if !parallel {
		return 0
	}
	return factor
}

// mergeRows moves the bounds of row i to the row that it is a multiple of.
func (r *reducer) mergeRows(i, kept int32, factor float64) {
	r.transferBounds(transfer{from: i, to: kept, slope: factor, row: -1}, 0)
	r.dropRow(i)
}

// mergeColumns makes one column of two whose costs are in proportion too.
// Otherwise it fixes the dearer if the other can always take its place.
func (r *reducer) mergeColumns(j, k int32, factor float64) {
	// Raising x[j] by 1 and lowering x[k] by factor changes only the objective.
	excess := difference(r.cost[j], factor*r.cost[k])
	if excess == 0 {
		r.merge(j, k, factor)
		return
	}
	sideJ, sideK := pressed(excess), pressed(-excess*factor)
	switch openJ, openK := math.IsInf(r.bound(j, sideJ), 0), math.IsInf(r.bound(k, sideK), 0); {
	case openK:
		r.fixAtBound(j, sideJ)
	case openJ:
		r.fixAtBound(k, sideK)
	}
}
