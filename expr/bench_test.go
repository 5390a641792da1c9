package expr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// separable is a model whose objective has a term for each of its first variables, in two spellings.
type separable struct {
	terms     int
	written   func(j int, x rgsolve.Var) expr.Expr
	value     func(j int, x float64) float64
	slope     func(j int, x float64) float64
	curvature func(j int, x float64) float64
}

// transport ships between k sources and k sinks on a line, with an entropy term for each route.
func transport(b *rgsolve.Builder, size int) separable {
	const blur = 0.05
	r, k := rand.New(rand.NewPCG(1, 2)), int(math.Sqrt(float64(size)))
	place, from, to := make([]float64, 2*k), make([]rgsolve.Row, k), make([]rgsolve.Row, k)
	for i := range k {
		amount := (1 + r.Float64()) / float64(k)
		place[i], place[k+i], from[i], to[i] = r.Float64(), r.Float64(), b.Equal("", amount), b.Equal("", amount)
	}
	for i := range k {
		for j := range k {
			x := b.Var("", 0, inf, math.Abs(place[i]-place[k+j]))
			b.AddTerms(from[i], x.Times(1))
			b.AddTerms(to[j], x.Times(1))
		}
	}
	return separable{
		terms:     k * k,
		written:   func(_ int, x rgsolve.Var) expr.Expr { return expr.Mul(x, expr.Log(x)).Times(blur) },
		value:     func(_ int, x float64) float64 { return blur * x * math.Log(x) },
		slope:     func(_ int, x float64) float64 { return blur * (1 + math.Log(x)) },
		curvature: func(_ int, x float64) float64 { return blur / x },
	}
}

// traffic routes trips from every crossing of a torus to a few destinations. A link's
// time grows with the fourth power of its total flow.
func traffic(b *rgsolve.Builder, size int) separable {
	const destinations = 6
	r, side := rand.New(rand.NewPCG(3, 4)), int(math.Sqrt(float64(size/(4*(destinations+1)))))
	crossings := side * side
	totals, free, capacity := make([]rgsolve.Row, 4*crossings), make([]float64, 4*crossings), make([]float64, 4*crossings)
	for l := range totals {
		totals[l] = b.Equal("", 0, b.Var("", 0, inf, 0).Times(-1))
		free[l], capacity[l] = 1+r.Float64(), float64(5*side)*(1+r.Float64())
	}
	for range destinations {
		goal, balance := r.IntN(crossings), make([]rgsolve.Row, crossings)
		for i := range balance {
			if i == goal {
				balance[i] = b.AtMost("", 0)
			} else {
				balance[i] = b.Equal("", 1+4*r.Float64())
			}
		}
		for l, total := range totals {
			tail, step := l/4, [4][2]int{{1, 0}, {side - 1, 0}, {0, 1}, {0, side - 1}}[l%4]
			head := (tail/side+step[0])%side*side + (tail+step[1])%side
			flow := b.Var("", 0, inf, 0)
			b.AddTerms(total, flow.Times(1))
			b.AddTerms(balance[tail], flow.Times(1))
			b.AddTerms(balance[head], flow.Times(-1))
		}
	}
	cube := func(l int, x float64) float64 { u := x / capacity[l]; return u * u * u }
	return separable{
		terms: len(totals),
		written: func(l int, x rgsolve.Var) expr.Expr {
			return expr.Add(x, expr.Pow(expr.Div(x, capacity[l]), 5).Times(0.03*capacity[l])).Times(free[l])
		},
		value:     func(l int, x float64) float64 { return free[l] * x * (1 + 0.03*cube(l, x)*x/capacity[l]) },
		slope:     func(l int, x float64) float64 { return free[l] * (1 + 0.15*cube(l, x)*x/capacity[l]) },
		curvature: func(l int, x float64) float64 { return free[l] * 0.6 * cube(l, x) / capacity[l] },
	}
}

func (s separable) asExpression(t testing.TB, b *rgsolve.Builder) *rgsolve.Problem {
	for j := range s.terms {
		b.AddObjective(s.written(j, rgsolve.Var(j)))
	}
	return built(t, b)
}

func (s separable) asCallbacks(t testing.TB, b *rgsolve.Builder) *rgsolve.Problem {
	p, first := built(t, b), expr.Each(s.terms, func(j int) int { return j })
	each := func(f func(int, float64) float64) func(out, x []float64) {
		return func(out, x []float64) {
			for j, v := range x {
				out[j] = f(j, v)
			}
		}
	}
	p.Func = func(x []float64) (f float64) {
		for j, v := range x {
			f += s.value(j, v)
		}
		return f
	}
	p.Nonlinear, p.Grad = first, each(s.slope)
	p.Hessian = &rgsolve.SparseHessian{Rows: first, Cols: first, Values: each(s.curvature)}
	return p
}

var (
	models = []struct {
		name  string
		build func(*rgsolve.Builder, int) separable
	}{{"transport", transport}, {"traffic", traffic}}
	spellings = []struct {
		name   string
		finish func(separable, testing.TB, *rgsolve.Builder) *rgsolve.Problem
	}{{"expression", separable.asExpression}, {"hessian", separable.asCallbacks}}
)

func TestSpellingsAgree(t *testing.T) {
	for _, m := range models {
		var objectives []float64
		for _, s := range spellings {
			var b rgsolve.Builder
			p := s.finish(m.build(&b, 500), t, &b)
			objectives = append(objectives, optimum(t, new(rgsolve.Solver), p, nil).Objective)
		}
		if !near(objectives[0], objectives[1], 1e-7) {
			t.Errorf("%s: objectives %v", m.name, objectives)
		}
	}
}

// BenchmarkModels times the building and the solve together.
func BenchmarkModels(b *testing.B) {
	for _, m := range models {
		for _, size := range []int{10_000, 100_000} {
			for _, s := range spellings {
				b.Run(fmt.Sprint(m.name, "/", size, "/", s.name), func(b *testing.B) {
					for b.Loop() {
						var builder rgsolve.Builder
						p := s.finish(m.build(&builder, size), b, &builder)
						res, err := rgsolve.Solve(b.Context(), p, &rgsolve.Options{TimeLimit: time.Minute})
						if err != nil || res.Status != rgsolve.Optimal {
							b.Fatal(err, res.Status)
						}
						b.ReportMetric(float64(res.Iterations), "iterations")
					}
				})
			}
		}
	}
}

func BenchmarkMillionTerms(b *testing.B) {
	for b.Loop() {
		var builder rgsolve.Builder
		x := variables(&builder, 1_000_000, 0, 1)
		for _, v := range x {
			builder.AddObjective(expr.Mul(v, expr.Log(v)))
		}
		built(b, &builder)
	}
}
