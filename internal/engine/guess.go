package engine

import (
	"log/slog"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/crossover"
	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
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

// guess replaces the solution by a feasible one with a guessed partition, and never
// by a worse one. If it returns false the solution is as it was, unless the run is
// halted: then it is the best point so far.
func (d *descent) guess(start []float64) bool {
	system := d.equations.Exact()
	if system == nil {
		return false
	}
	rows := interior.NewRowTest(d.model, d.settings.Tolerances.Primal, d.scaling.Unit)
	incumbent := d.feasibleValue(rows, d.out.X)
	estimate := interior.Guess(d.model, d.objective, system, rows, start, d.monitor)
	d.log("barrier steps ended", slog.Int("iterations", d.monitor.Iterations), slog.Bool("converged", estimate.Converged))
	if !d.monitor.Halted() && d.adopt(estimate, rows, incumbent) {
		return true
	}
	if d.monitor.Halted() {
		d.keepBest(estimate, rows, incumbent)
	}
	return false
}

// feasibleValue returns the objective at x, whose columns are within their bounds,
// or +Inf if x is off the rows or the objective has no value or no slope there.
func (d *descent) feasibleValue(rows *interior.RowTest, x []float64) float64 {
	if !rows.Holds(x) {
		return math.Inf(1)
	}
	if f := d.objective.Eval(make([]float64, len(d.model.Cost)), x); !math.IsNaN(f) {
		return f
	}
	return math.Inf(1)
}

// keepBest makes the solution the lowest feasible point known or, with none, the estimate.
func (d *descent) keepBest(estimate *interior.Estimate, rows *interior.RowTest, incumbent float64) {
	switch {
	case estimate.Lowest.F < incumbent:
		d.out.Solution = d.model.Origin(estimate.Lowest.X)
	case !rows.Holds(d.out.X) && !math.IsNaN(dense.NormInf(estimate.X)):
		d.out.Solution = d.model.Origin(estimate.X)
	}
}

// tie is the relative difference of two values of the objective that is put down to rounding.
const tie = 1e-12

// adopt makes the solution a point from the barrier steps, with as much of their
// partition as leaves it no worse than the incumbent value and than their own points.
func (d *descent) adopt(estimate *interior.Estimate, rows *interior.RowTest, incumbent float64) bool {
	if dense.NormInf(estimate.X) > reduced.Far && d.hasLinearRay() {
		return false
	}
	incumbent += tie * math.Abs(incumbent)
	lowest := estimate.Lowest.F
	if estimate.Converged && estimate.Lowest.X != nil {
		// Under large multipliers, a point within the tolerance may lie far below the minimum.
		_, n := d.model.Size()
		lowest += rows.Penalty(estimate.Lowest.X, estimate.D[n:])
		incumbent += rows.Penalty(d.out.X, estimate.D[n:])
	}
	ceiling := min(incumbent, estimate.Ceiling(lowest))
	usable := estimate.Converged || d.isNearlyFeasible(estimate.X)
	switch {
	case usable && d.model.F == nil:
		if d.crossOver(estimate, rows, ceiling) {
			return true
		}
	case usable:
		// F may be undefined or huge on bounds that the estimate is close to. Its value
		// at the estimate shows that, even if no iterate was feasible.
		if d.crossOver(estimate, rows, min(ceiling, estimate.Ceiling(estimate.F))) {
			return true
		}
		if d.crossOver(estimate.Freeing(d.model.F.Columns), rows, ceiling) {
			return true
		}
	}
	return lowest < incumbent && dense.NormInf(estimate.Lowest.X) < reduced.Far && d.crossOver(estimate.AtLowest(), rows, incumbent)
}

// isNearlyFeasible tells an estimate that is merely inaccurate from one that is lost.
func (d *descent) isNearlyFeasible(x []float64) bool {
	const sane, near = 1e12, 1e-4
	return dense.NormInf(x) < sane && check.At(d.model, slices.Clone(x)).Primal() < near
}

// crossOver makes the solution the estimate with a basis, if that is feasible and
// has an objective of at most ceiling.
func (d *descent) crossOver(estimate *interior.Estimate, rows *interior.RowTest, ceiling float64) bool {
	if d.monitor.Halted() {
		return false
	}
	curvature := make([]float64, len(estimate.X))
	if d.mayEvaluate(rows, estimate.X) {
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
	if sol.Status != model.Running || !d.mayEvaluate(rows, sol.X) {
		return false
	}
	if f := d.objective.Eval(make([]float64, len(d.model.Cost)), sol.X); !(f <= ceiling) {
		d.log("the point of that basis is worse; dropping it")
		return false
	}
	d.out.Solution, d.convex = sol, estimate.Convex && sameFace
	return true
}

// mayEvaluate reports whether the objective may be evaluated at x.
func (d *descent) mayEvaluate(rows *interior.RowTest, x []float64) bool {
	return d.model.F == nil || d.model.F.Compiled || rows.Holds(x)
}
