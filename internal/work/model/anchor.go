package model

import "slices"

// anchor keeps F a hair inside the rows, as inner keeps it inside the bounds. F is called
// at u + pull·(point − u) in place of u. That map is affine, so the methods see a smooth
// function, and it takes the feasible set into its interior, whichever rows are active.
type anchor struct {
	point []float64 // by argument: feasible, and off all the bounds and rows that can be left
	pull  float64
}

const (
	// rowHair, relative to a row's terms, leaves a root's slope five digits that rounding does not touch.
	rowHair = 1e-11
	// greatestPull keeps the move far below the optimality tolerance, however thin the feasible set is.
	greatestPull = 1e-8
	// leastPull is as far as refinements go. Rounding errors would swallow any less.
	leastPull = 1e-13
)

// OpenRows keeps F a hair inside the rows and bounds from now on. The point x must lie the
// given relative depth inside them.
func (f *Nonlinear) OpenRows(x []float64, depth float64) {
	a := &anchor{point: make([]float64, len(f.Columns)), pull: min(greatestPull, rowHair/min(1, depth))}
	for k := range a.point {
		a.point[k] = f.argument(k, x)
	}
	f.domain.anchor, f.domain.open = a, true
	f.FitHair()
}

// HasOpenRows reports whether f, which may be nil, is kept off the bounds of the rows.
func (f *Nonlinear) HasOpenRows() bool { return f != nil && f.domain.anchor != nil }

// pulled returns the value at which F is called for the value u of argument k.
func (a *anchor) pulled(k int, u float64) float64 { return u + a.pull*(a.point[k]-u) }

// landNearRows moves x, where F is undefined, the least share of the way to where it was
// called that makes it defined. It returns F's value there, or false if no share does.
func (o *Objective) landNearRows(x []float64) (value float64, found bool) {
	const leastShare, factor = 1e-6, 4
	fn, exact := o.model.F, o.exactArguments(x)
	u := slices.Clone(exact)
	for share := leastShare; share < 1; share *= factor {
		for k := range u {
			u[k] = exact[k] + share*(o.u[k]-exact[k])
		}
		if value = o.call(nil, u); !isFinite(value) {
			continue
		}
		for k, j := range fn.Columns {
			if u[k] != exact[k] {
				x[j] = u[k] / fn.Scale[k]
			}
		}
		return value, true
	}
	return value, false
}
