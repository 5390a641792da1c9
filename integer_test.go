package rgsolve_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

func solved(t *testing.T, p *rgsolve.Problem, options *rgsolve.Options) *rgsolve.Result {
	t.Helper()
	res, err := rgsolve.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func endsAt(t *testing.T, res *rgsolve.Result, status rgsolve.Status, objective float64, x ...float64) {
	t.Helper()
	if res.Status != status || !(math.Abs(res.Objective-objective) < 1e-6) || x != nil && !floats.EqualApprox(res.X, x, 1e-9) {
		t.Fatalf("%s with %g at %v, want %s with %g at %v", res.Status, res.Objective, res.X, status, objective, x)
	}
}

// fullKnapsack is a maximum whose values are nearly its weights, so that no relaxation
// settles it. It comes with its optimum, by enumeration.
func fullKnapsack() (p *rgsolve.Problem, best float64) {
	const m, n = 3, 14
	rng, a := rand.New(rand.NewPCG(5, 6)), mat.NewDense(m, n, nil)
	p = &rgsolve.Problem{
		A: a, RowUpper: make([]float64, m), Cost: make([]float64, n), Maximize: true,
		Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n), Integer: slices.Repeat([]bool{true}, n),
	}
	for k := range m * n {
		weight := float64(100 + rng.IntN(900))
		a.Set(k/n, k%n, weight)
		p.RowUpper[k/n] += weight / 2
		p.Cost[k%n] += weight + float64(rng.IntN(5))
	}
	for set := range 1 << n {
		x, fits := make([]float64, n), true
		for j := range x {
			x[j] = float64(set >> j & 1)
		}
		for i, room := range p.RowUpper {
			fits = fits && floats.Dot(a.RawRowView(i), x) <= room
		}
		if fits {
			best = max(best, floats.Dot(p.Cost, x))
		}
	}
	return p, best
}

func TestBuilderKeepsIntegersThroughEditsAndResolves(t *testing.T) {
	var b rgsolve.Builder
	var solver rgsolve.Solver
	resolve := func(objective float64, x ...float64) *rgsolve.Result {
		t.Helper()
		res, err := solver.Solve(t.Context(), built(t, &b), nil)
		if err != nil {
			t.Fatal(err)
		}
		endsAt(t, res, rgsolve.Optimal, objective, x...)
		return res
	}
	courier := b.Var("courier", 0, 20, 100)
	tonnes := b.AtLeast("tonnes", 11, courier.Times(1))
	resolve(1100, 11)

	vans, lorry := b.Integer("vans", 0, 10, 90), b.Binary("lorry", 250)
	b.AddTerms(tonnes, vans.Times(2), lorry.Times(8))
	resolve(430, 0, 2, 1)

	b.AddTerms(tonnes, b.Var("rail", 0, 20, 60).Times(1))
	if res := resolve(400, 0, 1, 1, 1); math.Abs(res.Y[tonnes]-60) > 1e-9 {
		t.Errorf("with the vehicles fixed a tonne costs %g, want that of rail", res.Y[tonnes])
	}

	b.RemoveVars(courier, lorry)
	solver.RemoveVars(courier, lorry)
	resolve(510, 5, 1)

	built(t, &b).Integer[0] = false
	if res := resolve(495, 5.5, 0); res.Bound != 0 || res.Gap != 0 || res.Nodes != 0 {
		t.Errorf("a linear program has the figures of a search: %+v", res)
	}
}

func TestGapAndBoundOfAMaximum(t *testing.T) {
	p, best := fullKnapsack()
	for _, gap := range []float64{1e-9, 0.1} {
		res := solved(t, p, &rgsolve.Options{Gap: gap})
		if res.Status != rgsolve.Optimal || !(res.Objective <= best && best <= res.Bound+1e-6 && res.Gap <= gap) ||
			math.Abs(res.Gap-(res.Bound-res.Objective)/res.Objective) > 1e-12 {
			t.Errorf("gap %g: %s with %g, bound %g, gap %g; the optimum is %g", gap, res.Status, res.Objective, res.Bound, res.Gap, best)
		}
	}
}

