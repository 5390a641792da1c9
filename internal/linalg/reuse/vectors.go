package reuse

// Vectors makes each of the vectors a zero one of the given length. They lie side by side
// in slab, which it replaces only if that is too small.
func Vectors[T any](slab *[]T, length int, vectors ...*[]T) {
	*slab = Zeroed(*slab, length*len(vectors))
	rest := *slab
	for _, v := range vectors {
		*v = Carve(&rest, length)
	}
}
