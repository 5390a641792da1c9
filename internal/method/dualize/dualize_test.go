package dualize_test

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve/internal/method/dualize"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func solve(p *model.Model, sol *model.Solution) (objective float64, iterations int) {
	monitor := new(model.Monitor)
	simplex.Solve(p, p.NewBasis(false, monitor), sol, simplex.Auto, model.Tolerances{Primal: 1e-8, Dual: 1e-7}, monitor)
	return model.NewObjective(p, monitor).Eval(nil, sol.X), monitor.Iterations
}

func TestOptimalBasisOfTheDualGivesOneOfTheOriginal(t *testing.T) {
	for seed := range uint64(1500) {
		c := lptest.New(seed, 15, model.Optimal)
		d := dualize.New(c.Model)
		dual := d.Model.Origin(nil)
		if got, _ := solve(d.Model, dual); dual.Status != model.Optimal || math.Abs(got+c.Objective) > 1e-7 {
			t.Errorf("seed %d: status %d at %g, want %g", seed, dual.Status, got, -c.Objective)
		}
		sol := &model.Solution{X: make([]float64, len(c.Lower)), State: d.States(dual)}
		if got, iterations := solve(c.Model, sol); iterations > 0 || math.Abs(got-c.Objective) > 1e-7 {
			t.Errorf("seed %d: %g after %d iterations, want %g after none", seed, got, iterations, c.Objective)
		}
	}
}
