package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// The example of the README.
func Example() {
	// The open box of least surface that holds 32 litres.
	var b rgsolve.Builder
	side, height := b.Var("side", 1, 10, 0), b.Var("height", 1, 10, 0) // bounds and linear cost
	base := expr.Pow(side, 2)
	b.AddObjective(expr.Add(base, expr.Mul(side, height).Times(4)))
	b.Constrain("volume", 32, math.Inf(1), expr.Mul(base, height))
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}
	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f at %.1f\n", res.Status, res.Objective, res.X)
	// Output: optimal 48.0 at [4.0 2.0]
}
