package rgsolve_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/modelfile"
)

// everyday is a small model as a user would write it, with its optimum.
type everyday struct {
	name, formula string
	problem       rgsolve.Problem
	optimum, size float64 // the error is relative to the larger of the two
	slopes        bool    // values alone may stall at the optimum
}

func (m everyday) isOptimum(f float64) bool {
	return math.Abs(f-m.optimum) <= 1e-6*max(m.size, math.Abs(m.optimum))
}

func budget(n int, lower, upper float64) rgsolve.Problem {
	return rgsolve.Problem{
		A: mat.NewDense(1, n, slices.Repeat([]float64{1}, n)), RowLower: []float64{lower}, RowUpper: []float64{upper},
		Lower: make([]float64, n),
	}
}

func from(start ...float64) rgsolve.Problem { return rgsolve.Problem{Start: start} }

func free(n int) rgsolve.Problem { return rgsolve.Problem{Cost: make([]float64, n)} }

func with(p rgsolve.Problem, change func(*rgsolve.Problem)) rgsolve.Problem {
	change(&p)
	return p
}

var everydayModels = []everyday{
	{name: "small slopes", formula: "0.5/x1^2 + 0.25/x2^2", problem: budget(2, 0, 1e5), optimum: math.Pow(math.Cbrt(0.5)+math.Cbrt(0.25), 3) / 1e10},
	{name: "a product from a vertex", formula: "-x1*x2*x3*x4", problem: with(budget(4, 0, 4), func(p *rgsolve.Problem) { p.Start = []float64{4, 0, 0, 0} }), optimum: -1},
	{name: "a product beside a square", formula: "(x4-1)^2 - x1*x2*x3", problem: rgsolve.Problem{Lower: make([]float64, 4), Upper: []float64{2, 2, 2, 2}}, optimum: -8},
	{name: "a guard", formula: "sum(i=1..n, if(x[i] > 0, x[i]*log(x[i]), 0))", problem: budget(4, 1, 1), optimum: -math.Log(4)},
	{name: "a guard with a threshold", formula: "sum(i=1..n, if(x[i] > 1e-9, x[i]*log(x[i]), 0))", problem: budget(4, 1, 1), optimum: -math.Log(4)},
	{name: "a guard without rows", formula: "if(x1 > 0, x1*log(x1), 0) + 3*x1", problem: rgsolve.Problem{Lower: []float64{0}}, optimum: -math.Exp(-4)},
	{name: "a share of 1e-22", formula: "sum(i=1..n, x[i]*log(x[i])) + x2 + 50*x3", problem: budget(3, 1, 1), optimum: -math.Log(1 + math.Exp(-1))},
	{name: "a root at its bound", formula: "10*x1^0.6 + x2^2", problem: budget(2, 1, 1), optimum: 1},
	{name: "a root beside a trace", formula: "30*x1^0.3 + x2*log(x2) + x3*log(x3) + 90*x3", problem: budget(3, 1, 1), size: 1, slopes: true},
	{name: "a root that a row holds at 0", formula: "-sqrt(x1) - sqrt(x2) + x2", optimum: -0.25,
		problem: rgsolve.Problem{A: mat.NewDense(1, 2, []float64{1, 0}), RowUpper: []float64{0}, Lower: []float64{0, 0}}},
	{name: "a fixed root", formula: "-sqrt(x1) - sqrt(x2)", problem: with(budget(2, 0, 9), func(p *rgsolve.Problem) { p.Upper = []float64{9, 0} }), optimum: -3},
	{name: "the tip of a norm", formula: "3*sqrt((x1-1)^2+(x2-2)^2) + sqrt(x1^2+x2^2) + sqrt((x1-4)^2+x2^2)", problem: free(2), optimum: math.Sqrt(5) + math.Sqrt(13)},
	{name: "a tip that is no minimum", formula: "sqrt(x1^2+x2^2) + (x1-2)^2 + (x2-2)^2", problem: free(2), optimum: math.Sqrt(8) - 0.25},
	{name: "a ridge", formula: "max(abs(x1), abs(x2)) + 0*x3", size: 1,
		problem: rgsolve.Problem{Lower: make([]float64, 3), Upper: []float64{10, 10, 10}, Start: []float64{10, 10, 10}}},
	{name: "a crease out of a corner", formula: "abs(x1 - x2) - (x1 + x2)/10", problem: budget(2, 0, 10), optimum: -1, slopes: true},
	{name: "an exact penalty", formula: "x1 + 2*x2 + 3*x3 + 1e7*max(0, 1 - x1 - x2 - x3)", optimum: 1, slopes: true,
		problem: rgsolve.Problem{Lower: make([]float64, 3), Start: []float64{0.3, 4, 2}}},
	{name: "a steep valley", formula: "1e-9*(x1 + 2*x2 + 1e10*(x1 + x2 - 1)^2 + 1e-9*exp(x1))", optimum: 1e-9,
		problem: rgsolve.Problem{Lower: make([]float64, 2), Start: []float64{0.3, 4}}},
	{name: "an exponential fit", formula: "sum(i=0..29, (exp(x1 + x2*10*i/29) - exp(1 + 5*i/29))^2)", problem: from(1, 3), size: 1e-3},
	{name: "a decay in picoseconds", formula: "sum(i=1..10, (x1*exp(-i*1e-12/x2) - 5*exp(-i/4))^2)", problem: from(1, 1e-12), size: 1e-3},
	{name: "mixed units without a start", formula: "cosh(x1*1e5 - 2) + cosh(x2/1e6 - 3) + (x1*1e5 - x2/1e6 + 1)^2", problem: free(2), optimum: 2},
	{name: "a far minimum", formula: "sqrt(1 + (x1/1e9 - 4)^2)", problem: free(1), optimum: 1},
	{name: "a narrow minimum far out", formula: "1 + (x1 - 1e7)^2 + (x1 - 1e7)^4", problem: free(1), optimum: 1},
	{name: "a flat minimum at 0", formula: "x1^4 + (x1 - x2)^4", problem: from(3, -1), size: 1e-6},
	{name: "a tail", formula: "1 + exp(-x1)", problem: rgsolve.Problem{Lower: []float64{0}}, optimum: 1},
	{name: "a tiny valley", formula: "1e-14*(100*(x2 - x1^2)^2 + (1 - x1)^2)", problem: from(-1.2, 1), size: 1e-14},
	{name: "a huge valley", formula: "1e14*(100*(x2 - x1^2)^2 + (1 - x1)^2)", problem: from(-1.2, 1), size: 1e14},
	{name: "a saddle for a start", formula: "x1*x2 + (x1^4 + x2^4)/4", problem: free(2), optimum: -0.5},
	{name: "a saddle that symmetry leads to", formula: "(x1+x2-2)^2 + ((x1-x2)^2-1)^2 + 1", problem: from(5, 5), optimum: 1},
	{name: "a saddle on a bound", formula: "(x1-1)^2 + (x2-2)^2 + (x3^2-1)^2 + 1", problem: rgsolve.Problem{Lower: make([]float64, 3), Start: []float64{3, 3, 0}}, optimum: 1},
	{name: "a guard on a row", formula: "(x1-2)^2 + (x2-2)^2 + if(x1 + x2 < 1, (1-x1-x2)*log(1-x1-x2), 0)", problem: budget(2, 0, 1), optimum: 4.48184909},
	{name: "a guard on a row of one variable", formula: "if(x1 > 1, (x1-1)*log(x1-1), 0) + 3*x1", optimum: 3 - math.Exp(-4),
		problem: rgsolve.Problem{A: mat.NewDense(1, 1, []float64{2}), RowLower: []float64{2}}},
	{name: "a root on a row", formula: "1.88*(x1*0.001 - 22.74)^2 + 2.73*(x2*0.1 - 24.93)^2 + 0.29*abs(8.31 - (2.73*(x1*0.001) + 1.98*(x2*0.1)))^0.38", optimum: 2145.676117,
		problem: rgsolve.Problem{A: mat.NewDense(1, 2, []float64{0.00273, 0.198}), RowUpper: []float64{8.31}, Lower: []float64{0, 0}, Start: []float64{1, 1}}},
	{name: "a root on a row with a slack", formula: "(x1-2)^2 + 3*(x2-1)^2 + sqrt(1.1 - x1 - x2) + 0*x3", optimum: 0.75 * 1.9 * 1.9, problem: budget(3, 1.1, 1.1)},
	{name: "a pole on a row", formula: "(x1-2.78)^2 + (x2-2.4)^2 + 0.53/(x2-x1) + (x3-2.97)^2 + 0.28/(x3-x2)", optimum: 2.008100031, problem: rgsolve.Problem{
		A: mat.NewDense(2, 3, []float64{-1e-3, 1e-3, 0, 0, -1e3, 1e3}), RowLower: []float64{0, 0}, Lower: make([]float64, 3), Start: []float64{1, 1, 1}}},
	{name: "a pole on a rounded bound", formula: "x1*1e-4/(3.71 - x1*1e-4) + x2*1e-4/(3.36 - x2*1e-4) + x3*1e-4/(2.28 - x3*1e-4)", optimum: 2.938773179,
		problem: with(budget(3, 46750, 46750), func(p *rgsolve.Problem) { p.Upper = []float64{37100, 33600, 22800} })},
	{name: "a way down between the edges of a tip", formula: "1 + sqrt((x1-3*x2)^2 + 0.01*x3^2 + 1e-4*x1^2) - 0.1*x1 - 0.1*x2", problem: budget(3, 0, 1), optimum: 0.90749998},
}

