package superbasic_test

import (
	"fmt"
	"math"

	"github.com/rgsolve/rgsolve/superbasic"
)

// Fit a line by least absolute deviations, which the outlier does not disturb.
func ExampleRAlgorithm() {
	y := []float64{1, 3, 5, 30, 9, 11}
	deviations := func(h, line []float64) (sum float64) {
		for t := range y {
			residual := line[0] + line[1]*float64(t) - y[t]
			sum += math.Abs(residual)
			h[0] += math.Copysign(1, residual)
			h[1] += math.Copysign(float64(t), residual)
		}
		return sum
	}
	line := []float64{0, 0}
	sum, converged := superbasic.RAlgorithm{}.Minimize(deviations, line, nil)
	fmt.Printf("%.4f %.4f %t\n", line, sum, converged)
	// Output: [1.0000 2.0000] 23.0000 true
}
