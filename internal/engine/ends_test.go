package engine_test

import (
	"context"
	"log/slog"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
)

func TestOnlyAFallWithoutLimitIsUnbounded(t *testing.T) {
	for objective, unbounded := range map[string]bool{
		"x^(-0.25)": false, "x^(-0.01)": false, "1/log(x)": false,
		"-log(x)": true, "x^(-0.1) - log(x)": true, "-sqrt(x)": true, "-x^20": true,
	} {
		res := trial.SolvedBy(t, trial.FromFormulas(t, "x >= 2", objective), rgsolve.Options{})
		if (res.Status == rgsolve.Unbounded) != unbounded {
			t.Errorf("%s: %s", objective, res.Status)
		}
	}
}

func TestAnObjectiveThatOverflowsHasNoOptimum(t *testing.T) {
	if res := trial.SolvedBy(t, trial.FromFormulas(t, "x >= 3", "-exp(x^2)"), rgsolve.Options{}); res.Status == rgsolve.Optimal {
		t.Errorf("optimal with %g at %v", res.Objective, res.X)
	}
}

func TestOptimaNearTheEdgeOfTheDomain(t *testing.T) {
	const disc = "y^2 + z^2 <= 0.25"
	for _, c := range []struct {
		bounds, objective string
		rows              []string
		method            rgsolve.Method
		value             float64
	}{
		{"x >= 1", "-1e15*x*sqrt(1 - x/1e8)", nil, rgsolve.Auto, -2e23 / math.Sqrt(27)},
		{"x >= 1", "-x^2*sqrt(1 - x/1e13)", nil, rgsolve.Auto, -64e24 / math.Sqrt(5)},
		{"x <= 1", "x^0.3 + (y - 2)^2", []string{disc}, rgsolve.Auto, 2.25},
		{"x <= 1", "x^0.3 + (y - 2)^2", []string{"abs(y) + y^2 + z^2 <= 0.75"}, rgsolve.Auto, 2.25},
		{"y <= 1", "1e12*x*log(1e12*x) + (y - 2)^2", []string{disc}, rgsolve.SQP, 2.25 - 1/math.E},
		{"y <= 1", "1e14*x*log(1e14*x) + (y - 2)^2", []string{disc}, rgsolve.SQP, 2.25 - 1/math.E},
	} {
		res := trial.SolvedBy(t, trial.FromFormulas(t, c.bounds, c.objective, c.rows...), rgsolve.Options{Method: c.method})
		if !trial.Reaches(res, c.value) {
			t.Errorf("%s, %v: %s with %g, want %g", c.objective, c.rows, res.Status, res.Objective, c.value)
		}
	}
}

func TestRestatedKinksLeaveThePointInTheDomain(t *testing.T) {
	p := trial.FromFormulas(t, "x <= 1", "x*log(x) + 50*x + abs(y - 1) + y + 1")
	if res := trial.SolvedBy(t, p, rgsolve.Options{}); !trial.Reaches(res, 2) || !(res.X[0] > 0) {
		t.Errorf("%s with %g at %v", res.Status, res.Objective, res.X)
	}
}

func TestSimplifiedRowsHoldInAnyUnits(t *testing.T) {
	for bounds, row := range map[string]string{
		"x = 1\ny = 1": "1e-14*x*y >= 2e-14", "x = 1e-14\ny = 1": "x*y >= 2e-14", "x = 0\ny = 0": "x*y >= 1e-14",
	} {
		if res := trial.SolvedBy(t, trial.FromFormulas(t, bounds, "z", row), rgsolve.Options{}); res.Status != rgsolve.LocallyInfeasible {
			t.Errorf("%s: %s", row, res.Status)
		}
	}
	// Without its bound z would fall to −1.
	if res := trial.SolvedBy(t, trial.FromFormulas(t, "x free", "z", "1e-14*(x^2 - 1 - z) = 0"), rgsolve.Options{}); !trial.Reaches(res, 0) {
		t.Errorf("%s with %g at %v", res.Status, res.Objective, res.X)
	}
}

func TestAnInterruptedResolveKeepsToNewBounds(t *testing.T) {
	var solver rgsolve.Solver
	p := trial.FromFormulas(t, "x <= 5\ny <= 5", "-x - y", "x^2 + y^2 <= 8")
	if _, err := solver.Solve(t.Context(), p, nil); err != nil {
		t.Fatal(err)
	}
	p.Upper[0] = 1
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	res, err := solver.Solve(ctx, p, nil)
	if err != nil || res.X[0] > 1 || res.Objective != -res.X[0]-res.X[1] {
		t.Errorf("got %+v, %v", res, err)
	}
}

func TestTheTimeLimitEndsTheSimplification(t *testing.T) {
	for limit, want := range map[time.Duration]bool{time.Hour: true, time.Nanosecond: false} {
		var log strings.Builder
		p := trial.FromFormulas(t, "z free", "z", "x^2 + y^2 - z <= 0")
		trial.SolvedBy(t, p, rgsolve.Options{TimeLimit: limit, Logger: slog.New(slog.NewTextHandler(&log, nil))})
		if strings.Contains(log.String(), "simplified") != want {
			t.Errorf("within %v:\n%s", limit, &log)
		}
	}
}

func TestALimitDoesNotLeaveASaddleOptimal(t *testing.T) {
	// From y = 0, which is stationary by symmetry. The minimum is −4, at y = ±√5.
	p := trial.FromFormulas(t, "x >= -4\ny free\nz = 0", "x", "x + y^2 >= 1")
	p.Start = []float64{3, 0, 0}
	for limit := 1; limit < 40; limit++ {
		if res := trial.SolvedBy(t, p, rgsolve.Options{IterationLimit: limit, NoPresolve: true}); res.Status == rgsolve.Optimal && res.Objective > -3.999 {
			t.Errorf("limit %d: optimal at %v", limit, res.Objective)
		}
	}
}
