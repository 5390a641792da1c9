package expr

import (
	"context"
	"errors"
	"math"
	"slices"
	"testing"
)

func TestEdgesOfDomains(t *testing.T) {
	x, y, nan, inf := Var(0), Var(1), math.NaN(), math.Inf(1)
	for _, c := range []struct {
		name               string
		build              func(g *Graph) Value
		at                 float64 // every variable
		value, slope, bend float64 // with respect to x; bend is skipped unless slope is finite
	}{
		{"0·log 0", func(g *Graph) Value { return g.Mul(x, g.Apply(Log, x)) }, 0, nan, -inf, 0},
		{"exp hides no log 0", func(g *Graph) Value { return g.Apply(Exp, g.Apply(Log, x)) }, 0, nan, nan, 0},
		{"sqrt 0", func(g *Graph) Value { return g.Apply(Sqrt, x) }, 0, 0, inf, 0},
		{"no false stationary point", func(g *Graph) Value { return g.Max(g.Mul(g.Apply(Sqrt, x), g.Apply(Sqrt, y)), Const(-1)) }, 0, 0, nan, 0},
		{"0^2.5", func(g *Graph) Value { return g.Pow(x, Const(2.5)) }, 0, 0, 0, 0},
		{"0^3", func(g *Graph) Value { return g.Pow(x, Const(3)) }, 0, 0, 0, 0},
		{"0^y", func(g *Graph) Value { return g.Pow(x, y.Plus(2)) }, 0, 0, 0, 2},
		{"abs²", func(g *Graph) Value { return g.Pow(g.Apply(Abs, x), Const(2)) }, 0, 0, 0, 2},
		{"undefined argument of max", func(g *Graph) Value { return g.Max(Const(1), g.Apply(Log, x)).Plus(1) }, 0, nan, inf, 0},
		{"undefined condition", func(g *Graph) Value { return g.If(g.Less(g.Apply(Sqrt, x), y), x, y) }, -1, nan, 0, 0},
		{"branch not taken", func(g *Graph) Value {
			return g.Apply(Exp, g.If(g.Less(Const(0), x), g.Mul(g.Apply(Log, x), g.Div(y, x)), x))
		}, 0, 1, 1, 1},
		{"steep argument not chosen", func(g *Graph) Value { return g.Max(g.Apply(Sqrt, x), x.Plus(1)) }, 0, 1, 1, 0},
		{"steep argument of floor", func(g *Graph) Value { return g.Apply(Floor, g.Apply(Sqrt, x)) }, 0, 0, 0, 0},
		{"exact division under floor", func(g *Graph) Value { return g.Apply(Floor, g.Div(x, Const(49))) }, 49, 1, 0, 0},
		{"exact division under a root", func(g *Graph) Value { return g.Apply(Sqrt, g.Div(x, Const(49)).Plus(-1)) }, 49, 0, inf, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			g := NewGraph(2)
			f := mustCompile(t, g, c.build(g)).F
			e, u := f.NewEvaluator(), f.Gather([]float64{c.at, c.at})
			grad, product, unit := slices.Clone(u), slices.Clone(u), []float64{1, 0}[:len(u)]
			same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
			if value := e.Eval(grad, u); !same(value, c.value) || !math.IsNaN(value) && !same(grad[0], c.slope) {
				t.Fatalf("value %v and slope %v, want %v and %v", value, grad[0], c.value, c.slope)
			}
			if math.IsNaN(defined(c.value + c.slope)) {
				return
			}
			e.HessVec(product, u, unit)
			if bend := denseHessian(t, e, u)[0][0]; bend != c.bend || product[0] != c.bend {
				t.Errorf("curvature %v, by product %v, want %v", bend, product[0], c.bend)
			}
		})
	}
}

func TestCompileSplitsOffTheLinearPart(t *testing.T) {
	g := NewGraph(4)
	inner := g.Sum(Var(0).Times(2), g.Apply(Exp, g.Sub(Var(3), Var(1))), Const(5))
	o := mustCompile(t, g, g.Sum(inner.Times(3), Var(2), inner))
	if o.Constant != 20 || !slices.Equal(o.Cost, []float64{8, 0, 1, 0}) {
		t.Errorf("constant %v and cost %v", o.Constant, o.Cost)
	}
	if !slices.Equal(o.F.Columns(), []int32{1, 3}) || len(o.F.tape.nodes) != 1 || o.F.HasKinks() {
		t.Errorf("columns %v, %d nodes, kinks %v", o.F.Columns(), len(o.F.tape.nodes), o.F.HasKinks())
	}
}

func TestSumIsCompensated(t *testing.T) {
	g := NewGraph(3)
	v := g.Sum(g.Apply(Abs, Var(0)), g.Apply(Abs, Var(1)), g.Apply(Abs, Var(2)).Times(-1))
	if got := mustCompile(t, g, v).at([]float64{1e17, 1, 1e17}); got != 1 {
		t.Errorf("got %v", got)
	}
}

func TestDeepAndDoublingGraphs(t *testing.T) {
	g, deep, doubled := NewGraph(2), Var(0), Var(1)
	for range 200_000 {
		deep = g.Apply(Abs, deep)
	}
	for range 200 { // a tree of 2²⁰⁰ leaves
		doubled = g.Add(doubled.Times(0.5), doubled.Times(0.5))
	}
	v := g.Add(deep, g.Apply(Exp, doubled))
	if got := mustCompile(t, g, v).at([]float64{-2, 0}); got != 3 {
		t.Errorf("got %v", got)
	}
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if _, err := g.Compile(ctx, v); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancel: %v", err)
	}
}

func rosenbrock(n int) (*Graph, Value) {
	g := NewGraph(n)
	var terms []Value
	for j := 1; j < n; j++ {
		valley := g.Sub(Var(j), g.Pow(Var(j-1), Const(2)))
		terms = append(terms, g.Pow(valley, Const(2)).Times(100), g.Pow(g.Sub(Const(1), Var(j)), Const(2)))
	}
	return g, g.Sum(terms...)
}

func BenchmarkRosenbrock(b *testing.B) {
	const n = 10_000
	g, v := rosenbrock(n)
	e := mustCompile(b, g, v).F.NewEvaluator()
	rows, _, _ := e.HessianPattern()
	u, out, values := make([]float64, n), make([]float64, n), make([]float64, len(rows))
	for _, c := range []struct {
		name string
		run  func()
	}{
		{"compile", func() { g, v := rosenbrock(n); mustCompile(b, g, v) }},
		{"value", func() { u[0]++; e.Eval(nil, u) }},
		{"gradient", func() { u[0]++; e.Eval(out, u) }},
		{"product", func() { e.HessVec(out, u, u) }},
		{"Hessian", func() { u[0]++; e.Hessian(values, u) }},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.run()
			}
		})
	}
}
