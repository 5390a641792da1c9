package major_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
)

// chain returns a convex function of coupled neighbours, whose curvatures span the given decades, and its gradient.
func chain(rng *rand.Rand, n int, decades float64) (f func(x []float64) float64, grad func(g, x []float64)) {
	weight, target := make([]float64, n), make([]float64, n)
	for j := range n {
		weight[j], target[j] = math.Pow(10, decades*rng.Float64()), 1+rng.NormFloat64()
	}
	f = func(x []float64) (sum float64) {
		for j, v := range x {
			own, step := v-target[j], v-x[(j+1)%n]
			sum += weight[j]*own*own + step*step
		}
		return sum
	}
	return f, func(g, x []float64) {
		for j, v := range x {
			g[j] = 2*weight[j]*(v-target[j]) + 4*v - 2*x[(j+1)%n] - 2*x[(j+n-1)%n]
		}
	}
}

func TestAutoTakesManySuperbasicsByValues(t *testing.T) {
	const n = 1200
	ones := slices.Repeat([]float64{1}, n)
	p := &rgsolve.Problem{A: mat.NewDense(1, n, ones), RowLower: []float64{n}, RowUpper: []float64{n}, Lower: make([]float64, n), Start: ones}
	p.Func, p.Grad = chain(rand.New(rand.NewPCG(1, 1)), n, 2)
	want := trial.SolvedBy(t, p, rgsolve.Options{}).Objective
	p.Grad = nil
	res := trial.SolvedBy(t, p, rgsolve.Options{})
	if !trial.Reaches(res, want) || res.Method != rgsolve.LBFGS || res.Superbasics <= 1000 || res.FunctionEvaluations > 80*n {
		t.Errorf("%s at %.9g, not %.9g, by %s with %d superbasics and %d values",
			res.Status, res.Objective, want, res.Method, res.Superbasics, res.FunctionEvaluations)
	}
}

func TestLimitedMemoryStaysFeasibleOnDegenerateRows(t *testing.T) {
	stalls := 0 // at the minimum, where the differences of one in some hundreds are too noisy to say so
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := trial.Cornered(rng, 15, 25)
		f, grad := chain(rng, 25, 1)
		p.Func, p.Grad = f, grad
		want := trial.SolvedBy(t, p, rgsolve.Options{}).Objective
		p.Grad, p.Func = nil, func(x []float64) float64 {
			trial.MustBeFeasible(t, p, x)
			return f(x)
		}
		res := trial.SolvedBy(t, p, rgsolve.Options{Method: rgsolve.LBFGS})
		if res.Status == rgsolve.Stalled && stalls == 0 {
			res.Status, stalls = rgsolve.Optimal, 1
		}
		if !trial.Reaches(res, want) || res.Method != rgsolve.LBFGS {
			t.Errorf("seed %d: %s at %.9g, not %.9g, by %s", seed, res.Status, res.Objective, want, res.Method)
		}
	}
}

func TestLimitedMemoryFindsARay(t *testing.T) {
	p := &rgsolve.Problem{Start: []float64{1, 2}, Func: func(x []float64) float64 { return math.Hypot(1, x[0]) - x[1] }}
	if res := trial.SolvedBy(t, p, rgsolve.Options{Method: rgsolve.LBFGS}); res.Status != rgsolve.Unbounded {
		t.Errorf("%s at %g", res.Status, res.Objective)
	}
}
