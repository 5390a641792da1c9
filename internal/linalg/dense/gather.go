package dense

import "github.com/rgsolve/rgsolve/internal/linalg/reuse"

// Gather returns the entries of v at the given indices, in the storage of into.
func Gather(into, v []float64, indices []int32) []float64 {
	into = reuse.Sized(into, len(indices))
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
