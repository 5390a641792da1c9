package interior

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
)

// Estimate is the best iterate of a run, and the partition that it points to.
type Estimate struct {
	// X is strictly inside the bounds, but for fixed variables. D holds the reduced
	// costs, gradient − [A −I]ᵀy, so its last m entries are y. Both have n+m entries.
	X, D  []float64
	State []basis.State // AtLower, AtUpper or Superbasic
	F     float64       // the objective at X, or NaN if it was not evaluated

	// Lowest is the iterate of least objective among those that satisfy the rows.
	Lowest Point

	// Converged says that the optimality conditions nearly hold. Otherwise X may
	// be off the rows, and the model may be infeasible or unbounded.
	Converged bool
	// Convex says that the last step found the model convex on the face that State describes.
	Convex bool

	// Unit is the objective's typical slope, against which a multiplier is small or large.
	Unit float64
}

// Point is a feasible point with its objective, or nil with +Inf if there is none.
type Point struct {
	X []float64
	F float64
}

// Ceiling returns the largest objective that the run's accuracy cannot tell from f.
// If f is unknown, it is +Inf.
func (e *Estimate) Ceiling(f float64) float64 {
	if math.IsNaN(f) {
		return math.Inf(1)
	}
	return f + acceptable*max(e.Unit, math.Abs(f))
}

// Freeing returns the estimate with the given columns left off their bounds.
func (e *Estimate) Freeing(columns []int32) *Estimate {
	freed := *e
	freed.State, freed.Convex = slices.Clone(e.State), false
	for _, j := range columns {
		freed.State[j] = basis.Superbasic
	}
	return &freed
}

// AtLowest returns the lowest iterate as an estimate, with no multipliers and no
// variable put on a bound.
func (e *Estimate) AtLowest() *Estimate {
	state := slices.Repeat([]basis.State{basis.Superbasic}, len(e.State))
	return &Estimate{X: e.Lowest.X, State: state, F: e.Lowest.F, Lowest: e.Lowest, Unit: e.Unit}
}
