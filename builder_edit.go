package rgsolve

import (
	"fmt"
	"slices"

	matrices "github.com/james-bowman/sparse"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// RemoveRows removes rows, given in any order. The others keep their order and close
// the gaps, so each Row falls by the number of removed rows before it. Call
// [Builder.Problem] before the next solve, and tell a Solver by [Solver.RemoveRows].
// The rows of Problem.RowFunctions are renumbered, and cannot be removed.
func (b *Builder) RemoveRows(rows ...Row) {
	p := &b.problem
	m, n := len(p.RowNames), len(p.ColumnNames)
	if len(rows) == 0 || slices.ContainsFunc(rows, func(r Row) bool { return !b.has("Row", int(r), m) }) {
		return
	}
	b.compileConstraints()
	removal := sparse.NewRemoval(m, rows)
	if !b.renumberRowFunctions(removal, keepAll(n)) {
		b.fail("a row of RowFunctions cannot be removed")
		return
	}
	b.a.remove(removal, keepAll(n))
	b.rowNames.remove(removal)
	p.RowNames = sparse.Without(p.RowNames, removal)
	p.RowLower, p.RowUpper = sparse.Without(p.RowLower, removal), sparse.Without(p.RowUpper, removal)
	p.A, b.rows = nil, b.rows-(m-len(p.RowNames))
	b.renumberRowExpressions(removal, keepAll(n))
}

// RemoveVars removes variables with all their terms, as [Builder.RemoveRows] does rows.
// It renumbers the lists of the callbacks' variables, whose members cannot be removed. Without
// Problem.Nonlinear, the objective's callbacks get the shorter x, and a Hessian's pattern must be
// given anew. In expressions a removed variable becomes 0, which must leave them defined; x·log x does.
// An [Expr] that the caller holds is not renumbered.
func (b *Builder) RemoveVars(vars ...Var) {
	p := &b.problem
	m, n := len(p.RowNames), len(p.ColumnNames)
	if len(vars) == 0 || slices.ContainsFunc(vars, func(v Var) bool { return !b.hasVar(v) }) {
		return
	}
	b.compileAdded()
	b.compileConstraints()
	removal := sparse.NewRemoval(n, vars)
	if !b.renumberNonlinear(removal) {
		b.fail("a variable cannot be removed from under the objective's function")
		return
	}
	if !b.renumberRowFunctions(keepAll(m), removal) {
		b.fail("a variable cannot be removed from under RowFunctions")
		return
	}
	b.a.remove(keepAll(m), removal)
	if !b.q.isEmpty() {
		b.q.remove(removal, removal)
		p.Q = nil
	}
	b.columnNames.remove(removal)
	p.ColumnNames, p.Integer = sparse.Without(p.ColumnNames, removal), sparse.Without(p.Integer, removal)
	for _, v := range []*[]float64{&p.Lower, &p.Upper, &p.Cost, &p.Start} {
		*v = sparse.Without(*v, removal)
	}
	b.renumberExpression(removal)
	b.renumberRowExpressions(keepAll(m), removal)
}

func keepAll(count int) sparse.Removal { return sparse.NewRemoval[int](count, nil) }

// renumberNonlinear returns false, and changes nothing, if a variable listed in Nonlinear would go.
func (b *Builder) renumberNonlinear(removal sparse.Removal) bool {
	columns, ok := renumbered(b.problem.Nonlinear, removal)
	if ok {
		b.problem.Nonlinear = columns
	}
	return ok
}

// renumbered returns a copy of a list as it is after a removal, unless that takes one of its members.
func renumbered(list []int, removal sparse.Removal) ([]int, bool) {
	list = slices.Clone(list)
	for k, j := range list {
		if j < 0 || j >= len(removal) || removal[j] < 0 {
			return nil, false
		}
		list[k] = int(removal[j])
	}
	return list, true
}

// growingMatrix is a matrix of a Builder, which takes in only what has been added since it was last asked for.
type growingMatrix struct {
	matrix  sparse.Matrix
	pending sparse.Triplets

	formed    *sparse.Matrix // matrix in the form that the user gets, or nil if that is out of date
	published *matrices.CSC  // a copy of formed
}

func (g *growingMatrix) isEmpty() bool { return len(g.pending.Value)+g.matrix.Nonzeros() == 0 }

func (g *growingMatrix) update(rows, cols int) {
	if len(g.pending.Value) > 0 || g.matrix.Rows != rows || g.matrix.Cols() != cols {
		g.matrix.Grow(rows, cols, &g.pending)
		g.pending, g.formed = sparse.Triplets{}, nil
	}
}

// publish returns the matrix in the given form. One that the user has been given never
// changes, and is replaced if the user has changed it.
func (g *growingMatrix) publish(rows, cols int, form func(*sparse.Matrix) *sparse.Matrix) *matrices.CSC {
	g.update(rows, cols)
	if g.formed == nil {
		g.formed, g.published = form(&g.matrix), nil
	}
	if g.published == nil || !g.formed.IsStoredAs(g.published) {
		g.published = g.formed.CopyValues().CSC()
	}
	return g.published
}

func asItIs(a *sparse.Matrix) *sparse.Matrix { return a }

func (g *growingMatrix) remove(rows, cols sparse.Removal) {
	g.update(len(rows), len(cols))
	g.matrix, g.formed = *g.matrix.Without(rows, cols), nil
}

// nameSet finds repeated names, and looks up only those that it has not seen in their places.
type nameSet struct {
	checked []string
	seen    map[string]bool
}

// check reports the first repeated name. Empty names may repeat.
func (s *nameSet) check(field string, names []string) error {
	if len(names) < len(s.checked) || !slices.Equal(names[:len(s.checked)], s.checked) || s.seen == nil {
		room := len(names)
		if room > 0 && names[room-1] == "" { // then most are likely to be empty
			room = 0
		}
		s.checked, s.seen = make([]string, 0, len(names)), make(map[string]bool, room)
	}
	for _, name := range names[len(s.checked):] {
		if s.seen[name] {
			return &InputError{field, len(s.checked), fmt.Sprintf("the name %q is used twice", name)}
		}
		if name != "" {
			s.seen[name] = true
		}
		s.checked = append(s.checked, name)
	}
	return nil
}

func (s *nameSet) remove(removal sparse.Removal) {
	for k, name := range s.checked {
		if k < len(removal) && removal[k] < 0 {
			delete(s.seen, name)
		}
	}
	s.checked = sparse.Without(s.checked, removal)
}
