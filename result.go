package rgsolve

import (
	"time"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Status says how a solve ended.
type Status string

// The statuses.
const (
	Optimal         Status = "optimal"          // passed the final check; a local optimum if the objective is not convex
	Infeasible      Status = "infeasible"       // proved by Result.Certificate, or by the search for integer values
	Unbounded       Status = "unbounded"        // Result.X is feasible and Result.Certificate is a ray
	TimeLimit       Status = "time-limit"       // Options.TimeLimit or the context's deadline
	IterationLimit  Status = "iteration-limit"  // Options.IterationLimit
	Interrupted     Status = "interrupted"      // the context or Options.Progress
	Stalled         Status = "stalled"          // no further progress, and no proof of any other status
	EvaluationError Status = "evaluation-error" // a callback failed, or F or G is undefined wherever it was tried

	// LocallyInfeasible says that the violation of nonlinear rows is at a local minimum above
	// zero. That is no proof: another start may lead to a feasible point.
	LocallyInfeasible Status = "locally-infeasible"

	// Feasible says that the search for integer values has ended with a point, but with no proof that
	// it is the best, since the problem is not known to be convex. See Options.AssumeConvex.
	Feasible Status = "feasible"

	// NodeLimit says that the search for integer values has reached Options.NodeLimit.
	NodeLimit Status = "node-limit"
)

// State is a variable's place in the partition. For a row it describes the activity.
type State = basis.State

// The states.
const (
	AtLower    = basis.AtLower
	AtUpper    = basis.AtUpper
	Superbasic = basis.Superbasic
	Basic      = basis.Basic
)

// Result is the outcome of a solve. After a limit, an interrupt or a failure it
// holds the best point so far. A number that does not exist is NaN, and a vector
// that does not exist is nil.
type Result struct {
	Status    Status
	Objective float64 // in the problem's own sense, constant included
	Method    Method  // the method that was named, or that Auto ran last; Phases has all that ran

	X          []float64
	Activities []float64 // Ax + G(x)

	// In either sense, gradient = AᵀY + ReducedCosts, so Y[i] is the change in
	// the objective for a unit rise of row i's active bound. With nonlinear
	// rows, the Jacobian of the activities at X takes the place of A.
	Y, ReducedCosts []float64

	ColumnStates, RowStates []State
	Superbasics             int

	// Certificate is, for Infeasible, a number for each row such that no x within
	// its bounds satisfies that combination of the rows: positive where it takes
	// the row's lower bound and negative for the upper. It is zero when a pair of
	// bounds is crossed, which needs no more proof. For Unbounded it is the ray.
	// It is nil where only the integer variables make a problem infeasible.
	Certificate []float64

	// Certified says that multipliers prove an Optimal status. It is false where that
	// status rests on differences, which prove nothing.
	Certified bool

	// The largest relative violations that the final check found.
	PrimalInfeasibility, DualInfeasibility float64

	Iterations          int
	FunctionEvaluations int
	GradientEvaluations int
	Elapsed             time.Duration

	Ranging  *Ranging  // if asked for and Optimal
	Conflict *Conflict // if asked for and Infeasible with a Certificate

	// HessianEvaluations counts the calls for F's Hessian, or for its product with a vector.
	HessianEvaluations int

	// Phases lists what ran, in order. Their iterations add up to Iterations.
	Phases []Phase

	// These describe the search for integer values, and are zero for a problem without integer
	// variables. No feasible point has a better objective than Bound, which is NaN if none is proved.
	// Gap is |Objective − Bound| / |Objective|. Objective is NaN if no feasible point was found, and
	// Y and ReducedCosts are those of the problem with its integer variables fixed at X.
	Bound, Gap float64
	Nodes      int
}

// Phase is a stretch of a solve.
type Phase struct {
	// Name is that of a Method, or of a step such as "preparation", "phase 1",
	// "crossover" or "check". docs/command.md lists them; more may be added.
	Name       string
	Iterations int
	Elapsed    time.Duration
}

func publicPhases(phases []model.Phase) []Phase {
	public := make([]Phase, len(phases))
	for k, phase := range phases {
		public[k] = Phase(phase)
	}
	return public
}

// WarmStart returns the start that resumes from r. It shares r's slices.
func (r *Result) WarmStart() *WarmStart {
	return &WarmStart{ColumnStates: r.ColumnStates, RowStates: r.RowStates, X: r.X, Y: r.Y}
}

// Range is a closed interval, whose ends may be infinite.
type Range struct {
	Lower, Upper float64
}

// Ranging says how far one number of a linear program can move, the others
// staying put, while the basis remains optimal.
type Ranging struct {
	Cost []Range // by column

	// RHS is by row, for its active bound. For an inactive row it is for the
	// bound nearest to the activity.
	RHS []Range
}

// Conflict is a set of bounds on rows and columns that no point satisfies.
// Each slice lists the rows or columns whose bound on that side takes part.
type Conflict struct {
	RowLower, RowUpper []int
	Lower, Upper       []int

	// Irreducible says that dropping any one member leaves a feasible set. It
	// is false if a limit or numerical trouble cut the search short.
	Irreducible bool
}
