package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
)

// extreme is one end of the range of a sum: its finite terms, and a count of the others.
type extreme struct {
	sum, size float64 // of the finite terms and of their magnitudes
	infinite  int32
}

func (e *extreme) add(term float64) {
	if size := math.Abs(term); size <= huge {
		e.sum += term
		e.size += size
	} else {
		e.infinite++
	}
}

// without returns the sum less one of its terms, if that is finite.
func (e *extreme) without(term float64) (sum float64, finite bool) {
	if math.Abs(term) > huge {
		return e.sum, e.infinite == 1
	}
	return e.sum - term, e.infinite == 0
}

// noise estimates the roundoff in the sum.
func (e *extreme) noise() float64 { return 0x1p-52 * e.size }

// activity is the range that the bounds of its columns allow a row.
type activity struct {
	least, most extreme
	largest     float64 // magnitude of an entry
	current     bool
}

// measure brings the activity of row i up to date. It is always summed afresh:
// updates would leave the roundoff of bounds that are long gone.
func (r *reducer) measure(i int32) *activity {
	a := &r.activities[i-r.n]
	if a.current {
		return a
	}
	var least, most extreme
	for _, e := range r.lines[i] {
		low, high := scaled(e.value, r.lower[e.cross], r.upper[e.cross])
		least.add(low)
		most.add(high)
	}
	*a = activity{least, most, largest(r.lines[i]), true}
	r.work += len(r.lines[i])
	return a
}

// judgeActivity removes row i if its columns cannot violate it, or can satisfy
// it only at their bounds.
func (r *reducer) judgeActivity(i int32) {
	a := r.measure(i)
	least, most := -inf, inf
	if a.least.infinite == 0 {
		least = a.least.sum
	}
	if a.most.infinite == 0 {
		most = a.most.sum
	}
	lower, upper := r.lower[i], r.upper[i]
	// Only roundoff is forgiven: a row of tiny entries is not to be taken for zero.
	lowNoise, highNoise := roundoff*a.least.size, roundoff*a.most.size
	switch {
	case least > upper+slack(upper)+lowNoise || most < lower-slack(lower)-highNoise:
		r.failed = true
	case least >= lower-lowNoise && most <= upper+highNoise:
		r.dropRow(i)
	case least >= upper-lowNoise:
		r.force(i, atUpper)
	case most <= lower+highNoise:
		r.force(i, atLower)
	default:
		for _, e := range r.lines[i] {
			r.dirty[e.cross] = true // what the row implies for them may have changed
		}
	}
}

// force fixes the columns of row i, which only just reaches the given bound.
func (r *reducer) force(i int32, side basis.State) {
	r.steps = append(r.steps, &forcingRow{i, side})
	r.remove(i)
	for _, e := range r.lines[i] {
		r.fixAtBound(e.cross, mirrored(side, -e.value))
	}
}

type forcingRow struct {
	row  int32
	side basis.State
}

// undo gives the row the smallest multiplier that keeps all its columns at their bounds.
func (s *forcingRow) undo(p *point) {
	i, line := s.row, p.lines[s.row]
	droppedRow(i).undo(p)
	sign := 1.0
	if s.side == atUpper {
		sign = -1
	}
	entering, y := int32(-1), 0.0
	for _, e := range line {
		if ratio := sign * p.d[e.cross] / e.value; ratio > y && ratio <= huge {
			entering, y = e.cross, ratio
		}
	}
	if entering < 0 {
		return
	}
	for _, e := range line {
		p.d[e.cross] -= sign * y * e.value
	}
	p.d[i], p.state[i] = sign*y, s.side
	p.d[entering], p.state[entering] = 0, basic
}
