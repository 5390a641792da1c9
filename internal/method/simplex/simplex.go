// Package simplex solves linear programs by the primal and dual simplex methods.
package simplex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Method says which simplex method does the work. Either may need a few pivots
// of the other at the end, to undo its perturbation.
type Method uint8

// The methods.
const (
	Auto Method = iota
	Primal
	Dual
)

// String returns the method's name on the command line.
func (m Method) String() string { return [...]string{Auto: "auto", Primal: "primal", Dual: "dual"}[m] }

// outcome is how one run of a method ended.
type outcome uint8

const (
	proceed        outcome = iota
	optimal                // for the working costs and bounds
	infeasible             // with a certificate
	unbounded              // with a ray
	dualInfeasible         // the primal method must find out what that means
	halted
	abandoned // on a forecast
	stalled
)

// maxRounds bounds the hand-overs between the methods; more than three are rare.
const maxRounds = 12

// Solve minimizes the linear part of p's objective. It starts from sol's states
// and the values of its superbasics, overwrites sol, leaves b with the final
// partition, and returns the method that it chose.
func Solve(p *model.Model, b *basis.Basis, sol *model.Solution, method Method, tol model.Tolerances, monitor *model.Monitor) Method {
	return new(tableau).solve(p, b, sol, method, tol, monitor)
}

func (t *tableau) solve(p *model.Model, b *basis.Basis, sol *model.Solution, method Method, tol model.Tolerances, monitor *model.Monitor) Method {
	if t.resumed {
		t.unplaced = reuse.Copy(t.unplaced, sol.X)
	}
	p.Place(sol.X, sol.State)
	current := b.Reset(sol.State)
	if monitor.Halted() {
		sol.Status, sol.D, sol.Certificate = monitor.Status, nil, nil
		return method
	}
	carried := t.resumed && current && t.carryDual(p, tol)
	t.load(p, b, sol.X, tol, monitor)
	end := halted
	if current || t.refactor() {
		t.begin(carried)
		if method == Auto {
			method = t.choose()
		}
		monitor.Begin(method.String())
		end = t.optimize(method)
	}
	t.finish(sol, end)
	return method
}

// begin sets the primal and dual values of the first basis.
func (t *tableau) begin(carried bool) {
	if carried {
		t.carryPrimal()
	} else {
		t.computePrimal()
	}
	if !carried || !t.isPriced() {
		t.computeDual()
	}
	t.exact = true
}

// choose prefers the primal method where it can go on from a feasible basis. From
// the slacks, feasible or not, the dual's iterations are fewer or cheaper.
func (t *tableau) choose() Method {
	if t.primalInfeasibility() == 0 && slices.Contains(t.state[:len(t.model.Cost)], basis.Basic) {
		return Primal
	}
	return Dual
}

// optimize leaves an optimal start as it is, unless pivots elsewhere have found it.
func (t *tableau) optimize(method Method) outcome {
	if t.isOptimal() && (t.monitor.Iterations > 0 || t.fineTolerance() > 0) && t.polish() == halted {
		return halted
	}
	if t.isOptimal() {
		return optimal
	}
	return t.alternate(method)
}

func (t *tableau) isOptimal() bool {
	return t.primalInfeasibility() == 0 && t.isDualFeasible()
}

// alternate runs method, and then whichever method restores what the removal of
// the other's perturbation has spoilt.
func (t *tableau) alternate(method Method) outcome {
	polished := false
	for round := range maxRounds {
		perturb := round < maxRounds/2
		var end outcome
		if method == Dual {
			end = t.newDual().run(perturb && round == 0)
		} else {
			end = t.newPrimal().run(perturb, t.budget())
		}
		if end == halted || end == abandoned || end == infeasible {
			return end
		}
		t.restore()
		if !polished && end == optimal && t.primalInfeasibility() == 0 {
			if polished = true; t.polish() == halted {
				return halted
			}
		}
		feasible := t.primalInfeasibility() == 0
		switch {
		case feasible && end == unbounded:
			return unbounded
		case feasible && t.isDualFeasible():
			return optimal
		case method == Primal && !feasible && end != unbounded:
			method = Dual
		default:
			method = Primal
		}
	}
	return stalled
}

// A polish aims at this share of the dual tolerance, but stays this far above the
// rounding errors of the largest cost.
const polishShare, costNoise = 1e-2, 1e-12

// Where costs are far apart it aims at this share of the least, as far as refined reduced costs can show that.
const leastCostShare, refinedNoise = 1e-5, 1e-28

// polish takes a feasible basis to a tighter dual tolerance, since a reduced cost
// within the usual one still spoils the objective if its variable can go far.
func (t *tableau) polish() outcome {
	usual := t.dualTol
	defer func() { t.dualTol, t.refinesDual = usual, false }()
	t.dualTol = min(usual, max(polishShare*usual, costNoise*dense.NormInf(t.cost)))
	if fine := t.fineTolerance(); fine > 0 {
		t.dualTol, t.refinesDual = min(t.dualTol, fine), true
		t.computeDual()
	}
	if t.isDualFeasible() {
		return optimal
	}
	end := t.newPrimal().run(false, len(t.x))
	if end != halted {
		t.restore()
	}
	return end
}

// fineTolerance returns the dual tolerance that the least cost needs, if that is lost in the
// rounding errors of the largest, as it is beside a penalty. Otherwise it returns 0.
func (t *tableau) fineTolerance() float64 {
	least, largest := math.Inf(1), 0.0
	for _, c := range t.model.Cost {
		if c = math.Abs(c); c != 0 && (c < least || c > largest) {
			least, largest = min(least, c), max(largest, c)
		}
	}
	if fine := leastCostShare * least; fine < costNoise*largest {
		return max(fine, refinedNoise*largest)
	}
	return 0
}

func (t *tableau) finish(sol *model.Solution, end outcome) {
	t.storeBasics()
	sol.D, sol.Certificate = nil, nil
	copy(sol.State, t.basis.States())
	switch end {
	case optimal:
		if !t.refined {
			t.basis.Refine(t.x)
		}
		t.solved = true
		sol.Status, sol.D = model.Optimal, slices.Clone(t.d)
	case infeasible:
		sol.Status, sol.Certificate = model.Infeasible, t.certificate
	case unbounded:
		sol.Status, sol.Certificate = model.Unbounded, t.certificate
	case halted:
		sol.Status = t.monitor.Status
	case abandoned:
		sol.Status = model.TooManyChanges
	default:
		sol.Status = model.Stalled
	}
}
