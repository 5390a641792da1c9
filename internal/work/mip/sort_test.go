package mip

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSortedByKey(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for size := range 50 {
		list := make([]int32, size)
		for k := range list {
			list[k] = rng.Int32N(200)
		}
		got := SortedByKey(list, func(x int32) int32 { return x / 10 }, cmp.Compare)
		if slices.Sort(list); !slices.Equal(got, list) {
			t.Errorf("got %v, want %v", got, list)
		}
	}
}