// levels returns p with the formula compiled, behind a gradient, and behind values alone.
func levels(t *testing.T, p rgsolve.Problem, formula string) map[string]*rgsolve.Problem {
	t.Helper()
	if err := modelfile.SetObjective(t.Context(), &p, formula); err != nil {
		t.Fatal(err)
	}
	gradient := p
	gradient.Expression = nil
	gradient.Func = func(x []float64) float64 { return p.Expression.Eval(nil, x) }
	values := gradient
	gradient.Grad = func(grad, x []float64) { p.Expression.Eval(grad, x) }
	return map[string]*rgsolve.Problem{"compiled": &p, "gradient": &gradient, "values": &values}
}

func TestEverydayModels(t *testing.T) {
	for _, m := range everydayModels {
		for level, p := range levels(t, m.problem, m.formula) {
			res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{IterationLimit: 5000})
			if err != nil {
				t.Fatal(err)
			}
			mayStall := m.slopes && level == "values" && res.Status == rgsolve.Stalled
			if res.Status != rgsolve.Optimal && !mayStall || !m.isOptimum(res.Objective) {
				t.Errorf("%s, %s: %s at %.10g, want %.10g", m.name, level, res.Status, res.Objective, m.optimum)
			}
			if res.Certified && level == "values" {
				t.Errorf("%s: certified by differences", m.name)
			}
		}
	}
}

