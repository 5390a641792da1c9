package rgsolve

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Constrain adds the row lower ≤ e ≤ upper. Either bound may be infinite, and they are equal
// for an equation. [Builder.AddTerms] may add to the row as to any other.
//
// [Builder.Problem] compiles it. Its linear terms then go to A and the rest to RowExpressions.
// If e is linear, its constant is subtracted from the row's bounds.
func (b *Builder) Constrain(name string, lower, upper float64, e Expr) Row {
	row := b.Between(name, lower, upper)
	b.constraints.rows, b.constraints.trees = append(b.constraints.rows, row), append(b.constraints.trees, expr.Tree(e))
	return row
}

// addedConstraints are the expressions of rows that are not compiled yet.
type addedConstraints struct {
	rows  []Row
	trees []expr.Tree
}

// compileConstraints moves the expressions that have been added into the problem.
func (b *Builder) compileConstraints() {
	added := b.constraints
	if len(added.rows) == 0 {
		return
	}
	b.constraints = addedConstraints{}
	defer b.failOnPanic("the rows")
	m, n := len(b.problem.RowNames), len(b.problem.ColumnNames)
	g := expr.NewGraph(n)
	bodies, err := g.ImportAll(added.trees, g.Own)
	if err != nil {
		b.failInRow(added.rows[len(bodies)], err)
		return
	}
	rows := g.NewRows()
	for k, body := range bodies {
		b.addBody(rows, added.rows[k], body)
	}
	if !rows.AreLinear() { // or else the old expressions stay, and with them a Solver's analyses
		b.replaceRowExpressions(g, rows, keepAll(m), keepAll(n))
	}
}

func (b *Builder) addBody(rows *expr.Rows, row Row, body expr.Value) {
	p := &b.problem
	shift, err := rows.Add(int(row), body, &b.a.pending)
	if err != nil {
		b.failInRow(row, err)
	}
	for _, bounds := range [][]float64{p.RowLower, p.RowUpper} {
		if int(row) < len(bounds) && math.Abs(bounds[row]) < infinite {
			bounds[row] -= shift
		}
	}
}

// replaceRowExpressions compiles rows together with the problem's old expressions. These are
// renumbered as the rest of the problem has been, and a variable that is gone becomes 0.
func (b *Builder) replaceRowExpressions(g *expr.Graph, rows *expr.Rows, newRow, newColumn sparse.Removal) {
	p := &b.problem
	if old := (*expr.Vector)(p.RowExpressions); old != nil {
		if !old.Fits(len(newRow), len(newColumn)) {
			b.fail("RowExpressions was not compiled for its rows and variables")
			return
		}
		bodies := g.IncludeRows(old, func(j int32) expr.Value {
			if newColumn[j] < 0 {
				return expr.Const(0)
			}
			return expr.Var(int(newColumn[j]))
		})
		for r, i := range old.Rows() {
			if newRow[i] >= 0 {
				b.addBody(rows, Row(newRow[i]), bodies[r])
			}
		}
	}
	v, err := rows.Compile(context.Background())
	if err == nil && v != nil && !v.IsDefined() {
		err = expr.ErrNumber
	}
	if err != nil {
		b.fail("the rows: " + err.Error())
	}
	p.RowExpressions = (*RowExpressions)(v)
}

// renumberRowExpressions follows a removal that the rest of the problem has been through.
func (b *Builder) renumberRowExpressions(newRow, newColumn sparse.Removal) {
	v := (*expr.Vector)(b.problem.RowExpressions)
	if v == nil || !movesAny(newRow, v.Rows()) && !movesAny(newColumn, v.Columns()) {
		return
	}
	defer b.failOnPanic("the rows with 0 for the removed variables")
	g := expr.NewGraph(len(b.problem.ColumnNames))
	b.replaceRowExpressions(g, g.NewRows(), newRow, newColumn)
}

func movesAny(removal sparse.Removal, indices []int32) bool {
	return slices.ContainsFunc(indices, func(k int32) bool { return int(k) < len(removal) && removal[k] != k })
}

// renumberRowFunctions returns false, and changes nothing, if G would lose a row or an argument.
func (b *Builder) renumberRowFunctions(newRow, newColumn sparse.Removal) bool {
	if b.problem.RowFunctions == nil {
		return true
	}
	f := *b.problem.RowFunctions // which may be the caller's own
	rows, keepsRows := renumbered(f.Rows, newRow)
	columns, keepsColumns := renumbered(f.Nonlinear, newColumn)
	losesOneOfAll := f.Rows == nil && slices.Contains(newRow, -1) || f.Nonlinear == nil && slices.Contains(newColumn, -1)
	if !keepsRows || !keepsColumns || losesOneOfAll {
		return false
	}
	f.Rows, f.Nonlinear = rows, columns
	b.problem.RowFunctions = &f
	return true
}

func (b *Builder) failInRow(row Row, err error) {
	b.fail(fmt.Sprintf("row %d (%q): %v", row, b.problem.RowNames[row], err))
}

// failOnPanic is deferred where a user's function of constants may be called.
func (b *Builder) failOnPanic(where string) {
	if cause := recover(); cause != nil {
		b.fail(fmt.Sprintf("%s: panic in a function of constants: %v", where, cause))
	}
}
