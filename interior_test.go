package rgsolve_test

import (
	"context"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// sumOfTerms makes Σ term(j, x[j]) over n variables the objective, with its Hessian.
func sumOfTerms(p *rgsolve.Problem, n int, term func(j int, x float64) (f, slope, bend float64)) {
	all := make([]int, n)
	for j := range all {
		all[j] = j
	}
	p.FuncGrad = func(grad, x []float64) (sum float64, _ error) {
		for j, v := range x {
			f, slope, _ := term(j, v)
			sum += f
			if grad != nil {
				grad[j] = slope
			}
		}
		return sum, nil
	}
	p.Hessian = &rgsolve.SparseHessian{Rows: all, Cols: all, Values: func(values, x []float64) {
		for j, v := range x {
			_, _, values[j] = term(j, v)
		}
	}}
}

// zigzagFit is an increasing fit under the pseudo-Huber loss. The data are pairs
// that lie 3 above and below a rising line, which is the best fit.
func zigzagFit(n int) (p *rgsolve.Problem, least float64) {
	a := mat.NewDense(n-1, n, nil)
	for i := range n - 1 {
		a.Set(i, i, -1)
		a.Set(i, i+1, 1)
	}
	p = &rgsolve.Problem{A: a, RowLower: make([]float64, n-1)}
	sumOfTerms(p, n, func(j int, x float64) (f, slope, bend float64) {
		r := x - float64(j/2) - float64(3-6*(j%2))
		root := math.Hypot(1, r)
		return root, r / root, 1 / (root * root * root)
	})
	return p, float64(n) * math.Hypot(1, 3)
}

func TestALimitDuringInteriorStepsReturnsTheBestPoint(t *testing.T) {
	const n = 120
	for _, start := range [][]float64{nil, make([]float64, n)} {
		p, least := zigzagFit(n)
		p.Start = start
		previous, _ := p.FuncGrad(nil, make([]float64, n))
		for limit := 1; ; limit++ {
			seen := math.Inf(1)
			watch := func(r rgsolve.Progress) bool {
				if r.Objective < seen {
					seen = r.Objective
				}
				return true
			}
			res, err := rgsolve.Solve(context.Background(), p, &rgsolve.Options{IterationLimit: limit, Progress: watch})
			if err != nil {
				t.Fatal(err)
			}
			if !(res.Objective <= min(previous, seen)*(1+1e-9)) {
				t.Fatalf("limit %d: objective %v, after %v and %v", limit, res.Objective, previous, seen)
			}
			previous = res.Objective
			if res.Status == rgsolve.Optimal || limit == 100 {
				break
			}
		}
		if math.Abs(previous-least) > 1e-7*least {
			t.Errorf("objective %v, want %v", previous, least)
		}
	}
}

// Each term has its least value, −1, on the bound at 0. The interior-point steps set out
// inside, and find the higher minimum near 1.
func TestInteriorStepsDoNotReplaceABetterPoint(t *testing.T) {
	const n = 40
	p := &rgsolve.Problem{Lower: make([]float64, n)}
	sumOfTerms(p, n, func(_ int, x float64) (f, slope, bend float64) {
		well := 2 * math.Exp(-20*x)
		return (x-1)*(x-1) - well, 2*(x-1) + 20*well, 2 - 400*well
	})
	res, err := rgsolve.Solve(context.Background(), p, nil)
	if err != nil || res.Status != rgsolve.Optimal || res.Objective != -n {
		t.Errorf("%v at %v, want %v: %v", res.Status, res.Objective, -n, err)
	}
}

// The minimum of x + ε²/(x + ε²) is at about ε, so near the bound that it looks
// active, but the value on the bound is 1.
func TestCrossoverLeavesVariablesOffAPole(t *testing.T) {
	const n, epsilon = 40, 1e-40
	p := &rgsolve.Problem{A: mat.NewDense(1, n, nil), RowLower: []float64{1}, Lower: make([]float64, n)}
	p.A.(*mat.Dense).Set(0, 0, 1)
	sumOfTerms(p, n, func(_ int, x float64) (f, slope, bend float64) {
		ratio := epsilon / (x + epsilon*epsilon)
		return x + epsilon*ratio, 1 - ratio*ratio, 2 * ratio * ratio * ratio / epsilon
	})
	highest := 0.0
	watch := func(r rgsolve.Progress) bool {
		if r.Phase == "newton" {
			highest = max(highest, r.Objective)
		}
		return true
	}
	res, err := rgsolve.Solve(context.Background(), p, &rgsolve.Options{Progress: watch})
	if err != nil || math.Abs(res.Objective-1) > 1e-6 || highest > 1+1e-6 {
		t.Errorf("objective %v, and %v after the crossover, want 1: %v", res.Objective, highest, err)
	}
}
