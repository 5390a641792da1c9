package minor

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

var (
	smoothMethods = []Method{Luksan, DiscreteQN, ValuesOnly}
	updates       = []Update{RankOne, DFPLike, BFGSLike, HoshinoLike, OptimallyConditioned, UnitDeterminant}
)

// solve fails the test if Func is called at an infeasible point.
func solve(t *testing.T, p *Problem, start []float64, opts Options) *Result {
	t.Helper()
	guarded, set := *p, newPolytope(p, len(start))
	if p.Func != nil {
		guarded.Func = func(x []float64) float64 {
			if v := set.violation(x); v > 1e-9*max(1, dense.Norm2(x)) || !slices.Equal(x, set.along(slices.Clone(x), x, 0, x)) {
				t.Fatalf("Func called at %v, infeasible by %g", x, v)
			}
			return p.Func(x)
		}
	}
	res, err := Solve(t.Context(), &guarded, start, &opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func wantMinimum(t *testing.T, name string, res *Result, minima ...float64) {
	t.Helper()
	reached := func(f float64) bool { return math.Abs(res.Objective-f) <= 1e-9*max(1, math.Abs(f)) }
	if res.Status != Optimal || !slices.ContainsFunc(minima, reached) {
		t.Errorf("%s: %s at %.12g, want optimal at %v", name, res.Status, res.Objective, minima)
	}
}

// kktError returns the worst failure of the first-order conditions, relative to the gradient.
func kktError(p *Problem, res *Result) float64 {
	n, m := len(res.X), p.rows()
	g := newObjective(p, n).gradient(res.X)
	size := max(1, dense.Norm2(g))
	worst := newPolytope(p, n).violation(res.X)
	sign := func(multiplier, value, lower, upper float64) {
		if value-lower > 1e-8 {
			worst = max(worst, multiplier/size)
		}
		if upper-value > 1e-8 {
			worst = max(worst, -multiplier/size)
		}
	}
	for i := range m {
		row := mat.Row(nil, i, p.A)
		dense.Axpy(-res.Y[i], row, g)
		sign(res.Y[i], dense.Dot(row, res.X), boundsOf(p.RowLower, m, -1)[i], boundsOf(p.RowUpper, m, 1)[i])
	}
	for j, d := range res.ReducedCosts {
		sign(d, res.X[j], boundsOf(p.Lower, n, -1)[j], boundsOf(p.Upper, n, 1)[j])
	}
	return max(worst, floats.Distance(g, res.ReducedCosts, inf)/size)
}

// With -v this prints iterations/evaluations for every choice of φ and both rules.
func TestLuksanTable(t *testing.T) {
	for _, k := range luksanTable() {
		var counts strings.Builder
		for _, rule := range []DropRule{DropAtMinimum, DropEarly} {
			for _, update := range updates {
				res := solve(t, k.problem(), k.start, Options{Method: Luksan, Update: update, Drop: rule})
				wantMinimum(t, fmt.Sprint(k.name, " update ", update, " rule ", rule), res, k.minima...)
				if res.Status == Optimal && kktError(k.problem(), res) > 1e-6 {
					t.Errorf("%s: multipliers are off by %g", k.name, kktError(k.problem(), res))
				}
				fmt.Fprintf(&counts, " %d/%d", res.Iterations, res.FunctionEvaluations)
			}
			counts.WriteString(" |")
		}
		t.Logf("%-8s%s", k.name, &counts)
	}
}

func TestTableWithoutGradients(t *testing.T) {
	for _, k := range luksanTable() {
		var counts []int
		for _, method := range []Method{DiscreteQN, ValuesOnly} {
			res := solve(t, k.problem(), k.start, Options{Method: method})
			wantMinimum(t, fmt.Sprint(k.name, " method ", method), res, k.minima...)
			if res.GradientEvaluations != 0 {
				t.Errorf("%s: method %d called Grad", k.name, method)
			}
			counts = append(counts, res.FunctionEvaluations)
		}
		t.Logf("%-8s %v", k.name, counts)
	}
}

// asCallbacks hides a quadratic objective behind Func and Grad.
func asCallbacks(p *Problem, n int) *Problem {
	o, hidden := newObjective(p, n), *p
	hidden.Cost, hidden.Q, hidden.Func = nil, nil, o.value
	hidden.Grad = func(grad, x []float64) { copy(grad, o.gradient(x)) }
	return &hidden
}

func TestMethodsAgreeOnDegenerateConvexProblems(t *testing.T) {
	for seed := range uint64(150) {
		p, start := randomQP(rand.New(rand.NewPCG(seed, 2)), []shape{definite, semidefinite, degenerate}[seed%3])
		want := solve(t, p, start, Options{Method: BestRitter})
		for _, method := range smoothMethods {
			res := solve(t, asCallbacks(p, len(start)), start, Options{Method: method})
			wantMinimum(t, fmt.Sprint("seed ", seed, " method ", method), res, want.Objective)
		}
	}
}

func TestDifferencesCostByTheDegreesOfFreedom(t *testing.T) {
	const freedom = 3
	for _, n := range []int{10, 100} {
		// The equalities tie each variable to the one three places before it.
		a := mat.NewDense(n-freedom, n, nil)
		for i := range n - freedom {
			a.Set(i, i, 1)
			a.Set(i, i+freedom, -1)
		}
		p := &Problem{A: a, RowLower: all(n-freedom, 0), RowUpper: all(n-freedom, 0), Func: func(x []float64) float64 {
			return math.Cosh(x[0]-1) + math.Cosh(x[1]+x[0]) + math.Cosh(x[2]-2)
		}}
		res := solve(t, p, all(n, 0), Options{})
		wantMinimum(t, "cosh", res, 3)
		if most := (res.Iterations + 2) * (2*freedom + 3); res.FunctionEvaluations > most {
			t.Errorf("n = %d: %d evaluations in %d iterations, want at most %d", n, res.FunctionEvaluations, res.Iterations, most)
		}
	}
}

func TestMultipliersFromDifferences(t *testing.T) {
	// The last two rows imply x₂ = 0.
	p := &Problem{
		A:        mat.NewDense(4, 4, vec(2, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, -1, 0)),
		RowLower: vec(2, 1, 0, 0), RowUpper: vec(inf, 1, inf, inf), Upper: vec(inf, inf, inf, -2),
		Func: func(x []float64) float64 { return dense.Dot(x, x) + x[2] },
	}
	for _, method := range []Method{DiscreteQN, ValuesOnly} {
		res := solve(t, p, all(4, 5), Options{Method: method})
		wantMinimum(t, "norm", res, 6)
		got, want := slices.Concat(res.Y, res.ReducedCosts), vec(1, math.NaN(), math.NaN(), math.NaN(), 0, 0, 0, -4)
		if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-7 || math.IsNaN(a) && math.IsNaN(b) }) {
			t.Errorf("method %d: multipliers %v, want %v", method, got, want)
		}
	}
}

