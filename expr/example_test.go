package expr_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

var inf = math.Inf(1)

func mustSolve(b *rgsolve.Builder) *rgsolve.Result {
	p, err := b.Problem()
	if err != nil {
		log.Fatal(err)
	}
	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil {
		log.Fatal(err)
	}
	return res
}

// The loaded die of greatest entropy whose mean is 4.5.
func Example() {
	var b rgsolve.Builder
	total, mean := b.Equal("total", 1), b.Equal("mean", 4.5)
	for face := 1.0; face <= 6; face++ {
		p := b.Var(fmt.Sprint(face), 0, 1, 0)
		b.AddTerms(total, p.Times(1))
		b.AddTerms(mean, p.Times(face))
		b.AddObjective(expr.Mul(p, expr.Log(p)))
	}
	res := mustSolve(&b)
	fmt.Printf("%s %.3f\n", res.Status, res.X)
	// Output: optimal [0.054 0.079 0.114 0.165 0.240 0.347]
}

// A lasso: least squares with a penalty on the 1-norm, whose kinks are solved exactly.
func ExampleNorm() {
	data := [][]float64{{1, 2, 0}, {2, 1, 1}, {3, 0, 1}, {4, 1, 0}}
	observed := []float64{2.1, 3.9, 6.2, 7.9}

	var b rgsolve.Builder
	w := expr.Each(3, func(int) rgsolve.Var { return b.Var("", -inf, inf, 0) })
	residuals := expr.Each(len(data), func(i int) expr.Expr { return expr.Sub(expr.Dot(data[i], w), observed[i]) })
	misfit := expr.Pow(expr.Norm(residuals, 2), 2)
	b.SetObjective(expr.Add(misfit, expr.Norm(w, 1).Times(2)))

	res := mustSolve(&b)
	fmt.Printf("%s %.3f, misfit %.3f\n", res.Status, res.X, misfit.Value(res.X))
	// Output: optimal [1.970 0.000 0.000], misfit 0.103
}

// A newsvendor's expected cost under normal demand needs the error function.
func ExampleApply() {
	shortfall := func(z float64) (value, slope, curvature float64) {
		density, tail := math.Exp(-z*z/2)/math.Sqrt(2*math.Pi), math.Erfc(z/math.Sqrt2)/2
		return density - z*tail, -tail, density
	}
	const mean, deviation, cost, penalty = 100, 20, 1, 4

	var b rgsolve.Builder
	stock := b.Var("stock", 0, inf, cost)
	b.AddObjective(expr.Apply(shortfall, expr.Div(expr.Sub(stock, mean), deviation)).Times(penalty * deviation))

	res := mustSolve(&b)
	fmt.Printf("%s %.1f\n", res.Status, res.X[stock])
	// Output: optimal 113.5
}

// The point that is nearest in sum to three towns, with a distance of the user's own.
func ExampleFunc() {
	length := expr.Func{
		Func: func(u []float64) float64 { return math.Hypot(u[0], u[1]) },
		Grad: func(grad, u []float64) {
			r := math.Hypot(u[0], u[1])
			grad[0], grad[1] = u[0]/r, u[1]/r
		},
		Hess: func(hess *mat.SymDense, u []float64) {
			cube := math.Pow(math.Hypot(u[0], u[1]), 3)
			hess.SetSym(0, 0, u[1]*u[1]/cube)
			hess.SetSym(0, 1, -u[0]*u[1]/cube)
			hess.SetSym(1, 1, u[0]*u[0]/cube)
		},
	}
	var b rgsolve.Builder
	east, north := b.Var("east", -inf, inf, 0), b.Var("north", -inf, inf, 0)
	for _, town := range [][2]float64{{1, 1}, {7, 1}, {4, 9}} {
		b.AddObjective(length.Call(expr.Sub(east, town[0]), expr.Sub(north, town[1])))
	}
	res := mustSolve(&b)
	fmt.Printf("%s %.3f\n", res.Status, res.X)
	// Output: optimal [4.000 2.732]
}
