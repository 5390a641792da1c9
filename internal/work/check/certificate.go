package check

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	// certificateNoise is the relative size up to which an entry of a
	// certificate, or a sum of its terms, is taken for rounding error.
	certificateNoise, strictNoise = 1e-9, 1e-13
	// termFloor is the share of its largest possible term that such a sum is
	// measured against at least, since the certificate's small entries are inexact.
	termFloor = 1e-3
	// proofMargin is how far a proof must clear the rounding errors of its own sum.
	proofMargin = 1e-13
)

// Normalize scales v to a largest entry of 1, or returns false.
func Normalize(v []float64) bool {
	size := dense.NormInf(v)
	if !(size > 0) || math.IsInf(size, 0) {
		return false
	}
	for k := range v {
		v[k] /= size
	}
	return true
}

// Crossed reports whether some variable has no value within its bounds.
func Crossed(p *model.Model) bool {
	for j, lower := range p.Lower {
		if !(p.Upper[j]-lower >= 0) { // as it is NaN between two like infinities
			return true
		}
	}
	return false
}

// Farkas normalizes y and reports whether it proves p infeasible: the least value
// of yᵀs − yᵀAx within the bounds is positive, where the rows demand zero.
func Farkas(p *model.Model, y []float64) bool { return farkas(p, y, certificateNoise) }

// StrictFarkas is Farkas for a search that drops bounds until the proof only just
// holds, and would otherwise end on a set whose points are merely very far out.
func StrictFarkas(p *model.Model, y []float64) bool { return farkas(p, y, strictNoise) }

func farkas(p *model.Model, y []float64, noise float64) bool {
	m, n := p.Size()
	if len(y) != m || !Normalize(y) {
		return false
	}
	needs := func(j int, coefficient float64) float64 {
		if coefficient > 0 {
			return p.Lower[j]
		}
		return p.Upper[j]
	}
	least, size := 0.0, 0.0
	for i, yi := range y {
		if bound := needs(n+i, yi); math.IsInf(bound, 0) {
			y[i] = 0 // whatever it was worth, the columns will show
		} else {
			least, size = least+yi*bound, size+math.Abs(yi*bound)
		}
	}
	// Errors in y are in proportion to its largest entry once the rows are equilibrated.
	rowSize, weightiest := p.A.RowSizes(), 0.0
	for i, yi := range y {
		weightiest = max(weightiest, math.Abs(yi)*rowSize[i])
	}
	for j := range n {
		rows, values := p.A.Column(j)
		coefficient, terms, possible := 0.0, 0.0, 0.0
		for k, i := range rows {
			coefficient -= values[k] * y[i]
			terms += math.Abs(values[k] * y[i])
			possible = max(possible, math.Abs(values[k])*min(1, weightiest/rowSize[i]))
		}
		if bound := needs(j, coefficient); !math.IsInf(bound, 0) {
			least, size = least+coefficient*bound, size+terms*math.Abs(bound)
		} else if math.Abs(coefficient) > noise*max(terms, termFloor*possible) {
			return false
		}
	}
	return least > proofMargin*size
}

// Ray normalizes ray and reports whether the objective falls without limit along
// it from the feasible point x. For Q that is a proof. F can only be sampled.
func Ray(p *model.Model, objective *model.Objective, x, ray []float64) bool {
	m, n := p.Size()
	if len(ray) != n || !Normalize(ray) {
		return false
	}
	for j, r := range ray {
		if blocked(p, j, r) {
			ray[j] = 0 // whatever it was worth, the rows will show
		}
	}
	r := append(ray[:n:n], make([]float64, m)...)
	p.SetActivities(r)
	size, largest := termSizes(p, r), p.A.RowSizes()
	for j := n; j < n+m; j++ {
		if blocked(p, j, r[j]) && math.Abs(r[j]) > certificateNoise*max(size[j], termFloor*largest[j-n]) {
			return false
		}
	}
	if p.F != nil {
		for _, j := range p.F.Columns {
			if ray[j] != 0 {
				return keepsFalling(p, objective, x[:n], ray)
			}
		}
	}
	faintCost := termFloor * dense.NormInf(p.Cost)
	if p.Q == nil && dense.NormInf(size[n:]) == 0 {
		faintCost = 0 // the ray meets no row, so no error in one can be what it gains by
	}
	return quadraticFalls(p, x, ray, faintCost)
}

