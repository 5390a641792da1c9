// Package conflict finds an irreducible infeasible set of bounds. It starts from
// those that a Farkas vector uses and applies the deletion filter of Chinneck and
// Dravnieks, "Locating minimal infeasible constraint sets in linear programs".
package conflict

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
	"github.com/rgsolve/rgsolve/lu"
)

// Bound is one side of a column or, from n up, of a row.
type Bound struct {
	Variable int
	Upper    bool
}

// Find returns bounds of p that no point satisfies, in the order of their
// variables, given a Farkas vector. They are irreducible unless the monitor halts
// or some solve ends without a verdict.
func Find(p *model.Model, farkas []float64, tol model.Tolerances, monitor *model.Monitor) (set []Bound, irreducible bool) {
	if set := crossed(p); set != nil {
		return set, true
	}
	set = support(p, farkas, 0)
	f := newFilter(p, set, tol, monitor)
	// A member that a large set leaves undecided may be clear in the smaller one.
	for size := len(f.set) + 1; !irreducible && len(f.set) < size && !monitor.Halted(); {
		size = len(f.set)
		irreducible = f.pass()
	}
	return f.result(), irreducible
}

// pass tries to drop each member in turn, and reports whether every trial had a verdict.
func (f *filter) pass() (decided bool) {
	decided = true
	for k := 0; k < len(f.set); {
		if f.monitor.Halted() {
			return false
		}
		without := slices.Delete(slices.Clone(f.set), k, k+1)
		if status := f.test(without); status == model.Infeasible {
			k = f.shrink(without, k)
		} else {
			k, decided = k+1, decided && status == model.Optimal
		}
	}
	return decided
}

// crossed returns the bounds of the first variable that has no value, or nil.
func crossed(p *model.Model) []Bound {
	for j, lower := range p.Lower {
		switch upper := p.Upper[j]; {
		case math.IsInf(lower, 1):
			return []Bound{{j, false}}
		case math.IsInf(upper, -1):
			return []Bound{{j, true}}
		case lower > upper:
			return []Bound{{j, false}, {j, true}}
		}
	}
	return nil
}

// support returns the finite bounds that y gives more than the weight noise.
func support(p *model.Model, y []float64, noise float64) []Bound {
	weight := make([]float64, len(p.Lower))
	p.ReducedCosts(weight, make([]float64, p.A.Cols()), y)
	var set []Bound
	for j, w := range weight {
		if w > noise && !math.IsInf(p.Lower[j], 0) || w < -noise && !math.IsInf(p.Upper[j], 0) {
			set = append(set, Bound{j, w < 0})
		}
	}
	return set
}

// filter tests subsets of an infeasible set, each from the basis of the last.
type filter struct {
	model     *model.Model // scaled, and of the first set's rows and their columns only
	variables []int        // the original index of each of its variables
	set       []Bound      // infeasible, in its numbering

	basis   *basis.Basis
	sol     *model.Solution
	tol     model.Tolerances
	monitor *model.Monitor
}

func newFilter(p *model.Model, set []Bound, tol model.Tolerances, monitor *model.Monitor) *filter {
	f := &filter{tol: tol, monitor: monitor}
	part := f.extract(p, set)
	f.model = scale.New(part).Apply(part)
	f.basis, f.sol = f.model.NewBasis(false, monitor), f.model.Origin(nil)
	for _, b := range set {
		if k, found := slices.BinarySearch(f.variables, b.Variable); found {
			f.set = append(f.set, Bound{k, b.Upper})
		}
	}
	return f
}

// extract returns the rows of p that are in set, with the columns that meet them.
func (f *filter) extract(p *model.Model, set []Bound) *model.Model {
	m, n := p.Size()
	var rows []int
	place := slices.Repeat([]int32{-1}, m)
	for _, b := range set {
		if b.Variable >= n {
			place[b.Variable-n] = int32(len(rows))
			rows = append(rows, b.Variable)
		}
	}
	a := sparse.Zero(len(rows), 0)
	for j := range n {
		indices, values := p.A.Column(j)
		for k, i := range indices {
			if place[i] >= 0 {
				a.Index, a.Value = append(a.Index, place[i]), append(a.Value, values[k])
			}
		}
		if end := int32(len(a.Index)); end > a.Start[a.Cols()] {
			a.Start, f.variables = append(a.Start, end), append(f.variables, j)
		}
	}
	f.variables = append(f.variables, rows...)
	part := &model.Model{A: a, Cost: make([]float64, a.Cols())}
	for _, j := range f.variables {
		part.Lower, part.Upper = append(part.Lower, p.Lower[j]), append(part.Upper, p.Upper[j])
	}
	return part
}

// keeping returns the model with no bounds but those in set.
func (f *filter) keeping(set []Bound) *model.Model {
	q, size := *f.model, len(f.variables)
	q.Lower, q.Upper = slices.Repeat([]float64{math.Inf(-1)}, size), slices.Repeat([]float64{math.Inf(1)}, size)
	for _, b := range set {
		if j := b.Variable; b.Upper {
			q.Upper[j] = f.model.Upper[j]
		} else {
			q.Lower[j] = f.model.Lower[j]
		}
	}
	return &q
}

// trialPivots, for each row, is more than a warm start needs unless it is lost in rounding errors.
const trialPivots = 5

// test returns Optimal if set is feasible, Infeasible with a checked proof in
// f.sol, or another status if it cannot tell.
func (f *filter) test(set []Bound) model.Status {
	q := f.keeping(set)
	for _, method := range []simplex.Method{simplex.Dual, simplex.Primal} {
		trial := *f.monitor
		trial.Iterations, trial.IterationLimit = 0, 100+trialPivots*q.A.Rows
		simplex.Solve(q, f.basis, f.sol, method, f.tol, &trial)
		if status := f.sol.Status; status == model.Optimal || status == model.Infeasible && check.StrictFarkas(q, f.sol.Certificate) {
			return status
		}
	}
	if areIndependent(q, set) {
		return model.Optimal
	}
	return model.Stalled
}

// independence is the least pivot, against its column, that is not rounding error.
const independence = 1e-13

// areIndependent reports whether the free variables hold a basis. The others can then
// take any values, though the point may lie too far out for the simplex method's pivots.
func areIndependent(q *model.Model, set []Bound) bool {
	states := slices.Repeat([]basis.State{basis.Basic}, len(q.Lower))
	for _, b := range set {
		states[b.Variable] = basis.AtLower
	}
	free := basis.New((*lu.Matrix)(q.A), lu.Options{RankTolerance: independence})
	free.Reset(states)
	_, err := free.Factorize()
	return err == nil && !slices.ContainsFunc(set, func(b Bound) bool { return free.States()[b.Variable] == basis.Basic })
}

// weightNoise is the size, against the largest multiplier, of a weight that is
// probably rounding error. A set is checked before it is trusted.
const weightNoise = 1e-11

// shrink replaces the set by a subset that has just proved infeasible, or by the
// part of it that the proof uses. It returns where the members from k on now begin.
func (f *filter) shrink(subset []Bound, k int) int {
	f.set = subset
	y := f.sol.Certificate
	used := support(f.keeping(subset), y, weightNoise)
	if len(used) == len(subset) || !check.StrictFarkas(f.keeping(used), y) {
		return k
	}
	f.set = used
	if k == 0 {
		return 0
	}
	k, _ = slices.BinarySearchFunc(used, subset[k-1].Variable+1, func(b Bound, j int) int { return b.Variable - j })
	return k
}

func (f *filter) result() []Bound {
	for k, b := range f.set {
		f.set[k].Variable = f.variables[b.Variable]
	}
	return f.set
}
