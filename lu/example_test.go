package lu_test

import (
	"fmt"
	"log"

	"github.com/rgsolve/rgsolve/lu"
)

func Example() {
	// The columns (2, 0), (1, 4) and (1, 1).
	a := &lu.Matrix{Rows: 2, Start: []int32{0, 1, 3, 5}, Index: []int32{0, 0, 1, 0, 1}, Value: []float64{2, 1, 4, 1, 1}}
	var f lu.Factors
	if _, err := f.Factorize(a, []int32{0, 1}); err != nil {
		log.Fatal(err)
	}
	x := []float64{4, 8}
	f.SolveDense(x)
	fmt.Println(f.Columns(), x)

	// Replace the column at position 1 by (1, 1).
	v := lu.NewVector(2)
	v.Add(0, 1)
	v.Add(1, 1)
	f.SolveEntering(v)
	if err := f.Update(1, v); err != nil {
		log.Fatal(err)
	}
	x = []float64{4, 8}
	f.SolveDense(x)
	fmt.Println(x)
	// Output:
	// [0 1] [1 2]
	// [-2 8]
}