func TestANodeLimitKeepsTheStartAndABound(t *testing.T) {
	p, best := fullKnapsack()
	p.Start = solved(t, p, &rgsolve.Options{Gap: 1e-9}).X
	res := solved(t, p, &rgsolve.Options{NodeLimit: 1})
	endsAt(t, res, rgsolve.NodeLimit, best)
	if !(res.Bound > best) || res.Nodes != 1 {
		t.Errorf("bound %g after %d nodes; the optimum is %g", res.Bound, res.Nodes, best)
	}
}

func TestProgressHandsOverEachIncumbent(t *testing.T) {
	p, best := fullKnapsack()
	var latest rgsolve.Progress
	incumbent := math.Inf(-1)
	res := solved(t, p, &rgsolve.Options{Gap: 1e-9, Progress: func(now rgsolve.Progress) bool {
		if now.NewIncumbent {
			if value := floats.Dot(p.Cost, now.X()); math.Abs(value-now.Objective) > 1e-6 || value <= incumbent {
				t.Errorf("after %g comes %v, reported as %g", incumbent, now.X(), now.Objective)
			}
			incumbent = now.Objective
		}
		if now.Bound < best-1e-6 || now.Nodes < latest.Nodes || math.IsNaN(now.Objective) != (now.X() == nil) || latest.X() != nil {
			t.Errorf("%+v follows %+v", now, latest)
		}
		latest = now
		return true
	}})
	endsAt(t, res, rgsolve.Optimal, best)
	endsAt(t, res, rgsolve.Optimal, incumbent)
}

func TestStoppingAtTheFirstIncumbentReturnsIt(t *testing.T) {
	p, best := fullKnapsack()
	first := math.NaN()
	res := solved(t, p, &rgsolve.Options{Progress: func(now rgsolve.Progress) bool {
		first = now.Objective
		return !now.NewIncumbent
	}})
	if res.Status != rgsolve.Interrupted || !(res.Objective >= first-1e-6) || res.Bound < best {
		t.Errorf("%s with %g and bound %g, after an incumbent of %g", res.Status, res.Objective, res.Bound, first)
	}
}

func TestACallbackIsProvedOnlyIfVouchedFor(t *testing.T) {
	p := &rgsolve.Problem{
		Lower: []float64{-9}, Upper: []float64{9}, Integer: []bool{true},
		Func: func(x []float64) float64 { return math.Cosh(x[0] - 2.3) },
		Grad: func(grad, x []float64) { grad[0] = math.Sinh(x[0] - 2.3) },
	}
	res := solved(t, p, nil)
	if endsAt(t, res, rgsolve.Feasible, math.Cosh(0.3), 2); !math.IsNaN(res.Bound) || !math.IsNaN(res.Gap) {
		t.Errorf("bound %g and gap %g without a proof", res.Bound, res.Gap)
	}
	res = solved(t, p, &rgsolve.Options{AssumeConvex: true})
	if endsAt(t, res, rgsolve.Optimal, math.Cosh(0.3), 2); !(res.Gap <= 1e-4) {
		t.Errorf("gap %g", res.Gap)
	}
}

func TestAConflictNeedsAnInfeasibleRelaxation(t *testing.T) {
	for twice, wantConflict := range map[float64]bool{3: false, 30: true} {
		p := &rgsolve.Problem{
			A: mat.NewDense(1, 1, []float64{2}), RowLower: []float64{twice}, RowUpper: []float64{twice},
			Upper: []float64{9}, Integer: []bool{true},
		}
		res := solved(t, p, &rgsolve.Options{Conflict: true})
		if res.Status != rgsolve.Infeasible || !math.IsNaN(res.Objective) || (res.Conflict != nil) != wantConflict {
			t.Errorf("2x = %g: %s with %g and the conflict %v", twice, res.Status, res.Objective, res.Conflict)
		}
	}
}
