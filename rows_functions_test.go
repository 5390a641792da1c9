package rgsolve_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// lens minimizes −a − b + (c − 1)² + spare subject to
//
//	total: a + b + c = 3,   disc: a² + b² ≤ 2,   wedge: a + b·c ≤ 5,
//
// which has its optimum at a = b = c = 1. The callbacks see the variables c, a, b and the rows wedge, disc.
func lens() *rgsolve.Problem {
	inf := math.Inf(1)
	return &rgsolve.Problem{
		ColumnNames: []string{"spare", "a", "b", "c"}, RowNames: []string{"total", "disc", "wedge"},
		A:        mat.NewDense(3, 4, []float64{0, 1, 1, 1, 0, 0, 0, 0, 0, 1, 0, 0}),
		RowLower: []float64{3, -inf, -inf}, RowUpper: []float64{3, 2, 5},
		Lower: make([]float64, 4), Upper: []float64{1, 2, 2, 2},
		Cost: []float64{1, -1, -1, 0}, Start: []float64{0, 0.3, 5, 1.2},

		Nonlinear: []int{3},
		Func:      func(x []float64) float64 { return (x[0] - 1) * (x[0] - 1) },
		Grad:      func(grad, x []float64) { grad[0] = 2 * (x[0] - 1) },
		Hessian:   &rgsolve.SparseHessian{Rows: []int{0}, Cols: []int{0}, Values: func(values, _ []float64) { values[0] = 2 }},

		RowFunctions: &rgsolve.RowFunctions{
			Rows: []int{2, 1}, Nonlinear: []int{3, 1, 2},
			Func: func(values, x []float64) error {
				values[0], values[1] = x[2]*x[0], x[1]*x[1]+x[2]*x[2]
				return nil
			},
			JacobianRows: []int{0, 0, 1, 1}, JacobianCols: []int{0, 2, 1, 2},
			Jacobian:    func(values, x []float64) { copy(values, []float64{x[2], x[0], 2 * x[1], 2 * x[2]}) },
			HessianRows: []int{1, 2, 0}, HessianCols: []int{1, 2, 2},
			Hessian: func(values, _, w []float64) { copy(values, []float64{2 * w[1], 2 * w[1], w[0]}) },
		},
	}
}

func solvesTo(t *testing.T, res *rgsolve.Result, err error, x, y []float64) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }
	if res.Status != rgsolve.Optimal || !slices.EqualFunc(res.X, x, near) || !slices.EqualFunc(res.Y, y, near) {
		t.Errorf("%s at %v with multipliers %v, want %v and %v", res.Status, res.X, res.Y, x, y)
	}
}

func TestRowFunctionsSeeTheBoundsAndLinearRowsHold(t *testing.T) {
	for name, change := range map[string]func(*rgsolve.Problem, *rgsolve.Options){
		"auto":       func(*rgsolve.Problem, *rgsolve.Options) {},
		"sqp":        func(_ *rgsolve.Problem, o *rgsolve.Options) { o.Method = rgsolve.SQP },
		"interior":   func(_ *rgsolve.Problem, o *rgsolve.Options) { o.Method = rgsolve.Interior },
		"no start":   func(p *rgsolve.Problem, _ *rgsolve.Options) { p.Start = nil },
		"no Hessian": func(p *rgsolve.Problem, _ *rgsolve.Options) { p.RowFunctions.Hessian = nil },
		"dense Jacobian": func(p *rgsolve.Problem, _ *rgsolve.Options) {
			f := p.RowFunctions
			f.JacobianRows, f.JacobianCols = nil, nil
			f.Jacobian = func(values, x []float64) { copy(values, []float64{x[2], 0, x[0], 0, 2 * x[1], 2 * x[2]}) }
		},
	} {
		t.Run(name, func(t *testing.T) {
			p, options := lens(), &rgsolve.Options{CheckDerivatives: true}
			change(p, options)
			// Each callback ends by scribbling on its arguments, which must do no harm.
			look := func(values, x []float64) {
				if slices.Min(x) < 0 || slices.Max(x) > 2 || math.Abs(x[0]+x[1]+x[2]-3) > 3e-7 || slices.Max(values) != 0 || slices.Min(values) != 0 {
					t.Errorf("called at %v with the results %v", x, values)
				}
			}
			f := *p.RowFunctions
			p.RowFunctions.Func = func(values, x []float64) error { look(values, x); defer clear(x); return f.Func(values, x) }
			p.RowFunctions.Jacobian = func(values, x []float64) { look(values, x); f.Jacobian(values, x); clear(x) }
			if f.Hessian != nil {
				p.RowFunctions.Hessian = func(values, x, w []float64) { look(values, x); f.Hessian(values, x, w); clear(x); clear(w) }
			}
			res, err := rgsolve.Solve(t.Context(), p, options)
			solvesTo(t, res, err, []float64{0, 1, 1, 1}, []float64{0, -0.5, 0})
		})
	}
}

