package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestTripletsAgreeWithDenseSums(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 0))
		m, n := 1+rng.IntN(6), 1+rng.IntN(6)
		var entries Triplets
		want, x, y := make([]float64, m*n), make([]float64, n), make([]float64, m)
		for range rng.IntN(40) {
			i, j, v := rng.IntN(m), rng.IntN(n), float64(rng.IntN(5)-2)
			entries.Add(i, j, v)
			want[i*n+j] += v
			x[j], y[i] = x[j]+v, y[i]+v
		}
		a := entries.Matrix(m, n)
		if a.DropZeros(); !a.isNormal() || slices.Contains(a.Value, 0) || !a.Transpose().Transpose().Equal(a) {
			t.Fatalf("seed %d: %+v", seed, a)
		}
		for k, v := range want {
			if a.At(k/n, k%n) != v {
				t.Fatalf("seed %d: entry (%d, %d) is %g, want %g", seed, k/n, k%n, a.At(k/n, k%n), v)
			}
		}
		ones := slices.Repeat([]float64{1}, m+n)
		a.AddMul(y, -1, ones)
		a.AddMulTrans(x, -1, ones)
		if !slices.Equal(x, make([]float64, n)) || !slices.Equal(y, make([]float64, m)) {
			t.Fatalf("seed %d: the products leave %v and %v", seed, x, y)
		}
	}
}
