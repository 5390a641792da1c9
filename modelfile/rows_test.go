package modelfile_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/modelfile"
)

func TestQuadraticRowsRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 500 {
		model, err := draft.FromProblem(randomProblem(rng))
		if err != nil {
			t.Fatal(err)
		}
		m, n := int32(model.A.Rows), int32(model.A.Cols())
		for range min(m*n, 8) {
			model.Products = append(model.Products, draft.Product{Row: rng.Int32N(m), First: rng.Int32N(n), Second: rng.Int32N(n), Value: randomNumber(rng)})
		}
		model.Products = draft.Normalize(model.Products)
		for _, write := range modelWriters {
			back, err := roundTrip(t, write, model.Problem())
			if err != nil {
				t.Fatal(err)
			}
			if got := products(back); !slices.Equal(got, model.Products) {
				t.Fatalf("%v became %v", model.Products, got)
			}
		}
	}
}

const twoColumns = "min 3 + x + 2 y end"

func TestConstraintForms(t *testing.T) {
	for formula, want := range map[string]string{
		"x + 2*y <= 4":              "r1 [-Inf,4] 1 2",
		"4 <= x + 1":                "r1 [3,+Inf] 1 0",
		"x == y":                    "r1 [0,0] 1 -1",
		"limit: 1 <= x - y <= 2":    "limit [1,2] 1 -1",
		"'a b': 2 ≥ x ≥ 1":          "a b [1,2] 1 0",
		"cost <= 10":                "r1 [-Inf,7] 1 2",
		"x + 1e6 <= 1e20":           "r1 [-Inf,+Inf] 1 0",
		"sum(i=1..n, x[i]^2) <= 1":  "r1 [-Inf,1] 0 0; r1 has 1 x*x; r1 has 1 y*y",
		"(2*x + 1)*(3*y - 2) >= x":  "r1 [2,+Inf] -5 3; r1 has 6 x*y",
		"3*(x - 2*y + 1)^2 + 1 = 9": "r1 [5,5] 6 -12; r1 has 3 x*x; r1 has -12 x*y; r1 has 12 y*y",
	} {
		p := mustRead(t, twoColumns)
		if err := modelfile.AddConstraint(t.Context(), p, formula); err != nil {
			t.Errorf("%s: %v", formula, err)
			continue
		}
		written, err := draft.FromProblem(p)
		if err != nil {
			t.Fatal(err)
		}
		if got := describe(written.Problem()); got != "min 3; 1 x; 2 y; "+want {
			t.Errorf("%s: got %s, want %s", formula, got, want)
		}
	}
}

