package lu

// etaFile lists elementary matrices, one for each update. Eta k differs from the
// identity in the column (product form) or the row (Forrest–Tomlin) of its
// position. Both kinds store the same numbers: one is the other's transpose.
type etaFile struct {
	heads []etaHead
	index []int32
	value []float64
}

type etaHead struct {
	position, begin, end int32
	inverse              float64 // one over the diagonal entry
}

func (f *etaFile) reset() {
	f.heads, f.index, f.value = f.heads[:0], f.index[:0], f.value[:0]
}

// add appends the eta with the given diagonal and scale·v off it.
func (f *etaFile) add(position int32, diagonal, scale float64, v *Vector) {
	begin := int32(len(f.index))
	for _, i := range v.Pattern {
		if i != position {
			f.index, f.value = append(f.index, i), append(f.value, scale*v.Values[i])
		}
	}
	f.heads = append(f.heads, etaHead{position, begin, int32(len(f.index)), 1 / diagonal})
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

// gather solves with each eta as a row: x[r] ← (x[r] − Σ value·x[index])/diagonal.
// Unless tracked, v's pattern is neither read nor kept.
func (f *etaFile) gather(way direction, v *Vector, tracked bool) {
	x := v.Values
	for k, end, step := f.each(way); k != end; k += step {
		h := &f.heads[k]
		index, value := f.index[h.begin:h.end], f.value[h.begin:h.end]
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
			for p, i := range index {
				v.Add(int(i), -xr*value[p])
			}
			continue
		}
		for p, i := range index {
			x[i] -= xr * value[p]
		}
	}
}
