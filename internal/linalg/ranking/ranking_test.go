package ranking

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBestIsTheFirstOfTheGreatest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{1, 32, 33, 1024, 3000} {
		r, merits := New(size), make([]float64, size)
		for range 2000 {
			want := slices.Index(merits, slices.Max(merits))
			if merits[want] == 0 {
				want = -1
			}
			if got := r.Best(); got != want {
				t.Fatalf("size %d: %d, want %d", size, got, want)
			}
			for _, k := range []int{max(0, want), rng.IntN(size), rng.IntN(size)} {
				merits[k] = float64(rng.IntN(2) * rng.IntN(50))
				r.Set(k, merits[k])
			}
		}
	}
}

func TestOnlyPositiveMeritsCount(t *testing.T) {
	r := New(40)
	for k, merit := range []float64{math.NaN(), -math.NaN(), -1, math.Copysign(0, -1), math.Inf(-1)} {
		r.Set(k, merit)
	}
	if best := r.Best(); best != -1 {
		t.Errorf("chose %d", best)
	}
}
