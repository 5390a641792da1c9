package rgsolve_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
)

// coupledEntropy returns Σ xⱼ(log xⱼ + cⱼ) + Σ (xⱼ − xⱼ₊₁)² over blocks of ten that each add up
// to 1, with a gradient only, and the Hessian that a user could give.
func coupledEntropy(n int) (*rgsolve.Problem, *rgsolve.SparseHessian) {
	rng, a := rand.New(rand.NewPCG(1, 2)), sparse.NewCOO(n/10, n, nil, nil, nil)
	ones := slices.Repeat([]float64{1}, n/10)
	p := &rgsolve.Problem{A: a, RowLower: ones, RowUpper: ones, Lower: make([]float64, n), Cost: make([]float64, n)}
	h := &rgsolve.SparseHessian{}
	for j := range n {
		a.Set(j/10, j, 1)
		p.Cost[j] = 5 * rng.Float64()
		h.Rows, h.Cols = append(h.Rows, j, j), append(h.Cols, j, (j+1)%n)
	}
	p.FuncGrad = func(grad, x []float64) (f float64, _ error) {
		for j, v := range x {
			ahead, behind := v-x[(j+1)%n], v-x[(j+n-1)%n]
			if f += v*math.Log(v) + ahead*ahead; grad != nil {
				grad[j] = math.Log(v) + 1 + 2*(ahead+behind)
			}
		}
		return f, nil
	}
	h.Values = func(values, x []float64) {
		for j, v := range x {
			values[2*j], values[2*j+1] = 1/v+4, -2
		}
	}
	return p, h
}

func offRows(x []float64) (worst float64) {
	for block := range slices.Chunk(x, 10) {
		worst = max(worst, math.Abs(floats.Sum(block)-1))
	}
	return worst
}

func TestAGradientIsEnoughForSecondOrderMethods(t *testing.T) {
	const n = 500
	exact, hessian := coupledEntropy(n)
	exact.Hessian = hessian
	want := trial.SolvedBy(t, exact, rgsolve.Options{}).Objective
	for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.Newton, rgsolve.Interior} {
		for _, declared := range []bool{false, true} {
			p, pattern := coupledEntropy(n)
			if pattern.Values = nil; declared {
				p.Hessian = pattern
			}
			eval := p.FuncGrad
			p.FuncGrad = func(grad, x []float64) (float64, error) {
				if slices.Min(x) < 0 || offRows(x) > 1e-7 {
					t.Errorf("%s: called %g off the rows", method, offRows(x))
				}
				return eval(grad, x)
			}
			res := trial.SolvedBy(t, p, rgsolve.Options{Method: method})
			if !trial.Reaches(res, want) || res.Method == rgsolve.LBFGS || res.GradientEvaluations > n {
				t.Errorf("%s, declared %t: %s at %.10g, not %.10g, by %s with %d gradients",
					method, declared, res.Status, res.Objective, want, res.Method, res.GradientEvaluations)
			}
		}
	}
}

func TestDefinedOnBoxLeavesTheRowsButNeverTheBounds(t *testing.T) {
	p, _ := coupledEntropy(500)
	want := trial.SolvedBy(t, p, rgsolve.Options{}).Objective
	eval, left := p.FuncGrad, false
	p.DefinedOnBox, p.FuncGrad = true, func(grad, x []float64) (float64, error) {
		if slices.Min(x) < 0 {
			t.Error("called outside the bounds")
		}
		left = left || offRows(x) > 1e-3
		return eval(grad, x)
	}
	if res := trial.SolvedBy(t, p, rgsolve.Options{}); !trial.Reaches(res, want) || !left {
		t.Errorf("%s at %.10g, not %.10g; off the rows: %t", res.Status, res.Objective, want, left)
	}
}

func TestADenseHessianIsLeftToQuasiNewtonSteps(t *testing.T) {
	const n = 1500
	p := &rgsolve.Problem{Cost: make([]float64, n), FuncGrad: func(grad, x []float64) (f float64, _ error) {
		sum := 0.0
		for _, v := range x {
			sum += v
		}
		for j, v := range x {
			if f += float64(1+j%50) * (v - 1) * (v - 1); grad != nil {
				grad[j] = 2*float64(1+j%50)*(v-1) + 2*(sum-n)
			}
		}
		return 1 + f + (sum-n)*(sum-n), nil
	}}
	if res := trial.SolvedBy(t, p, rgsolve.Options{}); !trial.Reaches(res, 1) || res.Method != rgsolve.LBFGS {
		t.Errorf("%s at %.10g by %s", res.Status, res.Objective, res.Method)
	}
	var refusal *rgsolve.MethodError
	if _, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: rgsolve.Newton}); !errors.As(err, &refusal) {
		t.Errorf("newton gave the error %v", err)
	}
}

// The least eigenvalue of a squared second difference is below the error of a forward difference.
func TestAnIllConditionedQuadraticByItsGradient(t *testing.T) {
	const n = 700
	p := &rgsolve.Problem{Cost: make([]float64, n), FuncGrad: func(grad, x []float64) (f float64, _ error) {
		clear(grad)
		for centre := -1; centre <= n; centre++ {
			residual := 0.0
			for k, weight := range []float64{1, -2, 1} {
				if j := centre + k - 1; j >= 0 && j < n {
					residual += weight * (x[j] - 1)
				}
			}
			f += residual * residual
			for k, weight := range []float64{1, -2, 1} {
				if j := centre + k - 1; j >= 0 && j < n && grad != nil {
					grad[j] += 2 * weight * residual
				}
			}
		}
		return 1 + f, nil
	}}
	if res := trial.SolvedBy(t, p, rgsolve.Options{}); !trial.Reaches(res, 1) || math.Abs(res.X[n/2]-1) > 1e-3 {
		t.Errorf("%s at %.12g, with %g in the middle", res.Status, res.Objective, res.X[n/2])
	}
}

// From a steep start the first step can pass over the valley, to where the exponential has underflowed.
func TestAFitDoesNotEndWhereItsModelHasDiedAway(t *testing.T) {
	for _, start := range []float64{0.5, 1, 2, 3} {
		p := &rgsolve.Problem{Start: []float64{100, start}, FuncGrad: func(grad, x []float64) (f float64, _ error) {
			clear(grad)
			for time := 10.0; time <= 30; time++ {
				shape := math.Exp(x[1] * time * time / 100)
				residual := x[0]*shape - 8*math.Exp(time*time/1000)
				if f += residual * residual; grad != nil {
					grad[0] += 2 * residual * shape
					grad[1] += 2 * residual * x[0] * shape * time * time / 100
				}
			}
			return f, nil
		}}
		if res := trial.SolvedBy(t, p, rgsolve.Options{}); res.Status != rgsolve.Optimal || res.Objective > 1e-9 {
			t.Errorf("from %g: %s at %g, %v", start, res.Status, res.Objective, res.X)
		}
	}
}
