package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rgsolve/rgsolve"
)

// Kelley's cutting planes: maximize 3x + 4y over the unit disc by a sequence of linear
// programs. Each round cuts off the last point, and drops the cuts that are slack.
func ExampleSolver_cuttingPlanes() {
	var b rgsolve.Builder
	x, y := b.Var("x", -1, 1, -3), b.Var("y", -1, 1, -4)

	var solver rgsolve.Solver
	for {
		p, err := b.Problem()
		if err != nil {
			log.Fatal(err)
		}
		res, err := solver.Solve(context.Background(), p, nil)
		if err != nil || res.Status != rgsolve.Optimal {
			log.Fatal(res, err)
		}
		radius := math.Hypot(res.X[x], res.X[y])
		if radius < 1+1e-6 {
			fmt.Printf("%.4f at %.2f\n", -res.Objective, res.X)
			return
		}

		var slack []rgsolve.Row
		for i, state := range res.RowStates {
			if state == rgsolve.Basic {
				slack = append(slack, rgsolve.Row(i))
			}
		}
		b.RemoveRows(slack...)
		solver.RemoveRows(slack...)
		b.AtMost("", radius, x.Times(res.X[x]), y.Times(res.X[y]))
	}
	// Output: 5.0000 at [0.60 0.80]
}
