package model

import (
	"math"
	"slices"
)

// domain is what evaluations have shown of the edges of F's domain.
//
// Logarithms and roots are undefined, or infinitely steep, on their bounds, and a
// guard gives the wrong slope there. From the first sign of that the domain is
// open: F is called no closer to a bound than a hair, and its tangent stands for it
// from there to the bound. The methods thus see a function that is smooth on the
// whole box, and a variable on such a bound is active like any other.
type domain struct {
	given   *Model // in the oracle's units
	columns []int32

	hair  float64    // relative to the unit of a variable
	open  bool       // inner keeps the arguments that can move off their bounds
	inner []interval // by argument, where F is called; nil for within the bounds

	anchor *anchor // unless nil, F is also kept off the bounds of the rows

	slopeless  []bool // by argument: fixed where F has no slope; nil for none
	triedLimit bool

	poleless []bool // by argument: F has been seen to have a limit on its bound; nil for none

	floor *float64 // unless nil, lower values lie beyond a pole
}

type interval struct {
	lower, upper float64
}

func (i interval) clip(u float64) float64 { return max(i.lower, min(i.upper, u)) }

const (
	// firstHair is far below any tolerance, yet a thousand times the rounding error of a row.
	firstHair = 1e-12
	// Each refinement divides the hair by hairRatio, down to finestHair.
	hairRatio, finestHair = 1e8, 1e-80
	// rowShare is how far, relative to its bound or 1, all hairs together may move a row.
	rowShare = 1e-9
)

// IsOpen reports whether F is kept off the bounds of its arguments.
func (f *Nonlinear) IsOpen() bool { return f.domain.open }

// OnBounds counts the arguments that could move, but are within a hair of a bound at x.
func (f *Nonlinear) OnBounds(x []float64) (count int) {
	for k := range f.Columns {
		if !f.isFixed(k) && f.Clearance(k, x) <= firstHair {
			count++
		}
	}
	return count
}

// Clearance returns the distance of argument k at x from the nearer of its bounds, in the units of x.
func (f *Nonlinear) Clearance(k int, x []float64) float64 {
	u := f.argument(k, x)
	return min(u-f.Lower[k], f.Upper[k]-u) / f.Scale[k]
}

func (f *Nonlinear) isFixed(k int) bool { return f.Lower[k] == f.Upper[k] }

// FitHair measures the hair in f's present units.
func (f *Nonlinear) FitHair() {
	if f.domain.open {
		f.domain.inner = f.narrowed()
	}
}

// RefineHair lets F be called closer to its bounds, and reports whether it could.
func (f *Nonlinear) RefineHair() bool {
	if !f.domain.open || f.domain.hair < finestHair {
		return false
	}
	f.domain.hair /= hairRatio
	if a := f.domain.anchor; a != nil {
		a.pull = max(leastPull, a.pull/100)
	}
	f.FitHair()
	return true
}

// intervals returns a copy of the ranges in which F is now called.
func (f *Nonlinear) intervals() []interval {
	if f.domain.inner != nil {
		return slices.Clone(f.domain.inner)
	}
	ranges := make([]interval, len(f.Columns))
	for k := range ranges {
		ranges[k] = interval{f.Lower[k], f.Upper[k]}
	}
	return ranges
}

// narrowed returns the ranges that keep a hair inside the bounds.
func (f *Nonlinear) narrowed() []interval {
	const ulps = 0x1p-50
	ranges, widest := f.intervals(), f.domain.widestHairs()
	for k := range ranges {
		if f.isFixed(k) {
			continue
		}
		lower, upper := f.Lower[k], f.Upper[k]
		width := func(bound float64) float64 {
			if math.IsInf(bound, 0) {
				return 0
			}
			return min(max(min(f.domain.hair*f.Scale[k], widest[k]), ulps*math.Abs(bound)), (upper-lower)/4)
		}
		ranges[k] = interval{lower + width(lower), upper - width(upper)}
	}
	return ranges
}

