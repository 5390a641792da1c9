package rgsolve_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// The distribution of greatest entropy for a die whose throws average 4.5. The
// objective is undefined on the bounds, which needs no care and no start.
func Example_maximumEntropy() {
	moments := []float64{1, 4.5}
	res, err := rgsolve.Solve(context.Background(), &rgsolve.Problem{
		A: mat.NewDense(2, 6, []float64{
			1, 1, 1, 1, 1, 1,
			1, 2, 3, 4, 5, 6,
		}),
		RowLower: moments,
		RowUpper: moments,
		Lower:    make([]float64, 6),
		Maximize: true,
		Func: func(p []float64) (entropy float64) {
			for _, pj := range p {
				entropy -= pj * math.Log(pj)
			}
			return entropy
		},
		Grad: func(grad, p []float64) {
			for j, pj := range p {
				grad[j] = -math.Log(pj) - 1
			}
		},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: entropy %.4f at %.3f\n", res.Status, res.Objective, res.X)
	// Output:
	// optimal: entropy 1.6136 at [0.054 0.079 0.114 0.165 0.240 0.347]
}

// A simulation has no gradient to offer. Here 60 units of water are shared among
// four weeks to grow the largest crop. The simulation only ever sees plans that
// use exactly that much, and at most 25 in a week.
func Example_blackBox() {
	harvest := func(water []float64) float64 {
		crop, moisture := 1.0, 0.0
		for _, w := range water {
			moisture += w
			for range 7 {
				crop += 0.3 * crop * (1 - crop/100) * moisture / (moisture + 10)
				moisture *= 0.9
			}
		}
		return crop
	}

	res, err := rgsolve.Solve(context.Background(), &rgsolve.Problem{
		A:        mat.NewDense(1, 4, []float64{1, 1, 1, 1}),
		RowLower: []float64{60},
		RowUpper: []float64{60},
		Lower:    []float64{0, 0, 0, 0},
		Upper:    []float64{25, 25, 25, 25},
		Func:     harvest,
		Maximize: true,
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: a crop of %.2f from %.1f\n", res.Status, res.Objective, res.X)
	// Output:
	// optimal: a crop of 60.82 from [25.0 16.0 15.1 3.9]
}

// An objective with kinks: the weighted sum of distances, in
// city blocks, from a depot to its customers. The depot must lie on or beyond
// the line x + y = 9.
func Example_nonsmooth() {
	customers := []struct{ x, y, weight float64 }{{1, 2, 1}, {2, 7, 1}, {4, 3, 3}, {8, 1, 2}}
	res, err := rgsolve.Solve(context.Background(), &rgsolve.Problem{
		A:         mat.NewDense(1, 2, []float64{1, 1}),
		RowLower:  []float64{9},
		Nonsmooth: true,
		FuncGrad: func(grad, at []float64) (distance float64, err error) {
			for _, c := range customers {
				dx, dy := at[0]-c.x, at[1]-c.y
				distance += c.weight * (math.Abs(dx) + math.Abs(dy))
				if grad != nil {
					grad[0] += math.Copysign(c.weight, dx)
					grad[1] += math.Copysign(c.weight, dy)
				}
			}
			return distance, nil
		},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s by %s: %.2f at %.2f\n", res.Status, res.Method, res.Objective, res.X)
	// Output:
	// optimal by ralg: 28.00 at [6.00 3.00]
}
