package check

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var inf = math.Inf(1)

// difference returns the model with x, y ≥ 0, lower ≤ x − y ≤ upper, and the given cost.
func difference(lower, upper float64, cost ...float64) *model.Model {
	var a sparse.Triplets
	a.Add(0, 0, 1)
	a.Add(0, 1, -1)
	return &model.Model{A: a.Matrix(1, 2), Lower: []float64{0, 0, lower}, Upper: []float64{inf, inf, upper}, Cost: cost}
}

func TestPrimalAndDual(t *testing.T) {
	p := difference(2, inf, 3, 1)
	for _, c := range []struct {
		name         string
		x            []float64
		y            float64
		primal, dual float64
	}{
		{"the optimum", []float64{2, 0}, 3, 0, 0},
		{"off the row", []float64{1.6, 0}, 3, 0.25, 0},
		{"a price on an inactive row", []float64{4, 0}, 3, 0, 0.75},
		{"a wrong price", []float64{2, 0}, 1, 0, 0.5},
	} {
		at := At(p, append(c.x, 0))
		primal, dual := at.Primal(), at.Slopes(0, p.Cost, []float64{0, 0, c.y}, nil, 1e-7).PlainError(0, nil)
		if math.Abs(primal-c.primal) > 1e-15 || math.Abs(dual-c.dual) > 1e-15 {
			t.Errorf("%s: primal %g and dual %g, want %g and %g", c.name, primal, dual, c.primal, c.dual)
		}
	}
	if primal := At(p, []float64{math.NaN(), 0, 0}).Primal(); primal <= 1 {
		t.Errorf("NaN has the violation %g", primal)
	}
}

func TestFarkas(t *testing.T) {
	p := difference(2, inf, 0, 0)
	if Farkas(p, []float64{1}) {
		t.Error("a feasible model was proved infeasible")
	}
	p.Upper[0] = 1
	if !Farkas(p, []float64{5}) || Farkas(p, []float64{-1}) || Farkas(p, []float64{0}) || Farkas(p, []float64{math.NaN()}) {
		t.Error("only a positive multiplier is a proof")
	}
}

func TestRay(t *testing.T) {
	falls := func(p *model.Model, ray ...float64) bool {
		return Ray(p, model.NewObjective(p, &model.Monitor{}), []float64{1, 1, 0}, ray)
	}
	p := difference(0, 0, -2, 1)
	if !falls(p, 1, 1) || falls(p, 1, 0) || falls(p, -1, -1) || falls(difference(0, 0, -1, 1), 1, 1) {
		t.Error("the linear model has the one ray (1, 1)")
	}
	if level := difference(0, inf, 0, -1); falls(level, 1, 7e-15) {
		t.Error("rounding error was taken for a slope")
	}
	var q sparse.Triplets
	q.Add(0, 0, 1e-6)
	if p.Q = q.Matrix(2, 2); falls(p, 1, 1) {
		t.Error("curvature was overlooked")
	}
	for want, f := range map[bool]func(float64) float64{
		true: func(x float64) float64 { return -math.Log(x) }, false: func(x float64) float64 { return 1 / x },
	} {
		p = difference(0, 0, 0, 0)
		p.F = p.NewNonlinear([]int32{0}, 1, &model.Oracle{Eval: func(_, u []float64) (float64, error) { return f(u[0]), nil }})
		if falls(p, 1, 1) != want {
			t.Errorf("want %t for a function with f(e) = %g", want, f(math.E))
		}
	}
	p = difference(0, 0, -1, 1)
	p.F = p.NewNonlinear([]int32{0}, 1, &model.Oracle{Eval: func(_, _ []float64) (float64, error) { return 0, nil }})
	if falls(p, 1, 1-1e-14) {
		t.Error("with a function, the rounding error of a level ray was taken for a slope")
	}
}

// x − y ≥ 1 and x − (1 + 1e-10)·y ≤ 0 hold together only from y = 1e10 on.
func TestStrictFarkasSeesFarPoints(t *testing.T) {
	var a sparse.Triplets
	for i, slope := range []float64{1, 1 + 1e-10} {
		a.Add(i, 0, 1)
		a.Add(i, 1, -slope)
	}
	p := &model.Model{A: a.Matrix(2, 2), Lower: []float64{0, 0, 1, -inf}, Upper: []float64{inf, inf, inf, 0}}
	if !Farkas(p, []float64{1, -1}) || StrictFarkas(p, []float64{1, -1}) {
		t.Error("only the ordinary test should take 1e-10 for rounding error")
	}
}
