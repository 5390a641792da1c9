package simplex

import (
	"math"
	"math/rand/v2"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

// tableau is what the two methods share: the working problem, which they
// perturb, and the primal and dual values of the current basis.
type tableau struct {
	model   *model.Model
	basis   *basis.Basis
	state   []basis.State // the basis's
	monitor *model.Monitor
	random  rand.Rand
	source  rand.PCG

	primalTol, dualTol float64

	cost         []float64
	lower, upper []float64 // the model's own, until detachBounds
	bounds       []float64 // the memory for detached ones
	shifted      bool      // cost may differ from the model's
	x, d         []float64 // x is current outside the basis only
	basics       []basicValue
	owners       []int32 // the variables that basics was loaded for

	exact       bool // basics and d were computed afresh, and nothing has changed since
	refined     bool // basics come from a step of iterative refinement
	refinesDual bool // d is computed in twice the precision
	dualUpdates int  // of d since it was computed

	column, rho *lu.Vector
	alpha       pivotRow
	repairs     int // of the basis so far
	certificate []float64
	vectors     [3]lu.Vector // that column, rho and alpha point to

	resumed     bool      // the point and the basis are those of an earlier solve
	edgeWeights []float64 // as in work.Space
	unplaced    []float64 // x as it was resumed
	solved      bool      // the last solve ended optimal, so d belongs to model

	forecaster    forecaster
	combinatorial bool // a cold start on a matrix of ±1

	dual   *dual
	primal *primal
}

const superbasic = basis.Superbasic

// basicValue keeps together what the ratio test and the updates read by position.
type basicValue struct {
	x, lower, upper float64
}

// excess is negative below the lower bound, positive above the upper, and zero
// within tol of the interval.
func (v *basicValue) excess(tol float64) float64 {
	if v.x < v.lower-tol {
		return v.x - v.lower
	}
	if v.x > v.upper+tol {
		return v.x - v.upper
	}
	return 0
}

// merit is the squared violation over the weight, or zero up to tol. It takes no
// branch, which would be hard to predict.
func merit(violation, weight, tol float64) float64 {
	beyond := int64(math.Float64bits(tol-violation)) >> 63
	return math.Float64frombits(math.Float64bits(violation*violation/weight) & uint64(beyond))
}

// reportInterval is the number of iterations between reports, which cost a pass over the variables.
const reportInterval = 64

// load readies t for a solve, in the memory of the last one. It leaves d as it is.
func (t *tableau) load(p *model.Model, b *basis.Basis, x []float64, tol model.Tolerances, monitor *model.Monitor) {
	m, n := p.Size()
	t.model, t.basis, t.state, t.monitor, t.x = p, b, b.States(), monitor, x
	t.source.Seed(1, 2)
	t.random = *rand.New(&t.source)
	t.primalTol, t.dualTol = tol.Primal, tol.Dual/10
	t.cost, t.d, t.basics = reuse.Sized(t.cost, n+m), reuse.Sized(t.d, n+m), reuse.Sized(t.basics, m)
	t.restoreBounds()
	t.restoreCosts()
	t.column, t.rho, t.alpha = &t.vectors[0], &t.vectors[1], pivotRow{Vector: &t.vectors[2]}
	t.column.Reset(m)
	t.rho.Reset(m)
	t.alpha.Reset(n + m)
	t.owners, t.certificate = nil, nil
	t.exact, t.solved, t.repairs = false, false, 0
}

// refactor returns false if the run was halted. Positions change, so
// computePrimal must follow.
func (t *tableau) refactor() bool {
	t.storeBasics()
	t.owners, t.exact = nil, false
	repaired, err := t.basis.Factorize()
	if repaired > 0 {
		t.repairs++
		t.placeNonbasics()
	}
	return err == nil
}

// placeNonbasics moves the variables outside the basis to their working bounds.
func (t *tableau) placeNonbasics() {
	working := model.Model{Lower: t.lower, Upper: t.upper}
	working.Place(t.x, t.state)
}

func (t *tableau) storeBasics() {
	for p, j := range t.owners {
		t.x[j] = t.basics[p].x
	}
}

func (t *tableau) computePrimal() {
	t.basis.SolveBasics(t.x)
	t.loadBasics()
	t.refined = false
}

// refinePrimal is computePrimal where the basic variables are nearly right, and is more accurate.
func (t *tableau) refinePrimal() {
	t.storeBasics()
	t.basis.Refine(t.x)
	t.loadBasics()
	t.refined = true
}

func (t *tableau) loadBasics() {
	t.owners = t.basis.Basics()
	for p, j := range t.owners {
		t.basics[p] = basicValue{t.x[j], t.lower[j], t.upper[j]}
	}
}

// computeDual works by rows, which are fewer than the columns and often have no multiplier.
func (t *tableau) computeDual() {
	y, basics := t.rho, t.basis.Basics()
	for p, j := range basics {
		y.Values[p] = -t.cost[j]
	}
	t.basis.Factors().SolveTransposeDense(y.Values)
	y.Pattern = y.Pattern[:0]
	for i, yi := range y.Values {
		if yi != 0 {
			y.Pattern = append(y.Pattern, int32(i))
		}
	}
	t.basis.PriceDense(t.d, y)
	dense.Axpy(1, t.cost, t.d)
	for _, j := range basics {
		t.d[j] = 0
	}
	if t.refinesDual && !t.shifted {
		t.model.RefineReducedCosts(t.basis, t.d, t.cost)
	}
	t.dualUpdates = 0
}

func (t *tableau) restoreCosts() {
	clear(t.cost[copy(t.cost, t.model.Cost):])
	t.shifted = false
}

func (t *tableau) restoreBounds() { t.lower, t.upper = t.model.Lower, t.model.Upper }

func (t *tableau) hasModelBounds() bool { return reuse.Same(t.lower, t.model.Lower) }

// detachBounds must come before any change of the working bounds.
func (t *tableau) detachBounds() {
	if t.hasModelBounds() {
		size := len(t.lower)
		t.bounds = reuse.Sized(t.bounds, 2*size)
		t.lower, t.upper = reuse.Copy(t.bounds[:size], t.lower), reuse.Copy(t.bounds[size:], t.upper)
	}
}

// restore goes back to the model's own costs and bounds.
func (t *tableau) restore() {
	if t.exact && t.hasModelBounds() && !t.shifted {
		return
	}
	if t.resumed && t.hasModelBounds() {
		t.refinePrimal()
	} else {
		t.restoreBounds()
		t.placeNonbasics()
		t.computePrimal()
	}
	if !t.resumed || t.shifted || t.dualUpdates > trustedUpdates {
		t.restoreCosts()
		t.computeDual()
	}
	t.exact = true
}

// trustedUpdates is how often a resumed solve's reduced costs may be updated and still
// count as exact. Empirical; the final check computes its own from y.
const trustedUpdates = 100

// primalInfeasibility sums the violations beyond the tolerance.
func (t *tableau) primalInfeasibility() float64 {
	sum := 0.0
	for p := range t.basics {
		sum += math.Abs(t.basics[p].excess(t.primalTol))
	}
	return sum
}

// gainSigns holds, by state, two factors of the reduced cost, of which the better gives the
// gain: the rate at which the objective falls as the variable moves. The table saves a
// branch on the state, which would be hard to predict.
var gainSigns = [4][2]float64{basis.AtLower: {-1, -1}, basis.AtUpper: {1, 1}, basis.Superbasic: {-1, 1}}

func (t *tableau) isDualFeasible() bool {
	state, tol := t.state[:len(t.d)], t.dualTol
	for j, d := range t.d {
		if signs := &gainSigns[state[j]&3]; (signs[0]*d > tol || signs[1]*d > tol) && t.lower[j] != t.upper[j] {
			return false
		}
	}
	return true
}

// pivotAgreement is how closely the pivot from the row must match the one from the column.
const pivotAgreement = 1e-7

// exchange updates the basis, unless the pivot cannot be trusted. With fresh
// factors there is no better value to be had, so a rough match must do. It does not
// force the exchange as pivot.Exchange does, since the step and the weights rest on that pivot.
func (t *tableau) exchange(position, entering int, leaving basis.State) bool {
	t.dualUpdates++
	pivot, tolerance := t.column.Values[position], pivotAgreement
	if t.isFresh() {
		tolerance = math.Sqrt(tolerance)
	}
	return math.Abs(pivot-t.alpha.Values[entering]) <= tolerance*math.Abs(pivot) &&
		t.basis.Exchange(position, entering, t.column, leaving) == nil
}

func (t *tableau) isFresh() bool { return t.basis.Factors().Updates() == 0 }

// tightenPivots makes the factorizations from now on more stable and less sparse.
func (t *tableau) tightenPivots() {
	options := &t.basis.Factors().Options
	options.PivotThreshold = min(0.9, max(0.3, 2*options.PivotThreshold))
}

const dualPhaseOne = "dual phase 1"

func (t *tableau) report(phase string) {
	if !t.monitor.Observed() || t.monitor.Iterations%reportInterval != 1 {
		return
	}
	if phase == dualPhaseOne { // its point is not one of the model
		t.monitor.Report(model.Report{Phase: phase, Objective: math.NaN(), Infeasibility: math.NaN(), ReducedGradient: math.NaN()})
		return
	}
	t.storeBasics()
	objective := t.model.Constant
	for j, c := range t.model.Cost {
		objective += c * t.x[j]
	}
	t.monitor.Report(model.Report{
		Phase: phase, Objective: objective, Infeasibility: t.primalInfeasibility(), ReducedGradient: math.NaN(), Iterate: t,
	})
}

// Columns implements model.Iterate. The dual of a model, or a part of it that is being sifted, has another matrix.
func (t *tableau) Columns(p *model.Model) []float64 {
	if t.model.A != p.A {
		return nil
	}
	return t.x
}

// budget is the number of iterations after which a run is taken to be cycling.
func (t *tableau) budget() int { return 10_000 + 100*len(t.x) }
