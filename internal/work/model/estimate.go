package model

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparsity"
)

// estimate stands in for the second derivatives of an F that has only a gradient. Its
// differences are so short that the rows hold within the feasibility tolerance.
type estimate struct {
	hessian *sparsity.Hessian
	site    sparsity.Site

	tolerance float64 // of the rows
	limit     int     // on the colours
	declared  bool    // the pattern is the user's
	skip      int     // the misfits to let pass before the next search
	fruitless int     // searches that have found nothing new
	held      int     // the times that the last measurement has served again

	rows rowRoom
}

// EstimateHessian gives f a Hessian from differences of its gradient, with at most limit
// gradients for each. The pattern is the declared one or, until FitPattern has looked, the diagonal.
func (f *Nonlinear) EstimateHessian(tolerance float64, limit int) {
	n := len(f.Columns)
	if f.PatternDeclared {
		limit = math.MaxInt
	}
	f.estimate = &estimate{tolerance: tolerance, limit: limit, declared: f.PatternDeclared}
	f.estimate.site.Step = make([]float64, n)
	f.usePattern(sparsity.NewHessian(n, f.HessianRows, f.HessianCols, limit))
}

func (f *Nonlinear) usePattern(h *sparsity.Hessian) {
	f.estimate.hessian, f.HessianRows, f.HessianCols = h, h.Rows, h.Cols
}

// DropEstimate undoes EstimateHessian.
func (f *Nonlinear) DropEstimate() { f.estimate, f.HessianRows, f.HessianCols = nil, nil, nil }

// Colours returns the number of gradients that each estimate takes.
func (f *Nonlinear) Colours() int { return f.estimate.hessian.Colours() }

// IsEstimated reports whether F's Hessian comes from differences. A nil F has none.
func (f *Nonlinear) IsEstimated() bool { return f != nil && f.estimate != nil }

// An estimate that has held for steady iterations is measured once with steps so many times longer,
// where no rows forbid it. Newton's method is slow on an error above the Hessian's least eigenvalue.
const steady, longer = 4, 0x1p16

// estimateHessian returns the entries of the estimate at x.
func (o *Objective) estimateHessian(x []float64) []float64 {
	e := o.model.F.estimate
	switch fn := o.model.F; {
	case !o.reach(x, true):
	case !e.hessian.StillHolds(o.u, o.grad):
		e.hessian.Measure(o.siteForValues())
		e.held = 0
	case fn.AllowsOffRows() || fn.domain.given.A.Rows == 0:
		if e.held++; e.held == steady {
			e.hessian.Sharpen(o.site(longer * rootEpsilon))
		}
	}
	return e.hessian.Values
}

// Fit is what FitPattern has found.
type Fit uint8

// The fits.
const (
	SamePattern Fit = iota
	NewPattern      // HessianPattern returns another matrix from now on
	NoPattern       // the Hessian is not sparse; the pattern has stayed as it was
)

// FitPattern tests the pattern of an estimated Hessian at the feasible point x, and adds the entries that it lacks.
func (o *Objective) FitPattern(x []float64) Fit {
	fn := o.model.F
	if !fn.IsEstimated() || fn.estimate.declared || !o.reach(x, true) {
		return SamePattern
	}
	e := fn.estimate
	site := o.siteForValues()
	if !e.hessian.Measure(site) || e.hessian.Fits(site) {
		return SamePattern
	}
	if e.skip > 0 {
		e.skip--
		return SamePattern
	}
	var wider *sparsity.Hessian
	if rows, cols, ok := sparsity.Detect(o.site(rootEpsilon), e.limit); ok {
		wider = sparsity.NewHessian(len(o.u), slices.Concat(rows, e.hessian.Rows), slices.Concat(cols, e.hessian.Cols), e.limit)
	}
	if wider != nil && len(wider.Rows) > len(e.hessian.Rows) {
		fn.usePattern(wider)
		return NewPattern
	}
	// A bend within a step, as where a loss turns linear, passes for a missing entry.
	e.fruitless++
	e.skip = 1 << e.fruitless
	if wider == nil {
		return NoPattern
	}
	return SamePattern
}

// rootEpsilon is the relative step that balances the two errors of a forward difference.
const rootEpsilon = 0x1p-26

// site returns the present arguments, with steps of about the given relative length where there is room.
func (o *Objective) site(length float64) *sparsity.Site {
	fn := o.model.F
	e, site := fn.estimate, &fn.estimate.site
	site.U, site.G, site.Gradient = o.u, o.grad, o.gradientAt
	for k, u := range o.u {
		site.Step[k] = 2 * length * max(math.Abs(u), fn.Scale[k])
	}
	if !fn.AllowsOffRows() {
		e.rows.limit(site.Step, fn, o.u, e.tolerance)
	}
	for k, u := range o.u {
		below, above := u-fn.Lower[k], fn.Upper[k]-u
		site.Step[k] = min(site.Step[k], max(below, above)/2) * sparsity.Spread(k, 0)
		if below > above {
			site.Step[k] *= -1
		}
	}
	return site
}

// siteForValues is site with shorter steps next to a bound, where the curvature may change as
// fast as that of x·log x does. They stay long enough to show the last curvature clear of rounding.
func (o *Objective) siteForValues() *sparsity.Site {
	const gapShare, clear = 1e-3, 1e7
	fn, site := o.model.F, o.site(rootEpsilon)
	h := fn.estimate.hessian
	for k, u := range o.u {
		gap := min(u-fn.Lower[k], fn.Upper[k]-u)
		if step := site.Step[k]; gap > 0 && gapShare*gap < math.Abs(step) {
			least := 0.0
			if h.Noise[k] > 0 {
				least = clear * h.Noise[k] / math.Abs(h.Values[k])
			}
			site.Step[k] = math.Copysign(min(math.Abs(step), max(gapShare*gap, least)), step)
		}
	}
	return site
}

// gradientAt is call for the gradient alone, at a point that is known to keep to the rows.
func (o *Objective) gradientAt(grad, u []float64) (finite bool) {
	fn := o.model.F
	if o.monitor.Halted() {
		return false
	}
	if fn.Gradient == nil {
		return isFinite(o.callUnguarded(grad, u)) && allFinite(grad)
	}
	defer o.monitor.catch("objective")
	o.monitor.Gradients++
	clear(grad)
	fn.Gradient(grad, o.arguments(u))
	fn.excuseFixed(grad)
	return allFinite(grad)
}
