package feasible

import (
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func TestNewKeepsTheFormOfUpdate(t *testing.T) {
	p := &model.Model{
		A:    &sparse.Matrix{Rows: 1, Start: []int32{0, 1}, Index: []int32{0}, Value: []float64{1}},
		Cost: []float64{1}, Lower: []float64{0, 0}, Upper: []float64{1, 1},
	}
	for _, productForm := range []bool{false, true} {
		at := New(p, productForm, p.Origin(nil), new(model.Monitor))
		if got := at.Basis.Factors().Options.ProductForm; got != productForm {
			t.Errorf("product form is %t, want %t", got, productForm)
		}
	}
}
