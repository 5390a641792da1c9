package expr

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// chain returns Σ 100·(xⱼ − xⱼ₋₁²)² + (1 − xⱼ)² over every other variable.
func chain(n int) (*Graph, Value) {
	g, terms := NewGraph(2*n), []Value{}
	for j := 2; j < 2*n; j += 2 {
		valley := g.Sub(Var(j), g.Pow(Var(j-2), Const(2)))
		terms = append(terms, g.Pow(valley, Const(2)).Times(100), g.Pow(Var(j).Plus(-1), Const(2)))
	}
	return g, g.Sum(terms...)
}

func TestSharedEvalAgreesAndDoesNotAllocate(t *testing.T) {
	const n = 50
	g, v := chain(n)
	f := mustCompile(t, g, v).F
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			r, e := rand.New(rand.NewPCG(seed, 1)), f.NewEvaluator()
			own := make([]float64, n)
			for range 200 {
				x, grad := randomPoint(r, 2*n), randomPoint(r, 2*n)
				want := e.Eval(own, f.Gather(x))
				if f.Eval(nil, x) != want || f.Eval(grad, x) != want || !slices.Equal(f.Gather(grad), own) || grad[1] != 0 {
					t.Error("the value or the gradient differs")
				}
			}
		})
	}
	group.Wait()
	x, grad := make([]float64, 2*n), make([]float64, 2*n)
	if allocations := testing.AllocsPerRun(5, func() { x[0]++; f.Eval(grad, x) }); allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkEval(b *testing.B) {
	for name, build := range map[string]func(int) (*Graph, Value){"chain": chain, "mixing": mixing} {
		b.Run(name, func(b *testing.B) {
			g, v := build(1000)
			f := mustCompile(b, g, v).F
			x, grad := slices.Repeat([]float64{0.5}, int(g.vars)), make([]float64, g.vars)
			for b.Loop() {
				x[0] += 1e-9
				f.Eval(grad, x)
			}
		})
	}
}
