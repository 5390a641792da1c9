package cone

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func never() bool { return false }

func randomVectors(rng *rand.Rand, count, n int) [][]float64 {
	vectors := make([][]float64, count)
	for i := range vectors {
		for range n {
			vectors[i] = append(vectors[i], rng.NormFloat64())
		}
	}
	return vectors
}

func TestSpanFollowsItsMembers(t *testing.T) {
	const n = 6
	rng := rand.New(rand.NewPCG(1, 1))
	span, members := NewSpan(n), [][]float64{}
	for _, v := range randomVectors(rng, 200, n) {
		if k := len(members); k > 0 && rng.IntN(n) < k {
			j := rng.IntN(k)
			span.Drop(j)
			members = slices.Delete(members, j, j+1)
		} else if members = append(members, v); !span.Add(v) || span.Add(v) {
			t.Fatal("wrong verdict on dependence")
		}
		target := randomVectors(rng, 1, n)[0]
		sum := Combine(n, members, span.Coefficients(target))
		if floats.Add(sum, span.Residual(target)); !floats.EqualApprox(sum, target, 1e-10) {
			t.Fatalf("the parts of %v add up to %v", target, sum)
		}
		for j, unit := range Identity(len(members)) {
			if !floats.EqualApprox(Coordinates(members, span.Dual(j)), unit, 1e-10) || floats.Norm(Coordinates(span.Complement(), members[j]), 2) > 1e-12 {
				t.Fatalf("the dual or the complement is wrong for member %d", j)
			}
		}
	}
}

func TestFitIsTheProjectionOnTheCone(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 2))
		n := 2 + rng.IntN(6)
		target, free, generators := randomVectors(rng, 1, n)[0], randomVectors(rng, rng.IntN(2), n), randomVectors(rng, rng.IntN(12), n)
		fit := NewFit(target, free)
		for _, a := range generators {
			fit.Include(a)
			fit.Solve(never)
		}
		rest := floats.SubTo(make([]float64, n), target, fit.Residual)
		for k, i := range fit.Support {
			if floats.AddScaled(rest, -fit.Weights[k], generators[i]); fit.Weights[k] <= 0 || math.Abs(floats.Dot(generators[i], fit.Residual)) > 1e-10 {
				t.Errorf("seed %d: generator %d has the weight %g", seed, i, fit.Weights[k])
			}
		}
		if floats.Norm(NewFit(rest, free).Residual, 2) > 1e-9 || floats.Max(append(Coordinates(generators, fit.Residual), 0)) > 1e-10 {
			t.Errorf("seed %d: %v is not the least residual", seed, fit.Residual)
		}
	}
}

func TestShortest(t *testing.T) {
	rows := []Row{{[]float64{1, 0, 0}, 2, false}, {[]float64{0, 1, 0}, -3, true}, {[]float64{0, 0, 1}, -1, false}}
	if x, _ := Shortest(3, rows, never); !floats.EqualApprox(x, []float64{2, -3, 0}, 1e-12) {
		t.Errorf("got %v", x)
	}
	x, conflict := Shortest(3, append(rows, Row{[]float64{-1, 0, 0}, -1, false}), never)
	if slices.Sort(conflict); x != nil || !slices.Equal(conflict, []int{0, 3}) {
		t.Errorf("got %v with the conflict %v", x, conflict)
	}
}

func TestInwardFindsImpliedEqualities(t *testing.T) {
	// The first three normals add up to zero.
	rows := []Row{{Normal: []float64{1, 0, 0}}, {Normal: []float64{0, 1, 0}}, {Normal: []float64{-0.6, -0.8, 0}}, {Normal: []float64{0.6, 0, 0.8}}}
	w := Inward(3, rows, never)
	if !floats.EqualApprox(w, []float64{0, 0, 1.25}, 1e-12) || slices.IndexFunc(rows, func(r Row) bool { return !r.Equality }) != 3 {
		t.Errorf("got %v with %v", w, rows)
	}
}
