package rgsolve_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rgsolve/rgsolve"
)

// The portfolio of least variance that is expected to return 7%, with at most three
// holdings of 10% or more each. A binary variable says whether an asset is held.
func ExampleBuilder_Binary() {
	assets := []struct {
		name string
		// The expected return, the exposure to the market, and the deviation of the asset's own risk.
		gain, beta, risk float64
	}{
		{"bonds", 0.03, 0.1, 0.04}, {"utilities", 0.06, 0.5, 0.10}, {"food", 0.065, 0.6, 0.11},
		{"health", 0.085, 0.8, 0.14}, {"banks", 0.09, 1.2, 0.15}, {"software", 0.12, 1.4, 0.22},
	}
	const marketVariance = 0.15 * 0.15

	var b rgsolve.Builder
	budget, gain, holdings := b.Equal("budget", 1), b.AtLeast("gain", 0.07), b.AtMost("holdings", 3)
	market, exposure := b.Var("market", 0, 2, 0), b.Equal("exposure", 0)
	b.AddTerms(exposure, market.Times(-1))
	b.AddProduct(marketVariance, market, market)
	var shares []rgsolve.Var
	for _, a := range assets {
		share, held := b.Var(a.name, 0, 1, 0), b.Binary("hold "+a.name, 0)
		b.AtMost("", 0, share.Times(1), held.Times(-1))    // nothing unless it is held
		b.AtLeast("", 0, share.Times(1), held.Times(-0.1)) // and then 10% or more
		b.AddTerms(budget, share.Times(1))
		b.AddTerms(gain, share.Times(a.gain))
		b.AddTerms(exposure, share.Times(a.beta))
		b.AddTerms(holdings, held.Times(1))
		b.AddProduct(a.risk*a.risk, share, share)
		shares = append(shares, share)
	}
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}

	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: variance %.4f, and none is below %.4f\n", res.Status, res.Objective, res.Bound)
	for k, share := range shares {
		if res.X[share] > 0.05 {
			fmt.Printf("%s %.0f%%\n", assets[k].name, 100*res.X[share])
		}
	}
	// Output:
	// optimal: variance 0.0136, and none is below 0.0136
	// utilities 36%
	// food 30%
	// health 34%
}
