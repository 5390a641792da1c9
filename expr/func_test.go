package expr_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

func cosh(z float64) (value, slope, curvature float64) {
	return math.Cosh(z), math.Sinh(z), math.Cosh(z)
}

// bowl is Σ exp((k+1)·uₖ), and shows each point to see.
func bowl(see func(u []float64)) expr.Func {
	term := func(u []float64, k int) (rate, value float64) { return float64(k + 1), math.Exp(float64(k+1) * u[k]) }
	return expr.Func{
		Func: func(u []float64) (f float64) {
			see(u)
			for k := range u {
				_, value := term(u, k)
				f += value
			}
			return f
		},
		Grad: func(grad, u []float64) {
			see(u)
			for k := range u {
				rate, value := term(u, k)
				grad[k] = rate * value
			}
		},
		Hess: func(hess *mat.SymDense, u []float64) {
			see(u)
			for k := range u {
				rate, value := term(u, k)
				hess.SetSym(k, k, rate*rate*value)
			}
		},
	}
}

// simplices returns a model of many triples that each add up to 1, and a start that does not.
func simplices(t *testing.T, f expr.Func, withKinks bool) *rgsolve.Problem {
	var b rgsolve.Builder
	for range 20 {
		if withKinks {
			b.AddObjective(expr.Abs(expr.Sub(b.Var("", -1, 1, 0), 0.5)))
		}
		x := variables(&b, 3, 0, inf)
		b.Equal("", 1, ones(x)...)
		b.AddObjective(f.Call(expr.Of(x[0]), expr.Of(x[1]), expr.Of(x[2])))
	}
	p := built(t, &b)
	p.Start = slices.Repeat([]float64{3}, len(p.Cost))
	return p
}

func TestFuncSeesFeasiblePointsOnly(t *testing.T) {
	f := bowl(func(u []float64) {
		if floats.Min(u) < 0 || math.Abs(floats.Sum(u)-1) > 2e-7 {
			t.Fatalf("called at %v", u)
		}
	})
	want := optimum(t, new(rgsolve.Solver), simplices(t, f, false), nil).Objective
	for _, c := range []struct {
		method      rgsolve.Method
		kinks, hess bool
	}{{rgsolve.Auto, true, true}, {rgsolve.Auto, true, false}, {rgsolve.Interior, false, true}, {rgsolve.Interior, false, false}, {rgsolve.LBFGS, false, false}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			f := f
			if !c.hess {
				f.Hess = nil
			}
			p := simplices(t, f, c.kinks)
			if _, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: c.method, IterationLimit: 1}); err != nil {
				t.Fatal(err)
			}
			res := optimum(t, new(rgsolve.Solver), p, &rgsolve.Options{Method: c.method, CheckDerivatives: true})
			if !near(res.Objective, want, 1e-8) {
				t.Errorf("objective %v, want %v", res.Objective, want)
			}
		})
	}
}

func TestPanicEndsTheSolve(t *testing.T) {
	for _, kinks := range []bool{false, true} {
		for _, last := range []int{1, 45, 200} {
			calls := 0
			res, err := rgsolve.Solve(t.Context(), simplices(t, bowl(func([]float64) {
				if calls++; calls >= last {
					panic("out of order")
				}
			}), kinks), nil)
			if err == nil || !strings.Contains(err.Error(), "out of order") || res.Status != rgsolve.EvaluationError || calls != last {
				t.Errorf("error %v after %d calls, want one after %d", err, calls, last)
			}
		}
	}
}

func TestNaNShortensTheStep(t *testing.T) {
	var b rgsolve.Builder
	x := b.Var("x", -inf, inf, -1)
	b.AddObjective(expr.Apply(func(z float64) (value, slope, curvature float64) {
		return -math.Log(9 - z), 1 / (9 - z), 1 / ((9 - z) * (9 - z))
	}, x))
	if res := optimum(t, new(rgsolve.Solver), built(t, &b), nil); !near(res.X[x], 8, 1e-6) {
		t.Errorf("x = %v", res.X[x])
	}
}

func TestWrongDerivativeNamesItsVariable(t *testing.T) {
	f := bowl(func([]float64) {})
	right := f.Grad
	f.Hess, f.Grad = nil, func(grad, u []float64) {
		right(grad, u)
		grad[1] *= 2
	}
	_, err := rgsolve.Solve(t.Context(), simplices(t, f, true), &rgsolve.Options{CheckDerivatives: true})
	if wrong, ok := errors.AsType[*rgsolve.DerivativeError](err); !ok || wrong.Variable != 2 {
		t.Errorf("error %v, want one for variable 2", err)
	}
}
