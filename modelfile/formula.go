package modelfile

import (
	"cmp"
	"context"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/attach"
	"github.com/rgsolve/rgsolve/internal/format/formula"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// FormulaError reports a fault in a formula. It has the fields Line and Column
// (from 1, counting characters) and Cause, and prints as "line:column: cause".
type FormulaError = formula.Error

// SetObjective replaces the objective of p by a formula, such as
//
//	cost + sum(i=2..n, 100*(x[i]-x[i-1]^2)^2 + (1-x[i])^2)
//
// A formula names columns as x[i], from 1, or by their names, in quotes if need
// be. n is their number, and cost is p's Constant + Costᵀx as it stood before.
// The manual's page on formulas has the whole language. The text may be a file's
// contents, in any encoding that [Read] takes.
//
// It sets Constant, Cost, Q and Expression, removes the callbacks and keeps the
// sense. After an error, which is a [*FormulaError] unless p is at fault or ctx
// has ended, p is unchanged.
func SetObjective(ctx context.Context, p *rgsolve.Problem, objective string) error {
	source, model, err := formulaModel(p, objective)
	if err != nil {
		return err
	}
	graph, v, err := formula.Read(source, model)
	if err != nil {
		return err
	}
	if err := attach.Objective(ctx, p, graph, v); err != nil {
		return cmp.Or(ctx.Err(), wholeFormulaError(err))
	}
	return nil
}

// formulaModel returns the decoded text of a formula, and what it may refer to in p.
func formulaModel(p *rgsolve.Problem, given string) (source string, model formula.Model, err error) {
	if p == nil {
		return "", model, &rgsolve.InputError{Field: "Problem", Index: -1, Reason: "is nil"}
	}
	_, n := p.Dims()
	if len(p.Cost) != 0 && len(p.Cost) != n {
		return "", model, &rgsolve.InputError{Field: "Cost", Index: -1, Reason: "must have an entry for each variable"}
	}
	decoded, err := text.Decode([]byte(given))
	if err != nil {
		return "", model, wholeFormulaError(err)
	}
	return string(decoded), formula.Model{Columns: n, Names: p.ColumnNames, Cost: p.Cost, Constant: p.Constant}, nil
}

func wholeFormulaError(cause error) error {
	return &FormulaError{Line: 1, Column: 1, Cause: cause.Error()}
}
