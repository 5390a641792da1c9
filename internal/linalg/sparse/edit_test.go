package sparse

import (
	"math/rand/v2"
	"testing"

	matrices "github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"
)

func TestGrowAndExtendsAgreeWithTheEntries(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var all Triplets
		grown, old := new(Matrix), Zero(1, 1)
		for range 10 {
			m, n := old.Rows+rng.IntN(2), old.Cols()+rng.IntN(2)
			var added Triplets
			beyond := 0
			for range rng.IntN(4) {
				i, j := rng.IntN(m), rng.IntN(n)
				added.Add(i, j, 1)
				all.Add(i, j, 1)
				if i >= old.Rows || j >= old.Cols() {
					beyond++
				}
			}
			grown.Grow(m, n, &added)
			a, sum := all.Matrix(m, n), 0.0
			a.EachBeyond(old.Rows, old.Cols(), func(_, _ int, v float64) { sum += v })
			if !grown.Equal(a) || a.Extends(old) != (beyond == len(added.Value)) || int(sum) != beyond {
				t.Fatalf("seed %d: %+v from %+v, want %+v", seed, grown, old, a)
			}
			old = a
		}
	}
}

func TestReaderKeepsAnUnchangedMatrix(t *testing.T) {
	values := []float64{1, 2, 3, 4, 5, 6}
	for name, a := range map[string]mat.Matrix{
		"dense":    mat.NewDense(2, 3, values),
		"columns":  matrices.NewCSC(2, 3, []int{0, 2, 4, 6}, []int{0, 1, 0, 1, 0, 1}, values),
		"unsorted": matrices.NewCSC(2, 3, []int{0, 2, 4, 6}, []int{1, 0, 1, 1, 0, 1}, values),
		"repeats":  matrices.NewCOO(2, 3, []int{1, 0, 1, 0, 1, 1}, []int{2, 1, 2, 0, 0, 2}, values),
	} {
		var r Reader
		first, _ := r.Read(a, 2, 3, false)
		allocations := testing.AllocsPerRun(2, func() {
			if again, _ := r.Read(a, 2, 3, false); again != first {
				t.Errorf("%s was read again", name)
			}
		})
		values[1]++
		trusted, _ := r.Read(a, 2, 3, true)
		changed, _ := r.Read(a, 2, 3, false)
		if want, _ := Read(a, 2, 3); allocations > 0 || trusted != first || changed.Equal(first) || !changed.Equal(want) {
			t.Errorf("%s: %g allocations; %+v after a change, want %+v", name, allocations, changed, want)
		}
	}
}
