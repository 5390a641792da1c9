package sides

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestNewListsFiniteBoundsOfVariablesWithRoom(t *testing.T) {
	inf := math.Inf(1)
	b, fixed := New([]float64{0, -inf, 2, -inf}, []float64{1, inf, 2, 5})
	if !slices.Equal(b.Variable, []int32{0, 0, 3}) || !slices.Equal(b.Sign, []float64{1, -1, -1}) || !slices.Equal(fixed, []int32{2}) {
		t.Errorf("got %+v and %v", b, fixed)
	}
	x := []float64{0, 0, 2, 6}
	b.KeepInside(x)
	b.SetGaps(x)
	if slices.Min(b.Gap) <= 0 || x[3] < 5-1e-14 {
		t.Errorf("gaps %v at %v", b.Gap, x)
	}
}

func TestCompleteSolvesTheLinearizedProducts(t *testing.T) {
	const n = 500
	rng := rand.New(rand.NewPCG(1, 2))
	b, _ := New(make([]float64, n), slices.Repeat([]float64{1}, n))
	x, dx, inverse, d := make([]float64, n), make([]float64, n), make([]float64, 2*n), b.NewStep()
	for j := range x {
		x[j], dx[j] = rng.Float64(), rng.NormFloat64()
	}
	b.SetGaps(x)
	for k, gap := range b.Gap {
		b.Z[k], d.Aim[k], inverse[k] = rng.Float64(), rng.Float64(), 1/gap
	}
	b.Complete(&d, dx, inverse)
	leastGap, leastZ, growth := 1.0, 1.0, 0.0
	for k, gap := range b.Gap {
		if got := gap*b.Z[k] + gap*d.Z[k] + b.Z[k]*d.Gap[k]; math.Abs(got-d.Aim[k]) > 1e-12 {
			t.Fatalf("side %d: the product is %g, not %g", k, got, d.Aim[k])
		}
		leastGap, leastZ = min(leastGap, gap+d.Primal*d.Gap[k]), min(leastZ, b.Z[k]+d.Dual*d.Z[k])
		growth += math.Log1p(d.Primal / 2 * d.Gap[k] / gap)
	}
	if math.Abs(leastGap) > 1e-15 || math.Abs(leastZ) > 1e-15 {
		t.Errorf("the longest steps leave a gap of %g and a multiplier of %g", leastGap, leastZ)
	}
	if got := b.LogGrowth(d.Primal/2, d.Gap); math.Abs(got-growth) > 1e-10 {
		t.Errorf("LogGrowth is %g, not %g", got, growth)
	}
}

// For min x²/2 with x ≥ 0, z = x, and the predictor halves both. In a linear program the terms cancel.
func TestSecondOrderTermIsRaisedByCurvatureAlone(t *testing.T) {
	b := Sides{Gap: []float64{1, 1}, Z: []float64{1, 1}}
	d, inverse := b.NewStep(), []float64{1, 1}
	copy(d.Gap, []float64{-0.5, -0.5})
	copy(d.Z, []float64{-0.5, -0.5})
	b.AimAtSecondOrder(&d, inverse, 0, 1)
	if gap := 1 + (d.Aim[0]-1)/2; gap <= 0 || gap > 0.1 {
		t.Errorf("the corrector leaves a gap of %g", gap)
	}
	d.Gap[1], d.Z[1] = 0.25, -1.25
	b.AimAtSecondOrder(&d, inverse, 0, 1)
	if want := []float64{-0.25, 0.3125}; !slices.Equal(d.Aim, want) {
		t.Errorf("the aim is %v, not %v", d.Aim, want)
	}
}

func TestRaiseProductsLeavesTheLargeOnes(t *testing.T) {
	b := Sides{Gap: []float64{4, 0.5}, Z: []float64{1e-9, 8}}
	if b.RaiseProducts(1); !slices.Equal(b.Z, []float64{0.25, 8}) {
		t.Errorf("got %v", b.Z)
	}
}
