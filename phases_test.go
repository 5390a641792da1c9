package rgsolve_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// phaseNames returns the names of res's phases, having checked that they account for its iterations.
func phaseNames(t *testing.T, res *rgsolve.Result) string {
	t.Helper()
	var names []string
	iterations := 0
	for _, p := range res.Phases {
		names = append(names, p.Name)
		iterations += p.Iterations
	}
	if iterations != res.Iterations {
		t.Errorf("the phases %v do not add up to %d iterations", res.Phases, res.Iterations)
	}
	return strings.Join(names, ", ")
}

func TestPhasesSayWhatRan(t *testing.T) {
	for _, c := range []struct {
		method rgsolve.Method
		size   int
		want   string
	}{
		{rgsolve.Auto, 120, "interior, crossover, newton"},
		{rgsolve.Auto, 6, "newton"},
		{rgsolve.Interior, 6, "interior, crossover, newton"},
		{rgsolve.BFGS, 6, "bfgs"},
		{rgsolve.DiscreteQN, 6, "discrete-qn"},
	} {
		p, _ := zigzagFit(c.size)
		calls, values := 0, p.Hessian.Values
		p.Hessian.Values = func(h, x []float64) {
			calls++
			values(h, x)
		}
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: c.method})
		if err != nil {
			t.Fatal(err)
		}
		if got := phaseNames(t, res); got != "preparation, "+c.want+", check" || res.HessianEvaluations != calls {
			t.Errorf("%s on %d variables: %s, with %d of %d Hessians", c.method, c.size, got, res.HessianEvaluations, calls)
		}
	}
}

func TestInteriorStepsRunEvenFromTheOptimum(t *testing.T) {
	fit, _ := zigzagFit(6)
	for _, p := range []*rgsolve.Problem{fit, linearProblem(lptest.New(1, 12, model.Optimal))} {
		var solver rgsolve.Solver
		for round := range 3 {
			options := &rgsolve.Options{Method: rgsolve.Interior, NoPresolve: true, CheckDerivatives: round == 2}
			res, err := solver.Solve(t.Context(), p, options)
			if err != nil || res.Status != rgsolve.Optimal || res.Method != rgsolve.Interior {
				t.Fatalf("round %d: %+v, %v", round, res, err)
			}
			stepped := func(p rgsolve.Phase) bool { return p.Name == "interior" && p.Iterations > 0 }
			if !slices.ContainsFunc(res.Phases, stepped) {
				t.Errorf("round %d: %v", round, res.Phases)
			}
		}
	}
}

func TestInteriorEndsAtAVertex(t *testing.T) {
	finishing := 0
	for seed := range *linearSeeds {
		p := linearProblem(lptest.New(seed, 40, model.Optimal))
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: rgsolve.Interior, NoPresolve: seed%2 == 0, Ranging: true})
		if err != nil || res.Ranging == nil {
			t.Fatalf("seed %d: %+v, %v", seed, res, err)
		}
		basics, x := 0, slices.Concat(res.X, res.Activities)
		for j, state := range slices.Concat(res.ColumnStates, res.RowStates) {
			if state == rgsolve.Basic {
				basics++
			}
			if state == rgsolve.Superbasic && math.Abs(x[j]) > 1e-9 {
				t.Errorf("seed %d: variable %d is superbasic at %g", seed, j, x[j])
			}
		}
		if names := phaseNames(t, res); basics != len(res.RowStates) || !strings.HasPrefix(names, "preparation, interior") {
			t.Errorf("seed %d: %d basics for %d rows after %s", seed, basics, len(res.RowStates), names)
		}
		for _, phase := range res.Phases {
			if phase.Name == "primal" || phase.Name == "dual" {
				finishing += phase.Iterations
			}
		}
	}
	if finishing > int(*linearSeeds) {
		t.Errorf("%d simplex iterations were left to do on %d models", finishing, *linearSeeds)
	}
}