func TestEpsilonProcedure(t *testing.T) {
	// At 0 all multipliers vanish. The first form is least there although one
	// multiplier falls nearby; the second falls only between its edges.
	for _, c := range []struct{ corner, minimum float64 }{{5, 0}, {1, -1}} {
		p := &Problem{Lower: all(2, 0), Upper: all(2, 1), Q: mat.NewSymDense(2, vec(1, -2, -2, c.corner))}
		for _, method := range []Method{DiscreteQN, ValuesOnly} {
			wantMinimum(t, fmt.Sprint(c, method), solve(t, asCallbacks(p, 2), all(2, 0), Options{Method: method}), c.minimum)
		}
	}
}

func TestUndefinedValuesShortenTheStep(t *testing.T) {
	p := &Problem{
		Func: func(x []float64) float64 { return 50*x[0] - math.Log(x[0]) },
		Grad: func(grad, x []float64) { grad[0] = 50 - 1/x[0] },
	}
	for _, method := range smoothMethods {
		wantMinimum(t, fmt.Sprint(method), solve(t, p, vec(3), Options{Method: method}), 1+math.Log(50))
		if res := solve(t, p, vec(-1), Options{Method: method}); res.Status != EvaluationError {
			t.Errorf("method %d from an undefined start: %s", method, res.Status)
		}
	}
}

func TestStatuses(t *testing.T) {
	a := mat.NewDense(1, 2, vec(1, -1))
	for _, method := range append(smoothMethods, BestRitter) {
		opts := Options{Method: method}
		open := &Problem{A: a, RowLower: vec(0), RowUpper: vec(0), Lower: all(2, 0), Cost: vec(-1, 0)}
		if res := solve(t, open, all(2, 1), opts); res.Status != Unbounded || !floats.EqualApprox(res.Ray, all(2, math.Sqrt(.5)), 1e-12) {
			t.Errorf("method %d: %s with the ray %v", method, res.Status, res.Ray)
		}
		for _, empty := range []*Problem{{A: a, RowLower: vec(2), Lower: all(2, 0), Upper: all(2, 1)}, {Lower: vec(0, 2), Upper: vec(1, 1)}} {
			if res := solve(t, empty, all(2, 0), opts); res.Status != Infeasible || res.X != nil {
				t.Errorf("method %d: %s at %v, want infeasible", method, res.Status, res.X)
			}
		}
		box := &Problem{Lower: all(3, 0), Upper: vec(1, 2, 3), Cost: all(3, -1)}
		if res := solve(t, box, all(3, 0), Options{Method: method, IterationLimit: 1}); res.Status != IterationLimit || res.Iterations != 1 {
			t.Errorf("method %d: %s after %d iterations", method, res.Status, res.Iterations)
		}
		if res := solve(t, box, all(3, 0), Options{Method: method, Progress: func(Progress) bool { return false }}); res.Status != Interrupted {
			t.Errorf("method %d: %s after Progress refused", method, res.Status)
		}
		ctx, cancel := context.WithCancel(t.Context())
		opts.Progress = func(Progress) bool { cancel(); return true }
		if res, _ := Solve(ctx, box, all(3, 0), &opts); res.Status != Interrupted {
			t.Errorf("method %d: %s after cancelling", method, res.Status)
		}
	}
}

