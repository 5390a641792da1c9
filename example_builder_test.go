package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/rgsolve/rgsolve"
)

// A small production plan, and what an hour of each resource is worth.
func ExampleBuilder() {
	var b rgsolve.Builder
	bread := b.Var("bread", 0, math.Inf(1), 40)
	cake := b.Var("cake", 0, 25, 90)
	oven := b.AtMost("oven", 48, bread.Times(1), cake.Times(1.5))
	labour := b.AtMost("labour", 40, bread.Times(0.5), cake.Times(1.75))
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}
	p.Maximize = true

	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.0f from %.0f bread and %.0f cake\n", res.Status, res.Objective, res.X[bread], res.X[cake])
	fmt.Printf("an hour is worth %.0f in the oven and %.0f in labour\n", res.Y[oven], res.Y[labour])
	// Output:
	// optimal: 2400 from 24 bread and 16 cake
	// an hour is worth 25 in the oven and 30 in labour
}

// A line is fitted by least absolute deviations, so that one wild measurement
// does not move it. Each residual is split into its parts above and below the
// line, which makes the fit a linear program of any size.
func Example_l1Fit() {
	measured := []float64{1, 3, 5, 7, 40, 11, 13}

	var b rgsolve.Builder
	inf := math.Inf(1)
	intercept := b.Var("intercept", -inf, inf, 0)
	slope := b.Var("slope", -inf, inf, 0)
	for t, y := range measured {
		above := b.Var(fmt.Sprint("above", t), 0, inf, 1)
		below := b.Var(fmt.Sprint("below", t), 0, inf, 1)
		b.Equal(fmt.Sprint("point", t), y,
			intercept.Times(1), slope.Times(float64(t)), above.Times(1), below.Times(-1))
	}
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}

	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("y = %.2f + %.2f t, off by %.0f in all\n", res.X[intercept], res.X[slope], res.Objective)
	// Output:
	// y = 1.00 + 2.00 t, off by 31 in all
}
