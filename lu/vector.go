package lu

import "math"

// Vector is a dense array together with a list of its nonzeros. It remembers how
// dense its past solutions were and picks the next solve's method by that, so
// keep one for each kind of right-hand side.
type Vector struct {
	Values  []float64 // zero outside Pattern
	Pattern []int32   // in any order, none twice

	growth [2]growth // in the first and the second factor of a solve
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

// findPattern lists the entries above drop and clears the rest, without a branch.
func (v *Vector) findPattern(drop float64) {
	x, limit := v.Values, math.Float64bits(drop)
	pattern, count := resize(v.Pattern, len(x)+1), 0
	for i := range x {
		bits := math.Float64bits(x[i])
		keep := int64(limit-bits&^(1<<63)) >> 63 // all ones if |x[i]| > drop
		x[i] = math.Float64frombits(bits & uint64(keep))
		pattern[count] = int32(i)
		count -= int(keep)
	}
	v.Pattern = pattern[:count]
}

func (v *Vector) multiply(factors []float64) {
	x := v.Values
	for _, i := range v.Pattern {
		x[i] *= factors[i]
	}
}

// growth is a running mean of the nonzeros that go into a solve and come out.
type growth struct {
	in, out float64
}

// from predicts the nonzeros of a solution from those of its right-hand side.
func (g growth) from(nonzeros float64) float64 {
	return nonzeros * (g.out + 1) / (g.in + 1)
}

func (g *growth) record(in, out int) {
	g.in += 0.1 * (float64(in) - g.in)
	g.out += 0.1 * (float64(out) - g.out)
}

func (v *Vector) recordGrowth(given, midway int) {
	v.growth[0].record(given, midway)
	v.growth[1].record(midway, len(v.Pattern))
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
