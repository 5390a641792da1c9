package rgsolve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// oddModel has columns in the given unit, some of which presolve removes.
func oddModel(t *testing.T, unit float64, term func(expr.Expr) expr.Expr) (*rgsolve.Problem, expr.Expr) {
	const n = 40
	var b rgsolve.Builder
	r := rand.New(rand.NewPCG(1, 2))
	fixed := b.Var("fixed", unit, unit, 0)
	x := expr.Each(n, func(int) rgsolve.Var { return b.Var("", 0, 5*unit, 0) })
	f := expr.Div(fixed, unit)
	for j, v := range x {
		b.AtLeast("", 3, v.Times(1/unit), x[(j+1)%n].Times((1+r.Float64())/unit), x[(j+7)%n].Times(1/unit), fixed.Times(0.5/unit))
		f = expr.Add(f, term(expr.Sub(v.Times(1/unit), r.Float64())).Times(1+r.Float64()))
	}
	b.AddObjective(f.Times(-1))
	p := built(t, &b)
	p.Maximize = true
	return p, f.Times(-1)
}

func TestProgressGivesThePointOfItsObjective(t *testing.T) {
	linear, smooth, kinked := expr.Of[expr.Expr], expr.Exp[expr.Expr], expr.Abs[expr.Expr]
	for _, c := range []struct {
		method rgsolve.Method
		term   func(expr.Expr) expr.Expr
		slack  float64 // the relative amount by which the point may be better or worse
	}{
		{rgsolve.Dual, linear, math.Inf(1)}, {rgsolve.Interior, linear, math.Inf(1)}, {rgsolve.Auto, kinked, math.Inf(1)},
		{rgsolve.Auto, smooth, 1e-9}, {rgsolve.LBFGS, smooth, 1e-9}, {rgsolve.RAlgorithm, kinked, 1e-9}, {rgsolve.DiscreteQN, smooth, 1e-3},
	} {
		for _, unit := range []float64{1, 1e-7} {
			t.Run(fmt.Sprint(c.method, " ", unit), func(t *testing.T) {
				p, f := oddModel(t, unit, c.term)
				var kept rgsolve.Progress
				points := 0
				options := rgsolve.Options{Method: c.method, IterationLimit: 200}
				plain, _ := rgsolve.Solve(t.Context(), p, &options)
				options.Progress = func(now rgsolve.Progress) bool {
					if kept = now; now.X() == nil {
						return true
					}
					points++
					x := now.X()
					if len(x) != len(p.Cost) || x[0] != unit || slices.Min(x) < 0 || slices.Max(x) > 5*unit {
						t.Fatalf("%s: x = %v", now.Phase, x)
					}
					if got := f.Value(x); math.Abs(got-now.Objective) > c.slack*math.Abs(got) {
						t.Fatalf("%s: the objective is %v, but %v at the point", now.Phase, now.Objective, got)
					}
					return true
				}
				watched, err := rgsolve.Solve(t.Context(), p, &options)
				if err != nil || points == 0 || kept.X() != nil {
					t.Fatalf("error %v, %d points, and afterwards %v", err, points, kept.X())
				}
				if !slices.Equal(watched.X, plain.X) {
					t.Error("asking for points has changed the result")
				}
			})
		}
	}
	if zero := (rgsolve.Progress{}); zero.X() != nil || zero != (rgsolve.Progress{Phase: ""}) {
		t.Error("the zero Progress has a point")
	}
}
