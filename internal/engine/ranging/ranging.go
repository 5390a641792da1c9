// Package ranging finds how far one cost or one row bound of a linear program
// can move while its basis stays optimal.
package ranging

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
	"github.com/rgsolve/rgsolve/lu"
)

// Range is a closed interval, whose ends may be infinite.
type Range struct {
	Lower, Upper float64
}

// Ranges holds the interval of each column's cost and of each row's active
// bound. For an inactive row it is that of the bound nearest to the activity.
type Ranges struct {
	Cost, RHS []Range
}

// leastPivot is the size below which an entry of the scaled B⁻¹Ā is taken for
// rounding error, which would otherwise end a range at any degenerate variable.
const leastPivot = 1e-9

var inf = math.Inf(1)

// analysis is an optimal basis of the scaled model.
type analysis struct {
	*model.Model
	basis      *basis.Basis
	state      []basis.State
	x, d       []float64
	rho, alpha *lu.Vector
}

// Compute returns the ranges of the optimal solution sol, or nil if the monitor
// halts or sol has no basis.
func Compute(p *model.Model, sol *model.Solution, monitor *model.Monitor) *Ranges {
	m, n := p.Size()
	scaling := scale.New(p)
	q := scaling.Apply(p)
	a := analysis{
		Model: q, basis: q.NewBasis(false, monitor), state: sol.State,
		x: scaling.Point(sol.X), d: make([]float64, n+m),
		rho: lu.NewVector(m), alpha: lu.NewVector(n + m),
	}
	a.basis.Reset(sol.State)
	if repaired, err := a.basis.Factorize(); repaired > 0 || err != nil {
		return nil
	}
	a.basis.ReducedCosts(a.d, append(q.Cost, make([]float64, m)...))

	ranges := &Ranges{Cost: make([]Range, n), RHS: make([]Range, m)}
	for j := range n + m {
		if monitor.Halted() {
			return nil
		}
		switch unit := scaling.Unit(j); {
		case j < n:
			ranges.Cost[j] = a.costChange(j).around(p.Cost[j], 1/(unit*scaling.Objective()))
		case sol.State[j] == basis.AtLower:
			ranges.RHS[j-n] = a.boundChange(j).around(p.Lower[j], unit)
		case sol.State[j] == basis.AtUpper:
			ranges.RHS[j-n] = a.boundChange(j).around(p.Upper[j], unit)
		default:
			ranges.RHS[j-n] = inactive(sol.X[j], p.Lower[j], p.Upper[j])
		}
	}
	return ranges
}

// around turns a range of scaled changes into one of values.
func (r Range) around(value, unit float64) Range {
	return Range{value + unit*r.Lower, value + unit*r.Upper}
}

// limit narrows r to the changes t with rate·t ≤ room. A negative room is rounding error.
func (r *Range) limit(rate, room float64) {
	switch room = max(room, 0); {
	case rate > leastPivot:
		r.Upper = min(r.Upper, room/rate)
	case rate < -leastPivot:
		r.Lower = max(r.Lower, room/rate)
	}
}

// costChange returns the changes of cost j that leave every reduced cost its sign.
func (a *analysis) costChange(j int) Range {
	change := Range{-inf, inf}
	keepSign := func(k int, fall float64) {
		if a.Lower[k] == a.Upper[k] {
			return
		}
		if a.state[k] != basis.AtUpper {
			change.limit(fall, a.d[k])
		}
		if a.state[k] != basis.AtLower {
			change.limit(-fall, -a.d[k])
		}
	}
	if a.state[j] != basis.Basic {
		keepSign(j, -1)
		return change
	}
	a.basis.Row(a.basis.Position(j), a.rho, a.alpha)
	for _, k := range a.alpha.Pattern {
		keepSign(int(k), a.alpha.Values[k])
	}
	return change
}

// boundChange returns the moves of the nonbasic slack j, together with its
// bound, that keep the basic variables within theirs and its own bounds in order.
func (a *analysis) boundChange(j int) Range {
	change := Range{-inf, inf}
	switch width := a.Upper[j] - a.Lower[j]; {
	case width == 0:
	case a.state[j] == basis.AtLower:
		change.Upper = width
	default:
		change.Lower = -width
	}
	a.basis.Column(j, a.rho)
	for _, p := range a.rho.Pattern {
		k, fall := a.basis.Basics()[p], a.rho.Values[p]
		change.limit(fall, a.x[k]-a.Lower[k])
		change.limit(-fall, a.Upper[k]-a.x[k])
	}
	return change
}

// inactive returns the range of the bound nearest to a basic row's activity.
func inactive(activity, lower, upper float64) Range {
	switch {
	case lower == upper:
		return Range{lower, upper}
	case lower == -inf && upper == inf:
		return Range{-inf, inf}
	case activity-lower <= upper-activity:
		return Range{-inf, max(activity, lower)}
	}
	return Range{min(activity, upper), inf}
}
