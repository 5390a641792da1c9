package pivot

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/lu"
)

func TestRatioTestPassesNoBoundByMoreThanTheTolerance(t *testing.T) {
	const count, longest = 6, 2.0
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 500 {
		var room, speed [count]float64
		test, tolerance := NewRatioTest(longest), 0.1*float64(trial%2)
		for j := range count {
			room[j], speed[j] = float64(rng.IntN(9))*rng.Float64(), float64(rng.IntN(3))*rng.Float64()
			test.Offer(j, room[j], tolerance, speed[j])
		}
		for j := range count {
			if test.Step*speed[j] > room[j]+tolerance+1e-14 {
				t.Fatalf("trial %d: step %g takes variable %d past its bound", trial, test.Step, j)
			}
		}
		want := longest
		if j := test.Blocker; j != None {
			want = room[j] / speed[j]
		}
		if test.Step != want {
			t.Fatalf("trial %d: step %g, want %g", trial, test.Step, want)
		}
	}
}

func TestRatioTestFavoursLargePivots(t *testing.T) {
	test := NewRatioTest(math.Inf(1))
	test.Offer(0, 0, 1e-9, 1e-8)
	test.Offer(1, 1e-3, 1e-9, 1)
	if test.Blocker != 1 {
		t.Errorf("the blocker is %d", test.Blocker)
	}
}

// Column 0 has no entry in row 0, so many of these exchanges have a zero pivot.
func TestExchangeLeavesFactorsThatSolve(t *testing.T) {
	const m, n = 5, 8
	rng := rand.New(rand.NewPCG(2, 2))
	var entries sparse.Triplets
	for j := range n {
		entries.Add(1+rng.IntN(m-1), j, 1+rng.Float64())
		entries.Add(j%m, j, float64(j))
	}
	a := entries.Matrix(m, n)
	b, column := basis.New((*lu.Matrix)(a), lu.Options{}), lu.NewVector(m)
	if _, err := b.Factorize(); err != nil {
		t.Fatal(err)
	}
	seen := map[Outcome]int{}
	for range 300 {
		leaving, entering := int(b.Basics()[rng.IntN(m)]), rng.IntN(n+m)
		if b.Position(entering) >= 0 {
			continue
		}
		b.Column(entering, column)
		outcome := Exchange(b, leaving, entering, column, basis.AtUpper)
		seen[outcome]++
		if outcome == Exchanged && (b.States()[leaving] != basis.AtUpper || b.Position(entering) < 0) {
			t.Fatalf("%d has not replaced %d", entering, leaving)
		}
		x := make([]float64, n+m)
		for j := range x {
			x[j] = rng.Float64()
		}
		b.SolveBasics(x)
		size := dense.NormInf(x)
		a.AddMul(x[n:], -1, x)
		if residual := dense.NormInf(x[n:]); !(residual <= 1e-10*size) {
			t.Fatalf("residual %g after outcome %d", residual, outcome)
		}
	}
	if seen[Exchanged] == 0 || seen[Repaired] == 0 || seen[Halted] > 0 {
		t.Errorf("outcomes %v", seen)
	}
}
