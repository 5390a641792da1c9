package model

import (
	"fmt"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Objective evaluates the whole objective of a model. It is the one gate to the
// user's function: it keeps the arguments within their bounds, and off those on
// which F is undefined, counts calls, skips a call when F's own variables have not
// moved, and turns errors and panics into the monitor's failure. Vectors have at
// least n entries; the rest are ignored.
type Objective struct {
	model   *Model
	monitor *Monitor

	// F at the arguments u, as far as known. The user's code only sees scratch.
	u, scratch, grad  []float64
	value             float64
	hasValue, hasGrad bool

	inset bool // u is a hair inside some bound or row that x is closer to

	hessian hessian
}

// NewObjective returns the objective of p, counted by monitor.
func NewObjective(p *Model, monitor *Monitor) *Objective {
	o := &Objective{model: p, monitor: monitor}
	if p.F != nil {
		var slab []float64
		reuse.Vectors(&slab, len(p.F.Columns), &o.u, &o.scratch, &o.grad)
	}
	return o
}

// HasGradient reports whether Eval can give the gradient.
func (o *Objective) HasGradient() bool { return o.model.F == nil || o.model.F.HasGradient }

// Eval returns the objective at x and, unless g is nil, stores its gradient in
// g[:n]. It returns NaN where the value or the gradient is not finite, and once
// a callback has failed.
func (o *Objective) Eval(g, x []float64) float64 {
	p := o.model
	f := p.Constant
	for j, c := range p.Cost {
		f += c * x[j]
	}
	if g != nil {
		copy(g, p.Cost)
	}
	if p.Q != nil {
		f = addQuadratic(f, g, p.Q, x)
	}
	if p.F != nil {
		f += o.addNonlinear(g, x)
	}
	if math.IsInf(f, 0) {
		return math.NaN()
	}
	return f
}

// addQuadratic returns f + ½xᵀQx and, unless g is nil, adds Qx to it.
func addQuadratic(f float64, g []float64, q *sparse.Matrix, x []float64) float64 {
	index, value, p := q.Index, q.Value[:len(q.Index)], 0
	for j, end := range q.Start[1:] {
		qx := 0.0
		for ; p < int(end); p++ {
			qx += value[p] * x[index[p]]
		}
		f += 0.5 * qx * x[j]
		if g != nil {
			g[j] += qx
		}
	}
	return f
}

func (o *Objective) addNonlinear(g, x []float64) float64 {
	fn := o.model.F
	defined := o.reach(x, g != nil)
	for !defined && o.monitor.Err == nil && o.retreat(x) {
		defined = o.reach(x, g != nil)
	}
	if !defined {
		return math.NaN()
	}
	extension := o.extension(x)
	if o.isPole(x, extension) {
		return math.NaN()
	}
	if g != nil {
		for k, j := range fn.Columns {
			g[j] += fn.Weight * fn.Scale[k] * o.grad[k]
		}
	}
	return fn.Weight * (o.value + extension)
}

// reach evaluates what is missing at x, and reports whether it is all finite.
func (o *Objective) reach(x []float64, wantGrad bool) bool {
	o.moveTo(x)
	wantGrad = wantGrad || o.inset && o.model.F.HasGradient
	if !o.hasValue || wantGrad && !o.hasGrad {
		var grad []float64
		if wantGrad {
			grad = o.grad
		}
		o.value, o.hasValue, o.hasGrad = o.call(grad, o.u), true, wantGrad
	}
	return isFinite(o.value) && (!wantGrad || allFinite(o.grad))
}

func isFinite(v float64) bool { return v-v == 0 }

func allFinite(v []float64) bool {
	poison := 0.0
	for _, x := range v {
		poison += 0 * x
	}
	return poison == 0
}

// argument returns F's argument k at x, within its bounds.
func (f *Nonlinear) argument(k int, x []float64) float64 {
	u := f.Scale[k] * x[f.Columns[k]]
	if u < f.Lower[k] {
		return f.Lower[k]
	}
	if u > f.Upper[k] {
		return f.Upper[k]
	}
	return u
}

// moveTo sets the arguments from x, and forgets what is known if they change.
func (o *Objective) moveTo(x []float64) {
	fn := o.model.F
	inner, anchor := fn.domain.inner, fn.domain.anchor
	o.inset = anchor != nil
	for k := range fn.Columns {
		u := fn.argument(k, x)
		if anchor != nil {
			u = anchor.pulled(k, u)
		}
		if inner != nil && (u < inner[k].lower || u > inner[k].upper) {
			u, o.inset = inner[k].clip(u), true
		}
		if u != o.u[k] {
			o.u[k], o.hasValue, o.hasGrad, o.hessian.current = u, false, false, false
		}
	}
}

// arguments returns a copy of u that the user's code is free to overwrite.
func (o *Objective) arguments(u []float64) []float64 {
	copy(o.scratch, u)
	return o.scratch
}

// call returns the oracle's value at u and, unless grad is nil, stores its gradient.
// It returns NaN without a call at a point that the callback must not see.
func (o *Objective) call(grad, u []float64) float64 {
	if o.monitor.Err != nil || !allFinite(u) || !o.model.F.guard.allows(u) {
		return math.NaN()
	}
	return o.callUnguarded(grad, u)
}

func (o *Objective) callUnguarded(grad, u []float64) (value float64) {
	value = math.NaN() // stands after a panic
	defer o.monitor.catch("objective")
	o.monitor.Values++
	if grad != nil {
		o.monitor.Gradients++
		clear(grad)
	}
	f, err := o.model.F.Eval(grad, o.arguments(u))
	if err != nil {
		o.monitor.Fail(fmt.Errorf("objective: %w", err))
		return value
	}
	if o.model.F.isBeyondPole(f) {
		return value
	}
	if grad != nil {
		o.model.F.excuseFixed(grad)
	}
	return f
}
