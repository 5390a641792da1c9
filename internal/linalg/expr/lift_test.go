package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomForm(g *Graph, r *rand.Rand) Value {
	terms := make([]Value, g.vars)
	for j := range terms {
		terms[j] = Var(j).Times(r.NormFloat64() / 10)
	}
	return g.Sum(terms...).Plus(r.NormFloat64())
}

// runningSums returns Σ cos(x₀ + … + xⱼ), in which no node has many arguments.
func runningSums(n int) (*Graph, Value) {
	g, terms := NewGraph(n), make([]Value, n)
	var sum Value
	for j := range terms {
		sum = g.Add(sum, Var(j))
		terms[j] = g.Apply(Cos, sum)
	}
	return g, g.Sum(terms...)
}

func TestLiftingKeepsTheValueAndThinsTheHessian(t *testing.T) {
	const n = 1000
	r := rand.New(rand.NewPCG(1, 2))
	for name, build := range map[string]func(int) (*Graph, Value){
		"shared":  mixing,
		"running": runningSums,
		"ratio": func(n int) (*Graph, Value) {
			g := NewGraph(n)
			return g, g.Div(randomForm(g, r), g.Div(randomForm(g, r), Const(3)).Plus(9))
		},
		"partly linear": func(n int) (*Graph, Value) {
			g := NewGraph(n)
			return g, g.Apply(Sin, g.Add(randomForm(g, r), g.Mul(Var(0), Var(1))))
		},
	} {
		g, v := build(n)
		f := mustCompile(t, g, v).F
		if !f.HasLongSums() {
			t.Fatalf("%s: no long sums", name)
		}
		x := randomPoint(r, n)
		for j := range x {
			x[j] = math.Abs(x[j])
		}
		l := f.Lift(n)
		if got := l.at(slices.Concat(x, l.Extra(x))); !near(got, f.at(x), 1e-11) {
			t.Errorf("%s: value %v, want %v", name, got, f.at(x))
		}
		if rows, _, ok := l.F.NewEvaluator().HessianPattern(); !ok || len(rows) > shortestLifted*n {
			t.Errorf("%s: %d entries in the Hessian", name, len(rows))
		}
	}
}

func TestLiftingBoundsTheDomain(t *testing.T) {
	const n = shortestLifted
	g, terms := NewGraph(n), make([]Value, n)
	for j := range terms {
		terms[j] = Var(j)
	}
	sum := g.Sum(terms...)
	both := g.Add(g.Apply(Log, sum.Times(-2).Plus(10)), g.Apply(Sqrt, sum.Plus(1)))
	if l := mustCompile(t, g, both).F.Lift(n); l.Lower[0]+l.RHS[0] != -1 || l.Upper[0]+l.RHS[0] != 5 {
		t.Errorf("bounds %v and %v beside %v, want -1 and 5 on the sum", l.Lower, l.Upper, l.RHS)
	}
	guarded := g.If(g.Greater(sum, Const(0)), both, Const(0))
	if l := mustCompile(t, g, guarded).F.Lift(n); !math.IsInf(l.Lower[0], -1) {
		t.Errorf("a guarded root has the bound %v", l.Lower)
	}
}