// countdown is a context that ends after a number of polls.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnInterruptAtAnyPollGivesNoFalseVerdict(t *testing.T) {
	const firstPolls = 150
	for _, m := range everydayModels {
		for level, p := range levels(t, m.problem, m.formula) {
			for polls := range firstPolls {
				ctx := &countdown{t.Context(), polls}
				res, _ := rgsolve.Solve(ctx, p, nil)
				if ctx.left >= 0 {
					break
				}
				if res.Status != rgsolve.Interrupted && !(res.Status == rgsolve.Optimal && m.isOptimum(res.Objective)) {
					t.Errorf("%s, %s, after %d polls: %s at %.10g", m.name, level, polls, res.Status, res.Objective)
				}
			}
		}
	}
}

func TestNoOptimumIsNeverOptimal(t *testing.T) {
	nonnegative := rgsolve.Problem{Lower: []float64{0}}
	held := rgsolve.Problem{A: mat.NewDense(1, 2, []float64{1, 1}), RowUpper: []float64{0}, Lower: []float64{0, 0}}
	for _, m := range []everyday{
		{formula: "-log(1 + x1)", problem: nonnegative},
		{formula: "-1e-12*sqrt(x1)", problem: nonnegative},
		{formula: "log(x1)", problem: nonnegative},
		{formula: "-1/x1", problem: nonnegative},
		{formula: "-log(x1) + x2^2", problem: held},
		{formula: "log(x1) + exp(x2)", problem: rgsolve.Problem{Lower: []float64{0, 0}, Upper: []float64{0, 1}}},
	} {
		for level, p := range levels(t, m.problem, m.formula) {
			res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{IterationLimit: 5000})
			if err != nil {
				t.Fatal(err)
			}
			if res.Status == rgsolve.Optimal || res.Status == rgsolve.IterationLimit {
				t.Errorf("%s, %s: %s at %g", m.formula, level, res.Status, res.Objective)
			}
		}
	}
}

