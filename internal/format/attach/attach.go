// Package attach makes expressions the objective and the rows of a problem.
package attach

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// Objective replaces the whole objective of p, its sense aside, by v. The graph
// must be over p's variables. After an error p is unchanged.
func Objective(ctx context.Context, p *rgsolve.Problem, g *expr.Graph, v expr.Value) error {
	o, err := g.Compile(ctx, v)
	if err != nil {
		return err
	}
	o.PreferQ(p.Lower, p.Upper)
	if j := slices.IndexFunc(o.Cost, notFinite); j >= 0 {
		return fmt.Errorf("the objective's coefficient of variable %d is %v", j+1, o.Cost[j])
	}
	if notFinite(o.Constant) || o.Q != nil && slices.ContainsFunc(o.Q.Value, notFinite) {
		return errors.New("a constant in the objective is undefined or infinite, as after log(0) or a division by 0")
	}
	p.Constant, p.Cost, p.Q, p.Expression = o.Constant, o.Cost, nil, (*rgsolve.Expression)(o.F)
	if o.Q != nil {
		p.Q = o.Q.CSC()
	}
	p.Func, p.Grad, p.FuncGrad, p.HessVec, p.Hessian = nil, nil, nil, nil, nil
	p.Nonlinear, p.Nonsmooth = nil, false
	return nil
}

// Rows makes rows the nonlinear part of p's rows, in place of any that it has. After an error p is unchanged.
func Rows(ctx context.Context, p *rgsolve.Problem, rows *expr.Rows) error {
	v, err := rows.Compile(ctx)
	if err != nil {
		return err
	}
	if v != nil && !v.IsDefined() {
		return errors.New("a constant in a constraint is undefined or infinite, as after log(0) or a division by 0")
	}
	p.RowExpressions = (*rgsolve.RowExpressions)(v)
	return nil
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }
