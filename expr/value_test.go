package expr_test

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

func TestValueOfEntropyAtZero(t *testing.T) {
	const x, y = rgsolve.Var(0), rgsolve.Var(1)
	entropy := expr.Mul(x, expr.Log(x))
	at := []float64{0, 3, math.NaN()}
	if got := expr.Sum([]expr.Expr{entropy, expr.Pow(y, 2), expr.Sub(y.Times(2), 1)}).Value(at); got != 14 {
		t.Errorf("got %v, want 14", got)
	}
	for k, e := range []expr.Expr{
		expr.Log(x), expr.Mul(y, expr.Log(x)), expr.Max(expr.Log(x), y), expr.Min(y, expr.Div(1, x)), expr.Pow(expr.Log(x), x),
		expr.Add(entropy, rgsolve.Var(2)), expr.Add(entropy, rgsolve.Var(3)),
	} {
		if got := e.Value(at); !math.IsNaN(got) {
			t.Errorf("undefined expression %d is %v", k, got)
		}
	}
}
