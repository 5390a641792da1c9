package lu

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsMatchTheirPortableForms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for size := 1; size < 30; size++ {
		// Small integers make every product exact, fused or not.
		x, terms := make([]float64, size), make([]term, size-1)
		for i := range x {
			x[i] = float64(rng.IntN(7) - 3)
		}
		for p := range terms {
			terms[p] = term{rng.Int32N(int32(size)), rng.Int32N(int32(size)), float64(rng.IntN(3) - 1)}
		}
		want := slices.Clone(x)
		for _, way := range []direction{forward, backward} {
			stream(terms, way, x)
			streamGo(terms, way, want)
		}
		streamTransposed(terms, x)
		streamTransposedGo(terms, want)
		pattern, wantPattern := make([]int32, size), make([]int32, size)
		pattern, wantPattern = pattern[:sift(pattern, x, 1)], wantPattern[:siftGo(wantPattern, 0, want, 0, 1)]
		if !slices.Equal(x, want) || !slices.Equal(pattern, wantPattern) {
			t.Errorf("size %d: %v at %v, want %v at %v", size, x, pattern, want, wantPattern)
		}
	}
}
