package engine

import (
	"math"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// budgetStarter is at the origin for −Σ log xⱼ on x₀ + x₁ + x₂ = 6, with x in [0, upper].
func budgetStarter(upper float64) *starter {
	var a sparse.Triplets
	for j := range 3 {
		a.Add(0, j, 1)
	}
	p := &model.Model{A: a.Matrix(1, 3), Cost: make([]float64, 3), Lower: []float64{0, 0, 0, 6}, Upper: []float64{upper, upper, upper, 6}}
	p.F = p.NewNonlinear([]int32{0, 1, 2}, 1, &model.Oracle{Eval: func(_, u []float64) (float64, error) {
		return -math.Log(u[0] * u[1] * u[2]), nil
	}})
	w := &work.Space{Tolerances: model.Tolerances{Primal: 1e-7, Dual: 1e-6}}
	w.Load(p, false, new(model.Monitor))
	w.Begin(nil)
	return &starter{Space: w}
}

// Under the lower ceiling no one column can take up the row, and so the simplex method must.
func TestStartIsInsideAndNeedsPivotsOnlyWithoutRoom(t *testing.T) {
	for upper, pivots := range map[float64]bool{100: false, 2.5: true} {
		s := budgetStarter(upper)
		status, x := s.find(), s.Point.X
		if status != model.Feasible || !s.IsFeasible(x) || slices.Min(x) < 1e-6 || !s.Basis.Reset(s.Point.State) {
			t.Errorf("upper bound %g: status %d at %v", upper, status, x)
		}
		if s.Monitor.Iterations > 0 != pivots {
			t.Errorf("upper bound %g: %d pivots", upper, s.Monitor.Iterations)
		}
	}
}
