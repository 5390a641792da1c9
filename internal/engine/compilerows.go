package engine

import (
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// CompileRows returns v as the nonlinear rows of a model. Each result has a workspace of its own,
// and all share their patterns. If v calls the user's code, it counts as a callback.
func CompileRows(v *expr.Vector) *model.NonlinearRows {
	evaluator := v.NewEvaluator()
	g := &model.NonlinearRows{Rows: v.Rows(), Columns: v.Columns(), OffRows: !v.HasCalls(), Smooth: v.IsSmooth()}
	g.JacobianRows, g.JacobianCols = v.JacobianPattern()
	g.Eval = func(values, jacobian, u []float64) error {
		evaluator.Eval(values, jacobian, u)
		return nil
	}
	if !v.HasHessian() {
		return g
	}
	g.HessVec = evaluator.HessVec
	if rows, cols, ok := v.HessianPattern(); ok {
		g.Hessian, g.HessianRows, g.HessianCols = evaluator.Hessian, rows, cols
	}
	return g
}

// noRows returns a G without rows, by which the methods for nonlinear rows take a model with linear ones.
func noRows() *model.NonlinearRows {
	return &model.NonlinearRows{
		Eval:    func(_, _, _ []float64) error { return nil },
		Hessian: func(_, _, _ []float64) {},
		OffRows: true, Smooth: true,
	}
}
