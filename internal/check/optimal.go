// Package check judges a solution against a model, trusting nothing but the
// point, the row multipliers and the certificate.
package check

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
)

// Point holds the measures of a point that several checks need.
type Point struct {
	model *model.Model
	x     []float64
	size  []float64 // by variable: the larger of 1 and the sum of its terms
}

// At sets the slacks of x to the row activities, and returns x ready to be checked.
func At(p *model.Model, x []float64) Point {
	p.SetActivities(x)
	size := termSizes(p, x)
	for j, s := range size {
		size[j] = max(1, s)
	}
	return Point{p, x, size}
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
	worst := 0.0
	for j, x := range at.x {
		if p := at.model; !(x >= p.Lower[j] && x <= p.Upper[j]) {
			worst = max(worst, max(p.Lower[j]-x, x-p.Upper[j])/at.size[j])
		}
	}
	return worst
}

// gradientFloor is the share of the largest gradient component that any other
// is measured against, since its rounding errors reach them all through y.
const gradientFloor = 1e-6

// Dual sets the columns' reduced costs in d from the gradient g and from y, which
// is the rest of d. It returns the largest multiplier of a sign that the active
// bounds do not allow, relative to its terms. A bound is active within the relative
// distance near. Unless nil, noise bounds the rounding error of each component of g.
func (at Point) Dual(d, g, noise []float64, near float64) float64 {
	p := at.model
	m, n := p.Size()
	y := d[n:]
	floor := max(1, gradientFloor*dense.NormInf(g[:n]))
	effect := make([]float64, m) // of a unit of y on the worst column
	worst := 0.0
	for j := range n {
		rows, values := p.A.Column(j)
		reduced, terms := g[j], math.Abs(g[j])
		for k, i := range rows {
			reduced -= values[k] * y[i]
			terms += math.Abs(values[k] * y[i])
		}
		d[j], terms = reduced, max(floor, terms)
		wrong := at.wrongSign(j, reduced, near)
		if noise != nil {
			wrong -= noise[j]
		}
		worst = max(worst, wrong/terms)
		for k, i := range rows {
			if e := math.Abs(values[k]) / terms; e > effect[i] {
				effect[i] = e
			}
		}
	}
	for i, yi := range y {
		worst = max(worst, at.wrongSign(n+i, yi, near)*min(1, effect[i]))
	}
	return worst
}

func (at Point) wrongSign(j int, d, near float64) float64 {
	near *= at.size[j]
	if d > 0 && at.x[j]-at.model.Lower[j] <= near || d < 0 && at.model.Upper[j]-at.x[j] <= near {
		return 0
	}
	return math.Abs(d)
}

// Distance returns the largest relative difference between the point and x.
func (at Point) Distance(x []float64) float64 {
	worst := 0.0
	for j, own := range at.x {
		if own != x[j] {
			worst = max(worst, math.Abs(own-x[j])/at.size[j])
		}
	}
	return worst
}
