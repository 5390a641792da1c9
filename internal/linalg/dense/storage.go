package dense

import "slices"

// Carve makes each of the vectors a zero one of the given length. They lie side by side in
// store, which it replaces only if that is too small.
func Carve(store *[]float64, length int, vectors ...*[]float64) {
	if total := length * len(vectors); total > cap(*store) {
		*store = make([]float64, total)
	} else {
		clear((*store)[:total])
	}
	for k, v := range vectors {
		*v = (*store)[k*length : (k+1)*length : (k+1)*length]
	}
}

// Gather returns the entries of v at the given indices, in the storage of into.
func Gather(into, v []float64, indices []int32) []float64 {
	into = slices.Grow(into[:0], len(indices))[:len(indices)]
	for k, j := range indices {
		into[k] = v[j]
	}
	return into
}

// Scatter undoes Gather: it stores each of the values at its index in v.
func Scatter(v, values []float64, indices []int32) {
	for k, j := range indices {
		v[j] = values[k]
	}
}
