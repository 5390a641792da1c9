package interior

import (
	"log/slog"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// run is the interior-point steps and their crossover on one workspace.
type run struct {
	*work.Space
	rows   *RowTest
	hasRay func() bool
}

// Run takes interior-point steps from start, which may be nil, and crosses over to a
// feasible point with a basis. It reports whether that has replaced the workspace's point,
// which a worse one never does. After a halt the point is the best so far. A callback
// sees the rows hold to within tolerance; hasRay is asked if the steps go far. For a
// linear program the point is a basic solution instead, which may be slightly infeasible.
func Run(w *work.Space, start []float64, tolerance float64, hasRay func() bool) bool {
	w.Monitor.Begin("interior")
	system := w.Equations.Exact()
	if system == nil {
		return false
	}
	r := run{w, NewRowTest(w.Model, tolerance, w.Scaling().Unit), hasRay}
	incumbent := r.feasibleValue(w.Point.X)
	estimate := Iterate(w.Model, w.Objective, system, r.refit(), r.rows, start, w.Monitor)
	w.Monitor.Log("interior-point steps ended", slog.Bool("converged", estimate.Converged))
	if !w.Objective.HasHessian() {
		return false
	}
	if !w.Monitor.Halted() && r.adopt(estimate, incumbent) {
		return true
	}
	if w.Monitor.Halted() {
		r.keepBest(estimate, incumbent)
	}
	return false
}

// refit returns the means to follow an estimated Hessian, or nil. An estimate that
// is of no use from the outset is dropped.
func (r *run) refit() Refit {
	if !r.Model.F.IsEstimated() {
		return nil
	}
	first := true
	return func(x []float64) *kkt.System {
		if !r.FitPattern(x) && first {
			r.Model.F.DropEstimate()
		}
		first = false
		return r.Equations.Exact()
	}
}

// feasibleValue returns the objective at x, whose columns are within their bounds,
// or +Inf if x is off the rows or the objective has no value or no slope there.
func (r *run) feasibleValue(x []float64) float64 {
	if !r.rows.Holds(x) {
		return math.Inf(1)
	}
	if f := r.Objective.Eval(make([]float64, len(r.Model.Cost)), x); !math.IsNaN(f) {
		return f
	}
	return math.Inf(1)
}

// keepBest makes the point the lowest feasible point known or, with none, the estimate.
func (r *run) keepBest(estimate *Estimate, incumbent float64) {
	switch {
	case estimate.Lowest.F < incumbent:
		r.Point = r.Model.Origin(estimate.Lowest.X)
	case !r.rows.Holds(r.Point.X) && !math.IsNaN(dense.NormInf(estimate.X)):
		r.Point = r.Model.Origin(estimate.X)
	}
}

// tie is the relative difference of two values of the objective that is put down to rounding.
const tie = 1e-12

// adopt makes the point a point from the interior-point steps, with as much of their
// partition as leaves it no worse than the incumbent value and than their own points.
func (r *run) adopt(estimate *Estimate, incumbent float64) bool {
	if dense.NormInf(estimate.X) > model.Far && r.hasRay() {
		return false
	}
	usable := estimate.Converged || r.isNearlyFeasible(estimate.X)
	if r.Model.IsLinear() {
		return usable && r.crossToVertex(estimate)
	}
	incumbent += tie * math.Abs(incumbent)
	lowest := estimate.Lowest.F
	if estimate.Converged && estimate.Lowest.X != nil {
		// Under large multipliers, a point within the tolerance may lie far below the minimum.
		_, n := r.Model.Size()
		lowest += r.rows.Penalty(estimate.Lowest.X, estimate.D[n:])
		incumbent += r.rows.Penalty(r.Point.X, estimate.D[n:])
	}
	ceiling := min(incumbent, estimate.Ceiling(lowest))
	switch {
	case usable && r.Model.F == nil:
		if r.crossOver(estimate, ceiling) {
			return true
		}
	case usable:
		// F may be undefined or huge on bounds that the estimate is close to. Its value
		// at the estimate shows that, even if no iterate was feasible.
		if r.crossOver(estimate, min(ceiling, estimate.Ceiling(estimate.F))) {
			return true
		}
		if r.crossOver(estimate.Freeing(r.Model.F.Columns), ceiling) {
			return true
		}
	}
	return lowest < incumbent && dense.NormInf(estimate.Lowest.X) < model.Far && r.crossOver(estimate.AtLowest(), incumbent)
}

// isNearlyFeasible tells an estimate that is merely inaccurate from one that is lost.
func (r *run) isNearlyFeasible(x []float64) bool {
	const sane, near = 1e12, 1e-4
	return dense.NormInf(x) < sane && check.At(r.Model, slices.Clone(x)).Primal() < near
}

// crossOver makes the point the estimate with a basis, if that is feasible and
// has an objective of at most ceiling.
func (r *run) crossOver(estimate *Estimate, ceiling float64) bool {
	if r.Monitor.Halted() {
		return false
	}
	r.Monitor.Begin("crossover")
	curvature := make([]float64, len(estimate.X))
	if r.mayEvaluate(estimate.X) {
		h := r.Objective.Hessian(estimate.X)
		for j := range h.Cols() {
			curvature[j] = math.Abs(h.At(j, j))
		}
	}
	sol := crossover(r.Model, r.Basis, estimate, curvature, r.Monitor)
	if sol == nil {
		return false
	}
	r.Monitor.Log("basis chosen")
	sameFace := simplex.RestoreRows(r.Space, sol)
	if sol.Status != model.Feasible || !r.mayEvaluate(sol.X) {
		return false
	}
	if f := r.Objective.Eval(make([]float64, len(r.Model.Cost)), sol.X); !(f <= ceiling) {
		r.Monitor.Log("the point of that basis is worse; dropping it")
		return false
	}
	r.Point, r.Source = sol, work.Interior
	if estimate.Convex && sameFace {
		r.Source = work.InteriorConvex
	}
	return true
}

// mayEvaluate reports whether the objective may be evaluated at x.
func (r *run) mayEvaluate(x []float64) bool {
	return r.Model.F == nil || r.Model.F.AllowsOffRows() || r.rows.Holds(x)
}
