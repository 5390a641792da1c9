package lu

import "math/bits"

// etaFile lists elementary matrices, one for each update. Eta k differs from the
// identity in the column (product form) or the row (Forrest–Tomlin) of its
// position. Both kinds store the same numbers: one is the other's transpose.
type etaFile struct {
	heads []etaHead
	index []int32
	value []float64

	// The entries in row i are chained from latest[i] through links, each named by
	// its place plus one, so that a sparse vector can find the etas that it meets.
	latest []int32
	links  []etaLink

	// The etas at position i are chained in the same way, from lastAt[i].
	lastAt []int32

	met []uint64 // a set of etas; empty between solves
}

type etaLink struct {
	eta, earlier int32
}

type etaHead struct {
	position, begin, end int32
	earlier              int32   // the previous eta at this position, plus one
	inverse              float64 // one over the diagonal entry
}

func (f *etaFile) reset(m int) {
	f.heads, f.index, f.value, f.links = f.heads[:0], f.index[:0], f.value[:0], f.links[:0]
	f.latest, f.lastAt = filled(f.latest, m, 0), filled(f.lastAt, m, 0)
}

// add appends the eta with the given diagonal and scale·v off it.
func (f *etaFile) add(position int32, diagonal, scale float64, v *Vector) {
	if len(f.heads) == 64*len(f.met) {
		f.met = append(f.met, 0)
	}
	begin := int32(len(f.index))
	for _, i := range v.Pattern {
		if i != position {
			f.index, f.value = append(f.index, i), append(f.value, scale*v.Values[i])
			f.links = append(f.links, etaLink{int32(len(f.heads)), f.latest[i]})
			f.latest[i] = int32(len(f.links))
		}
	}
	f.heads = append(f.heads, etaHead{position, begin, int32(len(f.index)), f.lastAt[position], 1 / diagonal})
	f.lastAt[position] = int32(len(f.heads))
}

// cost is the work of one pass over the whole file.
func (f *etaFile) cost() int { return len(f.index) + 8*len(f.heads) }

// each returns the bounds of a loop over the etas.
func (f *etaFile) each(way direction) (k, end, step int) {
	if way == backward {
		return len(f.heads) - 1, -1, -1
	}
	return 0, len(f.heads), 1
}

// linkCost is the work of looking up the etas of one nonzero. Empirical.
const linkCost = 24

// solveRows is a forward gather that skips, if v is sparse, the etas that it does
// not meet. They must have unit diagonals. It returns the work done.
func (f *etaFile) solveRows(v *Vector) (work int) {
	if work = linkCost * len(v.Pattern); work >= f.cost() {
		f.gather(forward, v, true)
		return f.cost()
	}
	work = 0
	for _, i := range v.Pattern {
		work += f.meet(i, 0)
	}
	for w := range (len(f.heads) + 63) / 64 {
		for word := &f.met[w]; *word != 0; {
			k := int32(w<<6 + bits.TrailingZeros64(*word))
			*word &= *word - 1
			h, listed := &f.heads[k], len(v.Pattern)
			if f.apply(h, v, true); len(v.Pattern) > listed {
				work += f.meet(h.position, k+1)
			}
			work += lineCost + int(h.end-h.begin)
		}
	}
	return work
}

// meet notes the etas from first on that have an entry in row i, and returns the work done.
func (f *etaFile) meet(i, first int32) (work int) {
	for p := f.latest[i]; p > 0 && f.links[p-1].eta >= first; p = f.links[p-1].earlier {
		k := f.links[p-1].eta
		f.met[k>>6] |= 1 << (k & 63)
		work += 3
	}
	return work
}

// solveColumns is a backward scatter that skips, if v is sparse, the etas whose
// positions it misses. They must have unit diagonals. It returns the work done.
func (f *etaFile) solveColumns(v *Vector) (work int) {
	if linkCost*len(v.Pattern) >= len(f.heads) {
		f.scatter(backward, v, true)
		return len(f.heads)
	}
	f.meetAt(v.Pattern, int32(len(f.heads)))
	for w := (len(f.heads) - 1) >> 6; w >= 0; w-- {
		for word := &f.met[w]; *word != 0; {
			k := int32(w<<6 + bits.Len64(*word) - 1)
			*word &^= 1 << (k & 63)
			h, listed := &f.heads[k], len(v.Pattern)
			if xr := v.Values[h.position]; xr != cancelled {
				v.subtract(xr, f.index[h.begin:h.end], f.value[h.begin:h.end])
				f.meetAt(v.Pattern[listed:], k)
			}
			work += lineCost + int(h.end-h.begin)
		}
	}
	return work
}

// meetAt notes the etas before end that have one of the given positions.
func (f *etaFile) meetAt(positions []int32, end int32) {
	for _, i := range positions {
		for k := f.lastAt[i] - 1; k >= 0; k = f.heads[k].earlier - 1 {
			if k < end {
				f.met[k>>6] |= 1 << (k & 63)
			}
		}
	}
}

// gather solves with each eta as a row. Unless tracked, v's pattern is neither read nor kept.
func (f *etaFile) gather(way direction, v *Vector, tracked bool) {
	for k, end, step := f.each(way); k != end; k += step {
		f.apply(&f.heads[k], v, tracked)
	}
}

// apply sets x[r] to (x[r] − Σ value·x[index])/diagonal.
func (f *etaFile) apply(h *etaHead, v *Vector, tracked bool) {
	x, index, value := v.Values, f.index[h.begin:h.end], f.value[h.begin:h.end]
	old := x[h.position]
	sum := old
	for p, i := range index {
		sum -= value[p] * x[i]
	}
	switch {
	case !tracked:
	case old == 0 && sum != 0:
		v.Pattern = append(v.Pattern, h.position)
	case old != 0 && sum == 0:
		sum = cancelled
	}
	x[h.position] = sum * h.inverse
}

// scatter solves with each eta as a column: x[r] ← x[r]/diagonal, x[index] −= value·x[r].
func (f *etaFile) scatter(way direction, v *Vector, tracked bool) {
	x := v.Values
	for k, end, step := f.each(way); k != end; k += step {
		h := &f.heads[k]
		xr := x[h.position]
		if xr == 0 || xr == cancelled {
			continue
		}
		xr *= h.inverse
		x[h.position] = xr
		index, value := f.index[h.begin:h.end], f.value[h.begin:h.end]
		if tracked {
			v.subtract(xr, index, value)
			continue
		}
		for p, i := range index {
			x[i] -= xr * value[p]
		}
	}
}