func TestRowFunctionsBadInput(t *testing.T) {
	for want, spoil := range map[string]func(*rgsolve.Problem, *rgsolve.RowFunctions){
		"RowFunctions.Func: is nil":                         func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.Func = nil },
		"RowFunctions.Jacobian: is nil":                     func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.Jacobian = nil },
		"RowFunctions.Rows[0]: is 3, outside":               func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.Rows[0] = 3 },
		"RowFunctions.Rows[1]: lists row 1 again":           func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.Rows[0] = 1 },
		"RowFunctions.Nonlinear[2]: is -1, outside":         func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.Nonlinear[2] = -1 },
		"RowFunctions.JacobianRows[3]: is 2, outside":       func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.JacobianRows[3] = 2 },
		"RowFunctions.JacobianCols: has length 0, want 4":   func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.JacobianCols = nil },
		"RowFunctions.HessianCols[0]: is 3, outside":        func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.HessianCols[0] = 3 },
		"RowFunctions.HessianRows: is nil although Hessian": func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) { f.HessianRows, f.HessianCols = nil, nil },
		"RowExpressions: cannot be combined":                func(p *rgsolve.Problem, _ *rgsolve.RowFunctions) { p.RowExpressions = new(rgsolve.RowExpressions) },
		"RowExpressions: was not compiled": func(p *rgsolve.Problem, _ *rgsolve.RowFunctions) {
			p.RowFunctions, p.RowExpressions = nil, new(rgsolve.RowExpressions)
		},
		"RowFunctions: has no rows": func(p *rgsolve.Problem, f *rgsolve.RowFunctions) { *p = rgsolve.Problem{Cost: p.Cost, RowFunctions: f} },
		"RowFunctions: has no variables": func(p *rgsolve.Problem, f *rgsolve.RowFunctions) {
			*p = rgsolve.Problem{RowUpper: p.RowUpper, RowFunctions: f}
		},
		"RowFunctions.JacobianRows: is nil, and a dense Jacobian": func(p *rgsolve.Problem, f *rgsolve.RowFunctions) {
			many := make([]float64, 10_000)
			*p = rgsolve.Problem{Cost: many, RowUpper: many, RowFunctions: &rgsolve.RowFunctions{Func: f.Func, Jacobian: f.Jacobian}}
		},
	} {
		p := lens()
		spoil(p, p.RowFunctions)
		res, err := rgsolve.Solve(t.Context(), p, nil)
		if _, ok := errors.AsType[*rgsolve.InputError](err); !ok || res != nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRowFunctionsThatFail(t *testing.T) {
	fault := errors.New("no licence")
	for _, sound := range []int{0, 3} { // calls before the failure
		for name, spoil := range map[string]func(f *rgsolve.RowFunctions, fails func() bool){
			"error": func(f *rgsolve.RowFunctions, fails func() bool) {
				own := f.Func
				f.Func = func(values, x []float64) error {
					if fails() {
						return fault
					}
					return own(values, x)
				}
			},
			"panic in Jacobian": func(f *rgsolve.RowFunctions, fails func() bool) {
				own := f.Jacobian
				f.Jacobian = func(values, x []float64) {
					if own(values, x); fails() {
						panic(fault)
					}
				}
			},
			"panic in Hessian": func(f *rgsolve.RowFunctions, fails func() bool) {
				own := f.Hessian
				f.Hessian = func(values, x, w []float64) {
					if own(values, x, w); fails() {
						panic(fault)
					}
				}
			},
		} {
			p, calls := lens(), 0
			spoil(p.RowFunctions, func() bool { calls++; return calls > sound })
			res, err := rgsolve.Solve(t.Context(), p, nil)
			if !errors.Is(err, fault) || res == nil || res.Status != rgsolve.EvaluationError || calls != sound+1 {
				t.Errorf("%s after %d calls: got %v and %+v after %d", name, sound, err, res, calls)
			}
		}
	}
}

func TestRowFunctionsThatAreNowhereDefined(t *testing.T) {
	p := lens()
	p.RowFunctions.Func = func(values, _ []float64) error { values[0] = math.NaN(); return nil }
	res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{CheckDerivatives: true})
	if err != nil || res.Status != rgsolve.EvaluationError {
		t.Errorf("got %+v, %v", res, err)
	}
}

