package superbasic

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func gaussian(rng *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for k := range v {
		v[k] = rng.NormFloat64()
	}
	return v
}

func definiteMatrix(rng *rand.Rand, n int) *mat.Dense {
	var h mat.Dense
	root := mat.NewDense(2*n, n, gaussian(rng, 2*n*n))
	h.Mul(root.T(), root)
	return &h
}

func times(h mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(h, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

func hessianOf(h *mat.Dense) *Hessian {
	b := new(Hessian)
	for k := range h.RawMatrix().Rows {
		b.Append(h.RawRowView(k)[:k], h.At(k, k), 1e-12)
	}
	return b
}

func wantClose(t *testing.T, what string, got, want []float64, tol float64) {
	t.Helper()
	if distance := floats.Distance(got, want, 2); !(distance <= tol*(1+floats.Norm(want, 2))) {
		t.Fatalf("%s is off by %g", what, distance)
	}
}

func wantMatrix(t *testing.T, rng *rand.Rand, b *Hessian, h mat.Matrix) {
	t.Helper()
	x := gaussian(rng, b.Len())
	y := slices.Clone(x)
	b.Mul(y)
	wantClose(t, "the product", y, times(h, x), 1e-10)
	b.Solve(y)
	wantClose(t, "the solution", y, x, 1e-8)
}

// Remove and Restrict must give TᵀHT, where T expresses the old variables by those left.
func TestHessianFollowsChangesOfVariables(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		h := definiteMatrix(rng, 2+rng.IntN(12))
		b := hessianOf(h)
		for n := b.Len(); n > 1; n-- {
			wantMatrix(t, rng, b, h)
			k, w := rng.IntN(n), make([]float64, n)
			if w[k] = 1; rng.IntN(2) == 0 {
				b.Remove(k)
			} else {
				w = gaussian(rng, n)
				w[k] = 2
				b.Restrict(k, w)
			}
			change := mat.NewDense(n, n-1, nil)
			for c := range n - 1 {
				j := c + min(1, max(0, c-k+1))
				change.Set(j, c, 1)
				change.Set(k, c, -w[j]/w[k])
			}
			var next mat.Dense
			next.Product(change.T(), h, change)
			h = &next
		}
		b.Append(nil, 3, 1e-12)
		wantMatrix(t, rng, b, mat.NewDiagDense(2, []float64{h.At(0, 0), 3}))
	}
}

func TestAppendKeepsTheMatrixDefinite(t *testing.T) {
	b := hessianOf(mat.NewDense(1, 1, []float64{1}))
	if pivot := b.Append([]float64{2}, 1, 1e-8); pivot != -3 {
		t.Errorf("pivot %g, want -3", pivot)
	}
	wantMatrix(t, rand.New(rand.NewPCG(1, 1)), b, mat.NewDense(2, 2, []float64{1, 2, 2, 7}))
}

func TestUpdatesMeetTheSecantEquation(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	const n = 9
	h, full, limited := definiteMatrix(rng, n), hessianOf(definiteMatrix(rng, n)), &LBFGS{Memory: 4}
	for range 30 {
		step := gaussian(rng, n)
		change := times(h, step)
		if !full.Update(step, change) || !limited.Update(step, change) {
			t.Fatal("an update was skipped")
		}
		a, b := slices.Clone(change), slices.Clone(change)
		full.Solve(a)
		limited.Solve(b, nil)
		wantClose(t, "BFGS", a, step, 1e-9)
		wantClose(t, "L-BFGS", b, step, 1e-9)
		if floats.Scale(-1, change); full.Update(step, change) || limited.Update(step, change) {
			t.Fatal("negative curvature was learnt")
		}
	}
}

func TestAMemoryOfOneMeetsTheSecantEquation(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	h, b := definiteMatrix(rng, 5), LBFGS{Memory: 1}
	for range 5 {
		step := gaussian(rng, 5)
		change := times(h, step)
		b.Update(step, change)
		b.Solve(change, nil)
		wantClose(t, "the step", change, step, 1e-9)
	}
}

func TestConfineFixesAndFrees(t *testing.T) {
	const n = 7
	rng := rand.New(rand.NewPCG(2, 2))
	h, b := definiteMatrix(rng, n), new(LBFGS)
	for round := range 20 {
		isFixed := func(k int) bool { return k == round/4%n || k == round/5%n }
		hold := func(x []float64) {
			for k := range x {
				if isFixed(k) {
					x[k] = 0
				}
			}
		}
		b.Confine(n, isFixed)
		step := gaussian(rng, n)
		hold(step)
		change := times(h, step)
		b.Update(step, change)
		b.Solve(change, hold)
		wantClose(t, "the step", change, step, 1e-9)
	}
}

// The Hessian is M plus a term of rank one, so that M⁻¹H has two eigenvalues.
func TestPreconditionedTermination(t *testing.T) {
	const n = 8
	rng := rand.New(rand.NewPCG(2, 3))
	m, u := floats.LogSpan(make([]float64, n), 1, 1e3), gaussian(rng, n)
	g, p, z, hp := gaussian(rng, n), make([]float64, n), make([]float64, n), make([]float64, n)
	var cg CG
	for range 2 {
		cg.Preconditioned(p, g, floats.DivTo(z, g, m))
		floats.AddScaled(floats.MulTo(hp, m, p), floats.Dot(u, p), u)
		floats.AddScaled(g, -floats.Dot(g, p)/floats.Dot(p, hp), hp)
	}
	wantClose(t, "the last gradient", g, make([]float64, n), 1e-10)
}

func TestFixedVariableStaysStill(t *testing.T) {
	var b LBFGS
	b.Update([]float64{1, 0, 0}, []float64{2, 1, 1})
	b.Update([]float64{0, 1, 1}, []float64{1, 2, 2})
	b.Fix(2)
	x := []float64{1, 2, 3}
	if b.Solve(x, func(x []float64) { x[2] = 0 }); x[2] != 0 || len(b.pairs) != 1 {
		t.Errorf("the direction is %v, from %d steps", x, len(b.pairs))
	}
}

// With exact searches each method minimizes a quadratic in n steps.
func TestQuadraticTermination(t *testing.T) {
	const n = 8
	for _, name := range []string{"cg", "linear cg", "bfgs"} {
		rng := rand.New(rand.NewPCG(3, 0))
		h, g, p := definiteMatrix(rng, n), gaussian(rng, n), make([]float64, n)
		cg, linear, bfgs := new(CG), new(LinearCG), hessianOf(definiteMatrix(rng, n))
		for range n {
			switch name {
			case "cg":
				cg.Direction(p, g)
			case "linear cg":
				linear.Direction(p, g)
			default:
				negate(p, g)
				bfgs.Solve(p)
			}
			floats.Scale(-floats.Dot(g, p)/floats.Dot(p, times(h, p)), p)
			bfgs.Update(p, times(h, p))
			floats.Add(g, times(h, p))
		}
		wantClose(t, name+"'s last gradient", g, make([]float64, n), 1e-8)
	}
}

// Beale's third term keeps the directions conjugate to a first one that is not the gradient.
func TestThreeTermsAreConjugateToAnyFirstDirection(t *testing.T) {
	const n = 30
	rng := rand.New(rand.NewPCG(4, 0))
	h, g, first := definiteMatrix(rng, n), gaussian(rng, n), gaussian(rng, n)
	floats.AddScaled(first, -20, g)
	cg, p := &CG{started: true, h: slices.Clone(g), p: slices.Clone(first)}, slices.Clone(first)
	for k := range 4 {
		floats.AddScaled(g, -floats.Dot(g, p)/floats.Dot(p, times(h, p)), times(h, p))
		cg.Direction(p, g)
		if cosine := floats.Dot(p, times(h, first)) / floats.Norm(p, 2) / floats.Norm(times(h, first), 2); math.Abs(cosine) > 1e-12 {
			t.Fatalf("direction %d is off by %g", k+1, cosine)
		}
	}
}

func TestAccuracyTest(t *testing.T) {
	var cg LinearCG
	h, p := []float64{1, 0, 0, 0}, make([]float64, 4)
	for k := 1; k <= 4; k++ {
		if cg.Direction(p, h); cg.TestDue() != (k%2 == 0) {
			t.Errorf("after %d steps, due is %t", k, cg.TestDue())
		}
	}
	// After s steps the squared drift may be 1/e of the squared gradient.
	if !cg.Accurate(h, []float64{1, 0.6, 0, 0}) || cg.Accurate(h, []float64{1, 0.61, 0, 0}) {
		t.Error("the threshold is not 1/√e")
	}
}

func TestLineSearchMeetsItsConditions(t *testing.T) {
	lines := map[string]func(t float64) (float64, float64){
		"quadratic": func(t float64) (float64, float64) { return (t - 3) * (t - 3), 2 * (t - 3) },
		"steep":     func(t float64) (float64, float64) { return math.Exp(5*t) - 50*t, 5*math.Exp(5*t) - 50 },
		"wavy":      func(t float64) (float64, float64) { return t*t/50 - math.Sin(t), t/25 - math.Cos(t) },
		"in the noise": func(t float64) (float64, float64) {
			return 1e6 + 1e-14*(t-3)*(t-3), 2e-14 * (t - 3)
		},
	}
	for name, line := range lines {
		for _, first := range []float64{1e-6, 1, 1e3} {
			for _, limit := range []float64{0.1, 1e9} {
				origin := Sample{}
				origin.Value, origin.Slope = line(0)
				s, ok := LineSearch{Accuracy: 0.01}.Search(func(step float64) (float64, float64) {
					if step > limit {
						t.Fatalf("%s: tried %g, beyond %g", name, step, limit)
					}
					return line(step)
				}, origin, first, limit)
				if flat := math.Abs(s.Slope) <= -0.01*origin.Slope; !ok || s.Value > origin.Value || !flat && s.Step != limit {
					t.Errorf("%s from %g within %g: %+v, %t", name, first, limit, s, ok)
				}
			}
		}
	}
}

func TestLineSearchBacksOffWhereUndefined(t *testing.T) {
	barrier := func(t float64) (float64, float64) { return -10*t - math.Log(1-t), -10 + 1/(1-t) }
	if s, ok := (LineSearch{}).Search(barrier, Sample{Slope: -9}, 50, 100); !ok || !(s.Step < 1 && s.Value < -1) {
		t.Errorf("%+v, %t", s, ok)
	}
	nowhere := func(float64) (float64, float64) { return math.Inf(1), 0 }
	if s, ok := (LineSearch{}).Search(nowhere, Sample{Slope: -1}, 1, 1); ok || s.Step != 0 {
		t.Errorf("%+v, %t", s, ok)
	}
}
