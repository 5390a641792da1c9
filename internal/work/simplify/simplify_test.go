package simplify_test

import (
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

var inf = math.Inf(1)

// statement is a model whose objective and rows can be evaluated apart from the solver.
type statement struct {
	b         rgsolve.Builder
	objective expr.Expr
	rows      []expr.Expr
	maximize  bool
}

func (s *statement) variable(lower, upper float64) rgsolve.Var { return s.b.Var("", lower, upper, 0) }

func (s *statement) row(lower, upper float64, e expr.Expr) {
	s.b.Constrain("", lower, upper, e)
	s.rows = append(s.rows, e)
}

// scaledRow states a row in other units, perhaps negative ones.
func (s *statement) scaledRow(rng *rand.Rand, lower, upper float64, e expr.Expr) {
	c := []float64{1, -1, 2.5, -0.3}[rng.IntN(4)]
	s.row(min(c*lower, c*upper), max(c*lower, c*upper), e.Times(c))
}

// minimize sets the objective to e, or to the maximum of −e.
func (s *statement) minimize(rng *rand.Rand, e expr.Expr) {
	if s.objective, s.maximize = e, rng.IntN(2) == 0; s.maximize {
		s.objective = e.Times(-1)
	}
}

// solve returns an optimum that has passed verify, and the log.
func (s *statement) solve(t *testing.T, options rgsolve.Options) (*rgsolve.Result, string) {
	t.Helper()
	s.b.SetObjective(s.objective)
	p, err := s.b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	var log strings.Builder
	p.Maximize, options.Logger = s.maximize, slog.New(slog.NewTextHandler(&log, nil))
	res, err := rgsolve.Solve(t.Context(), p, &options)
	if err != nil || res.Status != rgsolve.Optimal {
		t.Fatalf("got %+v, %v\n%s", res, err, &log)
	}
	s.verify(t, p, res)
	return res, log.String()
}

// verify checks the conditions of optimality on the model as stated, with slopes from differences.
func (s *statement) verify(t *testing.T, p *rgsolve.Problem, res *rgsolve.Result) {
	t.Helper()
	const step, tolerance = 1e-6, 1e-4
	slope := func(e expr.Expr, j int) float64 {
		ahead, behind := slices.Clone(res.X), slices.Clone(res.X)
		ahead[j], behind[j] = ahead[j]+step, behind[j]-step
		return (e.Value(ahead) - e.Value(behind)) / (2 * step)
	}
	complementary := func(what string, k int, value, lower, upper, multiplier float64) {
		if s.maximize {
			multiplier = -multiplier
		}
		gain := max(multiplier*min(1, value-lower), -multiplier*min(1, upper-value))
		if !(max(lower-value, value-upper, gain) <= tolerance) {
			t.Errorf("%s %d is %v in [%v, %v] with the multiplier %v", what, k, value, lower, upper, multiplier)
		}
	}
	for j, x := range res.X {
		residual := slope(s.objective, j) - res.ReducedCosts[j]
		for i, row := range s.rows {
			residual -= res.Y[i] * slope(row, j)
		}
		if !(math.Abs(residual) <= tolerance) {
			t.Errorf("column %d: gradient − Jᵀy − reduced cost = %v", j, residual)
		}
		complementary("column", j, x, p.Lower[j], p.Upper[j], res.ReducedCosts[j])
	}
	for i, row := range s.rows {
		if math.Abs(row.Value(res.X)-res.Activities[i]) > tolerance {
			t.Errorf("row %d has the activity %v, not %v", i, row.Value(res.X), res.Activities[i])
		}
		complementary("row", i, res.Activities[i], p.RowLower[i], p.RowUpper[i], res.Y[i])
	}
	if want := s.objective.Value(res.X); !(math.Abs(res.Objective-want) <= tolerance) {
		t.Errorf("the objective is %v, not %v", want, res.Objective)
	}
}

// agree solves with and without Presolve, and returns the first result and its log.
func (s *statement) agree(t *testing.T) (*rgsolve.Result, string) {
	t.Helper()
	res, log := s.solve(t, rgsolve.Options{})
	plain, _ := s.solve(t, rgsolve.Options{NoPresolve: true})
	if math.Abs(res.Objective-plain.Objective) > 1e-5*max(1, math.Abs(plain.Objective)) {
		t.Errorf("the optimum is %v, but %v without Presolve", res.Objective, plain.Objective)
	}
	if !strings.Contains(log, "msg=simplified") {
		t.Errorf("nothing was simplified:\n%s", log)
	}
	return res, log
}

func seeded(t *testing.T, test func(*testing.T, *rand.Rand, *statement)) {
	for seed := range uint64(40) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(seed, 1)), new(statement)) })
	}
}

// convexPart adds a few variables and a linear row, and returns them with a positive convex function.
func (s *statement) convexPart(rng *rand.Rand) ([]rgsolve.Var, expr.Expr) {
	x := expr.Each(3+rng.IntN(3), func(int) rgsolve.Var { return s.variable(-1, 2) })
	s.scaledRow(rng, 1, 1, expr.Sum(x))
	return x, expr.Sum(expr.Each(len(x), func(j int) expr.Expr {
		return expr.Add(expr.Pow(expr.Sub(x[j], 2*rng.NormFloat64()), 2), expr.Exp(x[j].Times(rng.Float64())))
	}))
}

// stateAsRow minimizes a new variable that is f, or at least f.
func (s *statement) stateAsRow(rng *rand.Rand, f expr.Expr, lower, upper float64, equation bool) rgsolve.Var {
	v, most := s.variable(lower, upper), inf
	if equation {
		most = 0
	}
	s.scaledRow(rng, 0, most, expr.Sub(v, f))
	s.minimize(rng, expr.Of(v).Times(0.5+rng.Float64()))
	return v
}

