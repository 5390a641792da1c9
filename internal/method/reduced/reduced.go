// Package reduced is the reduced-gradient method. From a feasible point it
// minimizes over the superbasic variables, fixes those that reach a bound, and
// releases the nonbasic ones whose reduced costs promise a gain. It follows
// Murtagh and Saunders, "Large-scale linearly constrained optimization", and
// Kotel'nikov and Zabinyako, "Minimization of nonlinear functions with linear
// restrictions".
package reduced

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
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

	// Resolving says that a later run may want this one's factors.
	Resolving bool

	// CheckFollows says that the caller checks an optimum itself, and runs the method again
	// if that fails. The re-solve of a quadratic program then ends Unchecked.
	CheckFollows bool

	// Polish holds the run to the tolerances of the pricing, even where the check in any units is met sooner.
	Polish bool

	// Subproblem says that the model only gives a step for another, which has its own check.
	// The run ends Unchecked once it has met the tolerances of the pricing.
	Subproblem bool
}

// Solver runs the method time and again. It keeps its vectors between runs, and the
// factors of Newton's method while they hold. The zero value is ready to use.
type Solver struct {
	loop *loop // made on first use, so that a linear program does not pay for it
}

// Result is what a run has to say beyond the workspace's point.
type Result struct {
	Method    Method // that ran last
	Objective float64
	Unchecked bool // an optimum has met the tolerances of the pricing only, and has no Floor
}

// Run goes on from the workspace's point, which is feasible and has the partition that
// the factors stand for. The ray of an Unbounded status is only a candidate. The error is a refusal.
func (s *Solver) Run(w *work.Space, options Options) (Result, error) {
	l := reuse.Made(&s.loop)
	l.reset(w, options)
	l.store(w.Point, l.run())
	return Result{l.method, l.at.f, l.unchecked}, l.refusal
}

// store writes the end of a run into sol, in whatever storage that has.
func (l *loop) store(sol *model.Solution, status model.Status) {
	d, floor := sol.D, sol.Floor
	sol.Status, sol.D, sol.Floor, sol.Certificate = status, nil, nil, nil
	copy(sol.X, l.at.x)
	copy(sol.State, l.at.state)
	switch status {
	case model.Optimal:
		sol.D = reuse.Copy(d, l.at.d)
		if !l.unchecked {
			sol.Floor = reuse.Copy(floor, l.optimality.slopes.Scale)
		}
		if l.method == Newton && l.options.Resolving {
			l.newton.factors.keep(&l.at)
		}
	case model.Stalled:
		sol.D = reuse.Copy(d, l.at.d)
	case model.Unbounded:
		sol.Certificate = slices.Clone(l.p[:l.at.columns])
	}
}
