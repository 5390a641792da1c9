package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/james-bowman/sparse"

	"github.com/rgsolve/rgsolve"
)

// A year's plan of production and stock by the hour, with A given by its nonzeros.
// Row t is stock[t−1] + made[t] − stock[t] = demand[t].
func Example_sparseMatrix() {
	const hours = 8760
	made, stock := func(t int) int { return t }, func(t int) int { return hours + t }

	a := sparse.NewCOO(hours, 2*hours, nil, nil, nil)
	demand, cost := make([]float64, hours), make([]float64, 2*hours)
	for t := range hours {
		a.Set(t, made(t), 1)
		a.Set(t, stock(t), -1)
		if t > 0 {
			a.Set(t, stock(t-1), 1)
		}
		demand[t], cost[made(t)], cost[stock(t)] = float64(t%24), 1, 0.01
	}
	res, err := rgsolve.Solve(context.Background(), &rgsolve.Problem{
		A: a, RowLower: demand, RowUpper: demand, Cost: cost,
		Lower: make([]float64, 2*hours),
		Upper: slices.Concat(slices.Repeat([]float64{20}, hours), slices.Repeat([]float64{100}, hours)),
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.1f\n", res.Status, res.Objective)
	// Output: optimal 100842.2
}
