// Package branch solves models with integer columns by branch and cut, after Achterberg,
// "Constraint integer programming". Convex terms enter the same tree by their tangents
// (Quesada and Grossmann, "An LP/NLP based branch and bound algorithm for convex MINLP
// optimization problems"), or else each node is a continuous solve.
//
// The tree is searched by lanes, which take turns of counted work and report to the search
// in a fixed order. So the result does not depend on how many of them run at once.
package branch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/tighten"
)

var inf = math.Inf(1)

// Model is a given model as the search needs it.
type Model struct {
	// Problem has the given model's Columns first. Unless Relaxed, it is equivalent to that model.
	Problem *mip.Problem
	Columns int
	// Lift, unless nil, gives a point by given column the values of the further columns.
	Lift func(x []float64) []float64

	// Relaxed says that Problem has only the linear rows, so that each node takes a continuous solve.
	Relaxed bool
	// Convex says that the optimum of a continuous solve is a bound.
	Convex bool
	// Seeded returns start number k, by given column. A model that is not Convex is searched from several.
	Seeded func(k int) []float64

	// NewSolver returns a solver for one lane, which counts its work in the monitor. It is told the typical size of each column.
	NewSolver func(monitor *model.Monitor, unit []float64) Solver
	// Sequential says that solvers may be called only from the caller's goroutine.
	Sequential bool
}

// Solver works on the given model without its integrality. Vectors are by given column.
type Solver interface {
	// Check rounds the integer columns of x, which it takes over. It returns nil unless that is feasible.
	Check(x []float64) *Point
	// Complete solves for the continuous columns with the others fixed where x has them.
	// It returns the point reached if that is feasible.
	Complete(x []float64) (*Point, model.Status)
	// Relax solves within other bounds on the integer columns, from an earlier end, a point without states, or nil.
	Relax(lower, upper []float64, from *model.Solution) (end *model.Solution, objective float64)
}

// Point is a feasible point of the given model. It is immutable.
type Point struct {
	X         []float64
	Objective float64
}

// Options adjusts a search.
type Options struct {
	Gap       float64 // relative to the incumbent's objective
	NodeLimit int     // or 0
	Presolve  bool
	Start     []float64 // by given column: a point to try as the first incumbent, or nil

	memory int // for the open nodes, in bytes; 0 means queueMemory
}

// Result is the end of a search.
type Result struct {
	// Status is Optimal or Infeasible once the whole tree has been searched, and Stalled if some node has defied that.
	// Unbounded says that a relaxation is. For a model that is not Convex none of these is a proof.
	Status model.Status
	Best   *Point // or nil
	Progress
}

// Progress measures a search.
type Progress struct {
	Bound, Gap float64 // NaN where there is none
	Nodes      int
}

// job is what the searches of one call of Solve share: the first, its restarts and those of heuristics.
type job struct {
	Model
	Options
	scaled  *tighten.Scaled
	context context.Context // ends with the job
}

func newJob(ctx context.Context, m Model, options Options, halted func() bool) *job {
	j := &job{Model: m, Options: options, scaled: tighten.Scale(m.Problem, halted), context: ctx}
	if m.Relaxed { // the objective is the solver's
		j.scaled.Objective = 1
	}
	return j
}

// Solve searches for the optimum. It reports to the monitor, on the caller's goroutine.
func Solve(m Model, options Options, monitor *model.Monitor) Result {
	ctx, cancel := context.WithCancel(cmp.Or(monitor.Context, context.Background()))
	defer cancel()
	monitor.Begin("presolve")
	s := newSearch(newJob(ctx, m, options, monitor.Halted), monitor)
	s.cancel = cancel
	if options.Start != nil {
		s.tryStart()
	}
	s.exhaust()
	for k := 1; !m.Convex && k <= mostSeeds && s.nodes < fewNodes && s.status == model.Running; k++ {
		s.seed = &start{point: &model.Solution{X: m.Seeded(k)}}
		s.exhaust()
	}
	return s.result()
}

// A model that is not convex gets so many further trees, for as long as it has taken few nodes. Empirical.
const mostSeeds, fewNodes = 10, 200

// exhaust searches a tree of the whole problem, until that ends or a limit is met.
func (s *search) exhaust() {
	s.begin(s.job.wholeInstance(), s.job.scaled.Problem)
	for s.advance() {
	}
}

// tryStart adopts the start if it is feasible once rounded, and otherwise the best point with its integers.
func (s *search) tryStart() {
	solver := s.job.NewSolver(s.monitor, s.job.scaled.Unit)
	p := solver.Check(slices.Clone(s.job.Start))
	if p == nil {
		p, _ = solver.Complete(slices.Clone(s.job.Start))
	}
	if p == nil {
		s.monitor.Log("no feasible point has the integers of the start")
		return
	}
	s.adopt(s.job.newIncumbent(p))
}

// Gap returns how far a bound lies below an objective, relative to that.
func Gap(objective, bound float64) float64 {
	if objective <= bound {
		return 0
	}
	return (objective - bound) / math.Abs(objective)
}
