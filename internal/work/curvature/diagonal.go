package curvature

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Diagonal estimates each variable's own curvature from the steps so far. Being
// independent of the partition, it survives every change of it. Linear variables have none.
type Diagonal struct {
	Values  []float64 // over all variables
	Curved  []int32   // the columns that are not linear
	Typical float64   // of the values
	Learnt  bool      // their scale is known

	quadratic *sparse.Matrix // the Q that the values have been read from, if there is no F
	exact     bool           // there is no F, and so nothing to learn

	// Fading sums of s², s·y and y² over the steps s and changes of gradient y.
	ss, sy, yy []float64
}

// fading is the weight that the past keeps at each step.
const fading = 0.8

// Adopt prepares for p, and keeps what is known if the same variables are curved.
func (d *Diagonal) Adopt(p *model.Model) {
	if p.F == nil && p.Q != nil && p.Q == d.quadratic && len(d.Values) == len(p.Lower) {
		return
	}
	curved := make([]int32, 0, len(p.Cost))
	for j, is := range p.Curved() {
		if is {
			curved = append(curved, int32(j))
		}
	}
	if len(d.Values) != len(p.Lower) || !slices.Equal(curved, d.Curved) {
		d.reset(len(p.Lower), curved)
	}
	d.exact, d.quadratic = p.F == nil, nil
	if d.exact && p.Q != nil {
		d.Read(p.Q)
		d.Learnt, d.quadratic = true, p.Q
	}
}

func (d *Diagonal) reset(variables int, curved []int32) {
	*d = Diagonal{Values: make([]float64, variables), Curved: curved, Typical: 1}
	for _, j := range curved {
		d.Values[j] = 1
	}
}

// Learn returns the factor by which it has rescaled the whole estimate, which
// the first step does.
func (d *Diagonal) Learn(step, change []float64) (rescaled float64) {
	if d.exact {
		return 1
	}
	curvature, predicted := dense.Dot(step, change), 0.0
	for _, j := range d.Curved {
		predicted += d.Values[j] * step[j] * step[j]
	}
	rescaled = curvature / predicted
	if !(rescaled > 0) || math.IsInf(rescaled+1/curvature, 0) {
		return 1
	}
	if !d.Learnt {
		d.Learnt, d.Typical = true, rescaled
		dense.Scale(rescaled, d.Values)
		return rescaled
	}
	if d.ss == nil {
		var slab []float64
		reuse.Vectors(&slab, len(d.Curved), &d.ss, &d.sy, &d.yy)
	}
	separable := d.actsSeparable(step, change)
	for k, j := range d.Curved {
		s, y := step[j], change[j]
		if s == 0 {
			continue
		}
		d.ss[k] = fading*d.ss[k] + s*s/curvature
		d.sy[k] = fading*d.sy[k] + s*y/curvature
		d.yy[k] = fading*d.yy[k] + y*y/curvature
		if separable && s*y > 0 {
			d.Values[j] *= within(secantLimit, y/s/d.Values[j])
		} else {
			d.Values[j] *= d.regression(k, d.Values[j])
		}
	}
	d.Typical = dense.TypicalSize(d.Values)
	return 1
}

// The factors by which one step may change a value are empirical.
const secantLimit, regressionLimit = 16, 4

func within(limit, ratio float64) float64 { return max(1/limit, min(limit, ratio)) }

// regression returns a factor that takes the value of curved variable k towards the slope of y on s,
// as far as s explains y. A few steps explain a fifth by chance, which must count for next to
// nothing, or the values for a dense Hessian would wander over many decades.
func (d *Diagonal) regression(k int, value float64) float64 {
	fit := d.sy[k] * d.sy[k] / (d.ss[k] * d.yy[k])
	if !(d.sy[k] > 0 && fit > 0 && fit < 2) {
		return 1
	}
	trust := min(1, fit*fit*fit*fit)
	root := math.Sqrt(within(regressionLimit, d.sy[k]/d.ss[k]/value))
	return (1 - trust + trust*root) / (1 - trust + trust/root)
}

// actsSeparable reports whether a step of many variables has changed nearly every slope in the
// sense of its own variable. Any coupling would reverse some of those that have moved little.
func (d *Diagonal) actsSeparable(step, change []float64) bool {
	const many, rare = 30, 100
	along, against := 0, 0
	for _, j := range d.Curved {
		if product := step[j] * change[j]; product > 0 {
			along++
		} else if product < 0 || change[j] != 0 {
			against++
		}
	}
	return along >= many+rare*against
}

// FlatShare is the curvature that linear variables are lent, against the typical
// one, so that every direction has some.
const FlatShare = 1e-8

// Positive stores the estimate with that loan.
func (d *Diagonal) Positive(into []float64) {
	for j, v := range d.Values {
		into[j] = v + FlatShare*d.Typical
	}
}

// Read takes the magnitudes on the diagonal of a Hessian.
func (d *Diagonal) Read(h *sparse.Matrix) {
	if h == d.quadratic {
		return
	}
	for _, j := range d.Curved {
		d.Values[j] = math.Abs(h.At(int(j), int(j)))
	}
	d.Typical = dense.TypicalSize(d.Values)
}
