package reduced

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// chain returns Σ (xⱼ − targetⱼ)⁴ over n variables in [0, 10], with the sum of each
// three neighbours at most 25. Its flat minimum takes every method many iterations.
func chain(n int, target func(j int) float64) *model.Model {
	var a sparse.Triplets
	columns := make([]int32, n)
	for j := range n {
		columns[j] = int32(j)
		a.Add(j/3, j, 1)
	}
	m := (n + 2) / 3
	p := &model.Model{
		A: a.Matrix(m, n), Cost: make([]float64, n), Lower: make([]float64, n+m),
		Upper: append(slices.Repeat([]float64{10}, n), slices.Repeat([]float64{25}, m)...),
	}
	p.F = p.NewNonlinear(columns, 1, &model.Oracle{
		HasGradient: true, HessianRows: columns, HessianCols: columns,
		Eval: func(grad, u []float64) (sum float64, _ error) {
			for j, x := range u {
				d := x - target(j)
				sum, grad[j] = sum+d*d*d*d, 4*d*d*d
			}
			return sum, nil
		},
		Hessian: func(values, u []float64) {
			for j, x := range u {
				values[j] = 12 * (x - target(j)) * (x - target(j))
			}
		},
	})
	return p
}

func startLoop(t *testing.T, p *model.Model, method Method) *loop {
	t.Helper()
	w := new(work.Space)
	load(t, w, p, nil)
	w.Tolerances.Dual = 1e-30
	l := new(loop)
	l.reset(w, Options{Method: method})
	if l.begin() != model.Running {
		t.Fatal("the objective is undefined")
	}
	return l
}

func TestIterationsDoNotAllocate(t *testing.T) {
	for _, method := range []Method{BFGS, LBFGS, CG, Newton} {
		l := startLoop(t, chain(60, func(j int) float64 { return 2 + 4*math.Sin(float64(j))*math.Sin(float64(j)) }), method)
		step := func() {
			if status := l.iterate(); status != model.Running {
				t.Fatalf("%v ended early, with status %d", method, status)
			}
		}
		for range 14 {
			step()
		}
		if allocations := testing.AllocsPerRun(6, step); allocations > 0 {
			t.Errorf("%v: %g allocations in an iteration", method, allocations)
		}
	}
}

// Every iterate is feasible, its nonbasic variables are on their bounds, and the objective never rises.
func TestInvariantsOfAnIteration(t *testing.T) {
	for _, method := range []Method{BFGS, LBFGS, CG, Newton} {
		p := chain(45, func(j int) float64 { return 7 + 9*math.Sin(float64(j*j)) })
		l := startLoop(t, p, method)
		for k, last := 0, l.at.f; k < 300 && l.iterate() == model.Running; k, last = k+1, l.at.f {
			x := slices.Clone(l.at.x)
			p.SetActivities(x)
			p.Place(x, slices.Clone(l.at.state))
			if dense.Axpy(-1, l.at.x, x); dense.NormInf(x) > 1e-9 || p.Violation(l.at.x) > 1e-9 || l.at.f > last+1e-9 {
				t.Fatalf("%v, iteration %d: residual %g, violation %g, objective from %g to %g", method, k, dense.NormInf(x), p.Violation(l.at.x), last, l.at.f)
			}
		}
	}
}

func TestOneNewtonIterationMeetsManyBounds(t *testing.T) {
	l := startLoop(t, chain(3000, func(j int) float64 { return -5 - float64(j%7) }), Newton)
	l.iterate()
	fixed := 0
	for _, s := range l.at.state {
		if s == basis.AtLower {
			fixed++
		}
	}
	if fixed < 2000 {
		t.Errorf("only %d of 3000 variables were fixed", fixed)
	}
}

func TestAnInterruptEndsTheDenseFactorization(t *testing.T) {
	const n = 24
	p, products := chain(n, func(int) float64 { return 3 }), 0
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	p.F.Hessian, p.F.HessianRows, p.F.HessianCols = nil, nil, nil
	p.F.HessVec = func(hv, u, v []float64) {
		products++
		cancel()
		for j, x := range u {
			hv[j] = 12 * (x - 3) * (x - 3) * v[j]
		}
	}
	l := startLoop(t, p, Newton)
	l.monitor.Context = ctx
	if status := l.iterate(); status != model.Interrupted || products > 2 {
		t.Errorf("status %v after %d products", status, products)
	}
}
