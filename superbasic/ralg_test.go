package superbasic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The update of H = BBᵀ must equal Shor's B ← B(I + (1/α − 1)ξξᵀ), ξ = Bᵀy/‖Bᵀy‖,
// once the scale that it moves into the step is put back.
func TestDilationIsShors(t *testing.T) {
	const s, alpha = 6, 2.5
	rng := rand.New(rand.NewPCG(1, 54))
	w := RAlgorithm{Dilation: alpha}.newWalk(func(_, _ []float64) float64 { return 0 }, make([]float64, s))
	b := mat.DenseCopyOf(mat.NewDiagDense(s, slices.Repeat([]float64{1}, s)))
	for range 20 {
		y := mat.NewVecDense(s, nil)
		for j := range s {
			y.SetVec(j, rng.NormFloat64())
		}
		var xi, image mat.VecDense
		xi.MulVec(b.T(), y)
		xi.ScaleVec(1/xi.Norm(2), &xi)
		image.MulVec(b, &xi)
		b.RankOne(b, 1/alpha-1, &image, &xi)
		w.dilate(y.RawVector().Data)
	}
	var want mat.Dense
	want.Mul(b, b.T())
	for j := range s {
		column := make([]float64, s)
		column[j] = w.Step * w.Step
		if w.metric.mul(column); floats.Distance(column, want.RawRowView(j), 2) > 1e-10*want.Norm(2) {
			t.Errorf("column %d of H is %v, want %v", j, column, want.RawRowView(j))
		}
	}
	if slices.Max(w.metric.d) != 1 || slices.Min(w.metric.d) <= 0 {
		t.Errorf("pivots %v", w.metric.d)
	}
}

// polynomialFit is Kotel'nikov and Zabinyako's ill-conditioned L1 fit, which is 0 at x = 1/n.
func polynomialFit(h, x []float64) (f float64) {
	for k := range 101 {
		t, residual := float64(k)/100, 0.0
		for _, v := range slices.Backward(x) {
			residual = residual*t + v - 1/float64(len(x))
		}
		f += math.Abs(residual)
		for i, power := 0, math.Copysign(1, residual); i < len(h); i, power = i+1, power*t {
			h[i] += power
		}
	}
	return f
}

func TestRAlgorithmSolvesThePolynomialFit(t *testing.T) {
	for _, n := range []int{0, 1, 5, 20} {
		for _, interpolate := range []bool{false, true} {
			x := make([]float64, n)
			best, converged := RAlgorithm{Interpolate: interpolate}.Minimize(polynomialFit, x, nil)
			if !converged || best > 1e-9 || polynomialFit(nil, x) != best {
				t.Errorf("n = %d, interpolate %t: %g, converged %t", n, interpolate, best, converged)
			}
		}
	}
}

func TestRAlgorithmFollowsNormalsBackInside(t *testing.T) {
	// |x₀ − 3| + |x₁ − 3| on the disc of radius √2, undefined to the left of x₀ = −0.1.
	f := func(h, x []float64) float64 {
		switch {
		case x[0] < -0.1:
			return math.NaN()
		case floats.Norm(x, 2) > math.Sqrt2:
			copy(h, x)
			return math.Inf(1)
		}
		h[0], h[1] = -1, -1
		return 6 - x[0] - x[1]
	}
	if best, converged := (RAlgorithm{Step: 10}).Minimize(f, []float64{0, -1}, nil); !converged || math.Abs(best-4) > 1e-9 {
		t.Errorf("%.12g, converged %t", best, converged)
	}
}

func TestRAlgorithmKnowsWhenItHasNotConverged(t *testing.T) {
	slope := func(h, x []float64) float64 { h[0] = 1; return x[0] }
	if best, converged := (RAlgorithm{}).Minimize(slope, []float64{0}, nil); converged || best > -1e19 {
		t.Errorf("without a minimum: %g, converged %t", best, converged)
	}
	calls := 0
	if _, converged := (RAlgorithm{}).Minimize(polynomialFit, make([]float64, 5), func(float64) bool { calls++; return calls < 3 }); converged || calls != 3 {
		t.Errorf("stopped after %d calls, converged %t", calls, converged)
	}
}
