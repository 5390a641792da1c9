// Package check judges a solution against a model, trusting nothing but the
// point, the row multipliers, the certificate and what the objective returns.
package check

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Point holds the measures of a point that several checks need.
type Point struct {
	model *model.Model
	x     []float64
	size  []float64 // by variable: the larger of 1 and the sum of its terms

	checker *Checker
}

// Checker holds the memory for the check of one point at a time.
type Checker struct {
	curved       []bool
	size, scales []float64
	slopes       Slopes
}

// At sets the slacks of x to the row activities, and returns x ready to be checked.
func At(p *model.Model, x []float64) Point { return new(Checker).At(p, x) }

// At is like the function At. It outdates the checker's earlier Point and Slopes.
func (c *Checker) At(p *model.Model, x []float64) Point {
	n := p.A.Cols()
	if cap(c.size) < len(x) {
		room := max(len(x), cap(c.size)+cap(c.size)/8) // a model that has grown may grow again
		slab := make([]float64, 3*room)
		c.size, c.scales = slab[:room:room], slab[room:]
	}
	c.size = c.size[:len(x)]
	size := c.size
	activity, terms := x[n:], size[n:]
	clear(activity)
	clear(terms)
	p.A.AddMulWithTerms(activity, terms, x)
	for j, v := range x[:n] {
		size[j] = choose(math.Abs(v) < 1, 1, math.Abs(v))
	}
	for i, sum := range terms {
		terms[i] = choose(sum < 1, 1, sum)
	}
	return Point{p, x, size, c}
}

// choose returns a if first holds, and otherwise b. It takes no branch, for the passes
// over all variables in which that would be mispredicted half the time.
func choose(first bool, a, b float64) float64 {
	chosen, bits := math.Float64bits(b), math.Float64bits(a)
	if first {
		chosen = bits
	}
	return math.Float64frombits(chosen)
}

// termSizes returns |x| for the columns and |A||x| for the rows.
func termSizes(p *model.Model, x []float64) []float64 {
	m, n := p.Size()
	size := make([]float64, n+m)
	for j, xj := range x[:n] {
		if size[j] = math.Abs(xj); xj == 0 {
			continue
		}
		rows, values := p.A.Column(j)
		for k, i := range rows {
			size[n+int(i)] += math.Abs(values[k] * xj)
		}
	}
	return size
}

// Primal returns the largest relative violation of a bound or a row.
func (at Point) Primal() float64 {
	worst, lower, upper := 0.0, at.model.Lower, at.model.Upper
	for j, x := range at.x {
		if known := worst * at.size[j]; !(lower[j]-x <= known && x-upper[j] <= known) {
			worst = max(worst, max(lower[j]-x, x-upper[j])/at.size[j])
		}
	}
	return worst
}

// Distance returns the largest relative difference between the point and x.
func (at Point) Distance(x []float64) float64 {
	worst := 0.0
	for j, own := range at.x {
		if distance := math.Abs(own - x[j]); !(distance <= worst*at.size[j]) {
			worst = max(worst, distance/at.size[j])
		}
	}
	return worst
}

// RowShares returns, for each column, the value at which it would match the terms
// of the least of its rows. It is 0 for a column without rows, and for the slacks.
func (at Point) RowShares() []float64 {
	a, shares := at.model.A, make([]float64, len(at.x))
	terms := termSizes(at.model, at.x)[a.Cols():]
	for j := range a.Cols() {
		rows, values := a.Column(j)
		for k, i := range rows {
			if share := terms[i] / math.Abs(values[k]); k == 0 || share < shares[j] {
				shares[j] = share
			}
		}
	}
	return shares
}
