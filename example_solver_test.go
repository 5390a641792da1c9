package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rgsolve/rgsolve"
)

// The efficient frontier of a portfolio: the least risk for each of several
// returns. Every solve starts from the basis and curvature of the last.
func ExampleSolver() {
	names := []string{"bonds", "property", "shares", "ventures"}
	returns := []float64{0.03, 0.06, 0.09, 0.14}
	covariance := [][]float64{
		{0.0025, 0.001, 0, 0},
		{0.001, 0.014, 0.008, 0.006},
		{0, 0.008, 0.032, 0.030},
		{0, 0.006, 0.030, 0.125},
	}

	var b rgsolve.Builder
	budget, target := b.Equal("budget", 1), b.AtLeast("return", 0)
	share := make([]rgsolve.Var, len(names))
	for j, name := range names {
		share[j] = b.Var(name, 0, 1, 0)
		b.AddTerms(budget, share[j].Times(1))
		b.AddTerms(target, share[j].Times(returns[j]))
	}
	for i, u := range share {
		for j, v := range share {
			b.AddProduct(covariance[i][j], u, v)
		}
	}
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}

	var solver rgsolve.Solver
	for _, wanted := range []float64{0.05, 0.07, 0.09, 0.11} {
		p.RowLower[target] = wanted
		res, err := solver.Solve(context.Background(), p, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("return %.2f: risk %.3f with %.2f\n", wanted, math.Sqrt(res.Objective), res.X)
	}
	// Output:
	// return 0.05: risk 0.061 with [0.62 0.18 0.14 0.06]
	// return 0.07: risk 0.101 with [0.27 0.34 0.25 0.13]
	// return 0.09: risk 0.149 with [0.00 0.39 0.38 0.23]
	// return 0.11: risk 0.214 with [0.00 0.03 0.55 0.42]
}
