// Package reuse sizes slices so that repeated solves need no new memory.
package reuse

// Sized returns a slice of length n with unspecified contents, in s's memory if it fits.
// It is never nil. A slice that has had to grow gets room to grow further.
func Sized[T any](s []T, n int) []T {
	if n <= cap(s) && s != nil {
		return s[:n]
	}
	return make([]T, n, n+min(n, cap(s))/8)
}

// Zeroed is Sized with every element zero.
func Zeroed[T any](s []T, n int) []T {
	if n > cap(s) || s == nil {
		return Sized(s, n)
	}
	clear(s[:n])
	return s[:n]
}

// Copy returns a copy of from, in s's memory if it fits.
func Copy[T any](s, from []T) []T {
	s = Sized(s, len(from))
	copy(s, from)
	return s
}

// Same reports whether a and b are one slice.
func Same[T any](a, b []T) bool { return len(a) == len(b) && (len(a) == 0 || &a[0] == &b[0]) }

// Carve takes the first n elements off a slab. Appending to them cannot reach the rest.
func Carve[T any](slab *[]T, n int) []T {
	part := (*slab)[:n:n]
	*slab = (*slab)[n:]
	return part
}

// Made returns what p points to, which it makes on first use.
func Made[T any](p **T) *T {
	if *p == nil {
		*p = new(T)
	}
	return *p
}
