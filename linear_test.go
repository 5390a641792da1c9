package rgsolve_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/james-bowman/sparse"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var linearSeeds = flag.Uint64("linear-seeds", 250, "random linear programs of each kind")

func linearProblem(c lptest.Case) *rgsolve.Problem {
	m, n := c.Size()
	a := sparse.NewCOO(m, n, nil, nil, nil)
	for j := range n {
		rows, values := c.A.Column(j)
		for k, i := range rows {
			a.Set(int(i), j, values[k])
		}
	}
	return &rgsolve.Problem{A: a, Cost: c.Cost, Lower: c.Lower[:n], Upper: c.Upper[:n], RowLower: c.Lower[n:], RowUpper: c.Upper[n:]}
}

func TestRandomLinearProgramsCarryTheirProofs(t *testing.T) {
	statuses := map[model.Status]rgsolve.Status{
		model.Optimal: rgsolve.Optimal, model.Infeasible: rgsolve.Infeasible, model.Unbounded: rgsolve.Unbounded,
	}
	variants := []rgsolve.Options{
		{}, {Method: rgsolve.Primal}, {Method: rgsolve.Dual}, {ProductForm: true, NoPresolve: true},
		{Method: rgsolve.Primal, NoPresolve: true}, {Method: rgsolve.Dual, NoPresolve: true},
		{Method: rgsolve.Interior}, {Method: rgsolve.Interior, NoPresolve: true},
	}
	for seed := range *linearSeeds {
		for status, want := range statuses {
			c := lptest.New(seed, []int{4, 12, 60}[seed%3], status)
			if seed%4 == 0 {
				c.Rescale(seed, 3)
			}
			for _, options := range variants {
				res, err := rgsolve.Solve(t.Context(), linearProblem(c), &options)
				if err == nil && res.Status != want {
					err = fmt.Errorf("status %s", res.Status)
				}
				if err == nil {
					err = verifyLinear(c, res)
				}
				if err != nil {
					t.Errorf("%s, seed %d, method %q, no presolve %t: %v", want, seed, options.Method, options.NoPresolve, err)
				}
			}
		}
	}
}

// linearSums returns, for every column and row, its value at x and the size of its terms.
func linearSums(c lptest.Case, x []float64) (value, size []float64) {
	n := len(x)
	value, size = make([]float64, len(c.Lower)), make([]float64, len(c.Lower))
	for j, xj := range x {
		value[j], size[j] = xj, math.Abs(xj)
		rows, values := c.A.Column(j)
		for k, i := range rows {
			value[n+int(i)] += values[k] * xj
			size[n+int(i)] += math.Abs(values[k] * xj)
		}
	}
	return value, size
}

// lagrangianBound returns the least value of costᵀx − yᵀ(Ax − s) within the bounds.
func lagrangianBound(c lptest.Case, cost, y []float64) float64 {
	n, least := len(cost), 0.0
	add := func(v int, d, noise float64) {
		bound := c.Lower[v]
		if d < 0 {
			bound = c.Upper[v]
		}
		if math.Abs(d) > noise || !math.IsInf(bound, 0) {
			least += d * bound
		}
	}
	for j, d := range cost {
		size := math.Abs(d)
		rows, values := c.A.Column(j)
		for k, i := range rows {
			d, size = d-values[k]*y[i], size+math.Abs(values[k]*y[i])
		}
		add(j, d, 1e-8*max(1, size))
	}
	for i, yi := range y {
		add(n+i, yi, 1e-8)
	}
	return least
}

// verifyLinear checks a result's proof without the solver's own code.
func verifyLinear(c lptest.Case, res *rgsolve.Result) error {
	if res.Status == rgsolve.Infeasible {
		if least := lagrangianBound(c, make([]float64, len(c.Cost)), res.Certificate); !(least > 0) {
			return fmt.Errorf("the Farkas vector gives %g", least)
		}
		return nil
	}
	value, size := linearSums(c, res.X)
	for v, x := range value {
		if violation := max(c.Lower[v]-x, x-c.Upper[v]); !(violation <= 1e-7*max(1, size[v])) {
			return fmt.Errorf("variable %d is off by %g", v, violation)
		}
	}
	if res.Status == rgsolve.Unbounded {
		return verifyLinearRay(c, res.Certificate)
	}
	tolerance := 1e-6 * max(1, math.Abs(c.Objective))
	if least := lagrangianBound(c, c.Cost, res.Y); !(math.Abs(res.Objective-c.Objective) <= tolerance && least >= c.Objective-tolerance) {
		return fmt.Errorf("objective %g with the lower bound %g, want %g", res.Objective, least, c.Objective)
	}
	return nil
}

func verifyLinearRay(c lptest.Case, ray []float64) error {
	value, size := linearSums(c, ray)
	slope := 0.0
	for v, r := range value {
		if noise := 1e-8 * max(1, size[v]); r > noise && !math.IsInf(c.Upper[v], 0) || r < -noise && !math.IsInf(c.Lower[v], 0) {
			return fmt.Errorf("variable %d blocks the ray", v)
		}
		if v < len(ray) {
			slope += c.Cost[v] * r
		}
	}
	if !(slope < 0) {
		return fmt.Errorf("the ray has the slope %g", slope)
	}
	return nil
}

// A fit by least absolute values has few columns besides those of one entry.
func TestTallModelIsSolvedByWayOfItsDual(t *testing.T) {
	const points, terms = 300, 4
	rng := rand.New(rand.NewPCG(1, 1))
	a, b := sparse.NewCOO(points, terms+2*points, nil, nil, nil), make([]float64, points)
	for i := range points {
		for j := range terms {
			a.Set(i, j, rng.NormFloat64())
		}
		a.Set(i, terms+2*i, 1)
		a.Set(i, terms+2*i+1, -1)
		b[i] = rng.NormFloat64()
	}
	p := &rgsolve.Problem{
		A: a, RowLower: b, RowUpper: b,
		Cost:  append(make([]float64, terms), slices.Repeat([]float64{1}, 2*points)...),
		Lower: append(slices.Repeat([]float64{math.Inf(-1)}, terms), make([]float64, 2*points)...),
	}
	auto, _ := rgsolve.Solve(t.Context(), p, nil)
	dual, _ := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: rgsolve.Dual})
	if auto.Status != rgsolve.Optimal || math.Abs(auto.Objective-dual.Objective) > 1e-7 || 4*auto.Iterations > dual.Iterations {
		t.Errorf("%s at %g in %d iterations; the dual method has %g in %d",
			auto.Status, auto.Objective, auto.Iterations, dual.Objective, dual.Iterations)
	}
}