func wantWrongDerivative(t *testing.T, p *rgsolve.Problem, want string) {
	t.Helper()
	for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.SQP} {
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method, CheckDerivatives: true})
		if _, ok := errors.AsType[*rgsolve.DerivativeError](err); !ok || !strings.HasPrefix(err.Error(), want) || res.Status != rgsolve.EvaluationError {
			t.Errorf("%s: got %v, want %s", method, err, want)
		}
	}
}

func TestWrongDerivativeNamesItsRow(t *testing.T) {
	for want, spoil := range map[string]func(*rgsolve.Problem, *rgsolve.RowFunctions){
		`RowFunctions.Jacobian: component 1 ("a") of row 1 ("disc") is 7,`: func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) {
			f.Jacobian = func(values, x []float64) { copy(values, []float64{x[2], x[0], 7, 2 * x[2]}) }
		},
		`RowFunctions.JacobianRows: component 2 ("b") of row 1 ("disc") is 0,`: func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) {
			f.JacobianRows, f.JacobianCols = f.JacobianRows[:3], f.JacobianCols[:3]
		},
		`RowFunctions.Hessian: component 1 ("a") of row 1 ("disc") is 1,`: func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) {
			f.Hessian = func(values, _, w []float64) { copy(values, []float64{w[1], 2 * w[1], w[0]}) }
		},
		`RowFunctions.HessianRows: component 2 ("b") of row 2 ("wedge") is 0,`: func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) {
			f.HessianRows, f.HessianCols = f.HessianRows[:2], f.HessianCols[:2]
		},
		`RowFunctions.Hessian: component 2 ("b") of row 2 ("wedge")`: func(_ *rgsolve.Problem, f *rgsolve.RowFunctions) {
			f.Hessian = func(values, _, _ []float64) { copy(values, []float64{2, 2, 1}) } // without the weights
		},
		`Grad: component 3 ("c") is 7,`: func(p *rgsolve.Problem, _ *rgsolve.RowFunctions) {
			p.Grad = func(grad, _ []float64) { grad[0] = 7 }
		},
		`Hessian: component 3 ("c") is 1,`: func(p *rgsolve.Problem, _ *rgsolve.RowFunctions) {
			p.Hessian.Values = func(values, _ []float64) { values[0] = 1 }
		},
	} {
		p := lens()
		spoil(p, p.RowFunctions)
		wantWrongDerivative(t, p, want)
	}
}

func TestDerivativesOfFunctionsInRows(t *testing.T) {
	withCube := func(slope, curvature, start float64) *rgsolve.Problem {
		var b rgsolve.Builder
		x, y := b.Var("x", -2, 2, -1), b.Var("y", -2, 2, -1)
		b.Constrain("plain", math.Inf(-1), 1e6, expr.Pow(x, 2).Times(1e6))
		cube := func(z float64) (float64, float64, float64) { return z * z * z, slope * z * z, curvature * z }
		b.Constrain("own", math.Inf(-1), 1000, expr.Apply(cube, y.Times(10)))
		p := built(t, &b)
		p.Start = []float64{start, start}
		return p
	}
	wantWrongDerivative(t, withCube(2, 6, 0.5), `RowExpressions.Grad: component 1 ("y") of row 1 ("own")`)
	wantWrongDerivative(t, withCube(3, 5, 0.5), `RowExpressions.Hess: component 1 ("y") of row 1 ("own")`)
	for _, start := range []float64{0, 0.5} { // at 0 the differences are all truncation error
		res, err := rgsolve.Solve(t.Context(), withCube(3, 6, start), &rgsolve.Options{CheckDerivatives: true})
		solvesTo(t, res, err, []float64{1, 1}, []float64{-0.5e-6, -1.0 / 3000})
	}
}

func TestRightHessianOfTheObjectivePassesWhereItVanishes(t *testing.T) {
	p := lens()
	p.Start = []float64{0, 1, 1, 1}
	p.Func = func(x []float64) float64 { return 100 * math.Pow(x[0]-1, 3) }
	p.Grad = func(grad, x []float64) { grad[0] = 300 * math.Pow(x[0]-1, 2) }
	p.Hessian.Values = func(values, x []float64) { values[0] = 600 * (x[0] - 1) }
	if _, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: rgsolve.SQP, CheckDerivatives: true}); err != nil {
		t.Error(err)
	}
}
