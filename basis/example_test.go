package basis_test

import (
	"fmt"
	"log"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/lu"
)

func Example() {
	// One row, x₀ + 2x₁ = s. The variables are x₀, x₁ and s.
	a := &lu.Matrix{Rows: 1, Start: []int32{0, 1, 2}, Index: []int32{0, 0}, Value: []float64{1, 2}}
	b := basis.New(a, lu.Options{})
	b.Reset([]basis.State{basis.Basic, basis.Superbasic, basis.AtUpper})
	if _, err := b.Factorize(); err != nil {
		log.Fatal(err)
	}
	superbasics := []int32{1}

	p := make([]float64, 3)
	b.MulZ(p, superbasics, []float64{1})
	fmt.Println("direction:", p)

	h := make([]float64, 1)
	b.MulZTranspose(h, superbasics, []float64{3, 1, 0})
	fmt.Println("reduced gradient:", h)
	// Output:
	// direction: [-2 1 0]
	// reduced gradient: [-5]
}
