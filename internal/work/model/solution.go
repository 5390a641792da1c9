package model

import "github.com/rgsolve/rgsolve/basis"

// Status says how a run ended.
type Status uint8

// The statuses, in the order of the public ones.
const (
	Running Status = iota // not ended yet
	Optimal
	Infeasible
	Unbounded
	TimeLimit
	IterationLimit
	Interrupted
	Stalled
	EvaluationError
	LocallyInfeasible // the violation of nonlinear rows is at a local minimum above zero
	Unproved          // the search of an integer model that is not known to be convex has ended with a point
	NodeLimit

	// The rest are not public: they end a phase, and the engine goes on.
	Feasible       // a start has been found
	Paused         // a method has gone on for so long that the units deserve another look
	TooManyChanges // the partition is far from the optimal one, which interior-point steps find sooner
)

// Solution is a point of a Model with its partition and multipliers.
type Solution struct {
	Status Status
	X      []float64     // n+m
	State  []basis.State // n+m, of which m are basic

	// D holds the n+m reduced costs, gradient − [A −I]ᵀy, so its last m entries
	// are y. It is nil if there are no multipliers, and NaN where one is unknown.
	D []float64

	// Floor, unless nil, holds for each variable the slope that its reduced cost is
	// measured against, as far as only a method at work could find that out.
	Floor []float64

	// Certificate is a Farkas vector by rows (positive on lower bounds) when
	// Infeasible, and a ray by columns when Unbounded.
	Certificate []float64
}
