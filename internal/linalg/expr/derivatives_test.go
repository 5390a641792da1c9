package expr

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// denseHessian returns the rows of the Hessian at u.
func denseHessian(t *testing.T, e *Evaluator, u []float64) [][]float64 {
	t.Helper()
	rows, cols, ok := e.HessianPattern()
	if !ok {
		t.Fatal("no Hessian")
	}
	values := make([]float64, len(rows))
	e.Hessian(values, u)
	h := make([][]float64, len(u))
	for k := range h {
		h[k] = make([]float64, len(u))
	}
	for p, v := range values {
		if h[rows[p]][cols[p]] += v; rows[p] != cols[p] {
			h[cols[p]][rows[p]] += v
		}
	}
	return h
}

// checkDerivatives compares the value with plain Go, the gradient with
// differences of values, and both kinds of Hessian with differences of gradients.
func checkDerivatives(t *testing.T, g *Graph, v both, x []float64) {
	t.Helper()
	o := mustCompile(t, g, v.Value)
	if got, want := o.at(x), v.at(x); !near(got, want, 1e-11) {
		t.Fatalf("value %v, want %v", got, want)
	}
	if o.F == nil {
		return
	}
	const step = 1e-6
	e, u := o.F.NewEvaluator(), o.F.Gather(x)
	n := len(u)
	grad, above, below, product := make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	e.Eval(grad, u)
	hessian := denseHessian(t, e, u)
	for k := range u {
		moved, unit := slices.Clone(u), make([]float64, n)
		moved[k], unit[k] = u[k]+step, 1
		rise := e.Eval(above, moved)
		moved[k] = u[k] - step
		rise -= e.Eval(below, moved)
		if want := rise / (2 * step); !near(grad[k], want, 1e-6) {
			t.Fatalf("gradient[%d] = %v, want %v", k, grad[k], want)
		}
		e.HessVec(product, u, unit)
		for l := range u {
			want := (above[l] - below[l]) / (2 * step)
			if !near(hessian[k][l], want, 1e-6) || !near(product[l], hessian[k][l], 1e-11) {
				t.Fatalf("Hessian[%d][%d] = %v, by product %v, want %v", k, l, hessian[k][l], product[l], want)
			}
		}
	}
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func TestEveryOperation(t *testing.T) {
	x := []float64{0.3, 0.8, 0.55}
	type operation func(g *Graph, a, b both) both // at x, a is 0.66 and b is 1.44
	cases := map[string]operation{
		"acosh":   func(g *Graph, _, b both) both { return function(g, Acosh, math.Acosh, b) },
		"mul":     mul,
		"div":     div,
		"max":     larger,
		"min":     smaller,
		"a·a":     func(g *Graph, a, _ both) both { return mul(g, a, a) },
		"c/a":     func(g *Graph, a, _ both) both { return div(g, constant(3), a) },
		"a/c":     func(g *Graph, _, b both) both { return function(g, Sqrt, math.Sqrt, div(g, b, constant(3))) },
		"a^b":     func(g *Graph, a, b both) both { return apply2(a, b, g.Pow, math.Pow) },
		"b^b":     func(g *Graph, _, b both) both { return apply2(b, b, g.Pow, math.Pow) },
		"x^x":     func(g *Graph, _, _ both) both { return apply2(variable(0), variable(0), g.Pow, math.Pow) },
		"c^a":     func(g *Graph, a, _ both) both { return apply2(constant(3), a, g.Pow, math.Pow) },
		"atan2":   func(g *Graph, a, b both) both { return apply2(a, b, g.Atan2, math.Atan2) },
		"mod":     func(g *Graph, a, b both) both { return apply2(b, a, g.Mod, math.Mod) },
		"a·log a": func(g *Graph, a, _ both) both { return mul(g, a, function(g, Log, math.Log, a)) },
		"2x·log 3x": func(g *Graph, _, _ both) both {
			return mul(g, function(g, Log, math.Log, mul(g, constant(3), variable(0))), mul(g, constant(2), variable(0)))
		},
		"if": func(g *Graph, a, b both) both {
			return apply2(a, b, func(a, b Value) Value { return g.If(g.Less(a, b), g.Mul(a, b), a) },
				func(a, b float64) float64 { return a * b })
		},
		"logic": func(g *Graph, a, b both) both {
			return apply2(a, b, func(a, b Value) Value {
				return g.Sum(g.And(a, g.Greater(a, b)), g.Or(g.Equal(a, b), b).Times(2), g.GreaterEqual(b, a).Times(4), g.NotEqual(a, a).Times(8))
			}, func(a, b float64) float64 { return truth(a > b) + 2 + 4*truth(b >= a) })
		},
	}
	for op, f := range map[Op]func(float64) float64{
		Sqrt: math.Sqrt, Exp: math.Exp, Log: math.Log, Log10: math.Log10, Abs: math.Abs,
		Sin: math.Sin, Cos: math.Cos, Tan: math.Tan, Asin: math.Asin, Acos: math.Acos, Atan: math.Atan,
		Sinh: math.Sinh, Cosh: math.Cosh, Tanh: math.Tanh, Asinh: math.Asinh, Atanh: math.Atanh,
		Floor: math.Floor, Ceil: math.Ceil, Round: math.Round, Trunc: math.Trunc,
	} {
		cases[fmt.Sprint("op ", op)] = func(g *Graph, a, _ both) both { return function(g, op, f, a) }
	}
	for _, p := range []float64{-3, -2, -1, -0.7, 0, 0.5, 1, 1.5, 2, 3, 4, 7, 40} {
		cases[fmt.Sprint("power ", p)] = func(g *Graph, a, _ both) both { return apply2(a, constant(p), g.Pow, math.Pow) }
	}
	for name, operation := range cases {
		t.Run(name, func(t *testing.T) {
			g := NewGraph(len(x))
			a := add(g, add(g, mul(g, constant(2), variable(0)), mul(g, constant(-0.3), variable(1))), constant(0.3))
			b := add(g, mul(g, variable(1), variable(2)), constant(1))
			v := operation(g, a, b)
			checkDerivatives(t, g, v, x)
			checkDerivatives(t, g, mul(g, v, add(g, v, variable(2))), x) // with curvature above it
		})
	}
}

func TestRandomGraphs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		g := NewGraph(1 + r.IntN(5))
		v := randomSum(g, r, 3+r.IntN(10), func(a, b both) both {
			switch r.IntN(9) {
			case 0, 1:
				return function(g, Atan, math.Atan, mul(g, a, b))
			case 2:
				return function(g, Sin, math.Sin, a)
			case 3:
				return div(g, a, add(g, mul(g, b, b), constant(1)))
			case 4:
				return larger(g, a, b)
			case 5:
				return function(g, Abs, math.Abs, add(g, a, constant(0.1)))
			}
			return add(g, a, b)
		})
		checkDerivatives(t, g, v, randomPoint(r, int(g.vars)))
	}
}

