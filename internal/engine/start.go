package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// findStart makes the solution a feasible point at which the objective is defined,
// with its basis factorized. Otherwise it sets the status and returns false.
func (d *descent) findStart() bool {
	switch {
	case d.monitor.Halted():
		d.out.Status = d.monitor.Status
	case !d.cold:
		d.resume()
	case d.start != nil && !d.isFeasible(d.out.X):
		d.project(d.start)
	case d.start == nil && d.startsInside():
		d.project(d.out.X)
	default:
		d.phaseOne()
	}
	if d.out.Status == model.Running && (!d.isDefined(d.out.X) || d.cold && d.isOnEdge()) {
		d.enterDomain()
	}
	if d.out.Status == model.Running && d.cold && d.start == nil && d.isLevel() {
		// A product of variables is level at zero, which is seldom where its minimum is.
		d.leaveBounds()
	}
	return d.out.Status == model.Running
}

// manyArguments is the number from which releasing F's variables off a vertex takes long.
const manyArguments = 1000

// startsInside reports whether Auto, with no Hessian to guess by, should start from
// the feasible point of least norm, which is spread over many variables.
func (d *descent) startsInside() bool {
	f := d.model.F
	return d.method == Auto && f != nil && f.Hessian == nil && len(f.Columns) > manyArguments && !d.isFeasible(d.out.X)
}

func (d *descent) isFeasible(x []float64) bool {
	return check.At(d.model, slices.Clone(x)).Primal() <= reduced.Drift(d.tol)
}

func (d *descent) isDefined(x []float64) bool {
	var g []float64
	if d.usesGradient() {
		g = make([]float64, len(d.model.Cost))
	}
	return !math.IsNaN(d.objective.Eval(g, x))
}

// isLevel reports whether the objective has a function F and no slope at all at the solution.
func (d *descent) isLevel() bool {
	if d.model.F == nil || !d.usesGradient() {
		return false
	}
	g := make([]float64, len(d.model.Cost))
	d.objective.Eval(g, d.out.X)
	return dense.NormInf(g) == 0
}

func (d *descent) usesGradient() bool {
	return d.objective.HasGradient() && !d.method.isDifferenced()
}

// resume factorizes the given partition, and restores feasibility if it has been lost.
func (d *descent) resume() {
	sol, given := d.out.Solution, slices.Clone(d.out.X)
	d.model.Place(sol.X, sol.State)
	if !d.basis.Reset(sol.State) {
		if _, err := d.basis.Factorize(); err != nil {
			sol.Status = d.monitor.Status
			return
		}
	}
	d.adoptPartition()
	if at := check.At(d.model, given); at.Primal() <= d.tol.Primal/2 && at.Distance(sol.X) <= d.tol.Primal/2 {
		return
	}
	d.restoreRows(sol)
}

// restoreRows solves for the basic variables of sol, and runs phase 1 if that puts
// them outside their bounds. It reports whether the partition could stay as it was.
func (d *descent) restoreRows(sol *model.Solution) (kept bool) {
	d.basis.Refine(sol.X)
	if d.model.Violation(sol.X) > reduced.Drift(d.tol) {
		reduced.MakeFeasible(d.model, d.basis, sol, simplex.Primal, d.tol, d.monitor)
		return false
	}
	return true
}

func (d *descent) adoptPartition() {
	copy(d.out.State, d.basis.States())
	d.model.Place(d.out.X, d.out.State)
	d.basis.Reset(d.out.State)
}

// phaseOne goes from the solution, whose slacks are basic, to any feasible point.
func (d *descent) phaseOne() {
	sol := d.out.Solution
	feasible := d.isFeasible(sol.X)
	if !d.chooseBasis() || feasible {
		return
	}
	method := simplex.Dual
	if d.start != nil || d.keepsStart {
		method = simplex.Primal
	}
	if reduced.MakeFeasible(d.model, d.basis, sol, method, d.tol, d.monitor); sol.Status == model.Running {
		d.chooseBasis()
	}
}

// chooseBasis picks a well-conditioned basis among the basic and superbasic variables.
func (d *descent) chooseBasis() bool {
	curvature := make([]float64, len(d.out.X))
	for j, curved := range d.model.Curved() {
		if curved {
			curvature[j] = 1
		}
	}
	d.basis.Reset(d.out.State)
	if reduced.ChooseBasis(d.model, d.basis, d.out.X, curvature) != nil {
		d.out.Status = d.monitor.Status
		return false
	}
	d.adoptPartition()
	return true
}

// project finds the feasible point nearest to target, by minimizing ½‖x − target‖².
func (d *descent) project(target []float64) {
	d.log("moving the start to the nearest feasible point")
	_, n := d.model.Size()
	distance := d.model.Constraints()
	var identity sparse.Triplets
	for j := range n {
		identity.Add(j, j, 1)
		distance.Cost[j] = -target[j]
	}
	distance.Q, distance.Constant = identity.Matrix(n, n), dense.Dot(target[:n], target[:n])/2

	method := Newton
	if d.method == Auto {
		method = Auto
	}
	inner := run{stage: d.stage, model: distance, tol: d.tol, cold: true, out: &Outcome{Method: Newton, Solution: distance.Origin(target)}}
	inner.extent = make([]float64, len(d.extent))
	projection := inner.newDescent(method, new(reduced.Memory))
	projection.keepsStart = true
	defer d.monitor.Rename("nearest point")()
	if guessed := projection.guessesFirst() && projection.guess(nil); guessed || projection.findStart() {
		_ = projection.minimize(guessed) // Newton's method refuses nothing
		if inner.out.Status = d.monitor.Status; !projection.isFeasible(inner.out.X) {
			projection.cold = false
			projection.findStart()
		}
	}
	d.out.Solution, inner.out.D = inner.out.Solution, nil
	if d.out.Status == model.Running {
		d.chooseBasis()
	}
}
