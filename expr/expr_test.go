package expr_test

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
	"github.com/rgsolve/rgsolve/modelfile"
)

func variables(b *rgsolve.Builder, n int, lower, upper float64) []rgsolve.Var {
	return expr.Each(n, func(int) rgsolve.Var { return b.Var("", lower, upper, 0) })
}

func ones(x []rgsolve.Var) []rgsolve.Term {
	return expr.Each(len(x), func(j int) rgsolve.Term { return x[j].Times(1) })
}

func built(t testing.TB, b *rgsolve.Builder) *rgsolve.Problem {
	t.Helper()
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func optimum(t testing.TB, s *rgsolve.Solver, p *rgsolve.Problem, options *rgsolve.Options) *rgsolve.Result {
	t.Helper()
	res, err := s.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	if res.Status != rgsolve.Optimal {
		t.Fatalf("status %s", res.Status)
	}
	return res
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

// objectiveAt adds up all the parts of p's objective.
func objectiveAt(p *rgsolve.Problem, x []float64) float64 {
	f := p.Constant + p.Expression.Eval(nil, x)
	for j, v := range x {
		f += p.Cost[j] * v
		for i := 0; p.Q != nil && i < len(x); i++ {
			f += x[i] * p.Q.At(i, j) * v / 2
		}
	}
	return f
}

func TestEveryFunction(t *testing.T) {
	const u, v, w = 0.7, -1.3, 2.1
	x, y, z := rgsolve.Var(0), rgsolve.Var(1), rgsolve.Var(2)
	all, at := []rgsolve.Var{x, y, z}, []float64{u, v, w}
	for name, c := range map[string]struct {
		e    expr.Expr
		want float64
	}{
		"zero":      {expr.Expr{}, 0},
		"linear":    {expr.Sub(expr.Add(x.Times(3), 2), expr.Div(y, 3)), 3*u + 2 - v/3},
		"quadratic": {expr.Mul(expr.Sub(1, x), expr.Add(x, y)), (1 - u) * (u + v)},
		"ratios":    {expr.Add(expr.Div(x, z), expr.Div(2, y)), u/w + 2/v},
		"powers":    {expr.Sum([]expr.Expr{expr.Pow(y, 3), expr.Pow(x, 2.5), expr.Pow(z, x), expr.Pow(2, y)}), v*v*v + math.Pow(u, 2.5) + math.Pow(w, u) + math.Pow(2, v)},
		"functions": {expr.Sqrt(expr.Add(expr.Exp(expr.Sin(y)), expr.Log(expr.Cos(x)).Times(-1))), math.Sqrt(math.Exp(math.Sin(v)) - math.Log(math.Cos(u)))},
		"kinks":     {expr.Sub(expr.Max(expr.Abs(y), 0), expr.Min(x, 1)), -v - u},
		"extremes":  {expr.Sub(expr.MaxOf(all), expr.MinOf(all)), w - v},
		"product":   {expr.Prod(all), u * v * w},
		"dot":       {expr.Add(expr.Dot(all, all), expr.Dot([]int{1, 2, 3}, all)), u*u + v*v + w*w + u + 2*v + 3*w},
		"empty":     {expr.Add(expr.Add(expr.Sum(all[:0]), expr.Prod(all[:0])), expr.Norm(all[:0], inf)), 1},
		"1-norm":    {expr.Norm(all, 1), u - v + w},
		"2-norm":    {expr.Norm(all, 2), math.Sqrt(u*u + v*v + w*w)},
		"3-norm":    {expr.Norm(all, 3), math.Cbrt(u*u*u - v*v*v + w*w*w)},
		"max norm":  {expr.Norm(all[:2], inf), -v},
		"squares":   {expr.Pow(expr.Norm(all, 2).Times(3), 2), 9 * (u*u + v*v + w*w)},
		"own":       {expr.Add(expr.Apply(cosh, y), expr.Apply(cosh, 1)), math.Cosh(v) + math.Cosh(1)},
	} {
		var b rgsolve.Builder
		variables(&b, 3, -inf, inf)
		b.AddObjective(c.e)
		if got := objectiveAt(built(t, &b), at); !near(got, c.want, 1e-14) || !near(c.e.Value(at), c.want, 1e-14) {
			t.Errorf("%s: %v compiled and %v as written, want %v", name, got, c.e.Value(at), c.want)
		}
	}
}

func TestMisuseIsAnError(t *testing.T) {
	x := rgsolve.Var(0)
	one := []rgsolve.Var{x}
	panics := func(float64) (_, _, _ float64) { panic("no such tariff") }
	for _, c := range []struct {
		e      expr.Expr
		reason string
	}{
		{expr.Log(rgsolve.Var(1)), "Var 1"},
		{expr.Of(rgsolve.Var(-1)), "Var -1"},
		{expr.Exp(x.Times(math.NaN())), "NaN"},
		{expr.Max(x, -inf), "infinite"},
		{expr.Div(x, 0), "division by 0"},
		{expr.Add(x, expr.Log(0)), "log(0)"},
		{expr.Dot(one, []float64{1, 2}).Times(0), "lengths 1 and 2"},
		{expr.Abs(expr.MaxOf(one[:0])), "MaxOf"},
		{expr.MinOf(one[:0]), "MinOf"},
		{expr.Norm(one, 0.5), "p = 0.5"},
		{expr.Apply(nil, x), "nil function"},
		{expr.Func{}.Call(expr.Of(x)), "is nil"},
		{expr.Apply(panics, 3), "no such tariff"},
	} {
		var b rgsolve.Builder
		b.Var("x", 0, 1, 0)
		b.AddObjective(c.e)
		if _, err := b.Problem(); !errors.As(err, new(*rgsolve.InputError)) || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("error %v, want one with %q", err, c.reason)
		}
	}
}

func TestDeepAndSharedExpressions(t *testing.T) {
	const length, doublings = 100_000, 200
	var b rgsolve.Builder
	x := b.Var("x", -inf, inf, 0)
	var sum expr.Expr
	for range length {
		sum = expr.Add(sum, expr.Exp(x))
	}
	shared := expr.Sin(x)
	for range doublings { // written out, it would have 2²⁰⁰ terms
		shared = expr.Add(shared, shared).Times(0.5)
	}
	b.AddObjective(expr.Add(sum, shared))
	if got := objectiveAt(built(t, &b), []float64{1}); !near(got, length*math.E+math.Sin(1), 1e-14) {
		t.Errorf("value %v", got)
	}
}

func TestObjectiveGrowsAndIsReplaced(t *testing.T) {
	var b rgsolve.Builder
	x, at := b.Var("x", 0, 9, 5), []float64{2, 3}
	b.AddProduct(1, x, x)
	b.AddObjective(expr.Pow(expr.Sub(x, 1), 2))
	p := built(t, &b)
	own := []float64{7}
	p.Cost = own
	b.AddObjective(expr.Add(expr.Exp(x), x))
	built(t, &b)
	y := b.Var("y", 1, 9, 0)
	b.AddObjective(expr.Log(y))
	built(t, &b)
	if got, want := objectiveAt(p, at), 2*4+1+8*2+math.Exp(2)+math.Log(3); !near(got, want, 1e-14) || own[0] != 7 {
		t.Errorf("value %v, want %v; the caller's cost is %v", got, want, own[0])
	}
	b.SetObjective(expr.Of(y))
	if built(t, &b); objectiveAt(p, at) != 3 || p.Q != nil || p.Expression != nil {
		t.Errorf("the old objective has left %+v", p)
	}
}

// Each re-solve must agree with a solve of the same problem from nothing.
func TestResolvesAndRemovals(t *testing.T) {
	terms := map[string]func(v rgsolve.Var, c float64) expr.Expr{
		"entropy": func(v rgsolve.Var, c float64) expr.Expr { return expr.Mul(v, expr.Log(v.Times(c))) },
		"kinks":   func(v rgsolve.Var, c float64) expr.Expr { return expr.Abs(expr.Sub(v, c/9)).Times(c) },
		"both": func(v rgsolve.Var, c float64) expr.Expr {
			return expr.Add(expr.Max(v, c/9), expr.Apply(cosh, v.Times(c)))
		},
	}
	for name, term := range terms {
		t.Run(name, func(t *testing.T) {
			var b rgsolve.Builder
			var solver rgsolve.Solver
			x := variables(&b, 8, 0, 1)
			total := b.Equal("total", 2, ones(x)...)
			agree := func() {
				t.Helper()
				p := built(t, &b)
				p.Maximize = true
				warm, cold := optimum(t, &solver, p, nil), optimum(t, new(rgsolve.Solver), p, nil)
				if !near(warm.Objective, cold.Objective, 1e-8) || !near(objectiveAt(p, warm.X), cold.Objective, 1e-8) {
					t.Errorf("objective %v, want %v", warm.Objective, cold.Objective)
				}
			}
			all := func(weight float64) expr.Expr {
				return expr.Sum(expr.Each(len(x), func(j int) expr.Expr { return term(x[j], weight+float64(j)) })).Times(-1)
			}
			for weight := 1.0; weight <= 2; weight++ {
				b.SetObjective(all(weight))
				agree()
			}
			late := b.Var("late", 0, 1, 0)
			b.AddTerms(total, late.Times(1))
			b.AddObjective(term(late, 1).Times(-1))
			agree()

			before := built(t, &b).Expression
			b.RemoveVars(x[2])
			solver.RemoveVars(x[2])
			agree()
			rest := slices.Repeat([]float64{0.3}, 8)
			whole := slices.Insert(slices.Clone(rest), 2, 1e-300)
			if got, want := objectiveAt(built(t, &b), rest), before.Eval(nil, whole); !near(got, want, 1e-14) {
				t.Errorf("value %v after the removal, want %v", got, want)
			}
		})
	}
}

func TestRemovalMustLeaveTheObjectiveDefined(t *testing.T) {
	var b rgsolve.Builder
	x := variables(&b, 2, 0, 1)
	b.AddObjective(expr.Mul(x[1], expr.Log(x[0])))
	b.RemoveVars(x[0])
	if _, err := b.Problem(); err == nil || !strings.Contains(err.Error(), "removed variables") {
		t.Errorf("error %v", err)
	}
}

func TestWritersTakeQuadraticsOnly(t *testing.T) {
	var b rgsolve.Builder
	x := variables(&b, 2, 0, inf)
	var file bytes.Buffer
	for _, centre := range []float64{3, 3e4} { // the second would lose digits in Q, so it stays an Expression
		b.SetObjective(expr.Pow(expr.Sub(expr.Sum(x), centre), 2))
		file.Reset()
		if err := modelfile.WriteMPS(&file, built(t, &b)); err != nil {
			t.Fatal(err)
		}
		p, err := modelfile.Read(t.Context(), &file, "model.mps", nil)
		if want := (centre - 3.5) * (centre - 3.5); err != nil || !near(objectiveAt(p, []float64{1, 2.5}), want, 1e-14) {
			t.Errorf("error %v, problem %+v", err, p)
		}
	}
	b.AddObjective(expr.Exp(x[0]))
	if err := modelfile.WriteLP(&file, built(t, &b)); err == nil || !strings.Contains(err.Error(), "nonlinear") {
		t.Errorf("error %v", err)
	}
}
