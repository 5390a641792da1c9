package rgsolve

import (
	"fmt"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// nonlinear returns p's function F for the model q, or nil if it has none.
func (p *Problem) nonlinear(q *model.Model, method Method) (*model.Nonlinear, error) {
	_, n := q.Size()
	hasValue := p.Func != nil || p.FuncGrad != nil
	hasDerivative := p.Grad != nil || p.HessVec != nil || p.Hessian != nil
	switch {
	case p.Expression != nil && (hasValue || hasDerivative):
		return nil, badField("Expression", "cannot be combined with callbacks")
	case p.Expression != nil:
		f := (*expr.Function)(p.Expression)
		if columns := f.Columns(); len(columns) == 0 || int(columns[len(columns)-1]) >= n {
			return nil, badField("Expression", "was not compiled for this problem's variables")
		}
		compiled := engine.Compile(q, f, p.sense(), engine.Method(method))
		compiled.DefinedOnBox = p.DefinedOnBox
		return compiled, nil
	case p.FuncGrad != nil && (p.Func != nil || p.Grad != nil):
		return nil, badField("FuncGrad", "cannot be combined with Func or Grad")
	case !hasValue && hasDerivative:
		return nil, badField("Func", "is nil although its derivatives are given")
	case !hasValue:
		return nil, nil
	case n == 0:
		return nil, badField("Func", "has no variables; give A, Cost, a bound or Start")
	}
	columns, err := readDistinct("Nonlinear", "variable", p.Nonlinear, n)
	if err != nil {
		return nil, err
	}
	oracle, err := p.oracle(len(columns))
	if err != nil {
		return nil, err
	}
	return q.NewNonlinear(columns, p.sense(), oracle), nil
}

// readDistinct reads a list of rows or variables below n, in which nil means all.
func readDistinct(field, kind string, given []int, n int) ([]int32, error) {
	if given == nil {
		columns := make([]int32, n)
		for j := range columns {
			columns[j] = int32(j)
		}
		return columns, nil
	}
	listed := make([]bool, n)
	columns, err := readIndices(field, given, n)
	for k, j := range columns {
		if listed[j] {
			return nil, &InputError{field, k, fmt.Sprintf("lists %s %d again", kind, j)}
		}
		listed[j] = true
	}
	return columns, err
}

func readIndices(field string, given []int, limit int) ([]int32, error) {
	indices := make([]int32, len(given))
	for k, j := range given {
		if j < 0 || j >= limit {
			return nil, &InputError{field, k, fmt.Sprintf("is %d, outside [0, %d)", j, limit)}
		}
		indices[k] = int32(j)
	}
	return indices, nil
}

func (p *Problem) oracle(arguments int) (o *model.Oracle, err error) {
	o = &model.Oracle{Eval: p.FuncGrad, HasGradient: p.FuncGrad != nil || p.Grad != nil, HessVec: p.HessVec, DefinedOnBox: p.DefinedOnBox}
	if value, gradient := p.Func, p.Grad; value != nil {
		o.Gradient = gradient
		spare := make([]float64, arguments) // in case Grad scribbles on its argument
		o.Eval = func(grad, x []float64) (float64, error) {
			if grad != nil {
				copy(spare, x)
				gradient(grad, spare)
			}
			return value(x), nil
		}
	}
	h := p.Hessian
	if h == nil {
		return o, nil
	}
	o.Hessian, o.PatternDeclared = h.Values, h.Values == nil
	if o.HessianRows, err = readIndices("Hessian.Rows", h.Rows, arguments); err != nil {
		return nil, err
	}
	if o.HessianCols, err = readIndices("Hessian.Cols", h.Cols, arguments); err != nil {
		return nil, err
	}
	return o, checkLength("Hessian.Cols", len(h.Cols), len(h.Rows))
}
