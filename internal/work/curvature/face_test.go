package curvature

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const rows, columns = 12, 40

// randomQP has a Q that couples each column to the one gap further on.
func randomQP(rng *rand.Rand, gap int) *model.Model {
	var a, q sparse.Triplets
	for j := range columns {
		for range 4 {
			a.Add(rng.IntN(rows), j, rng.NormFloat64())
		}
		q.Add(j, j, 3+rng.Float64())
		q.Add(j, (j+gap)%columns, 1)
		q.Add((j+gap)%columns, j, 1)
	}
	return &model.Model{A: a.Matrix(rows, columns), Q: q.Matrix(columns, columns)}
}

// Both kinds of factors must solve ZᵀHZ·u = h, also after a variable has been fixed.
func TestFactorsSolveTheReducedEquations(t *testing.T) {
	rng, monitor := rand.New(rand.NewPCG(1, 1)), new(model.Monitor)
	p := randomQP(rng, 1)
	b := p.NewBasis(false, monitor)
	if _, err := b.Factorize(); err != nil {
		t.Fatal(err)
	}
	var equations Equations
	equations.Attach(p.A, model.NewObjective(p, monitor), monitor)
	h := &Hessian{Matrix: p.Q, Diagonal: slices.Repeat([]float64{0.1}, rows+columns)}
	v, hv := make([]float64, rows+columns), make([]float64, rows+columns)

	var reduced Reduced
	for j := range 30 {
		b.SetState(j, basis.Superbasic)
		reduced.Extend(b, int32(j), h.Mul, v, hv)
	}
	var face Face
	face.Use(equations.Exact(), rows+columns)
	if !face.Factor(h, b.States()) {
		t.Fatal("the face is not convex")
	}
	b.SetState(7, basis.AtLower)
	reduced.Fix(7)
	if !face.CatchUp(b.States()) {
		t.Fatal("one fixed variable is not worth an update")
	}

	supers := reduced.Variables
	for name, solve := range map[string]func([]float64){"dense": reduced.Matrix.Solve, "sparse": func(u []float64) { face.Solve(u, supers) }} {
		u := slices.Repeat([]float64{1}, len(supers))
		solve(u)
		b.MulZ(v, supers, u)
		h.Mul(hv, v)
		b.MulZTranspose(u, supers, hv)
		if math.Abs(slices.Min(u)-1) > 1e-6 || math.Abs(dense.NormInf(u)-1) > 1e-6 {
			t.Errorf("%s: ZᵀHZ·u = %v, want ones", name, u)
		}
	}
	face.System.Factor(nil, h.Diagonal)
	if face.CatchUp(b.States()) {
		t.Error("another's factors were taken for the face's own")
	}
}

func TestAnalysisLastsAsLongAsThePatterns(t *testing.T) {
	rng, monitor := rand.New(rand.NewPCG(2, 2)), new(model.Monitor)
	p := randomQP(rng, 1)
	var equations Equations
	for k, step := range []struct {
		a, q *sparse.Matrix
		kept bool
	}{
		{p.A, p.Q, false},
		{p.A, randomQP(rng, 1).Q, true},
		{p.A, randomQP(rng, 2).Q, false},
		{randomQP(rng, 1).A, randomQP(rng, 2).Q, false},
	} {
		equations.Attach(step.a, model.NewObjective(&model.Model{A: step.a, Q: step.q}, monitor), monitor)
		if equations.IsAnalysed() != step.kept || equations.Exact() == nil {
			t.Errorf("step %d: the analysis is not what it should be", k)
		}
	}
}
