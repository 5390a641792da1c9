package ldl

import "math"

// lostPivotBoost is how far above the noise a lost pivot is put: far enough that
// its column, which is noise too, does no harm to the later ones.
const lostPivotBoost = 1e6

// certainSign is how far above the noise a pivot must be for an unexpected sign
// to be believed, since small pivots before it magnify its error.
const certainSign = 1e3

// pivots is D, with the rule that accepts its entries.
type pivots struct {
	d, inverse, noise []float64

	// indefinite[k] says that a pivot at or below k in the elimination tree was
	// truly of the unexpected sign. The methods pass it up the tree.
	indefinite []bool
}

func newPivots(n int) pivots {
	return pivots{make([]float64, n), make([]float64, n), make([]float64, n), make([]bool, n)}
}

// set stores d, or its replacement, as pivot k.
func (p *pivots) set(k int, d float64) {
	if noise := p.noise[k]; !(noise > 0 && d > noise || noise < 0 && d < noise) {
		d = p.doubtful(k, d)
	}
	p.d[k], p.inverse[k] = d, 1/d
}

// doubtful judges a pivot that is small or of the unexpected sign. While a
// saddle-point matrix has had the expected inertia, a further constraint can only
// add a negative pivot, so that a positive one is rounding error however large.
func (p *pivots) doubtful(k int, d float64) float64 {
	noise := p.noise[k]
	if math.Abs(d) > certainSign*math.Abs(noise) && (noise > 0 || p.indefinite[k]) {
		p.indefinite[k] = true
		return d
	}
	return math.Copysign(lostPivotBoost*max(math.Abs(d), math.Abs(noise)), noise)
}
