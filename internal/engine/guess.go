package engine

import (
	"log/slog"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/barrier"
	"github.com/rgsolve/rgsolve/internal/check"
	"github.com/rgsolve/rgsolve/internal/crossover"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/reduced"
)

// fewInequalities is the most for which single changes of the partition are quick enough.
const fewInequalities = 30

// mayGuess reports whether barrier steps are allowed and have anything to guess.
func (d *descent) mayGuess() bool {
	if d.method != Auto || !d.objective.HasHessian() {
		return false
	}
	count := 0
	for j, lower := range d.model.Lower {
		if upper := d.model.Upper[j]; lower < upper && !(math.IsInf(lower, 0) && math.IsInf(upper, 0)) {
			count++
		}
	}
	return count > fewInequalities
}

// guessesFirst reports whether to begin with a guess. A feasible start is given
// its chance first. The barrier steps may set out from an infeasible one, unless a
// callback is owed the nearest feasible point.
func (d *descent) guessesFirst() bool {
	if !d.cold || d.settings.CheckDerivatives || !d.mayGuess() {
		return false
	}
	return d.start == nil || (d.model.F == nil || d.model.F.Compiled) && !d.isFeasible(d.out.X)
}

// patience is the number of changes of the partition that a start is given before
// a guess replaces it. A warm start has earned more.
func (d *descent) patience() int {
	if d.cold {
		return 15
	}
	return 100 + len(d.out.X)/20
}

// guess replaces the solution by a feasible one with a guessed partition. If it
// returns false, the solution is as it was.
func (d *descent) guess(start []float64) bool {
	system := d.equations.Exact()
	if system == nil {
		return false
	}
	estimate := barrier.Guess(d.model, d.objective, system, start, d.monitor)
	d.log("barrier steps ended", slog.Int("iterations", d.monitor.Iterations), slog.Bool("converged", estimate.Converged))
	if d.monitor.Halted() {
		d.keepEstimate(estimate.X)
		return false
	}
	if !estimate.Converged && !d.isNearlyFeasible(estimate.X) {
		return false
	}
	if dense.NormInf(estimate.X) > reduced.Far && d.hasLinearRay() {
		return false
	}
	if d.crossOver(estimate) {
		return true
	}
	if d.model.F == nil || d.monitor.Halted() {
		return false
	}
	// F may be undefined on the bounds that the estimate is close to.
	estimate.Convex = false
	for _, j := range d.model.F.Columns {
		estimate.State[j] = basis.Superbasic
	}
	return d.crossOver(estimate)
}

// keepEstimate makes x the best point so far, unless there is a feasible one already.
func (d *descent) keepEstimate(x []float64) {
	if d.model.Violation(d.out.X) > d.tol.Primal && !math.IsNaN(dense.NormInf(x)) {
		d.out.Solution = d.model.Origin(x)
	}
}

// isNearlyFeasible tells an estimate that is merely inaccurate from one that is lost.
func (d *descent) isNearlyFeasible(x []float64) bool {
	const sane, near = 1e12, 1e-4
	return dense.NormInf(x) < sane && check.At(d.model, slices.Clone(x)).Primal() < near
}

func (d *descent) crossOver(estimate *barrier.Estimate) bool {
	curvature := make([]float64, len(estimate.X))
	if d.model.F == nil || d.model.F.Compiled || d.isFeasible(estimate.X) {
		h := d.objective.Hessian(estimate.X)
		for j := range h.Cols() {
			curvature[j] = math.Abs(h.At(j, j))
		}
	}
	sol := crossover.Partition(d.model, d.basis, estimate, curvature, d.monitor)
	if sol == nil {
		return false
	}
	d.log("basis chosen")
	sameFace := d.restoreRows(sol)
	if sol.Status != model.Running || !d.isDefined(sol.X) {
		return false
	}
	d.out.Solution, d.convex = sol, estimate.Convex && sameFace
	return true
}
