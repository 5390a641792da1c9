package lu

// Vector is a dense array together with a list of its nonzeros. It remembers how
// dense its past solutions were and picks the next solve's method by that, so
// keep one for each kind of right-hand side.
type Vector struct {
	Values  []float64 // zero outside Pattern
	Pattern []int32   // in any order, none twice

	density float64 // a running mean
}

// NewVector returns a zero vector of length n.
func NewVector(n int) *Vector {
	return &Vector{Values: make([]float64, n), Pattern: make([]int32, 0, n+1)}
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

// sparseLimit is the density below which tracking nonzeros beats sweeping all
// rows. It is empirical.
const sparseLimit = 0.25

func (v *Vector) isSparse() bool {
	return v.density < sparseLimit && float64(len(v.Pattern)) < sparseLimit*float64(len(v.Values))
}

func (v *Vector) recordDensity() {
	v.density += 0.1 * (float64(len(v.Pattern))/float64(max(1, len(v.Values))) - v.density)
}