// widestHairs returns, by argument, the move that keeps the promise about the rows.
func (d *domain) widestHairs() []float64 {
	a := d.given.A
	n, length := a.Cols(), make([]float64, a.Rows)
	for _, i := range a.Index {
		length[i]++
	}
	widest := slices.Repeat([]float64{math.Inf(1)}, len(d.columns))
	for k, j := range d.columns {
		rows, values := a.Column(int(j))
		for p, i := range rows {
			bound := min(math.Abs(d.given.Lower[n+int(i)]), math.Abs(d.given.Upper[n+int(i)]))
			widest[k] = min(widest[k], rowShare*max(1, bound)/(length[i]*math.Abs(values[p])))
		}
	}
	return widest
}

// retreat answers an evaluation that was not finite. It reports whether F will now
// be called elsewhere for the same point.
func (o *Objective) retreat(x []float64) bool {
	fn := o.model.F
	if !fn.domain.open && fn.OnBounds(x) > 0 {
		fn.domain.open = true
		fn.FitHair()
		return true
	}
	return fn.Compiled && !fn.domain.triedLimit && o.takeLimit()
}

// takeLimit replaces the arguments that are fixed at 0 by a tiny number, if F
// tends to a limit as they vanish, as x·log x does. Only a compiled F may be
// called outside its bounds like that.
func (o *Objective) takeLimit() bool {
	const tiny, tinier, agreement = 1e-100, 1e-150, 1e-12
	fn := o.model.F
	var zeros []int
	for k := range o.u {
		if fn.isFixed(k) && fn.Lower[k] == 0 {
			zeros = append(zeros, k)
		}
	}
	if zeros == nil {
		return false
	}
	at := func(value float64) float64 {
		u := slices.Clone(o.u)
		for _, k := range zeros {
			u[k] = value
		}
		return o.call(nil, u)
	}
	near := at(tiny)
	if !isFinite(near) {
		return false // the fault lies elsewhere
	}
	fn.domain.triedLimit = true
	if !(math.Abs(near-at(tinier)) <= agreement*math.Abs(near)+math.Sqrt(math.Sqrt(tiny))) {
		return false
	}
	fn.domain.inner = fn.intervals()
	for _, k := range zeros {
		fn.domain.inner[k] = interval{tiny, tiny}
		fn.markSlopeless(k)
	}
	return true
}

// excuseFixed clears the slopes that fixed arguments do not have, and do not need.
func (f *Nonlinear) excuseFixed(grad []float64) {
	if f.domain.slopeless == nil && allFinite(grad) {
		return
	}
	for k, slope := range grad {
		if f.lacksSlope(k) || f.isFixed(k) && !isFinite(slope) {
			grad[k] = 0
			f.markSlopeless(k)
		}
	}
}

func (f *Nonlinear) markSlopeless(k int) {
	if f.domain.slopeless == nil {
		f.domain.slopeless = make([]bool, len(f.Columns))
	}
	f.domain.slopeless[k] = true
}

func (f *Nonlinear) lacksSlope(k int) bool { return f.domain.slopeless != nil && f.domain.slopeless[k] }

// HideSlopeless sets to NaN the reduced costs of the fixed variables that F has no slope for.
func (f *Nonlinear) HideSlopeless(d []float64) {
	for k, j := range f.Columns {
		if f.lacksSlope(k) {
			d[j] = math.NaN()
		}
	}
}

// extension returns the change of the oracle's tangent from u to the arguments at x.
func (o *Objective) extension(x []float64) (change float64) {
	fn := o.model.F
	if !o.inset || !o.hasGrad {
		return 0
	}
	for k, u := range o.u {
		change += o.grad[k] * (fn.argument(k, x) - u)
	}
	return change
}

// exactArguments returns the arguments at x without the hair.
func (o *Objective) exactArguments(x []float64) []float64 {
	u := slices.Clone(o.u)
	for k := range u {
		if fn := o.model.F; !fn.isFixed(k) {
			u[k] = fn.argument(k, x)
		}
	}
	return u
}

