package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// The can of least surface that holds a litre, in centimetres.
func ExampleBuilder_Constrain() {
	var b rgsolve.Builder
	radius, height := b.Var("radius", 1, 20, 0), b.Var("height", 1, 40, 0)
	lid := expr.Pow(radius, 2).Times(math.Pi)
	b.AddObjective(expr.Add(lid.Times(2), expr.Mul(radius, height).Times(2*math.Pi)))
	volume := b.Constrain("volume", 1000, math.Inf(1), expr.Mul(lid, height))
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}
	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: radius %.2f, height %.2f\n", res.Status, res.X[radius], res.X[height])
	fmt.Printf("a further millilitre takes %.3f cm²\n", res.Y[volume])
	// Output:
	// optimal: radius 5.42, height 10.84
	// a further millilitre takes 0.369 cm²
}

// The cheapest mix of labour and machines whose output √(labour·machines) is 10.
func ExampleRowFunctions() {
	p := &rgsolve.Problem{
		Cost: []float64{1, 4}, Lower: []float64{1, 1},
		RowLower: []float64{10},
		RowFunctions: &rgsolve.RowFunctions{
			Func: func(values, x []float64) error {
				values[0] = math.Sqrt(x[0] * x[1])
				return nil
			},
			JacobianRows: []int{0, 0},
			JacobianCols: []int{0, 1},
			Jacobian: func(values, x []float64) {
				values[0], values[1] = math.Sqrt(x[1]/x[0])/2, math.Sqrt(x[0]/x[1])/2
			},
		},
	}
	res, err := rgsolve.Solve(context.Background(), p, &rgsolve.Options{CheckDerivatives: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.2f, marginal cost %.2f\n", res.Status, res.X, res.Y[0])
	// Output: optimal at [20.00 5.00], marginal cost 4.00
}
