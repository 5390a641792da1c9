package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// The model of docs/tutorial.md grows from a linear program to one with a nonlinear row and a binary variable.
func Example_tutorial() {
	var b rgsolve.Builder
	solve := func() {
		p, err := b.Problem()
		if err != nil {
			log.Fatal(err)
		}
		res, err := rgsolve.Solve(context.Background(), p, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s %.0f %.1f\n", res.Status, res.Objective, res.X)
	}

	// 1. A linear program.
	coal, gas, wood := b.Var("coal", 0, 70, 20), b.Var("gas", 0, 70, 32), b.Var("wood", 0, 40, 45)
	b.AtLeast("demand", 100, coal.Times(1), gas.Times(1), wood.Times(1))
	b.AtMost("carbon", 60, coal.Times(0.9), gas.Times(0.4))
	solve()

	// 2. A nonlinear objective.
	b.AddObjective(expr.Exp(expr.Div(gas, 20)).Times(30))
	solve()

	// 3. A nonlinear row.
	made := expr.Sum([]rgsolve.Var{coal, gas, wood})
	lost := expr.Add(expr.Pow(coal, 2).Times(0.001), expr.Pow(gas, 2).Times(0.0005))
	b.Constrain("delivered", 100, math.Inf(1), expr.Sub(made, lost))
	solve()

	// 4. An integer choice.
	lit := b.Binary("lit", 150)
	b.AtMost("most", 0, wood.Times(1), lit.Times(-40))
	b.AtLeast("least", 0, wood.Times(1), lit.Times(-35))
	solve()
	// Output:
	// optimal 2720 [40.0 60.0 0.0]
	// optimal 2862 [64.6 4.6 30.8]
	// optimal 3035 [59.2 16.9 27.6]
	// optimal 3201 [64.6 4.5 35.0 1.0]
}
