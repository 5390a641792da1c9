// Package reduced is the reduced-gradient method. From a feasible point it
// minimizes over the superbasic variables, fixes those that reach a bound, and
// releases the nonbasic ones whose reduced costs promise a gain. It follows
// Murtagh and Saunders, "Large-scale linearly constrained optimization", and
// Kotel'nikov and Zabinyako, "Minimization of nonlinear functions with linear
// restrictions".
package reduced

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Options adjusts a run.
type Options struct {
	Method Method

	// ChangeBudget, unless zero, is the number of iterations that may change the
	// partition before the run ends as TooManyChanges. StepBudget is the same for those
	// that meet no bound, and Paused.
	ChangeBudget, StepBudget int

	// HasRay, unless nil, is asked once the iterates have grown very large or
	// very many. If it says so, the run ends as Unbounded.
	HasRay func() bool
}

// Solver runs the method on one workspace, time and again. The zero value is ready to use.
type Solver struct {
	memory memory
	epoch  int // of the workspace, when memory was begun
}

// memory is the curvature that quasi-Newton runs have learnt. The zero value knows nothing.
type memory struct {
	diagonal diagonal
	dense    denseHessian
}

// Result is what a run has to say beyond the workspace's point.
type Result struct {
	Method    Method // that ran last
	Objective float64
}

// Run goes on from the workspace's point, which is feasible and has the partition that
// the factors stand for. The ray of an Unbounded status is only a candidate. The error is a refusal.
func (s *Solver) Run(w *work.Space, options Options) (Result, error) {
	if s.epoch != w.Epoch {
		s.memory, s.epoch = memory{}, w.Epoch
	}
	d, sol := newDriver(w, &s.memory, options), w.Point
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
