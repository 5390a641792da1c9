package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// diagonal estimates each variable's own curvature from the steps so far. Being
// independent of the partition, it survives every change of it. Linear variables have none.
type diagonal struct {
	values  []float64
	curved  []int32
	exact   bool // read from Q, so there is nothing to learn
	learnt  bool
	typical float64

	// Fading sums of s², s·y and y² over the steps s and changes of gradient y.
	ss, sy, yy []float64
}

// fading is the weight that the past keeps at each step.
const fading = 0.8

// adopt prepares for p, and keeps what is known if the same variables are curved.
func (d *diagonal) adopt(p *model.Model) {
	var curved []int32
	for j, is := range p.Curved() {
		if is {
			curved = append(curved, int32(j))
		}
	}
	if len(d.values) != len(p.Lower) || !slices.Equal(curved, d.curved) {
		d.reset(len(p.Lower), curved)
	}
	if d.exact = p.F == nil; d.exact && p.Q != nil {
		d.read(p.Q)
		d.learnt = true
	}
}

func (d *diagonal) reset(variables int, curved []int32) {
	k := len(curved)
	*d = diagonal{
		values: make([]float64, variables), curved: curved, typical: 1,
		ss: make([]float64, k), sy: make([]float64, k), yy: make([]float64, k),
	}
	for _, j := range curved {
		d.values[j] = 1
	}
}

// learn returns the factor by which it has rescaled the whole estimate, which
// the first step does.
func (d *diagonal) learn(step, change []float64) (rescaled float64) {
	if d.exact {
		return 1
	}
	curvature, predicted := dense.Dot(step, change), 0.0
	for _, j := range d.curved {
		predicted += d.values[j] * step[j] * step[j]
	}
	rescaled = curvature / predicted
	if !(rescaled > 0) || math.IsInf(rescaled+1/curvature, 0) {
		return 1
	}
	if !d.learnt {
		d.learnt, d.typical = true, rescaled
		dense.Scale(rescaled, d.values)
		return rescaled
	}
	for k, j := range d.curved {
		s, y := step[j], change[j]
		if s == 0 {
			continue
		}
		d.ss[k] = fading*d.ss[k] + s*s/curvature
		d.sy[k] = fading*d.sy[k] + s*y/curvature
		d.yy[k] = fading*d.yy[k] + y*y/curvature
		// The slope of y on s counts as far as s explains y.
		if fit := d.sy[k] * d.sy[k] / (d.ss[k] * d.yy[k]); d.sy[k] > 0 && fit > 0 && fit < 2 {
			ratio := max(1.0/4, min(4, d.sy[k]/d.ss[k]/d.values[j]))
			d.values[j] *= (1 - fit + fit*math.Sqrt(ratio)) / (1 - fit + fit/math.Sqrt(ratio))
		}
	}
	d.typical = dense.TypicalSize(d.values)
	return 1
}

// flatShare is the curvature that linear variables are lent, against the typical
// one, so that every direction has some.
const flatShare = 1e-8

// positive stores the estimate with that loan.
func (d *diagonal) positive(into []float64) {
	for j, v := range d.values {
		into[j] = v + flatShare*d.typical
	}
}

// read takes the magnitudes on the diagonal of a Hessian.
func (d *diagonal) read(h *sparse.Matrix) {
	for _, j := range d.curved {
		d.values[j] = math.Abs(h.At(int(j), int(j)))
	}
	d.typical = dense.TypicalSize(d.values)
}
