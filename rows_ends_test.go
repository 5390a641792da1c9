package rgsolve_test

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
)

const freeXY = "x free\ny free"

func TestEndsOfModelsWithNonlinearRows(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		name, bounds, objective string
		rows                    []string
		status                  rgsolve.Status
		value                   float64
	}{
		{"tiny product", "", "x + y", []string{"x*y >= 1e-14"}, rgsolve.Optimal, 2e-7},
		{"huge product", "", "x + y", []string{"x*y >= 1e14"}, rgsolve.Optimal, 2e7},
		{"no slope at the origin", freeXY, "x^2 + y^2", []string{"x*y >= 2"}, rgsolve.Optimal, 4},
		{"undefined at the origin", freeXY, "x + y", []string{"log(x - 3) + log(y - 1) >= 0"}, rgsolve.Optimal, 6},
		{"symmetry", freeXY, "x*y", []string{"x^2 + y^2 = 2"}, rgsolve.Optimal, -1},
		{"dependent rows", freeXY, "x + y", []string{"x^2 + y^2 = 2", "2*x^2 + 2*y^2 = 4"}, rgsolve.Optimal, -2},
		{"more equations than variables", "", "x + 2*y", []string{"x^2 + y^2 = 25", "x*y = 12", "x^2 - y^2 = 7"}, rgsolve.Optimal, 10},
		{"no multipliers", "", "1 - x", []string{"y <= (1 - x)^3"}, rgsolve.Optimal, 0},
		{"kinks", freeXY, "x + y", []string{"abs(x) + max(y^2, y^4) <= 1"}, rgsolve.Optimal, -1.25},
		{"discs apart", freeXY, "x", []string{"x^2 + y^2 <= 1", "(x - 4)^2 + y^2 <= 1"}, rgsolve.LocallyInfeasible, nan},
		{"linear rows apart", "", "x", []string{"x^2 + y^2 <= 9", "x + y >= 2", "x + y <= 1"}, rgsolve.Infeasible, nan},
		{"a ray", "", "-x - y", []string{"x*y >= 1"}, rgsolve.Unbounded, nan},
	} {
		t.Run(c.name, func(t *testing.T) {
			res, err := rgsolve.Solve(t.Context(), trial.FromFormulas(t, c.bounds, c.objective, c.rows...), nil)
			if err != nil {
				t.Fatal(err)
			}
			tolerance := 1e-6 * math.Abs(c.value)
			if c.value == 0 {
				tolerance = 5e-3 // the cube root of the feasibility tolerance
			}
			if res.Status != c.status || math.Abs(res.Objective-c.value) > tolerance {
				t.Errorf("%s with %g at %v, want %s with %g", res.Status, res.Objective, res.X, c.status, c.value)
			}
		})
	}
}

func TestMultistartFindsTheLowestValleyOnAnyNumberOfThreads(t *testing.T) {
	const box, valleys = "-10 <= x <= 10\n-10 <= y <= 10", "(x^2 - 4)^2 + x + (y - 1)^2"
	byCallback := trial.FromFormulas(t, box, "0*x")
	byCallback.Func = func(x []float64) float64 { return math.Pow(x[0]*x[0]-4, 2) + x[0] + math.Pow(x[1]-1, 2) }
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, p := range map[string]*rgsolve.Problem{
		"nonlinear row": trial.FromFormulas(t, box, valleys, "x^2 + y^2 <= 50"),
		"linear row":    trial.FromFormulas(t, box, valleys, "x + y <= 9"),
		"callback":      byCallback,
	} {
		p.Start = []float64{2, 1}
		solve := func(starts, threads int) *rgsolve.Result {
			runtime.GOMAXPROCS(threads)
			res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Multistart: starts})
			if err != nil || res.Status != rgsolve.Optimal {
				t.Fatalf("%s: %+v, %v", name, res, err)
			}
			return res
		}
		near, one, many := solve(0, 1), solve(12, 1), solve(12, 4)
		if near.X[0] < 0 || one.X[0] > 0 {
			t.Errorf("%s: one start gives %v, and many %v", name, near.X, one.X)
		}
		if !slices.Equal(one.X, many.X) || one.Iterations != many.Iterations {
			t.Errorf("%s: %v after %d iterations on one thread, and %v after %d on four", name, one.X, one.Iterations, many.X, many.Iterations)
		}
	}
}

func TestProgressGivesThePointWithNonlinearRows(t *testing.T) {
	for _, method := range []rgsolve.Method{rgsolve.Interior, rgsolve.SQP} {
		p, seen := trial.FromFormulas(t, freeXY, "3*x + 4*y", "x^2 + y^2 <= 1e8"), 0
		_, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method, Progress: func(now rgsolve.Progress) bool {
			if x := now.X(); x != nil && !math.IsNaN(now.Objective) {
				seen++
				if f := 3*x[0] + 4*x[1]; math.Abs(f-now.Objective) > 1e-9*(1+math.Abs(f)) {
					t.Errorf("%s: the objective is %g at %v", method, now.Objective, x)
				}
			}
			return true
		}})
		if err != nil || seen == 0 {
			t.Errorf("%s: %d points, %v", method, seen, err)
		}
	}
}
