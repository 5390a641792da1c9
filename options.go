package rgsolve

import (
	"log/slog"
	"time"
)

// Method names an algorithm. A named method is the one that runs, or the solve
// is refused with a [MethodError].
type Method string

// The methods. docs/methods.md says which suits what.
const (
	Auto Method = "auto" // chosen by the problem's structure; the same as ""

	Primal Method = "primal" // primal simplex, for linear objectives
	Dual   Method = "dual"   // dual simplex, for linear objectives

	// Interior is the interior-point method, with a crossover to a basis from which simplex
	// or Newton iterations finish. It takes linear and quadratic objectives, and F with a sparse
	// Hessian, which it estimates from the gradient if none is given.
	Interior Method = "interior"

	// SQP solves a sequence of quadratic programs on linearized rows by the reduced-gradient method.
	// It is for problems with nonlinear rows.
	SQP Method = "sqp"

	Newton     Method = "newton" // second derivatives, given or estimated from the gradient
	BFGS       Method = "bfgs"   // a dense quasi-Newton matrix for the superbasics
	LBFGS      Method = "lbfgs"  // limited-memory BFGS, for many superbasics
	CG         Method = "cg"     // restarted conjugate gradients
	RAlgorithm Method = "ralg"   // Shor's r-algorithm, for nonsmooth objectives
	Bundle     Method = "bundle" // a proximal bundle method, for nonsmooth objectives of many variables

	// The dense kernels of package minor, for few superbasics.
	Luksan     Method = "luksan"
	BestRitter Method = "best-ritter"
	DiscreteQN Method = "discrete-qn"
	ValuesOnly Method = "values-only"
)

// Methods returns all the methods.
func Methods() []Method {
	return []Method{Auto, Primal, Dual, Newton, BFGS, LBFGS, CG, RAlgorithm, Luksan, BestRitter, DiscreteQN, ValuesOnly, Interior, SQP, Bundle}
}

// Options adjusts a solve. The zero value, or nil, gives the defaults.
type Options struct {
	Method Method

	// Zero means no limit.
	TimeLimit      time.Duration
	IterationLimit int

	// The final check accepts violations of the constraints up to
	// FeasibilityTolerance, relative to the larger of their terms and 1, or less than 1
	// in a model whose units are tiny. In those terms a variable counts up to about 100, beyond
	// which it only adds its rounding error. It accepts multipliers of the wrong sign up to
	// OptimalityTolerance, relative to a scale that does not depend on the units.
	// Both lie in (0, 1); the defaults are 1e-7 and 1e-6.
	FeasibilityTolerance float64
	OptimalityTolerance  float64

	// Multistart is the number of starts to try on a problem that is not linear, of which the best
	// result is kept. The first is the usual one, and the others are seeded. Zero is like 1.
	// They run on all cores, unless there are callbacks or an IterationLimit.
	Multistart int

	// NoPresolve solves the problem as it is given.
	NoPresolve bool

	// ProductForm updates the basis with column etas in place of Forrest and
	// Tomlin's row etas, which are faster on most models.
	ProductForm bool

	// Interpolate makes the r-algorithm interpolate at the end of each search.
	Interpolate bool

	// CheckDerivatives compares the derivative callbacks with differences at the
	// first feasible point, and ends the solve with a [DerivativeError] if they disagree.
	// Nonlinear rows need not hold at that point, and their callbacks are checked too.
	CheckDerivatives bool

	// WarmStart is a partition to start from, in place of Problem.Start.
	WarmStart *WarmStart

	// Ranging asks for Result.Ranging; the objective and the rows must be linear.
	// Conflict asks for Result.Conflict, which lists a nonlinear row only if its own bounds cross.
	Ranging, Conflict bool

	// Progress is called at every iteration of a nonlinear method and at every
	// few of the simplex method. With integer variables it is called for each new
	// incumbent, and now and then between them. Returning false ends the solve as Interrupted.
	Progress func(Progress) bool

	// Logger receives the stages of a solve at level Info and its iterations at
	// level Debug. Nothing is logged by default.
	Logger *slog.Logger

	// Gap is the Result.Gap at which a problem with integer variables is Optimal. Zero means
	// the default, 1e-4. Any other value below 1e-9 means 1e-9, which is the tightest.
	Gap float64

	// NodeLimit ends the search for integer values after so many nodes. Zero means no limit.
	NodeLimit int

	// AssumeConvex vouches that the problem is convex once its integer variables may take any
	// value within their bounds. Without it, a problem that the solver does not see to be so gets no
	// bound and ends as Feasible at best. If it is untrue, Optimal, Infeasible and the bound may be wrong.
	AssumeConvex bool
}

// WarmStart is a partition of the variables, with values for the superbasics.
// It need not fit the problem exactly: columns beyond those listed start at a
// bound, further rows start basic, and a basis that is singular or has the wrong
// size is repaired.
type WarmStart struct {
	ColumnStates, RowStates []State
	X                       []float64 // by column; may be nil, and NaN where unknown

	// Y holds multipliers by row, as Result.Y does, or is nil. Only a problem with nonlinear rows uses them.
	Y []float64
}
