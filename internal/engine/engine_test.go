package engine

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var statuses = []model.Status{model.Optimal, model.Infeasible, model.Unbounded}

func solved(t *testing.T, e *Engine, p *model.Model, settings Settings) *Outcome {
	t.Helper()
	e.Monitor = model.Monitor{IterationLimit: e.Monitor.IterationLimit}
	settings.Tolerances = model.Tolerances{Primal: 1e-7, Dual: 1e-6}
	out, err := e.Solve(p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// checkProof tests the equations that define the status of a linear program.
func checkProof(c lptest.Case, out *Outcome) error {
	_, n := c.Size()
	switch {
	case out.Status != c.Status:
		return errors.New("the status is wrong")
	case c.Status == model.Infeasible && !check.Farkas(c.Model, out.Certificate):
		return errors.New("the certificate is no Farkas vector")
	case c.Status == model.Infeasible:
		return nil
	case check.At(c.Model, slices.Clone(out.X)).Primal() > 1e-7:
		return errors.New("the point is infeasible")
	case c.Status == model.Unbounded && floats.Dot(c.Cost, out.Certificate) >= 0:
		return errors.New("the ray does not descend")
	case c.Status == model.Unbounded:
		return nil
	case math.Abs(out.Objective-c.Objective) > 1e-6*max(1, math.Abs(c.Objective)):
		return errors.New("the objective is wrong")
	}
	d := make([]float64, len(out.D))
	c.ReducedCosts(d, c.Cost, out.D[n:])
	for j, dj := range d {
		if math.Abs(dj-out.D[j]) > 1e-7 || dj > 1e-6 && out.X[j] > c.Lower[j]+1e-6 || dj < -1e-6 && out.X[j] < c.Upper[j]-1e-6 {
			return errors.New("the multipliers are not complementary")
		}
	}
	return nil
}

func TestEveryStatusComesWithItsProof(t *testing.T) {
	for seed := range uint64(120) {
		for _, method := range []Method{Auto, Primal, Dual, Interior, BFGS, Luksan} {
			c := lptest.New(seed, 12, statuses[seed%3])
			out := solved(t, new(Engine), c.Model, Settings{Method: method, Presolve: seed%2 == 0})
			if err := checkProof(c, out); err != nil {
				t.Errorf("seed %d, %s: %v", seed, method, err)
			}
			if !reflect.DeepEqual(c, lptest.New(seed, 12, c.Status)) {
				t.Fatalf("seed %d, %s: the model has changed", seed, method)
			}
		}
	}
}

func TestAnEngineServesUnrelatedModels(t *testing.T) {
	var e Engine
	for seed := range uint64(200) {
		c := lptest.New(seed/2, 12, statuses[seed/2%3]) // each model twice
		if err := checkProof(c, solved(t, &e, c.Model, Settings{Method: Auto, Presolve: seed%5 == 0, Resolving: true})); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestAWarmStartAtTheOptimumTakesNoIterations(t *testing.T) {
	for seed := range uint64(100) {
		c := lptest.New(seed, 12, model.Optimal)
		first := solved(t, new(Engine), c.Model, Settings{Method: Auto, Presolve: true})
		var e Engine
		out := solved(t, &e, c.Model, Settings{Method: Auto, Warm: first.Solution})
		if err := checkProof(c, out); err != nil || e.Monitor.Iterations > 0 {
			t.Errorf("seed %d: %v after %d iterations", seed, err, e.Monitor.Iterations)
		}
	}
}

// withCosh adds Σ cosh(xⱼ/4) to the objective of c, and counts the calls at infeasible points.
func withCosh(c lptest.Case, hasGradient bool, infeasible *int) *model.Model {
	p, columns := *c.Model, make([]int32, len(c.Cost))
	for j := range columns {
		columns[j] = int32(j)
	}
	p.F = p.NewNonlinear(columns, 1, &model.Oracle{HasGradient: hasGradient, Eval: func(grad, u []float64) (f float64, _ error) {
		if check.At(c.Model, append(slices.Clone(u), make([]float64, c.A.Rows)...)).Primal() > 1e-7 {
			*infeasible++
		}
		for j, v := range u {
			f += math.Cosh(v / 4)
			if grad != nil {
				grad[j] = math.Sinh(v/4) / 4
			}
		}
		return f, nil
	}})
	return &p
}

func TestTheNamedMethodRunsOnFeasiblePoints(t *testing.T) {
	for seed := range uint64(30) {
		c, infeasible := lptest.New(seed, 6, model.Optimal), 0
		want := solved(t, new(Engine), withCosh(c, true, &infeasible), Settings{Method: Auto}).Objective
		for _, method := range []Method{BFGS, LBFGS, CG, RAlgorithm, Luksan, DiscreteQN, ValuesOnly} {
			out := solved(t, new(Engine), withCosh(c, !method.isDifferenced(), &infeasible), Settings{Method: method, Presolve: seed%2 == 0})
			if out.Status != model.Optimal || out.Method != method || math.Abs(out.Objective-want) > 1e-6*max(1, math.Abs(want)) {
				t.Errorf("seed %d, %s: %s has the status %d at %g, want %g", seed, method, out.Method, out.Status, out.Objective, want)
			}
			if infeasible > 0 || out.Certified && method.isDifferenced() {
				t.Fatalf("seed %d, %s: %d infeasible calls; certified: %t", seed, method, infeasible, out.Certified)
			}
		}
	}
}

func TestAMethodThatCannotTakeTheModelIsRefused(t *testing.T) {
	p := withCosh(lptest.New(1, 6, model.Optimal), false, new(int))
	for _, method := range []Method{Primal, Dual, Newton, BFGS, Luksan, BestRitter} {
		_, err := new(Engine).Solve(p, Settings{Method: method})
		if refusal, ok := errors.AsType[*Refusal](err); !ok || refusal.Method != method {
			t.Errorf("%s: got %v", method, err)
		}
	}
}

func TestAnIterationLimitIsKeptExactly(t *testing.T) {
	for seed := range uint64(30) {
		c := lptest.New(seed, 12, model.Optimal)
		var e Engine
		solved(t, &e, withCosh(c, true, new(int)), Settings{Method: Auto})
		for limit := 1; limit < e.Monitor.Iterations; limit += 3 {
			limited := Engine{Monitor: model.Monitor{IterationLimit: limit}}
			out := solved(t, &limited, withCosh(c, true, new(int)), Settings{Method: Auto})
			if out.Status != model.IterationLimit || limited.Monitor.Iterations != limit {
				t.Errorf("seed %d: status %d after %d of %d iterations", seed, out.Status, limited.Monitor.Iterations, limit)
			}
		}
	}
}
