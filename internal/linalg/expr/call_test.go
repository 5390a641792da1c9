package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// wave is sin(u₀ + 2u₁ + 3u₂ + …).
type wave struct{}

func (wave) phase(u []float64) (z float64) {
	for k, v := range u {
		z += float64(k+1) * v
	}
	return z
}

func (wave) HasHessian() bool { return true }

func (w wave) Eval(grad, u []float64) float64 {
	for k := range grad {
		grad[k] = float64(k+1) * math.Cos(w.phase(u))
	}
	return math.Sin(w.phase(u))
}

func (w wave) Hessian(h *mat.SymDense, u []float64) {
	for k := range u {
		for l := range k + 1 {
			h.SetSym(k, l, -float64((k+1)*(l+1))*math.Sin(w.phase(u)))
		}
	}
}

// randomWithCalls has calls among other operations, some with one argument twice.
func randomWithCalls(g *Graph, r *rand.Rand) both {
	return randomSum(g, r, 3+r.IntN(5), func(a, b both) both {
		switch r.IntN(6) {
		case 0, 1:
			return apply2(a, b, func(a, b Value) Value { return g.Call(wave{}, a, b.Times(0.1), a).Times(0.2) },
				func(a, b float64) float64 { return 0.2 * math.Sin(4*a+0.2*b) })
		case 2:
			return function(g, Atan, math.Atan, mul(g, a, b))
		case 3:
			return larger(g, a, b)
		}
		return add(g, a, b)
	})
}

func TestDerivativesThroughCalls(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 300 {
		g := NewGraph(1 + r.IntN(5))
		checkDerivatives(t, g, randomWithCalls(g, r), randomPoint(r, int(g.vars)))
	}
}

func TestIncludeSubstitutes(t *testing.T) {
	const n = 4
	r := rand.New(rand.NewPCG(7, 8))
	for range 300 {
		g, x := NewGraph(n), randomPoint(r, n)
		f := mustCompile(t, g, randomWithCalls(g, r).Value).F
		if f == nil {
			continue
		}
		shorter := NewGraph(n - 1)
		v, err := shorter.Include(f, func(j int) (Value, bool) {
			if j == 0 {
				return Const(x[0]), true
			}
			return Var(j - 1), true
		})
		if got := mustCompile(t, shorter, v).at(x[1:]); err != nil || !near(got, f.at(x), 1e-12) {
			t.Fatalf("value %v, want %v; error %v", got, f.at(x), err)
		}
	}
}
