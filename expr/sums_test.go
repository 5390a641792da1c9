package expr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// longSums are convex objectives whose Hessians are dense only through a few long sums.
var longSums = map[string]func(x []rgsolve.Var, random func() []float64) expr.Expr{
	"factors": func(x []rgsolve.Var, random func() []float64) expr.Expr {
		exposures := expr.Each(3, func(int) expr.Expr { return expr.Sub(expr.Dot(random(), x), 0.2) })
		return expr.Add(expr.Pow(expr.Norm(exposures, 2), 2), expr.Dot(x, x))
	},
	"logarithm": func(x []rgsolve.Var, random func() []float64) expr.Expr {
		return expr.Sub(expr.Dot(x, x), expr.Log(expr.Dot(random(), x)))
	},
	"entropy of a group that vanishes": func(x []rgsolve.Var, random func() []float64) expr.Expr {
		dear := expr.Sum(x[:len(x)/2])
		return expr.Add(expr.Mul(dear, expr.Add(50, expr.Log(dear))), expr.Add(expr.Dot(x, x), expr.Dot(random(), x)))
	},
	"log-sum-exp": func(x []rgsolve.Var, random func() []float64) expr.Expr {
		level := random()
		return expr.Log(expr.Sum(expr.Each(len(x), func(j int) expr.Expr { return expr.Exp(expr.Add(x[j].Times(500), 5*level[j])) })))
	},
	"norm and logarithm": func(x []rgsolve.Var, random func() []float64) expr.Expr {
		return expr.Sub(expr.Norm(x, 2), expr.Log(expr.Dot(random(), x)))
	},
	"with kinks": func(x []rgsolve.Var, random func() []float64) expr.Expr {
		return expr.Add(expr.Exp(expr.Dot(random(), x)), expr.MaxOf(x).Times(9))
	},
}

func longSumModel(t *testing.T, name string, unit float64) (*rgsolve.Problem, rgsolve.Row) {
	const n = 500
	var b rgsolve.Builder
	r, x := rand.New(rand.NewPCG(1, 2)), variables(&b, n, 0, inf)
	total := b.Equal("total", 1, ones(x)...)
	random := func() []float64 { return expr.Each(n, func(int) float64 { return r.Float64() }) }
	b.AddObjective(longSums[name](x, random).Times(-unit))
	p := built(t, &b)
	p.Maximize = true
	return p, total
}

func TestLongSumsEndInTheUsersTerms(t *testing.T) {
	for name := range longSums {
		for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.Newton, rgsolve.Interior} {
			if name == "with kinks" && method != rgsolve.Auto {
				continue
			}
			t.Run(fmt.Sprint(name, "/", method), func(t *testing.T) {
				p, total := longSumModel(t, name, 1)
				options := &rgsolve.Options{Method: method, Progress: func(now rgsolve.Progress) bool {
					if x := now.X(); x != nil && len(x) != len(p.Cost) {
						t.Fatalf("a point of %d columns", len(x))
					}
					return true
				}}
				var solver rgsolve.Solver
				res := optimum(t, &solver, p, options)
				if method != rgsolve.Auto && res.Method != method || len(res.Y) != 1 || !near(objectiveAt(p, res.X), res.Objective, 1e-9) {
					t.Errorf("method %s, prices %v, objective %v", res.Method, res.Y, res.Objective)
				}
				if name != "with kinks" {
					checkMultipliers(t, p, res)
				}
				tiny, _ := longSumModel(t, name, 1e-9)
				if got := optimum(t, new(rgsolve.Solver), tiny, options).Objective; !near(got*1e9, res.Objective, 1e-6) {
					t.Errorf("objective %v in other units, want %v", got*1e9, res.Objective)
				}
				p.RowLower[total], p.RowUpper[total] = 1.01, 1.01
				warm, cold := optimum(t, &solver, p, options), optimum(t, new(rgsolve.Solver), p, options)
				if !near(warm.Objective, cold.Objective, 1e-8) {
					t.Errorf("objective %v after a change, want %v", warm.Objective, cold.Objective)
				}
			})
		}
	}
}

// checkMultipliers tests the conditions of a maximum on the simplex.
func checkMultipliers(t *testing.T, p *rgsolve.Problem, res *rgsolve.Result) {
	t.Helper()
	grad := make([]float64, len(res.X))
	p.Expression.Eval(grad, res.X)
	floats.Add(grad, p.Cost)
	for j, x := range res.X {
		for i := 0; p.Q != nil && i < len(grad); i++ {
			grad[j] += p.Q.At(i, j) * res.X[i]
		}
		if d := grad[j] - res.Y[0]; x > 1e-9 && math.Abs(d) > 1e-5 || d > 1e-5 || x > 1e-9 && !near(d, res.ReducedCosts[j], 1e-9) {
			t.Fatalf("variable %d is %v with the reduced cost %v, given as %v", j, x, d, res.ReducedCosts[j])
		}
	}
}

// With products alone, this takes hundreds of them for each step.
func TestSquareOfASumOfSquaresTakesFewHessians(t *testing.T) {
	const n = 3000
	var b rgsolve.Builder
	x := variables(&b, n, -inf, inf)
	for j := 1; j < n; j++ {
		b.AddObjective(expr.Pow(expr.Sub(x[j], x[j-1]), 2).Times(n))
		b.AddObjective(expr.Pow(x[j].Times(float64(j)/n), 2))
	}
	b.AddObjective(expr.Pow(expr.Sub(expr.Dot(x, x), n), 2).Times(1.0 / n))
	p := built(t, &b)
	p.Start = expr.Each(n, func(int) float64 { return 1 })
	for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.Interior} {
		if res := optimum(t, new(rgsolve.Solver), p, &rgsolve.Options{Method: method}); res.HessianEvaluations > 100 {
			t.Errorf("%s: %d Hessians", method, res.HessianEvaluations)
		}
	}
}

func TestLongSumsKeepOtherStatuses(t *testing.T) {
	p, total := longSumModel(t, "logarithm", 1)
	res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{IterationLimit: 2})
	if err != nil || res.Status != rgsolve.IterationLimit || res.Iterations != 2 || len(res.X) != len(p.Cost) {
		t.Errorf("error %v, status %s after %d iterations", err, res.Status, res.Iterations)
	}
	p.RowLower[total], p.RowUpper[total] = -1, -1
	if res, err = rgsolve.Solve(t.Context(), p, nil); err != nil || res.Status != rgsolve.Infeasible || len(res.Certificate) != 1 {
		t.Errorf("error %v, status %s, certificate %v", err, res.Status, res.Certificate)
	}

	var b rgsolve.Builder
	x := variables(&b, 200, 0, inf)
	b.AddObjective(expr.Sub(expr.Pow(expr.Sub(expr.Sum(x[:100]), expr.Sum(x[100:])), 4), x[0]))
	if res, err = rgsolve.Solve(t.Context(), built(t, &b), nil); err != nil || res.Status != rgsolve.Unbounded || len(res.Certificate) != len(x) {
		t.Errorf("error %v, status %s", err, res.Status)
	}
}