func blocked(p *model.Model, j int, r float64) bool {
	return r > 0 && !math.IsInf(p.Upper[j], 0) || r < 0 && !math.IsInf(p.Lower[j], 0)
}

func quadraticFalls(p *model.Model, x, ray []float64, faintCost float64) bool {
	var slope, slopeTerms, curvature, curvatureTerms, largest float64
	for j, r := range ray {
		slope, slopeTerms = slope+p.Cost[j]*r, slopeTerms+math.Abs(p.Cost[j]*r)
		if p.Q == nil || r == 0 {
			continue
		}
		rows, values := p.Q.Column(j)
		for k, i := range rows {
			q := values[k] * r
			slope, curvature = slope+q*x[i], curvature+q*ray[i]
			slopeTerms, curvatureTerms = slopeTerms+termFloor*math.Abs(q*x[i]), curvatureTerms+math.Abs(q*ray[i])
			largest = max(largest, math.Abs(values[k]))
		}
	}
	flat := proofMargin*curvatureTerms + certificateNoise*certificateNoise*largest
	return curvature < -flat || curvature <= flat && slope < -certificateNoise*max(slopeTerms, faintCost)
}

// keepsFalling samples the ray at every power of ten up to 1e20, and at eight at least. Each decade
// must gain at least half as much as the one before, and the last one as much, as a logarithm
// does. Gains that shrink by any steady ratio have a finite sum, as those of x^−0.1 do.
func keepsFalling(p *model.Model, objective *model.Objective, x, ray []float64) bool {
	const steady = 0.999 // leaves room for rounding, and for other terms that die out slowly
	point := make([]float64, len(x))
	at := func(step float64) float64 {
		copy(point, x)
		dense.Axpy(step, ray, point)
		return objective.Eval(nil, point)
	}
	last, gain, lastGain := objective.Eval(nil, x), 0.0, 0.0
	first := max(1, dense.NormInf(x))
	for step := first; step < max(1e21, 1e8*first); step *= 10 {
		f := at(step)
		if math.IsNaN(f) {
			return gain > 1e20 && overflows(at, step/10, step)
		}
		if !(last-f > 0.5*gain) {
			return false
		}
		last, gain, lastGain = f, last-f, gain
	}
	return gain > steady*lastGain && gain > certificateNoise*linearChange(p, objective, x, point)
}

// linearChange returns Σ|gⱼ·(farⱼ − xⱼ)| for the gradient at far, or for the costs if there is none. Along
// a level ray these terms cancel, and their rounding errors may look like a steady fall.
func linearChange(p *model.Model, objective *model.Objective, x, far []float64) (sum float64) {
	g := make([]float64, len(x))
	if !objective.HasGradient() || math.IsNaN(objective.Eval(g, far)) {
		g = p.Cost
	}
	for j, slope := range g {
		sum += math.Abs(slope * (far[j] - x[j]))
	}
	return sum
}

// overflows reports whether a function falls out of the range of numbers between a step at which
// it is defined and one at which it is not. Otherwise its domain merely ends there.
func overflows(at func(step float64) float64, defined, undefined float64) bool {
	const bisections, vast = 12, 1e150
	for range bisections {
		middle := (defined + undefined) / 2
		switch f := at(middle); {
		case f < -vast:
			return true
		case math.IsNaN(f):
			undefined = middle
		default:
			defined = middle
		}
	}
	return false
}