func wantLinearRows(t *testing.T, log string) {
	t.Helper()
	if !strings.Contains(log, "linear_rows=true") || strings.Contains(log, "does not settle") {
		t.Errorf("the methods for nonlinear rows were needed:\n%s", log)
	}
}

func TestObjectiveAsARow(t *testing.T) {
	seeded(t, func(t *testing.T, rng *rand.Rand, s *statement) {
		_, f := s.convexPart(rng)
		bound := []float64{inf, 1e4}[rng.IntN(2)]
		s.stateAsRow(rng, f, -bound, bound, rng.IntN(2) == 0)
		_, log := s.agree(t)
		wantLinearRows(t, log)
	})
}

func TestBoundOnTheObjectiveThatBinds(t *testing.T) {
	seeded(t, func(t *testing.T, rng *rand.Rand, s *statement) {
		_, f := s.convexPart(rng)
		v := s.stateAsRow(rng, f, -inf, inf, rng.IntN(2) == 0)
		free, _ := s.solve(t, rgsolve.Options{})
		floor := free.X[v] + 0.1
		if p, _ := s.b.Problem(); rng.IntN(2) == 0 {
			p.Lower[v] = floor
		} else {
			s.scaledRow(rng, floor, inf, expr.Of(v))
		}
		if res, _ := s.agree(t); math.Abs(res.X[v]-floor) > 1e-4 {
			t.Errorf("the objective's variable is %v, not %v", res.X[v], floor)
		}
	})
}

func TestObjectiveThatCannotReachItsBound(t *testing.T) {
	var b rgsolve.Builder
	x, v := b.Var("x", -1, 1, 0), b.Var("v", -inf, 0.5, 1)
	b.Constrain("", 0, 0, expr.Sub(v, expr.Exp(expr.Pow(x, 2))))
	p, _ := b.Problem()
	if res, err := rgsolve.Solve(t.Context(), p, nil); err != nil || res.Status != rgsolve.LocallyInfeasible {
		t.Errorf("got %+v, %v", res, err)
	}
}

func TestDefinedVariables(t *testing.T) {
	seeded(t, func(t *testing.T, rng *rand.Rand, s *statement) {
		x, f := s.convexPart(rng)
		// Each is a rising convex function of the one before, so the whole stays convex.
		last := expr.Pow(expr.Sub(x[0], x[1]), 2).Times(0.1)
		for range 1 + rng.IntN(3) {
			v := s.variable(-inf, inf)
			s.scaledRow(rng, 0, 0, expr.Sub(v, last))
			last = expr.Add(v.Times(0.5), x[2].Times(0.1*rng.NormFloat64()))
			if rng.IntN(2) == 0 {
				last = expr.Exp(last.Times(0.5))
			}
		}
		keepsARow := rng.IntN(2) == 0
		if keepsARow {
			s.scaledRow(rng, -inf, 1, expr.Add(expr.Pow(x[0], 2), expr.Pow(x[1], 2)))
		}
		s.stateAsRow(rng, expr.Add(f, last), -inf, inf, rng.IntN(2) == 0)
		if _, log := s.agree(t); !keepsARow {
			wantLinearRows(t, log)
		}
	})
}

func TestRowsWithOneUnknown(t *testing.T) {
	seeded(t, func(t *testing.T, rng *rand.Rand, s *statement) {
		x, f := s.convexPart(rng)
		a, b, c := s.variable(0.1, 9), s.variable(-9, 9), s.variable(-9, 9)
		// These fix a, b and c in turn, and then bound x[0] twice.
		s.scaledRow(rng, -inf, 0.5*rng.Float64(), expr.Mul(a, x[0]))
		s.scaledRow(rng, 3, 3, expr.Add(expr.Mul(a, c), expr.Pow(b, 2)))
		s.scaledRow(rng, 4, 4, expr.Add(expr.Exp(b), a))
		s.scaledRow(rng, 4, 4, expr.Pow(a, 2))
		s.scaledRow(rng, -0.5*rng.Float64(), rng.Float64(), expr.Mul(c, x[0]))
		s.minimize(rng, expr.Add(f, expr.Dot([]float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}, []rgsolve.Var{a, b, c})))
		_, log := s.agree(t)
		wantLinearRows(t, log)
	})
}

func TestEquationWithTwoRootsStays(t *testing.T) {
	for _, root := range []float64{-2, 2} {
		var b rgsolve.Builder
		x := b.Var("x", -9, 9, -root)
		b.Constrain("", 4, 4, expr.Pow(x, 2))
		p, _ := b.Problem()
		p.Start = []float64{root / 2}
		if res, err := rgsolve.Solve(t.Context(), p, nil); err != nil || math.Abs(res.X[x]-root) > 1e-6 {
			t.Errorf("got %+v, %v, want %v", res, err, root)
		}
	}
}

func TestWarmStartOfASimplifiedModel(t *testing.T) {
	seeded(t, func(t *testing.T, rng *rand.Rand, s *statement) {
		x, f := s.convexPart(rng)
		s.scaledRow(rng, 0, 0.2, expr.Of(x[0]))
		s.stateAsRow(rng, f, -inf, inf, true)
		cold, _ := s.solve(t, rgsolve.Options{})
		if warm, _ := s.solve(t, rgsolve.Options{WarmStart: cold.WarmStart()}); warm.Iterations > 1 {
			t.Errorf("%d iterations from the optimum", warm.Iterations)
		}
	})
}
