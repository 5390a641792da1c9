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
	"github.com/rgsolve/rgsolve/modelfile"
)

func TestConstrainKeepsLinearRowsLinear(t *testing.T) {
	var b rgsolve.Builder
	x, y := b.Var("x", 0, 1, 0), b.Var("y", 0, 1, 0)
	row := b.Constrain("row", 0, 1e20, expr.Add(x.Times(2), 1e6))
	b.AddTerms(row, y.Times(3))
	p := built(t, &b)
	if p.RowExpressions != nil || p.RowLower[row] != -1e6 || p.RowUpper[row] != 1e20 || !mat.Equal(p.A, mat.NewDense(1, 2, []float64{2, 3})) {
		t.Errorf("got %+v", p)
	}
}

func TestConstrainThroughEditsAndResolves(t *testing.T) {
	var (
		b      rgsolve.Builder
		solver rgsolve.Solver
	)
	expect := func(x, y []float64) {
		t.Helper()
		res, err := solver.Solve(t.Context(), built(t, &b), nil)
		solvesTo(t, res, err, x, y)
	}
	inf := math.Inf(1)
	w, x, y := b.Var("w", 0, 9, -1), b.Var("x", 0, 9, -1), b.Var("y", 0, 9, -1)
	slack := b.AtMost("slack", 100, w.Times(1))
	ball := b.Constrain("ball", -inf, 4, expr.Add(expr.Pow(expr.Norm([]rgsolve.Var{w, x, y}, 2), 2), 1))
	expect([]float64{1, 1, 1}, []float64{0, -0.5})

	built(t, &b).RowUpper[ball] = 13
	expect([]float64{2, 2, 2}, []float64{0, -0.25})

	b.RemoveRows(slack)
	solver.RemoveRows(slack)
	expect([]float64{2, 2, 2}, []float64{-0.25})

	// Without w, only the linear term is left of this row.
	b.Constrain("tilt", -inf, 2, expr.Add(y, expr.Mul(w, x)))
	b.RemoveVars(w)
	solver.RemoveVars(w)
	x--
	root8 := math.Sqrt(8)
	expect([]float64{root8, 2}, []float64{-0.5 / root8, 2/root8 - 1})

	b.Constrain("cap", -inf, math.E, expr.Exp(x))
	expect([]float64{1, 2}, []float64{0, -1, -1 / math.E})

	b.RemoveRows(0, 2)
	solver.RemoveRows(0, 2)
	expect([]float64{9, 2}, []float64{-1})
	if built(t, &b).RowExpressions != nil {
		t.Error("expressions are left in linear rows")
	}
}

func TestBuilderRenumbersRowFunctions(t *testing.T) {
	var b rgsolve.Builder
	spare, x := b.Var("spare", 0, 1, 1), b.Var("x", 0, 9, -1)
	slack, square := b.AtMost("slack", 100, x.Times(1)), b.AtMost("square", 4)
	own := &rgsolve.RowFunctions{
		Rows: []int{int(square)}, Nonlinear: []int{int(x)},
		Func:     func(values, x []float64) error { values[0] = x[0] * x[0]; return nil },
		Jacobian: func(values, x []float64) { values[0] = 2 * x[0] },
	}
	built(t, &b).RowFunctions = own
	b.RemoveRows(slack)
	b.RemoveVars(spare)
	res, err := rgsolve.Solve(t.Context(), built(t, &b), nil)
	solvesTo(t, res, err, []float64{2}, []float64{-0.25})
	if own.Rows[0] != 1 || own.Nonlinear[0] != 1 {
		t.Errorf("the caller's lists have changed: %+v", own)
	}
}

func TestConstrainReportsMisuse(t *testing.T) {
	const x = rgsolve.Var(0)
	panics := func(float64) (float64, float64, float64) { panic("at a constant") }
	for want, misuse := range map[string]func(*rgsolve.Builder){
		`row 1 ("bad"): `:                  func(b *rgsolve.Builder) { b.Constrain("bad", 0, 1, expr.Exp(rgsolve.Var(7))) },
		`row 1 ("nan"): `:                  func(b *rgsolve.Builder) { b.Constrain("nan", 0, 1, expr.Exp(x).Times(math.NaN())) },
		`row 0 ("log"): `:                  func(b *rgsolve.Builder) { b.RemoveVars(x) },
		"panic in a function of constants": func(b *rgsolve.Builder) { b.Constrain("", 0, 1, expr.Apply(panics, 2)) },
		"a row of RowFunctions cannot be removed": func(b *rgsolve.Builder) {
			built(t, b).RowFunctions = new(rgsolve.RowFunctions)
			b.RemoveRows(0)
		},
		"cannot be removed from under RowFunctions": func(b *rgsolve.Builder) {
			built(t, b).RowFunctions = &rgsolve.RowFunctions{Nonlinear: []int{0}}
			b.RemoveVars(x)
		},
		"rows from elsewhere": func(b *rgsolve.Builder) {
			b.RemoveRows(b.AtMost("gone", 1))
			if err := modelfile.AddConstraint(t.Context(), built(t, b), "x <= 0.5"); err != nil {
				t.Fatal(err)
			}
		},
	} {
		var b rgsolve.Builder
		b.Constrain("log", 0, 1, expr.Log(b.Var("x", 0, 1, 0)))
		misuse(&b)
		_, err := b.Problem()
		if _, ok := errors.AsType[*rgsolve.InputError](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an InputError with %s", err, want)
		}
	}
}

func TestConflictBesideNonlinearRows(t *testing.T) {
	var b rgsolve.Builder
	x, y := b.Var("x", 0, 1, 1), b.Var("y", 0, 1, 1)
	curved := b.Constrain("curved", 0, 1, expr.Add(expr.Mul(x, y), x))
	sum := b.AtLeast("sum", 3, x.Times(1), y.Times(1))
	p := built(t, &b)
	expect := func(lower, upper []int) {
		t.Helper()
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Conflict: true})
		if err != nil || res.Conflict == nil || !slices.Equal(res.Conflict.RowLower, lower) || !slices.Equal(res.Conflict.RowUpper, upper) {
			t.Errorf("got %+v, %v", res, err)
		}
	}
	expect([]int{int(sum)}, nil)
	p.RowLower[sum], p.RowLower[curved] = 0, 2
	expect([]int{int(curved)}, []int{int(curved)})
}
