package rgsolve_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

func banana() *rgsolve.Problem {
	return &rgsolve.Problem{
		Start: []float64{-1.2, 1}, ColumnNames: []string{"u", "v"},
		Func: func(x []float64) float64 { return 100*math.Pow(x[1]-x[0]*x[0], 2) + math.Pow(1-x[0], 2) },
		Grad: func(g, x []float64) {
			g[1] = 200 * (x[1] - x[0]*x[0])
			g[0] = -2*x[0]*g[1] - 2*(1-x[0])
		},
	}
}

func TestBadInputIsNamed(t *testing.T) {
	nan, two := math.NaN(), mat.NewDense(2, 2, []float64{1, 2, 3, 4})
	value := func([]float64) float64 { return 0 }
	for want, c := range map[string]struct {
		problem rgsolve.Problem
		options rgsolve.Options
	}{
		"Cost: has length 3, want 2":   {problem: rgsolve.Problem{A: two, Cost: make([]float64, 3)}},
		"RowUpper[1]: is NaN":          {problem: rgsolve.Problem{A: two, RowUpper: []float64{0, nan}}},
		"Start[0]: is +Inf":            {problem: rgsolve.Problem{Start: []float64{math.Inf(1)}}},
		"RowNames: has length 1":       {problem: rgsolve.Problem{A: two, RowNames: []string{"r"}}},
		"A: entry (0, 1) is NaN":       {problem: rgsolve.Problem{A: mat.NewDense(1, 2, []float64{1, nan})}},
		"A: entry (7, 0) is out of":    {problem: rgsolve.Problem{A: sparse.NewCSC(2, 1, []int{0, 1}, []int{7}, []float64{1})}},
		"A: is malformed":              {problem: rgsolve.Problem{A: sparse.NewCSC(2, 1, []int{0, 5}, []int{0}, []float64{1})}},
		"RowLower: has length 1":       {problem: rgsolve.Problem{A: (*mat.Dense)(nil), RowLower: []float64{1}}},
		"Q: is not symmetric: entry (": {problem: rgsolve.Problem{Q: two}},
		"Q: is 1×1, want 2×2":          {problem: rgsolve.Problem{A: two, Q: mat.NewDense(1, 1, nil)}},
		"Nonlinear[1]: is 2, outside":  {problem: rgsolve.Problem{A: two, Func: value, Nonlinear: []int{0, 2}}},
		"Nonlinear[1]: lists variable": {problem: rgsolve.Problem{A: two, Func: value, Nonlinear: []int{0, 0}}},
		"Func: is nil":                 {problem: rgsolve.Problem{A: two, Grad: func(_, _ []float64) {}}},
		"Func: has no variables":       {problem: rgsolve.Problem{Func: value}},
		"Expression: was not compiled": {problem: rgsolve.Problem{A: two, Expression: new(rgsolve.Expression)}},
		"Hessian.Rows[0]: is -1": {problem: rgsolve.Problem{A: two, Func: value,
			Hessian: &rgsolve.SparseHessian{Rows: []int{-1}, Cols: []int{0}, Values: func(_, _ []float64) {}}}},
		`Method: "fast"`:                            {options: rgsolve.Options{Method: "fast"}},
		"Integer: has length 1":                     {problem: rgsolve.Problem{A: two, Integer: []bool{true}}},
		"Gap: is negative":                          {options: rgsolve.Options{Gap: -1}},
		"Gap: is negative or not finite":            {options: rgsolve.Options{Gap: nan}},
		"NodeLimit: is negative":                    {options: rgsolve.Options{NodeLimit: -1}},
		"Ranging: needs a model without integer":    {rgsolve.Problem{Integer: []bool{true}}, rgsolve.Options{Ranging: true}},
		"Multistart: needs a model without integer": {rgsolve.Problem{Integer: []bool{true}}, rgsolve.Options{Multistart: 2}},
		"OptimalityTolerance":                       {options: rgsolve.Options{OptimalityTolerance: nan}},
		"WarmStart.ColumnStates[0]":                 {options: rgsolve.Options{WarmStart: &rgsolve.WarmStart{ColumnStates: []rgsolve.State{9}}}},
	} {
		res, err := rgsolve.Solve(t.Context(), &c.problem, &c.options)
		if _, ok := errors.AsType[*rgsolve.InputError](err); !ok || res != nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestNamedMethodIsRefusedNotReplaced(t *testing.T) {
	for _, method := range []rgsolve.Method{rgsolve.Primal, rgsolve.Dual, rgsolve.BestRitter} {
		_, err := rgsolve.Solve(t.Context(), banana(), &rgsolve.Options{Method: method})
		if refusal, ok := errors.AsType[*rgsolve.MethodError](err); !ok || refusal.Method != method {
			t.Errorf("%s: %v", method, err)
		}
	}
}

// COO.ToCSC leaves entries unsorted, and a repeat of a column's first entry unsummed.
func TestMatrixFormsAgree(t *testing.T) {
	coo := sparse.NewCOO(2, 2, []int{0, 1, 0, 1}, []int{0, 1, 1, 1}, []float64{1, 1, 1, 2})
	for name, a := range map[string]mat.Matrix{
		"dense": mat.NewDense(2, 2, []float64{1, 1, 0, 3}), "transposed": mat.NewDense(2, 2, []float64{1, 0, 1, 3}).T(),
		"COO": coo, "CSC": coo.ToCSC(), "CSR": coo.ToCSR(),
	} {
		b := []float64{5, 6}
		res, err := rgsolve.Solve(t.Context(), &rgsolve.Problem{A: a, RowLower: b, RowUpper: b}, nil)
		if err != nil || !floats.EqualApprox(res.X, []float64{3, 2}, 1e-12) {
			t.Errorf("%s: %+v, %v", name, res, err)
		}
	}
}

func TestDerivativeCheckNamesTheComponent(t *testing.T) {
	p, options := banana(), &rgsolve.Options{CheckDerivatives: true}
	p.HessVec = func(hv, x, v []float64) {
		hv[0], hv[1] = (1200*x[0]*x[0]-400*x[1]+2)*v[0]-400*x[0]*v[1], -400*x[0]*v[0]+200*v[1]
	}
	if res, err := rgsolve.Solve(t.Context(), p, options); err != nil || res.Objective > 1e-14 {
		t.Fatalf("right derivatives: %+v, %v", res, err)
	}
	grad, hessVec := p.Grad, p.HessVec
	for _, field := range []string{"HessVec", "Grad"} {
		if p.HessVec = func(hv, x, v []float64) { hessVec(hv, x, v); hv[1] *= 1.1 }; field == "Grad" {
			p.HessVec, p.Grad = nil, func(g, x []float64) { grad(g, x); g[1] *= 2 }
		}
		_, err := rgsolve.Solve(t.Context(), p, options)
		if wrong, ok := errors.AsType[*rgsolve.DerivativeError](err); !ok || wrong.Field != field || wrong.Name != "v" {
			t.Errorf("a wrong %s gave %v", field, err)
		}
	}
	if res, _ := rgsolve.Solve(t.Context(), p, nil); res.Status != rgsolve.Stalled && res.Objective > 1e-10 || res.Iterations > 2000 {
		t.Errorf("a wrong gradient, unchecked: %s at %g after %d iterations", res.Status, res.Objective, res.Iterations)
	}
}

func TestAwkwardObjectives(t *testing.T) {
	sum, zeros := mat.NewDense(1, 2, []float64{1, 1}), []float64{0, 0}
	for name, c := range map[string]struct {
		problem   rgsolve.Problem
		status    rgsolve.Status
		objective float64
	}{
		"no variables": {rgsolve.Problem{Constant: 4}, rgsolve.Optimal, 4},
		"level at the origin": {rgsolve.Problem{
			A: sum, RowUpper: []float64{2}, Lower: zeros, Maximize: true,
			Func: func(x []float64) float64 { return x[0] * x[1] }, Grad: func(g, x []float64) { g[0], g[1] = x[1], x[0] },
		}, rgsolve.Optimal, 1},
		"a saddle on the bounds": {rgsolve.Problem{
			Q: mat.NewDense(2, 2, []float64{1, -2, -2, 1}), Lower: zeros, Upper: []float64{1, 1}, Start: zeros,
		}, rgsolve.Optimal, -1},
		"a saddle on a row": {rgsolve.Problem{
			A: sum, RowLower: zeros[:1], RowUpper: zeros[:1], Q: mat.NewDense(2, 2, []float64{1, 2, 2, 1}),
			Lower: []float64{-1, -1}, Start: zeros,
		}, rgsolve.Optimal, -1},
		"undefined on a row's bound": {rgsolve.Problem{
			A: sum, RowLower: zeros[:1], Cost: []float64{1, 1}, Lower: []float64{-5, -5},
			Func: func(x []float64) float64 { return -math.Log(x[0] + x[1]) },
			Grad: func(g, x []float64) { g[0], g[1] = -1/(x[0]+x[1]), -1/(x[0]+x[1]) },
		}, rgsolve.Optimal, 1},
		"falling ever more slowly": {rgsolve.Problem{
			Lower: zeros[:1], Func: func(x []float64) float64 { return -math.Log(x[0]) }, Grad: func(g, x []float64) { g[0] = -1 / x[0] },
		}, rgsolve.Unbounded, 0},
		"concave": {rgsolve.Problem{Q: mat.NewDense(1, 1, []float64{-1}), Lower: zeros[:1]}, rgsolve.Unbounded, 0},
		"defined nowhere": {rgsolve.Problem{
			Lower: zeros, Func: func([]float64) float64 { return math.NaN() }, Grad: func(_, _ []float64) {},
		}, rgsolve.EvaluationError, 0},
	} {
		res, err := rgsolve.Solve(t.Context(), &c.problem, nil)
		if err != nil || res.Status != c.status || c.status == rgsolve.Optimal && math.Abs(res.Objective-c.objective) > 1e-9 {
			t.Errorf("%s: %s at %g, %v; want %s at %g", name, res.Status, res.Objective, err, c.status, c.objective)
		}
	}
}

// Nearby subgradients can cancel where the gradient itself is far from zero, so a
// smooth objective gets the ordinary check under the r-algorithm too.
func TestRAlgorithmOnASmoothObjectiveIsCheckedByItsGradient(t *testing.T) {
	p := &rgsolve.Problem{Q: mat.NewDense(2, 2, []float64{2, 1, 1, 2}), Cost: []float64{-3, -3}, Constant: 1e7}
	res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: rgsolve.RAlgorithm})
	if err != nil {
		t.Fatal(err)
	}
	if stationary := floats.EqualApprox(res.X, []float64{1, 1}, 1e-5); res.Status == rgsolve.Optimal && !stationary || math.IsNaN(res.DualInfeasibility) {
		t.Errorf("%s at %v, with a dual infeasibility of %g", res.Status, res.X, res.DualInfeasibility)
	}
}
