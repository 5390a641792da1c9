package sparse

import (
	"testing"

	"gonum.org/v1/gonum/mat"
)

// probedBand counts the entries that are asked for one by one.
type probedBand struct {
	*mat.BandDense
	probes *int
}

func (b probedBand) At(i, j int) float64 {
	*b.probes++
	return b.BandDense.At(i, j)
}

func TestTransposedBandIsReadByItsNonzeros(t *testing.T) {
	band := probedBand{mat.NewBandDense(2, 3, 0, 1, []float64{1, 2, 3, 4}), new(int)}
	a, err := Read(mat.TransposeBand{Banded: band}, 3, 2)
	if err != nil {
		t.Fatal(err)
	}
	if want := mat.NewDense(3, 2, []float64{1, 0, 2, 3, 0, 4}); !mat.Equal(a.CSC(), want) || *band.probes > 0 {
		t.Errorf("got %+v after %d calls of At", a, *band.probes)
	}
}

func TestSymmetryIsEqualityWithTheTranspose(t *testing.T) {
	for pattern := range 1 << 9 {
		var entries Triplets
		for k := range 9 {
			if pattern>>k&1 == 1 {
				entries.Add(k/3, k%3, float64(1+k/7))
			}
		}
		if a := entries.Matrix(3, 3); a.isSymmetric() != a.Equal(a.Transpose()) {
			t.Fatalf("pattern %09b", pattern)
		}
	}
}
