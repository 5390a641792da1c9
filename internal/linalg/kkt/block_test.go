package kkt

import (
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// withLongColumns makes most columns of e long, and leaves some short and some coupled by H.
func withLongColumns(rng *rand.Rand, e equations) equations {
	var a sparse.Triplets
	a.AddMatrix(e.a, 1)
	for j := range e.a.Cols() {
		for i := 0; j%5 > 0 && i < e.a.Rows; i++ {
			if rng.IntN(10) > 0 {
				a.Add(i, j, rng.NormFloat64())
			}
		}
	}
	e.a = a.Matrix(e.a.Rows, e.a.Cols())
	return e
}

func TestABlockOfLongColumnsIsEliminated(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for trial := range 30 {
		e := withLongColumns(rng, randomEquations(rng, 35+rng.IntN(20), 200+rng.IntN(500)))
		for j := range e.theta {
			e.theta[j] += 0.1
			if trial%2 == 1 && j%97 == 1 {
				e.theta[j] = -0.7
			}
		}
		s, _ := e.factor(t)
		if s.block == nil || len(s.kept) == 0 || s.byRow.Nonzeros() == 0 {
			t.Fatalf("trial %d: block %v, %d kept, %d short entries", trial, s.block != nil, len(s.kept), s.byRow.Nonzeros())
		}
		for range 2 {
			want, y := e.randomSolution(rng)
			r, rows := e.sides(want, y)
			p := make([]float64, len(want))
			if s.SolveOnce(p, y, r, rows); !(distance(p, want) < 1e-5) {
				t.Errorf("trial %d: an error of %g without refinement", trial, distance(p, want))
			}
			if out := s.Refine(p, y, r, rows, Accuracy{1e-9, 1e-9}); !(out.Excess <= 1) || !(distance(p, want) < 1e-7) {
				t.Errorf("trial %d: refinement leaves %+v", trial, out)
			}
			e.a = e.a.CopyValues()
			copy(e.a.Value, normal(rng, len(e.a.Value)))
			s.SetMatrix(e.a)
			s.Factor(e.h, e.theta)
		}
	}
}