// LookInside compares F's slopes at x with those a hair inside the bounds. If they
// jump, as at a guard's switch, it opens the domain and returns true.
func (o *Objective) LookInside(x []float64) bool {
	// A slope jumps if it changes by a noticeable share of the largest over the first
	// hair, and by far more than over the second.
	const noticeable, abrupt = 1e-5, 5
	fn := o.model.F
	if fn == nil || fn.Smooth || !fn.HasGradient || fn.domain.open || fn.OnBounds(x) == 0 || !o.reach(x, true) {
		return false
	}
	ranges := fn.narrowed()
	slopesAt := func(hairs float64) []float64 {
		u, grad := make([]float64, len(o.u)), make([]float64, len(o.u))
		for k, own := range o.u {
			u[k] = own + hairs*(ranges[k].clip(own)-own)
		}
		if !isFinite(o.call(grad, u)) || !allFinite(grad) {
			return o.grad
		}
		return grad
	}
	distance := func(g, h []float64) (largest float64) {
		for k, scale := range fn.Scale {
			largest = max(largest, scale*math.Abs(g[k]-h[k]))
		}
		return largest
	}
	inside := slopesAt(1)
	change := distance(inside, o.grad)
	if change > noticeable*distance(o.grad, make([]float64, len(o.u))) && change > abrupt*distance(slopesAt(2), inside) {
		fn.domain.open, fn.domain.inner = true, ranges
	}
	return fn.domain.open
}

// settle moves onto their bounds the arguments that are within the hair, if F is lower there, and
// returns F's value. A root makes much of its fall where the tangent shows none: x^0.3 is 1e-6 at 1e-20.
// The exact arguments at x are u, where the oracle has the given value.
func (o *Objective) settle(x, u []float64, value float64) float64 {
	fn := o.model.F
	settled := slices.Clone(u)
	for k, inner := range fn.domain.inner {
		bound := fn.Lower[k]
		if u[k] > inner.upper {
			bound = fn.Upper[k]
		}
		if u[k] != inner.clip(u[k]) && (!o.hasGrad || fn.Weight*o.grad[k]*(u[k]-bound) > 0) {
			settled[k] = bound
		}
	}
	if slices.Equal(settled, u) {
		return value
	}
	lower := o.call(nil, settled)
	if !isFinite(lower) || fn.Weight*(lower-value) >= 0 {
		return value
	}
	for k, j := range fn.Columns {
		if settled[k] != u[k] {
			x[j] = settled[k] / fn.Scale[k]
		}
	}
	return lower
}

// Land returns the objective's true value at x, where Eval may give a tangent's. It may first move x within
// the hair: to where F was called if F is undefined at x, or to the bounds if F is lower there. The excess
// is what the value may lie above the tangents' and so, for a convex F, above any in between.
func (o *Objective) Land(x []float64) (f, excess float64) {
	fn := o.model.F
	f = o.Eval(nil, x)
	if fn == nil || !o.inset || math.IsNaN(f) {
		return f, 0
	}
	u := o.exactArguments(x)
	if exact := o.call(nil, u); isFinite(exact) {
		exact = o.settle(x, u, exact)
		f = o.Eval(nil, x)
		excess = fn.Weight * (exact - o.value - o.extension(x))
		return f + excess, excess
	}
	if tangent := o.value + o.extension(x); fn.HasOpenRows() {
		if near, found := o.landNearRows(x); found {
			excess = fn.Weight * (near - tangent)
			return f + excess, excess
		}
	}
	for k, j := range fn.Columns {
		if u[k] != o.u[k] {
			x[j], u[k] = o.u[k]/fn.Scale[k], (u[k]+o.u[k])/2
		}
	}
	// Halfway to the bounds F has made a fair share of its change, even as a small power.
	return o.Eval(nil, x), 10 * math.Abs(fn.Weight*(o.call(nil, u)-o.value))
}
