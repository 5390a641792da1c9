package sqp

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/testkit/nlptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// One solver takes all the models, which shows that nothing of a run is left for the next.
func TestPlantedMinimaWithAndWithoutHessians(t *testing.T) {
	var solver Solver
	for seed := range uint64(200) {
		p, x, y := nlptest.Planted(rand.New(rand.NewPCG(seed, 1)))
		if seed%2 == 1 {
			p.G.Hessian, p.G.HessianRows, p.G.HessianCols = nil, nil, nil
		}
		w := nlptest.Space(p, nil)
		solver.Run(w)
		end, n := w.Point, len(x)
		if end.Status != model.Optimal || !floats.EqualApprox(end.X[:n], x, 1e-5) || !floats.EqualApprox(end.D[n:], y, 1e-5) {
			t.Errorf("seed %d: status %v, %v and %v, want %v and %v", seed, end.Status, end.X[:n], end.D[n:], x, y)
		}
		if count(end.State, basis.Basic) != len(y) || end.State[0] != basis.AtLower {
			t.Errorf("seed %d: states %v", seed, end.State)
		}
	}
}

func TestASmallChangeTakesFewSteps(t *testing.T) {
	for seed := range uint64(50) {
		var solver Solver
		p, x, _ := nlptest.Planted(rand.New(rand.NewPCG(seed, 2)))
		first := nlptest.Space(p, nil)
		solver.Run(first)
		p.Upper[len(x)] *= 1.001
		next := nlptest.Space(p, nil)
		next.Point = first.Point
		solver.Run(next)
		if steps := next.Monitor.Iterations; next.Point.Status != model.Optimal || steps == 0 || steps > 3 {
			t.Errorf("seed %d: status %v after %d steps", seed, next.Point.Status, steps)
		}
	}
}

func TestElasticModeEndsAtTheLeastViolation(t *testing.T) {
	w := nlptest.Space(nlptest.Balls([]float64{1, 1}, [][]float64{{0, 0}, {4, 0}}, []float64{1, 1}), []float64{5, 7})
	new(Solver).Run(w)
	if w.Point.Status != model.LocallyInfeasible || !floats.EqualApprox(w.Point.X[:2], []float64{2, 0}, 1e-3) {
		t.Errorf("status %v at %v", w.Point.Status, w.Point.X)
	}
}
