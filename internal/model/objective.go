package model

import (
	"fmt"
	"math"
)

// Objective evaluates the whole objective of a model. It is the one gate to the
// user's function: it clips the arguments to their bounds, counts calls, skips a
// call when F's own variables have not moved, and turns errors and panics into
// the monitor's failure. Vectors have at least n entries; the rest are ignored.
type Objective struct {
	model   *Model
	monitor *Monitor

	// F at the arguments u, as far as known. The user's code only sees scratch.
	u, scratch, grad  []float64
	value             float64
	hasValue, hasGrad bool

	hessian hessian
}

// NewObjective returns the objective of p, counted by monitor.
func NewObjective(p *Model, monitor *Monitor) *Objective {
	o := &Objective{model: p, monitor: monitor}
	if p.F != nil {
		k := len(p.F.Columns)
		o.u, o.scratch, o.grad = make([]float64, k), make([]float64, k), make([]float64, k)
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
		for j := range p.Cost {
			qx := p.Q.ColumnDot(j, x)
			f += 0.5 * qx * x[j]
			if g != nil {
				g[j] += qx
			}
		}
	}
	if p.F != nil {
		f += o.addNonlinear(g, x)
	}
	if math.IsInf(f, 0) {
		return math.NaN()
	}
	return f
}

func (o *Objective) addNonlinear(g, x []float64) float64 {
	fn := o.model.F
	o.moveTo(x)
	if !o.hasValue || g != nil && !o.hasGrad {
		o.call(g != nil)
	}
	if g == nil {
		return fn.Weight * o.value
	}
	poison := 0.0 // NaN unless every component is finite
	for k, j := range fn.Columns {
		g[j] += fn.Weight * fn.Scale[k] * o.grad[k]
		poison += 0 * o.grad[k]
	}
	return fn.Weight*o.value + poison
}

// moveTo sets the arguments from x, and forgets what is known if they change.
func (o *Objective) moveTo(x []float64) {
	fn := o.model.F
	for k, j := range fn.Columns {
		u := fn.Scale[k] * x[j]
		if u < fn.Lower[k] {
			u = fn.Lower[k]
		} else if u > fn.Upper[k] {
			u = fn.Upper[k]
		}
		if u != o.u[k] {
			o.u[k], o.hasValue, o.hasGrad, o.hessian.current = u, false, false, false
		}
	}
}

// arguments returns a copy of u that the user's code is free to overwrite.
func (o *Objective) arguments() []float64 {
	copy(o.scratch, o.u)
	return o.scratch
}

func (o *Objective) call(wantGrad bool) {
	o.value, o.hasValue, o.hasGrad = math.NaN(), true, wantGrad
	if o.monitor.Err != nil {
		return
	}
	defer o.monitor.catch("objective")
	var grad []float64
	o.monitor.Values++
	if wantGrad {
		o.monitor.Gradients++
		grad = o.grad
		clear(grad)
	}
	value, err := o.model.F.Eval(grad, o.arguments())
	if err != nil {
		o.monitor.Fail(fmt.Errorf("objective: %w", err))
		return
	}
	o.value = value
}
