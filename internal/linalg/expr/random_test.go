package expr

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"
)

// both is an expression as a graph's value and, for reference, as plain Go.
type both struct {
	Value
	at func(x []float64) float64
}

func variable(j int) both { return both{Var(j), func(x []float64) float64 { return x[j] }} }

func constant(c float64) both { return both{Const(c), func([]float64) float64 { return c }} }

func apply1(a both, build func(Value) Value, f func(float64) float64) both {
	return both{build(a.Value), func(x []float64) float64 { return f(a.at(x)) }}
}

func apply2(a, b both, build func(a, b Value) Value, f func(a, b float64) float64) both {
	return both{build(a.Value, b.Value), func(x []float64) float64 { return f(a.at(x), b.at(x)) }}
}

func add(g *Graph, a, b both) both {
	return apply2(a, b, g.Add, func(a, b float64) float64 { return a + b })
}

func mul(g *Graph, a, b both) both {
	return apply2(a, b, g.Mul, func(a, b float64) float64 { return a * b })
}

func div(g *Graph, a, b both) both {
	return apply2(a, b, g.Div, func(a, b float64) float64 { return a / b })
}

func function(g *Graph, op Op, f func(float64) float64, a both) both {
	return apply1(a, func(v Value) Value { return g.Apply(op, v) }, f)
}

func larger(g *Graph, a, b both) both {
	return apply2(a, b, func(a, b Value) Value { return g.Max(a, b) }, math.Max)
}

func smaller(g *Graph, a, b both) both {
	return apply2(a, b, func(a, b Value) Value { return g.Min(a, b) }, math.Min)
}

// randomSum grows a pool of expressions from the variables and adds up the last
// few. Picking from the pool makes them share their parts.
func randomSum(g *Graph, r *rand.Rand, steps int, grow func(a, b both) both) both {
	var pool []both
	for j := range int(g.vars) {
		pool = append(pool, variable(j))
	}
	pick := func() both {
		a := pool[r.IntN(len(pool))]
		switch r.IntN(6) {
		case 0:
			return mul(g, constant(r.NormFloat64()), a)
		case 1:
			return add(g, constant(r.NormFloat64()), a)
		case 2:
			return div(g, a, constant(math.Copysign(1+r.Float64(), r.NormFloat64())))
		}
		return a
	}
	for range steps {
		pool = append(pool, grow(pick(), pick()))
	}
	sum := pick()
	for _, term := range pool[len(pool)-3:] {
		sum = add(g, sum, term)
	}
	return sum
}

func randomPoint(r *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for j := range x {
		x[j] = 2*r.Float64() - 1
	}
	return x
}

func mustCompile(t testing.TB, g *Graph, v Value) *Objective {
	t.Helper()
	o, err := g.Compile(context.Background(), v)
	if err != nil {
		t.Fatal(err)
	}
	return o
}

func (f *Function) at(x []float64) float64 {
	if f == nil {
		return 0
	}
	return f.NewEvaluator().Eval(nil, f.Gather(x))
}

func (o *Objective) at(x []float64) float64 {
	v := o.Constant + o.F.at(x)
	for j, c := range o.Cost {
		if v += c * x[j]; o.Q != nil {
			v += 0.5 * x[j] * o.Q.ColumnDot(j, x)
		}
	}
	return v
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*max(1, math.Abs(a), math.Abs(b))
}