func TestWarmStartSavesIterations(t *testing.T) {
	k := hs112()
	cold := solve(t, k.problem(), k.start, Options{})
	k.Cost = vec(0, 0, 0, 0, 0, 0, 0, .01, 0, 0)
	without := solve(t, k.problem(), cold.X, Options{})
	with := solve(t, k.problem(), cold.X, Options{InverseHessian: cold.InverseHessian})
	wantMinimum(t, "warm", with, without.Objective)
	if 2*with.Iterations > without.Iterations {
		t.Errorf("%d iterations with the estimate, %d without", with.Iterations, without.Iterations)
	}
}

func TestBadInput(t *testing.T) {
	f := func([]float64) float64 { return 0 }
	for want, c := range map[string]struct {
		Problem
		Options
	}{
		"Cost has length 1":  {Problem: Problem{Cost: vec(1)}},
		"Upper[1] is NaN":    {Problem: Problem{Upper: vec(0, math.NaN())}},
		"RowLower has":       {Problem: Problem{RowLower: vec(0)}},
		"A is 1×3":           {Problem: Problem{A: mat.NewDense(1, 3, nil)}},
		"A is a nil pointer": {Problem: Problem{A: (*mat.Dense)(nil)}},
		"Q[0,1] is +Inf":     {Problem: Problem{Q: mat.NewSymDense(2, vec(0, inf, inf, 0))}},
		"not Func":           {Problem{Func: f}, Options{Method: BestRitter}},
		"needs Grad":         {Problem{Func: f}, Options{Method: Luksan}},
		"unknown Update":     {Options: Options{Update: 6}},
	} {
		if _, err := Solve(t.Context(), &c.Problem, all(2, 0), &c.Options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestLuksanNeedsAboutAsManyValuesAsPublished(t *testing.T) {
	// The least count in each row of the paper's table, in the order of luksanTable.
	published := vec(10, 6, 39, 8, 16, 4, 10, 5, 8, 12, 10, 7, 12)
	ours := 0
	for _, k := range luksanTable() {
		ours += solve(t, k.problem(), k.start, Options{}).FunctionEvaluations
	}
	if float64(ours) > 1.5*floats.Sum(published) {
		t.Errorf("%d evaluations against %g", ours, floats.Sum(published))
	}
}

// rescaled returns p in other units for its rows and variables, up to 100 times
// larger or smaller, with a start that is far from feasible.
func rescaled(rng *rand.Rand, p *Problem) (*Problem, []float64) {
	factor := func() float64 { return math.Pow(10, 4*rng.Float64()-2) }
	m, n := p.A.Dims()
	a, q := mat.DenseCopyOf(p.A), mat.NewSymDense(n, nil)
	r := &Problem{A: a, Q: q}
	for i := range m {
		by := factor()
		dense.Scale(by, a.RawRowView(i))
		r.RowLower, r.RowUpper = append(r.RowLower, by*p.RowLower[i]), append(r.RowUpper, by*p.RowUpper[i])
	}
	var units []float64
	for j := range n {
		units = append(units, factor())
		a.SetCol(j, scaled(units[j], mat.Col(nil, j, a)))
		r.Cost, r.Lower, r.Upper = append(r.Cost, p.Cost[j]*units[j]), append(r.Lower, p.Lower[j]/units[j]), append(r.Upper, p.Upper[j]/units[j])
		for k := range j + 1 {
			q.SetSym(j, k, p.Q.At(j, k)*units[j]*units[k])
		}
	}
	return r, scaled(10*factor(), gaussian(rng, n))
}

func TestUnitsAndStartDoNotMatter(t *testing.T) {
	for seed := range uint64(90) {
		rng := rand.New(rand.NewPCG(seed, 8))
		p, start := randomQP(rng, []shape{definite, semidefinite, degenerate}[seed%3])
		want := solve(t, p, start, Options{}).Objective
		p, start = rescaled(rng, p)
		for _, method := range append(smoothMethods, BestRitter) {
			if res := solve(t, p, start, Options{Method: method}); res.Status != Optimal || math.Abs(res.Objective-want) > 1e-6*max(1, math.Abs(want)) {
				t.Errorf("seed %d, method %d: %s at %.10g, want %.10g", seed, method, res.Status, res.Objective, want)
			}
		}
	}
}
