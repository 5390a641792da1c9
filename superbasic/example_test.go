package superbasic_test

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/superbasic"
)

// BFGS with the line search minimizes Rosenbrock's function.
func Example() {
	rosenbrock := func(x []float64) (float64, []float64) {
		a, b := x[1]-x[0]*x[0], 1-x[0]
		return 100*a*a + b*b, []float64{-400*a*x[0] - 2*b, 200 * a}
	}
	var hessian superbasic.Hessian
	hessian.Append(nil, 1, 1)
	hessian.Append(nil, 1, 1)

	x := []float64{-1.2, 1}
	for f, g := rosenbrock(x); floats.Norm(g, 2) > 1e-8; {
		p := []float64{-g[0], -g[1]}
		hessian.Solve(p)
		along := func(step float64) (value, slope float64) {
			value, g := rosenbrock([]float64{x[0] + step*p[0], x[1] + step*p[1]})
			return value, floats.Dot(g, p)
		}
		best, ok := superbasic.LineSearch{}.Search(along, superbasic.Sample{Value: f, Slope: floats.Dot(g, p)}, 1, 100)
		if !ok {
			break
		}
		floats.Scale(best.Step, p)
		floats.Add(x, p)
		old := g
		f, g = rosenbrock(x)
		hessian.Update(p, []float64{g[0] - old[0], g[1] - old[1]})
	}
	fmt.Printf("%.6f\n", x)
	// Output: [1.000000 1.000000]
}
