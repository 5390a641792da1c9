package outer

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// largestWhole is the size up to which the difference of a term's values at neighbouring
// whole numbers keeps enough digits for a secant.
const largestWhole = 1e5

// term is the constraint F(x[Columns]) ≤ x[Epigraph], with F(p) = f(Scale·p)/Unit.
// Its points are in the units of the problem's columns.
type term struct {
	*mip.Term
	number       int
	lower, upper []float64 // where F is convex and the columns may be
	centre       []float64
	isInteger    bool // it has one column, an integer that can take several values
	switches     []switchOff
}

func newTerm(p *mip.Problem, number int) term {
	given := &p.Terms[number]
	n := len(given.Columns)
	store := make([]float64, 3*n)
	t := term{Term: given, number: number, lower: store[:n], upper: store[n : 2*n], centre: store[2*n:]}
	for k, j := range t.Columns {
		lower, upper := t.Lower[k]/t.Scale[k], t.Upper[k]/t.Scale[k]
		t.lower[k], t.upper[k] = min(max(p.Lower[j], lower), upper), max(min(p.Upper[j], upper), lower)
		t.centre[k] = t.Centre[k] / t.Scale[k]
	}
	t.isInteger = n == 1 && p.Integer[t.Columns[0]] && t.hasSecant(t.nearestSecant(0))
	return t
}

// gather stores the point of the term's box that is nearest to x.
func (t *term) gather(store, x []float64) []float64 {
	point := store[:len(t.Columns)]
	for k, j := range t.Columns {
		point[k] = t.clip(k, x[j])
	}
	return point
}

func (t *term) clip(k int, v float64) float64 { return min(max(v, t.lower[k]), t.upper[k]) }

// wholeSlack is the rounding error by which a whole number may lie outside the box.
const wholeSlack = 1e-10

// hasSecant reports whether the whole numbers left and left + 1 are both in the box.
func (t *term) hasSecant(left float64) bool {
	return left >= t.lower[0]-wholeSlack && left+1 <= t.upper[0]+wholeSlack && math.Abs(left) < largestWhole
}

// nearestSecant moves the left end of a secant into the box.
func (t *term) nearestSecant(left float64) float64 {
	return min(max(left, math.Ceil(t.lower[0]-wholeSlack)), math.Floor(t.upper[0]+wholeSlack)-1)
}

// value returns F at a point of the box on which it is convex and, unless slope is nil, stores the gradient.
func (s *Separator) value(t *term, slope, point []float64) float64 {
	if s.evals[t.number] == nil {
		s.evals[t.number] = t.NewEval()
	}
	args := s.args[:len(point)]
	for k, v := range point {
		args[k] = min(max(t.Scale[k]*v, t.Lower[k]), t.Upper[k])
	}
	v := s.evals[t.number](slope, args)
	for k := range slope {
		slope[k] *= t.Scale[k] / t.Unit
	}
	s.Work += evaluationWork + len(point)
	return v / t.Unit
}

// evaluationWork is what a call and an elementary function cost, in entries of a row.
const evaluationWork = 10