// mixing returns Σ xⱼ·log(xⱼ/Σx), whose terms share one long sum.
func mixing(n int) (*Graph, Value) {
	g, terms := NewGraph(n), make([]Value, n)
	for j := range terms {
		terms[j] = Var(j)
	}
	total := g.Sum(terms...)
	for j, x := range terms {
		terms[j] = g.Mul(x, g.Apply(Log, g.Div(x, total)))
	}
	return g, g.Sum(terms...)
}

func TestSharedSumIsMultipliedOutOnce(t *testing.T) {
	const n = 200
	g, v := mixing(n)
	e := mustCompile(t, g, v).F.NewEvaluator()
	h := denseHessian(t, e, slices.Repeat([]float64{0.5}, n))
	if want := -1 / (0.5 * n); !near(h[3][7], want, 1e-12) || !near(h[3][3], 2+want, 1e-12) {
		t.Errorf("entries %v and %v, want %v and %v", h[3][7], h[3][3], want, 2+want)
	}
	if updates := len(e.plan.target); updates > 2*n*n {
		t.Errorf("%d updates for a matrix of order %d", updates, n)
	}
}

func TestDenseHessianIsDeclined(t *testing.T) {
	const n = 5000
	g, terms := NewGraph(n), make([]Value, n)
	for j := range terms {
		terms[j] = Var(j)
	}
	o := mustCompile(t, g, g.Pow(g.Sum(terms...), Const(2)))
	if o.PreferQ(nil, nil); o.Q != nil {
		t.Fatal("expanded")
	}
	e, ones, product := o.F.NewEvaluator(), slices.Repeat([]float64{1}, n), make([]float64, n)
	if _, _, ok := e.HessianPattern(); ok {
		t.Error("a pattern was offered")
	}
	if e.HessVec(product, ones, ones); product[9] != 2*n {
		t.Errorf("product %v, want %v", product[9], 2*n)
	}
}

func TestNoAllocation(t *testing.T) {
	g, v := mixing(10)
	e := mustCompile(t, g, g.Max(v, Var(0))).F.NewEvaluator()
	rows, _, _ := e.HessianPattern()
	u, out, values := slices.Repeat([]float64{1}, 10), make([]float64, 10), make([]float64, len(rows))
	allocations := testing.AllocsPerRun(5, func() {
		u[0]++
		e.Eval(out, u)
		e.HessVec(out, u, u)
		e.Hessian(values, u)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}
