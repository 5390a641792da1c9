package lu

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Vector is a dense array together with a list of its nonzeros. It remembers how
// dense its past solutions were and picks the next solve's method by that, so
// keep one for each kind of right-hand side.
type Vector struct {
	Values  []float64 // zero outside Pattern
	Pattern []int32   // in any order, none twice

	history [2]filling // with the first and the second factor of a solve
}

// NewVector returns a zero vector of length n.
func NewVector(n int) *Vector {
	v := new(Vector)
	v.Reset(n)
	return v
}

// Reset makes v a zero vector of length n, in its own memory if that is enough.
// It still remembers how dense its solutions were.
func (v *Vector) Reset(n int) {
	v.Values, v.Pattern = reuse.Zeroed(v.Values, n), reuse.Sized(v.Pattern, n+1)[:0]
}

// Clear sets v to zero, at a cost that follows its nonzeros.
func (v *Vector) Clear() {
	if 8*len(v.Pattern) > len(v.Values) {
		clear(v.Values)
	} else {
		for _, i := range v.Pattern {
			v.Values[i] = 0
		}
	}
	v.Pattern = v.Pattern[:0]
}

// Add adds x to entry i.
func (v *Vector) Add(i int, x float64) {
	old := v.Values[i]
	if old == 0 {
		v.Pattern = append(v.Pattern, int32(i))
	}
	if x += old; x == 0 {
		x = cancelled
	}
	v.Values[i] = x
}

// subtract takes factor times a sparse vector from v. Whether an entry is new is hard
// to predict, so that takes no branch.
func (v *Vector) subtract(factor float64, index []int32, value []float64) {
	x, count := v.Values, len(v.Pattern)
	pattern := slices.Grow(v.Pattern, len(index))[:count+len(index)]
	for p, i := range index {
		old := x[i]
		pattern[count] = i
		count += int((math.Float64bits(old)&^(1<<63) - 1) >> 63) // one if old is zero
		if x[i] = old - factor*value[p]; x[i] == 0 {
			x[i] = cancelled
		}
	}
	v.Pattern = pattern[:count]
}

// cancelled stands for a zero that is still in the pattern, so that the next
// Add does not list it twice.
const cancelled = 1e-100

// Set makes v a copy of w.
func (v *Vector) Set(w *Vector) {
	v.Clear()
	v.Pattern = append(v.Pattern, w.Pattern...)
	for _, i := range w.Pattern {
		v.Values[i] = w.Values[i]
	}
}

// findPattern lists the entries above drop and clears the rest, without a branch.
func (v *Vector) findPattern(drop float64) {
	v.Pattern = resize(v.Pattern, len(v.Values))
	v.Pattern = v.Pattern[:sift(v.Pattern, v.Values, drop)]
}

func (v *Vector) multiply(factors []float64) {
	x := v.Values
	for _, i := range v.Pattern {
		x[i] *= factors[i]
	}
}

// packed is a copy of a vector's nonzeros.
type packed struct {
	index []int32
	value []float64
}

func (p *packed) set(v *Vector) {
	p.index, p.value = append(p.index[:0], v.Pattern...), resize(p.value, len(v.Pattern))
	for k, i := range v.Pattern {
		p.value[k] = v.Values[i]
	}
}
