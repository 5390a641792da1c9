// Package attach makes an expression the objective of a problem.
package attach

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	matrices "github.com/james-bowman/sparse"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/expr"
	"github.com/rgsolve/rgsolve/internal/sparse"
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
		p.Q = CSC(o.Q)
	}
	p.Func, p.Grad, p.FuncGrad, p.HessVec, p.Hessian = nil, nil, nil, nil, nil
	p.Nonlinear, p.Nonsmooth = nil, false
	return nil
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// CSC returns a in the form that users get. The two share their values.
func CSC(a *sparse.Matrix) *matrices.CSC {
	return matrices.NewCSC(a.Rows, a.Cols(), widen(a.Start), widen(a.Index), a.Value)
}

func widen(narrow []int32) []int {
	wide := make([]int, len(narrow))
	for k, v := range narrow {
		wide[k] = int(v)
	}
	return wide
}
