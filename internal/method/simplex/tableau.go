package simplex

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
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
	random  *rand.Rand

	primalTol, dualTol float64

	cost, lower, upper []float64
	x, d               []float64 // x is current outside the basis only
	basics             []basicValue
	owners             []int32 // the variables that basics was loaded for

	column, rho *lu.Vector
	alpha       pivotRow
	repairs     int // of the basis so far
	certificate []float64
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

func newTableau(p *model.Model, b *basis.Basis, x []float64, tol model.Tolerances, monitor *model.Monitor) *tableau {
	m, n := p.Size()
	t := &tableau{
		model: p, basis: b, state: b.States(), monitor: monitor,
		random:    rand.New(rand.NewPCG(1, 2)),
		primalTol: tol.Primal, dualTol: tol.Dual / 10,
		cost: make([]float64, n+m), lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper),
		x: x, d: make([]float64, n+m), basics: make([]basicValue, m),
		column: lu.NewVector(m), rho: lu.NewVector(m), alpha: pivotRow{Vector: lu.NewVector(n + m)},
	}
	copy(t.cost, p.Cost)
	return t
}

// refactor returns false if the run was halted. Positions change, so
// computePrimal must follow.
func (t *tableau) refactor() bool {
	t.storeBasics()
	t.owners = nil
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
}

func (t *tableau) restoreCosts() {
	clear(t.cost[copy(t.cost, t.model.Cost):])
}

func (t *tableau) restoreBounds() {
	copy(t.lower, t.model.Lower)
	copy(t.upper, t.model.Upper)
}

// restore goes back to the model's own costs and bounds.
func (t *tableau) restore() {
	t.restoreCosts()
	t.restoreBounds()
	t.placeNonbasics()
	t.computePrimal()
	t.computeDual()
}

// primalInfeasibility sums the violations beyond the tolerance.
func (t *tableau) primalInfeasibility() float64 {
	sum := 0.0
	for p := range t.basics {
		sum += math.Abs(t.basics[p].excess(t.primalTol))
	}
	return sum
}

// gain is the rate at which the objective falls when variable j moves its better way.
func (t *tableau) gain(j int) float64 {
	switch s := t.state[j]; {
	case s == basis.Basic || t.lower[j] == t.upper[j]:
		return 0
	case s == basis.AtLower:
		return -t.d[j]
	case s == basis.AtUpper:
		return t.d[j]
	}
	return math.Abs(t.d[j])
}

func (t *tableau) dualInfeasibilities() int {
	count := 0
	for j := range t.d {
		if t.gain(j) > t.dualTol {
			count++
		}
	}
	return count
}

// pivotAgreement is how closely the pivot from the row must match the one from the column.
const pivotAgreement = 1e-7

// exchange updates the basis, unless the pivot cannot be trusted. With fresh
// factors there is no better value to be had, so a rough match must do. It does not
// force the exchange as pivot.Exchange does, since the step and the weights rest on that pivot.
func (t *tableau) exchange(position, entering int, leaving basis.State) bool {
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
		Phase: phase, Objective: objective, Infeasibility: t.primalInfeasibility(), ReducedGradient: math.NaN(),
	})
}

// budget is the number of iterations after which a run is taken to be cycling.
func (t *tableau) budget() int { return 10_000 + 100*len(t.x) }
