package minor_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/minor"
)

// Share a budget of 10 among three uses with diminishing returns. There is no
// gradient, so the slopes come from differences.
func Example() {
	res, err := minor.Solve(context.Background(), &minor.Problem{
		A:        mat.NewDense(1, 3, []float64{1, 1, 1}),
		RowUpper: []float64{10},
		Lower:    []float64{0, 0, 0},
		Func: func(x []float64) float64 {
			return -4*math.Log1p(x[0]) - 2*math.Log1p(x[1]) - 0.25*math.Log1p(x[2])
		},
	}, []float64{0, 0, 0}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f; the budget's price is %.3f\n", res.Status, res.X, res.Y[0])
	// Output: optimal at [7.000 3.000 0.000]; the budget's price is -0.500
}

// Find the point of a triangle that is nearest to (2, 1.5), in finitely many steps.
func Example_quadratic() {
	res, err := minor.Solve(context.Background(), &minor.Problem{
		A:        mat.NewDense(1, 2, []float64{1, 1}),
		RowUpper: []float64{1},
		Lower:    []float64{0, 0},
		Q:        mat.NewDiagDense(2, []float64{1, 1}),
		Cost:     []float64{-2, -1.5},
	}, []float64{0, 0}, &minor.Options{Method: minor.BestRitter})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.2f\n", res.Status, res.X)
	// Output: optimal at [0.75 0.25]
}
