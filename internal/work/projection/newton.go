package projection

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// The rows of a face may be dependent, or admit no move, so its matrix is damped by a
// share of each row's norm (Levenberg and Marquardt). A Newton step that is cut to
// less than shortStep raises the share, and a whole step lowers it. All are empirical.
const (
	leastDamping, mostDamping, dampingFactor = 1e-12, 1e-3, 30
	shortStep                                = 0.1
)

// Factor makes Face that of the move, and factors M = Ā·diag(Face)·Āᵀ. Unless changed
// is nil, it is told each variable whose entry of Face changes, and by how much. Factor
// reports whether M is new.
func (d *Dual) Factor(changed func(j int, by float64)) bool {
	for j, weight := range d.Metric {
		if d.IsHeld(j) {
			weight = 0
		}
		if by := weight - d.Face[j]; by != 0 {
			d.Face[j], d.factored = weight, false
			if changed != nil {
				changed(j, by)
			}
		}
	}
	if d.factored {
		return false
	}
	d.factored = true
	if len(d.norms) > 0 {
		theta, n := d.scratch, len(d.model.Cost)
		for j, weight := range d.Face {
			if j >= n {
				weight += d.damping * d.norms[j-n]
			}
			theta[j] = 1 / weight
		}
		d.system.Factor(nil, theta)
	}
	return true
}

// SolveRows sets y = M⁻¹r, both by row.
func (d *Dual) SolveRows(y, r []float64) {
	if len(r) > 0 {
		d.system.SolveOnce(d.scratch, y, d.zero, r)
	}
}

// RowRates sets r = Ā·diag(Face)·g, where g may lack the slacks.
func (d *Dual) RowRates(r, g []float64) {
	if len(r) == 0 {
		return
	}
	for j, slope := range g {
		d.scratch[j] = d.Face[j] * slope
	}
	clear(d.scratch[len(g):])
	d.activities(r, d.scratch)
}

// AddRates adds to r the change of Ād when column j moves by the given amount.
func (d *Dual) AddRates(r []float64, j int, amount float64) { d.model.A.AddColumn(r, amount, j) }

// OnFace overwrites the gradient g with the move P·g, for P = F − FĀᵀM⁻¹ĀF and F = diag(Face).
func (d *Dual) OnFace(g []float64) {
	for range 2 { // the second pass removes what the damping has left
		d.RowRates(d.dy, g)
		d.SolveRows(d.dy, d.dy)
		d.reduce(d.change, g, d.dy)
		copy(g, d.change)
	}
	for j, weight := range d.Face {
		g[j] *= weight
	}
}

// Advance adds α·dg to the gradient and α·dy to y, for the α in [0, 1] that maximizes the
// dual function, and returns α. Rise is the slope that dg gives that function at α = 0.
func (d *Dual) Advance(dg, dy []float64, rise float64) float64 {
	d.reduce(d.change, dg, dy)
	alpha := d.search(rise - dense.Dot(d.Residual, dy))
	dense.Axpy(alpha, d.change, d.Reduced)
	dense.Axpy(alpha, dy, d.Y)
	d.Update()
	d.adjustDamping(alpha)
	return alpha
}

func (d *Dual) adjustDamping(alpha float64) {
	damping := d.damping
	if alpha < shortStep {
		damping = min(mostDamping, damping*dampingFactor)
	} else if alpha == 1 {
		damping = max(leastDamping, damping/dampingFactor)
	}
	if damping != d.damping && len(d.norms) > 0 {
		d.damping, d.factored = damping, false
	}
}

// breakpoint is a step at which a variable meets or leaves a bound, and the curvature changes.
type breakpoint struct{ step, curvature float64 }

// search maximizes the dual function, which is concave and piecewise quadratic, along
// the change of the reduced gradient. It has the given slope at 0.
func (d *Dual) search(slope float64) float64 {
	const nearlyWhole = 0.999
	if !(slope > 0) {
		return 0
	}
	curvature, at := d.findBreakpoints(), 0.0
	for _, b := range d.breaks {
		fall := curvature * (b.step - at)
		if fall >= slope {
			break
		}
		slope, curvature, at = slope-fall, max(0, curvature+b.curvature), b.step
	}
	if step := at + slope/curvature; step < nearlyWhole {
		return step
	}
	return 1
}

// findBreakpoints lists those in (0, 1) in order, and returns the curvature before the first.
func (d *Dual) findBreakpoints() (curvature float64) {
	d.breaks = d.breaks[:0]
	for j, change := range d.change {
		weight, lower, upper := -d.Length*d.Metric[j], d.lower[j], d.upper[j]
		from, rate := weight*d.Reduced[j], weight*change
		if rate < 0 {
			from, rate, lower, upper = -from, -rate, -upper, -lower
		}
		if rate == 0 || lower == upper || from >= upper || from+rate <= lower {
			continue
		}
		own := rate * math.Abs(change)
		if from >= lower {
			curvature += own
		} else {
			d.breaks = append(d.breaks, breakpoint{(lower - from) / rate, own})
		}
		if from+rate > upper {
			d.breaks = append(d.breaks, breakpoint{(upper - from) / rate, -own})
		}
	}
	slices.SortFunc(d.breaks, func(a, b breakpoint) int { return cmp.Compare(a.step, b.step) })
	return curvature
}
