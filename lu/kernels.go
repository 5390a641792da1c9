package lu

import "math"

// The portable forms of the loops that a dense solve spends its time in.

func streamGo(terms []term, way direction, x []float64) {
	if way == forward {
		for _, t := range terms {
			x[t.to] -= t.value * x[t.from]
		}
		return
	}
	for p := len(terms) - 1; p >= 0; p-- {
		t := &terms[p]
		x[t.to] -= t.value * x[t.from]
	}
}

func streamTransposedGo(terms []term, x []float64) {
	for _, t := range terms {
		x[t.from] -= t.value * x[t.to]
	}
}

// siftGo takes the entries of x from first on. It clears those up to drop, lists
// the others in pattern from count on, and returns the new count.
func siftGo(pattern []int32, count int, x []float64, first int, drop float64) int {
	limit := math.Float64bits(drop)
	for i := first; i < len(x); i++ {
		bits := math.Float64bits(x[i])
		keep := int64(limit-bits&^(1<<63)) >> 63 // all ones if |x[i]| > drop
		x[i] = math.Float64frombits(bits & uint64(keep))
		pattern[count] = int32(i)
		count -= int(keep)
	}
	return count
}
