package difference

import (
	"math"
	"slices"
	"testing"
)

// orthant is exp(x₀) − 5x₁ at the corner of x ≥ 0.
type orthant struct {
	t        *testing.T
	searches int
}

func (o *orthant) Eval(_, x []float64) float64 {
	if slices.Min(x) < 0 {
		o.t.Fatalf("called at %v", x)
	}
	return math.Exp(x[0]) - 5*x[1]
}

func (o *orthant) Line(d [2]float64) (Line, float64) {
	var sampler Sampler
	corner := make([]float64, 2)
	line := Line{Origin: 1, Unit: 1, Value: func(t float64) float64 { return sampler.Value(o, corner, t, []int32{0, 1}, d[:]) }}
	if min(d[0], d[1]) >= 0 {
		line.Ahead = math.Inf(1)
	}
	return line, 1e-9
}

func (o *orthant) Inward(float64) ([2]float64, Leaving) {
	o.searches++
	return [2]float64{1, 1}, LeavesAll
}

func (o *orthant) Tilt(d, w [2]float64, _ float64) ([2]float64, float64) {
	kappa := -2 * min(d[0], d[1])
	return [2]float64{d[0] + kappa*w[0], d[1] + kappa*w[1]}, kappa
}

func TestSlopeAlongALineThatOnlyTouches(t *testing.T) {
	region := &orthant{t: t}
	site := Site[[2]float64]{Region: region}
	for _, allowed := range []float64{1e-4, 1e-8} {
		for _, d := range [][2]float64{{1, 0}, {1, -1}, {-1, 2}} {
			if got, want := site.Slope(d).Slope, d[0]-5*d[1]; !(math.Abs(got-want) <= allowed) {
				t.Errorf("central %t, along %v: %g, want %g", site.Central, d, got, want)
			}
		}
		site.Central = true
	}
	if region.searches != 1 {
		t.Errorf("%d searches for an inward direction", region.searches)
	}
}
