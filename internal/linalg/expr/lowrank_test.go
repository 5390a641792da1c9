package expr

import (
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

func sumOver(g *Graph, term func(x Value) Value) Value {
	terms := make([]Value, g.vars)
	for j := range terms {
		terms[j] = term(Var(j))
	}
	return g.Sum(terms...)
}

func TestSplitHessianAddsUp(t *testing.T) {
	const n = 2 * shortestCut
	r := rand.New(rand.NewPCG(1, 2))
	exps := func(g *Graph) Value { return sumOver(g, func(x Value) Value { return g.Apply(Exp, x) }) }
	squares := func(g *Graph) Value { return sumOver(g, func(x Value) Value { return g.Mul(x, x) }) }
	for name, c := range map[string]struct {
		build func(g *Graph) Value
		rank  int
	}{
		"log-sum-exp": {func(g *Graph) Value { return g.Apply(Log, exps(g)) }, 1},
		"two norms":   {func(g *Graph) Value { return g.Add(g.Apply(Sqrt, squares(g)), g.Apply(Log, exps(g))) }, 2},
		"ratio":       {func(g *Graph) Value { return g.Div(exps(g), squares(g)) }, 2},
		"arrow":       {func(g *Graph) Value { return g.Mul(Var(0), exps(g)) }, 0},
		"softmax": {func(g *Graph) Value {
			total := exps(g)
			return sumOver(g, func(x Value) Value { return g.Apply(Sin, g.Div(g.Apply(Exp, x), total).Times(n)) })
		}, 2},
		"nested": {func(g *Graph) Value {
			size := g.Apply(Sqrt, squares(g))
			return g.Apply(Log, sumOver(g, func(x Value) Value { return g.Apply(Exp, g.Div(x, size)) }))
		}, 3},
	} {
		g := NewGraph(n)
		e := mustCompile(t, g, c.build(g)).F.NewEvaluator()
		rows, cols, rank, ok := e.SplitHessian(4)
		if !ok || rank != c.rank || len(rows) > 2*n {
			t.Fatalf("%s: rank %d and %d entries, want rank %d", name, rank, len(rows), c.rank)
		}
		u, v, got, want := randomPoint(r, n), randomPoint(r, n), make([]float64, n), make([]float64, n)
		values, weights, vectors := make([]float64, len(rows)), make([]float64, rank), make([][]float64, rank)
		for k := range vectors {
			vectors[k] = make([]float64, n)
		}
		e.Hessian(values, u)
		e.LowRank(weights, vectors, u)
		for p, h := range values {
			if got[rows[p]] += h * v[cols[p]]; rows[p] != cols[p] {
				got[cols[p]] += h * v[rows[p]]
			}
		}
		for k, vector := range vectors {
			dense.Axpy(weights[k]*dense.Dot(vector, v), vector, got)
		}
		e.HessVec(want, u, v)
		if dense.Axpy(-1, want, got); !(dense.NormInf(got) <= 1e-11*dense.NormInf(want)) {
			t.Errorf("%s: the product is off by %v in %v", name, dense.NormInf(got), dense.NormInf(want))
		}
	}
}
