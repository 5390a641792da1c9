package kkt

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Terms of rank one must give the solution and the inertia that they give as entries of H.
func TestTermsAgreeWithTheirEntries(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	verdicts := map[[2]bool]int{}
	for trial := range 300 {
		n := 4 + rng.IntN(12)
		e := randomEquations(rng, rng.IntN(2), n)
		for j, theta := range e.theta {
			e.theta[j] = max(theta, 0.5)
		}
		if trial%2 == 0 {
			e.theta[0] = -3
		}
		var entries sparse.Triplets
		entries.AddMatrix(e.h, 1)
		terms := make(dense.LowRank, 1+rng.IntN(3))
		for k := range terms {
			u, w := normal(rng, n), math.Exp(2*rng.NormFloat64())*float64(2*rng.IntN(3)-1)/10
			terms[k] = dense.RankOne{Weight: w, Vector: u}
			for p := range n * n {
				entries.Add(p/n, p%n, w*u[p/n]*u[p%n])
			}
		}
		formed := equations{e.a, entries.Matrix(n, n), e.theta}
		_, want := formed.factor(t)
		s, without := e.factor(t)
		if got := s.Factor(e.h, e.theta, terms...); got != want {
			t.Fatalf("trial %d: convex is %v, want %v", trial, got, want)
		}
		verdicts[[2]bool{without, want}]++

		p, y := formed.randomSolution(rng)
		r, rows := formed.sides(p, y)
		for name, solve := range map[string]func(p, y, r, t []float64){"once": s.SolveOnce, "refined": s.Solve} {
			gotP, gotY := make([]float64, len(p)), make([]float64, len(y))
			solve(gotP, gotY, r, rows)
			if gotR, gotRows := formed.sides(gotP, gotY); distance(gotR, r)+distance(gotRows, rows) > 1e-5*(1+dense.NormInf(r)) {
				t.Fatalf("trial %d, %s: residuals %v and %v", trial, name, distance(gotR, r), distance(gotRows, rows))
			}
		}
	}
	if len(verdicts) < 4 {
		t.Errorf("the terms did not change the inertia both ways: %v", verdicts)
	}
}
