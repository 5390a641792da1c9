package modelfile

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/attach"
	"github.com/rgsolve/rgsolve/internal/format/formula"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// AddConstraint adds a last row to p, given as a comparison of formulas, such as
//
//	risk: sum(i=1..n, x[i]^2) <= 0.04
//
// The comparison is <=, >= or =, or has the form low <= formula <= high, and the name is optional.
// The formulas are those of [SetObjective]. The row's activity is the side that is not
// a number, or else the left side less the right. In a linear row, a constant moves to the bounds.
//
// It replaces A, RowLower, RowUpper, RowNames and RowExpressions. After an error, which is a
// [*FormulaError] unless p is at fault or ctx has ended, p is unchanged.
func AddConstraint(ctx context.Context, p *rgsolve.Problem, constraint string) error {
	source, model, err := formulaModel(p, constraint)
	if err != nil {
		return err
	}
	m, n := p.Dims()
	a, err := checkRows(p)
	if err != nil {
		return err
	}
	c, err := formula.ReadConstraint(source, model)
	if err != nil {
		return err
	}
	names := text.RowNames(p.RowNames, m)
	if c.Name != "" && slices.Contains(names, c.Name) {
		return wholeFormulaError(fmt.Errorf("a row is named %s already", text.Quote(c.Name)))
	}
	var entries sparse.Triplets
	entries.AddMatrix(a, 1)
	shift, err := addRow(ctx, p, &c, &entries)
	if err != nil {
		return cmp.Or(ctx.Err(), wholeFormulaError(err))
	}
	p.A = entries.Matrix(m+1, n).CSC()
	p.RowLower = withBound(p.RowLower, m, math.Inf(-1), text.Bound(c.Lower)-shift)
	p.RowUpper = withBound(p.RowUpper, m, math.Inf(1), text.Bound(c.Upper)-shift)
	p.RowNames = append(slices.Clip(names), cmp.Or(c.Name, unusedRowName(names)))
	return nil
}

// checkRows returns p's matrix, if a row can be added to it.
func checkRows(p *rgsolve.Problem) (*sparse.Matrix, error) {
	m, n := p.Dims()
	fault := func(field, reason string) (*sparse.Matrix, error) {
		return nil, &rgsolve.InputError{Field: field, Index: -1, Reason: reason}
	}
	a, err := sparse.Read(p.A, m, n)
	switch v := (*expr.Vector)(p.RowExpressions); {
	case err != nil:
		return fault("A", err.Error())
	case p.RowLower != nil && len(p.RowLower) != m:
		return fault("RowLower", "must have an entry for each row")
	case p.RowUpper != nil && len(p.RowUpper) != m:
		return fault("RowUpper", "must have an entry for each row")
	case p.RowFunctions != nil:
		return fault("RowFunctions", "cannot be combined with a formula")
	case v != nil && !v.Fits(m, n):
		return fault("RowExpressions", "was not compiled for this problem's rows and variables")
	}
	return a, nil
}

// addRow adds the linear terms of c to entries and any others to p. It returns the constant of a linear row.
func addRow(ctx context.Context, p *rgsolve.Problem, c *formula.Constraint, entries *sparse.Triplets) (shift float64, err error) {
	m, _ := p.Dims()
	rows := c.Graph.NewRows()
	if shift, err = rows.Add(m, c.Body, entries); err != nil || rows.AreLinear() {
		return shift, err
	}
	if v := (*expr.Vector)(p.RowExpressions); v != nil {
		for r, body := range c.Graph.IncludeRows(v, func(j int32) expr.Value { return expr.Var(int(j)) }) {
			if _, err := rows.Add(int(v.Rows()[r]), body, entries); err != nil {
				return 0, err
			}
		}
	}
	return 0, attach.Rows(ctx, p, rows)
}

// withBound returns a copy of m bounds, which may be nil, with one more.
func withBound(bounds []float64, m int, absent, last float64) []float64 {
	if bounds == nil {
		bounds = slices.Repeat([]float64{absent}, m)
	}
	return append(slices.Clip(bounds), last)
}

func unusedRowName(names []string) string {
	name := fmt.Sprint("r", len(names)+1)
	for slices.Contains(names, name) {
		name += "_"
	}
	return name
}
