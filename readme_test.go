package rgsolve_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/rgsolve/rgsolve"
)

// The example of the README.
func Example() {
	// The loaded die of greatest entropy whose mean is 4.5.
	a := mat.NewDense(2, 6, []float64{1, 1, 1, 1, 1, 1, 1, 2, 3, 4, 5, 6})
	b := []float64{1, 4.5}
	res, err := rgsolve.Solve(context.Background(), &rgsolve.Problem{
		A: a, RowLower: b, RowUpper: b, Lower: make([]float64, 6),
		Func: func(p []float64) float64 { return -stat.Entropy(p) }, // add Grad for speed
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f\n", res.Status, res.X)
	// Output: optimal [0.054 0.079 0.114 0.165 0.240 0.347]
}