func TestAGuardOnARowOfALargeModel(t *testing.T) {
	const n = 2500
	p := budget(n, 0, 1)
	p.Start = slices.Repeat([]float64{1.0 / 2048}, n)
	clear(p.Start[2048:]) // exactly on the row
	p.Lower = nil
	formula := "sum(i=1..n, (x[i] - 2/n)^2) + if(sum(i=1..n, x[i]) < 1 - 1e-13, (1 - sum(i=1..n, x[i]))*log(1 - sum(i=1..n, x[i])), 0)"
	res, err := rgsolve.Solve(t.Context(), levels(t, p, formula)["gradient"], nil)
	if err != nil {
		t.Fatal(err)
	}
	if res.Status != rgsolve.Optimal || res.Objective > -0.367 {
		t.Errorf("%s at %.10g", res.Status, res.Objective)
	}
}

func TestAFaintLogarithmIsAPole(t *testing.T) {
	res, err := rgsolve.Solve(t.Context(), levels(t, budget(3, 1, 1), "-1e6*log(x1) - 1e3*log(x2) - log(x3)")["compiled"], nil)
	if err != nil {
		t.Fatal(err)
	}
	if res.Status != rgsolve.Optimal || res.FunctionEvaluations > 500 {
		t.Errorf("%s after %d values", res.Status, res.FunctionEvaluations)
	}
}

func TestAnEmptyColumnWithATinyCost(t *testing.T) {
	p := budget(2, 0, 1)
	p.A, p.Cost = mat.NewDense(1, 2, []float64{1, 0}), []float64{-1, -1e-14}
	for upper, want := range map[float64]rgsolve.Status{1e14: rgsolve.Optimal, math.Inf(1): rgsolve.Unbounded} {
		p.Upper = []float64{1, upper}
		res, err := rgsolve.Solve(t.Context(), &p, &rgsolve.Options{NoPresolve: true})
		if err != nil {
			t.Fatal(err)
		}
		if res.Status != want || want == rgsolve.Optimal && res.X[1] != upper {
			t.Errorf("up to %g: %s at %v", upper, res.Status, res.X)
		}
	}
}

// An earlier solve with a heavier norm ends at its tip, where neither x nor the objective has a size.
func TestAWarmStartAtTheTipOfANorm(t *testing.T) {
	box := func(n int, rowUpper float64) rgsolve.Problem {
		p := budget(n, math.Inf(-1), rowUpper)
		p.Lower, p.Upper = slices.Repeat([]float64{-10}, n), slices.Repeat([]float64{10}, n)
		return p
	}
	for _, m := range []everyday{
		{formula: "0.36*x1 + 0.04*x2 - 0.68*x3 + W*0.59*sqrt(2*x1^2 + 0.1*x2^2 + 0.23*x3^2 + 15*(x1 - x2)^2)", problem: box(3, 1)},
		{formula: "152*x1 + 67*x2 + W*52*sqrt(0.37*x1^2 + 0.24*x2^2 + 9.3*(x1 - 1.34*x2)^2)", problem: box(2, 0)},
	} {
		weighted := func(w string) map[string]*rgsolve.Problem {
			return levels(t, m.problem, strings.Replace(m.formula, "W", w, 1))
		}
		tip, _ := rgsolve.Solve(t.Context(), weighted("100")["compiled"], nil)
		least, _ := rgsolve.Solve(t.Context(), weighted("1")["compiled"], &rgsolve.Options{Method: rgsolve.RAlgorithm})
		m.optimum = least.Objective
		for level, p := range weighted("1") {
			res, _ := rgsolve.Solve(t.Context(), p, &rgsolve.Options{WarmStart: tip.WarmStart(), IterationLimit: 5000})
			if res.Status == rgsolve.Optimal && !m.isOptimum(res.Objective) {
				t.Errorf("%s, %s: optimal at %.10g, want %.10g", m.formula, level, res.Objective, m.optimum)
			}
		}
	}
}
