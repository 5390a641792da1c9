package survey

import (
	"math"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// siteAt returns the site x of f, whose variables are nonnegative.
func siteAt(f func(x []float64) float64, x ...float64) *Site {
	n := len(x)
	p := &model.Model{A: sparse.Zero(0, n), Cost: make([]float64, n), Lower: make([]float64, n), Upper: slices.Repeat([]float64{math.Inf(1)}, n)}
	p.F = p.NewNonlinear([]int32{0, 1, 2}[:n], 1, &model.Oracle{Eval: func(_, u []float64) (float64, error) { return f(u), nil }})
	var w work.Space
	w.Load(p, false, &model.Monitor{})
	w.Begin(x)
	return At(&w)
}

func TestMeasureFindsTheUnits(t *testing.T) {
	for _, weight := range []float64{1e-12, 1e12} {
		f := func(x []float64) float64 { return weight * (math.Cosh(x[0]/1e-6-1) + math.Cosh(x[1]/1e6-1)) }
		units := siteAt(f, 0, 0).Measure(make([]float64, 2))
		for k, ratio := range []float64{units.Objective / weight, units.Columns[0] / 1e-6, units.Columns[1] / 1e6} {
			if !(ratio > 1e-2 && ratio < 1e2) {
				t.Errorf("with the weight %g, unit %d is off by the factor %g", weight, k, ratio)
			}
		}
	}
}

func TestChallenge(t *testing.T) {
	for _, c := range []struct {
		name string
		f    func(x []float64) float64
		x    []float64
		want Finding
	}{
		{"a minimum", func(x []float64) float64 { return math.Cosh(x[0]-2) + x[1] }, []float64{2, 0}, Nothing},
		{"short of it", func(x []float64) float64 { return math.Cosh(x[0] - 2) }, []float64{2.001}, Lower},
		{"a slow fall", func(x []float64) float64 { return -math.Log1p(x[0]) }, []float64{1e7}, Lower},
		{"a dip by a bound", func(x []float64) float64 { return 1 + x[0]*(math.Log(x[0]+1e-300)+12) }, []float64{0}, Lower},
		{"a product", func(x []float64) float64 { return 1 - x[0]*x[1]*x[2] }, []float64{0, 0, 0}, Lower},
		{"a ridge", func(x []float64) float64 { return max(x[0], x[1]) }, []float64{5, 5}, Lower},
		{"a level crease", func(x []float64) float64 { return 1 + math.Abs(x[0]-x[1]) }, []float64{5, 5}, Kink},
		{"a narrow valley", func(x []float64) float64 {
			return 1 + (x[0]-x[1])*(x[0]-x[1]) + 1e-7*(x[0]+x[1]-30)*(x[0]+x[1]-30)
		}, []float64{5, 5}, Lower},
		{"the tip of a norm", func(x []float64) float64 { return 1 + math.Hypot(x[0], x[1]) - 0.6*(x[0]+x[1]) }, []float64{0, 0}, Kink},
		{"a smooth vertex", func(x []float64) float64 { return 1 + (x[0]-x[1])*(x[0]-x[1]) + x[0]*x[1] }, []float64{0, 0}, Nothing},
	} {
		s := siteAt(c.f, c.x...)
		s.Measure(c.x)
		found := s.Challenge()
		if fell := c.f(s.X) < c.f(c.x); found != c.want || fell != (found == Lower) {
			t.Errorf("%s: finding %d at %v, want %d", c.name, found, s.X, c.want)
		}
	}
}