func TestConstraintsAddUp(t *testing.T) {
	p := mustRead(t, "min x st r2: [ x^2 ] + y <= 1 end")
	for _, formula := range []string{"x*y >= 2", "x <= 3", "y^2 = 4"} {
		if err := modelfile.AddConstraint(t.Context(), p, formula); err != nil {
			t.Fatal(err)
		}
	}
	const want = "min; 1 x; 0 y; r2 [-Inf,1] 0 1; r2_ [2,+Inf] 0 0; r3 [-Inf,3] 1 0; r4 [4,4] 0 0; r2 has 1 x*x; r2_ has 1 x*y; r4 has 1 y*y"
	if got := describe(p); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestConstraintRefusals(t *testing.T) {
	for formula, want := range map[string]string{
		"x":                  "1:2: expected <=, >= or =",
		"x < 1":              "1:3: a constraint takes <=, >= or =, and not <",
		"0 <= x >= 1":        "1:8: two comparisons must be both <= or both >=",
		"0 = x = 1":          "1:7: two comparisons must be both <= or both >=",
		"0 <= x <= 1 <= 2":   "1:13: expected an operator",
		"x <= y <= 3":        "1:1: with two comparisons, the outer sides must not depend on a variable",
		"1 <= 2":             "1:1: the constraint has no variable",
		"a: x <= 1":          `1:1: a row is named "a" already`,
		"x^2 <= 1 and y = 2": "1:10: expected an operator",
		"w^2 <= 1":           `1:1: there is no column named "w"`,
		"x*y <= log(0)":      `1:8: the result of "log" is undefined`,
	} {
		p := mustRead(t, threeColumns)
		before := *p
		err := modelfile.AddConstraint(t.Context(), p, formula)
		if _, ok := errors.AsType[*modelfile.FormulaError](err); !ok || !strings.HasPrefix(err.Error(), want) || !reflect.DeepEqual(*p, before) {
			t.Errorf("%s: got %v, want %s and the problem unchanged", formula, err, want)
		}
	}
	one := []float64{1}
	for field, p := range map[string]*rgsolve.Problem{
		"Problem":        nil,
		"RowUpper":       {Cost: one, RowUpper: one},
		"RowFunctions":   {Cost: one, RowUpper: one, RowFunctions: new(rgsolve.RowFunctions)},
		"RowExpressions": {Cost: one, RowExpressions: new(rgsolve.RowExpressions)},
	} {
		err := modelfile.AddConstraint(t.Context(), p, "x[1]^2 <= 1")
		if input, ok := errors.AsType[*rgsolve.InputError](err); !ok || input.Field != field {
			t.Errorf("got %v, want a fault in %s", err, field)
		}
	}
}

func FuzzConstraint(f *testing.F) {
	addSeeds(f, []dialect{{file: "c: 1 <= sum(i=1..n, (x[i] - i)^2) <= 4"}, {file: "'q': (x + 1)*(y - z) >= exp(z)"}})
	f.Fuzz(func(t *testing.T, formula string) {
		p := mustRead(t, threeColumns)
		err := modelfile.AddConstraint(t.Context(), p, formula)
		_, isRefused := errors.AsType[*modelfile.FormulaError](err)
		if m, _ := p.Dims(); isRefused != (err != nil) || isRefused != (m == 2) || len(p.RowNames) != m {
			t.Fatalf("%d rows after %v", m, err)
		}
		for _, write := range modelWriters {
			var file strings.Builder
			if write(&file, p) == nil {
				mustRead(t, file.String())
			}
		}
	})
}

func TestRowsThatCannotBeWritten(t *testing.T) {
	withRow := func(body func(x, y rgsolve.Var) expr.Expr) *rgsolve.Problem {
		var b rgsolve.Builder
		b.Constrain("odd", 0, 1, body(b.Var("x", 0, 1, 0), b.Var("y", 0, 1, 0)))
		p, err := b.Problem()
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	const notQuadratic = `cannot hold row "odd": it is neither linear nor quadratic`
	for _, c := range []struct {
		p    *rgsolve.Problem
		want string
	}{
		{withRow(func(x, y rgsolve.Var) expr.Expr { return expr.Exp(x) }), notQuadratic},
		{withRow(func(x, y rgsolve.Var) expr.Expr { return expr.Prod([]rgsolve.Var{x, y, x}) }), notQuadratic},
		{withRow(func(x, y rgsolve.Var) expr.Expr { return expr.Pow(expr.Mul(x, y), 2) }), notQuadratic},
		{withRow(func(x, y rgsolve.Var) expr.Expr { return expr.Pow(x.Times(1e11), 2) }), "a coefficient of 1e20 or more"},
		{&rgsolve.Problem{RowFunctions: new(rgsolve.RowFunctions)}, "cannot hold the rows of RowFunctions"},
		{&rgsolve.Problem{RowExpressions: new(rgsolve.RowExpressions)}, "RowExpressions: was not compiled"},
	} {
		for _, write := range modelWriters {
			var file strings.Builder
			if err := write(&file, c.p); err == nil || !strings.Contains(err.Error(), c.want) || file.Len() > 0 {
				t.Errorf("got %v and %d bytes, want %s", err, file.Len(), c.want)
			}
		}
	}
}

func TestStatesKeepTheMultipliersOfNonlinearRows(t *testing.T) {
	linear, curved := mustRead(t, threeColumns), mustRead(t, strings.Replace(threeColumns, "b: x", "b: [ y^2 ] + x", 1))
	read := func(file string, p *rgsolve.Problem) *rgsolve.WarmStart {
		start, err := modelfile.ReadWarmStart(strings.NewReader(file), "f", p, nil)
		if err != nil {
			t.Fatal(err)
		}
		return start
	}
	write := func(p *rgsolve.Problem, start *rgsolve.WarmStart) string {
		var file strings.Builder
		if err := modelfile.WriteState(&file, p, start); err != nil {
			t.Fatal(err)
		}
		return file.String()
	}
	stored, err := os.ReadFile("testdata/version1.state")
	if err != nil {
		t.Fatal(err)
	}
	start := read(string(stored), curved)
	if !reflect.DeepEqual(start, read(string(stored), linear)) {
		t.Errorf("a file without multipliers gives %v", start)
	}

	plain := write(linear, start)
	start.Y = []float64{0.1 + 0.2, -1e-300}
	file := write(curved, start)
	if back := read(file, curved); !reflect.DeepEqual(back, start) || !strings.HasPrefix(file, "rgsolve-state 1\n") {
		t.Errorf("%v became %v\n%s", start, back, file)
	}
	if read(file, linear).Y != nil || write(linear, start) != plain {
		t.Error("a model with linear rows has multipliers in its states")
	}

	start.Y = []float64{math.Inf(1), 2}
	if got := fmt.Sprint(read(write(curved, start), curved).Y); got != "[NaN 2]" {
		t.Errorf("an infinite multiplier gives %s", got)
	}
}

func ExampleAddConstraint() {
	ctx := context.Background()
	p := &rgsolve.Problem{Cost: []float64{3, 4}, ColumnNames: []string{"east", "north"}, Maximize: true}
	if err := modelfile.AddConstraint(ctx, p, "reach: east^2 + north^2 <= 25"); err != nil {
		fmt.Println(err)
	}
	res, _ := rgsolve.Solve(ctx, p, nil)
	fmt.Printf("%s at %.2f; %s has the price %.2f\n", res.Status, res.X, p.RowNames[0], res.Y[0])
	// Output: optimal at [3.00 4.00]; reach has the price 0.50
}
