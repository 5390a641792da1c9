package reuse

import (
	"slices"
	"testing"
)

func TestMemoryIsKeptIfItFits(t *testing.T) {
	for n := range 6 {
		s := []int{1, 2, 3, 4}
		zeroed := Zeroed(s[:1], n)
		if !slices.Equal(zeroed, make([]int, n)) || Same(zeroed, s[:min(n, len(s))]) != (n <= len(s)) {
			t.Errorf("%d elements give %v", n, zeroed)
		}
	}
	if from := []int{5, 6}; Sized[int](nil, 0) == nil || !slices.Equal(Copy(nil, from), from) || Same(Copy(nil, from), from) {
		t.Error("nil gives no slice of its own")
	}
}

func TestCarvedPartsDoNotOverlap(t *testing.T) {
	slab := make([]int, 4)
	first := append(Carve(&slab, 2), 7)
	if second := Carve(&slab, 2); len(first) != 3 || second[0] != 0 || len(slab) != 0 {
		t.Errorf("got %v and %v", first, second)
	}
}
