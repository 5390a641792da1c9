// Package simplify makes a model with compiled nonlinear rows smaller, and restores the solution.
//
// It follows the preparation in Drud, "CONOPT: a large-scale GRG code" (1994). Rows with one
// unknown fix or bound it, one after another. Then variables that a row only defines are replaced
// by their definitions, starting from the objective. That turns an objective which is stated as
// a row into an objective, and may leave no nonlinear row at all.
package simplify

import (
	"context"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Source is a model with the expressions from which its nonlinear parts are compiled.
type Source struct {
	*model.Model
	Objective *expr.Function // or nil
	Rows      *expr.Vector   // or nil
}

// Reduction is a smaller model, and the way back from it.
type Reduction struct {
	// Source has neither F nor G, which are yet to be made from its expressions. F has the weight 1.
	Source

	*plan
	rows, columns []int32 // the given model's, by those of the smaller one
}

// step is the removal of a row that determines or bounds a column.
type step struct {
	row, column int32

	// For a definition, the activity that the row keeps, and its coefficient of the column.
	activity, pivot float64
	// For a row with one unknown, the bounds of the column that it has set.
	lower, upper bool
}

// plan says what is removed from a model.
type plan struct {
	*structure
	lower, upper []float64 // by column, as tightened by singletons; equal for a fixed column
	removed      []bool    // by row
	defined      []bool    // by column

	singletons  []step
	definitions []step // each may use the columns of those after it

	// Relaxed says that the objective's variable has lost a bound, which a solution may then break.
	Relaxed bool
}

// leastShare is the share of its rows and columns that a model has to lose for a new tape to be worth
// its time and memory, unless its objective changes. It is empirical.
const leastShare = 0.05

// Reduce returns nil if the model, whose bounds must not cross, cannot be made much smaller, or if ctx ends.
// With onlyLinear it also does so if nonlinear rows would remain. No expression may call the user's code.
func Reduce(ctx context.Context, given Source, onlyLinear bool) *Reduction {
	p := newPlan(newStructure(given))
	p.removeSingletons(ctx)
	if ctx.Err() != nil {
		return nil
	}
	if r := p.clone().withoutNonlinearRows(ctx); r != nil {
		return r
	}
	if ctx.Err() != nil {
		return nil
	}
	d := newDefiner(p)
	d.run(linearTerms)
	if d.nonlinearRows > 0 && (onlyLinear || !d.movedObjective && p.removedShare() < leastShare) {
		return nil
	}
	return p.build(ctx)
}

// withoutNonlinearRows substitutes definitions into nonlinear terms too, if that is what it takes to remove
// every nonlinear row, and if the objective's Hessian is then no larger than the derivatives that it replaces.
func (p *plan) withoutNonlinearRows(ctx context.Context) *Reduction {
	const freeEntries = 1000 // a Hessian of this size costs less than the methods for nonlinear rows
	d := newDefiner(p)
	d.run(linearTerms)
	sparseSteps := len(p.definitions)
	d.run(allTerms)
	if d.nonlinearRows > 0 || len(p.definitions) == sparseSteps {
		return nil
	}
	r := p.build(ctx)
	if r == nil || r.Objective == nil {
		return r
	}
	entries, _, ok := r.Objective.NewEvaluator().HessianPattern()
	if !ok || r.Objective.HasKinks() || len(entries) > max(freeEntries, p.derivativeCount()) {
		return nil
	}
	return r
}

func newPlan(s *structure) *plan {
	m, n := s.given.Size()
	return &plan{
		structure: s, lower: slices.Clone(s.given.Lower[:n]), upper: slices.Clone(s.given.Upper[:n]),
		removed: make([]bool, m), defined: make([]bool, n),
	}
}

// clone returns a copy of a plan without definitions, to which some may be added.
func (p *plan) clone() *plan {
	q := *p
	q.removed, q.defined = slices.Clone(p.removed), slices.Clone(p.defined)
	return &q
}

func (p *plan) isFixed(j int32) bool { return p.lower[j] == p.upper[j] }

func (p *plan) isKept(j int32) bool { return !p.isFixed(j) && !p.defined[j] }

func (p *plan) removedShare() float64 {
	count := len(p.singletons) + len(p.definitions)
	for j := range int32(len(p.lower)) {
		if !p.isKept(j) {
			count++
		}
	}
	return float64(count) / float64(len(p.given.Lower))
}

// structure says which columns each row has.
type structure struct {
	given  Source
	output []int32 // by row: its place in given.Rows, or −1

	linear *sparse.Matrix // Aᵀ
	// These have the pattern of the Jacobian and of its transpose, with 1 where the row is not linear in the column.
	byColumn, byRow *sparse.Matrix
}

func newStructure(given Source) *structure {
	m, n := given.Size()
	s := &structure{given: given, output: slices.Repeat([]int32{-1}, m), linear: given.A.Transpose()}
	rows, columns := given.Rows.Rows(), given.Rows.Columns()
	for r, i := range rows {
		s.output[i] = int32(r)
	}
	outputs, places := given.Rows.JacobianPattern()
	var entries sparse.Triplets
	entries.Reserve(given.A.Nonzeros() + len(outputs))
	entries.AddMatrix(given.A, 0)
	for k, r := range outputs {
		entries.Add(int(rows[r]), int(columns[places[k]]), 1)
	}
	s.byColumn = entries.Matrix(m, n)
	s.byRow = s.byColumn.Transpose()
	return s
}

// rowBounds returns the bounds of row i.
func (s *structure) rowBounds(i int32) (lower, upper float64) {
	slack := len(s.given.Cost) + int(i)
	return s.given.Lower[slack], s.given.Upper[slack]
}

// derivativeCount returns the number of entries in the given model's Jacobian and Hessians.
func (s *structure) derivativeCount() int {
	entries, _, _ := s.given.Rows.HessianPattern()
	count := s.byRow.Nonzeros() + len(entries)
	if q := s.given.Q; q != nil {
		count += q.Nonzeros() / 2
	}
	if f := s.given.F; f != nil {
		count += len(f.HessianRows)
	}
	return count
}

// activity adds row i to g, given the value of each of its columns.
func (s *structure) activity(g *expr.Graph, replay *expr.Replay, i int32, column func(j int32) expr.Value) expr.Value {
	columns, coefficients := s.linear.Column(int(i))
	terms := make([]expr.Value, 0, 8)
	for k, j := range columns {
		terms = append(terms, column(j).Times(coefficients[k]))
	}
	if r := s.output[i]; r >= 0 {
		terms = append(terms, replay.Output(g, int(r), column))
	}
	return g.Sum(terms...)
}
