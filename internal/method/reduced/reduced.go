// Package reduced is the reduced-gradient method. From a feasible point it
// minimizes over the superbasic variables, fixes those that reach a bound, and
// releases the nonbasic ones whose reduced costs promise a gain. It follows
// Murtagh and Saunders, "Large-scale linearly constrained optimization", and
// Kotel'nikov and Zabinyako, "Minimization of nonlinear functions with linear
// restrictions".
package reduced

import (
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Options adjusts a run.
type Options struct {
	Method     Method
	Tolerances model.Tolerances

	// Warm says that the start may be the end of an earlier run, which is then
	// accepted as it stands if it meets the tolerances without their margin.
	Warm bool

	// Guessed says that the start is close to the end, so that its gradient tells
	// nothing of the objective's scale.
	Guessed bool

	// Convex says that the model is known to be convex on the face of the start.
	Convex bool

	// Patience, unless zero, is the number of iterations that may change the
	// partition before the run gives up with the status Running.
	Patience int

	// StepBudget, unless zero, is the number of iterations that may meet no bound
	// before the run ends as Paused.
	StepBudget int

	// HasRay, unless nil, is asked once the iterates have grown very large or
	// very many. If it says so, the run ends as Unbounded.
	HasRay func() bool

	// Extent holds the largest magnitude that each variable has had, up to its unit. The run updates it.
	Extent []float64

	Memory    *Memory    // what earlier runs on this matrix have learnt
	Equations *Equations // of this model
}

// Memory is the curvature that quasi-Newton runs have learnt. The zero value knows nothing.
type Memory struct {
	diagonal diagonal
	dense    denseHessian
}

// Result is what a run has to say beyond its solution.
type Result struct {
	Method    Method // that ran last
	Objective float64
}

// Solve goes on from sol, which is feasible and has the partition that b holds
// factors for. It overwrites sol. The ray of an Unbounded status is only a
// candidate. The error is a refusal.
func Solve(p *model.Model, objective *model.Objective, b *basis.Basis, sol *model.Solution, options Options, monitor *model.Monitor) (Result, error) {
	d := newDriver(newIterate(p, objective, b, sol.X, options, monitor), options)
	status, err := d.run()
	sol.Status, sol.D, sol.Floor, sol.Certificate = status, nil, nil, nil
	copy(sol.X, d.x)
	copy(sol.State, d.state)
	switch status {
	case model.Optimal:
		sol.D, sol.Floor = d.d, d.slopes.Scale
	case model.Stalled:
		sol.D = d.d
	case model.Unbounded:
		sol.Certificate = slices.Clone(d.p[:d.columns])
	}
	return Result{d.method, d.f}, err
}
