package major_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
)

// withConvexCallbacks gives p a strictly convex objective that couples neighbours.
func withConvexCallbacks(t *testing.T, rng *rand.Rand, p *rgsolve.Problem) {
	pull := make([]float64, len(p.Lower))
	for j := range pull {
		pull[j] = 3 * rng.NormFloat64()
	}
	p.Func = func(x []float64) (f float64) {
		trial.MustBeFeasible(t, p, x)
		for j, v := range x {
			f += (v+0.1)*math.Log(v+0.1) - pull[j]*v + math.Hypot(1, v-x[(j+1)%len(x)])
		}
		return f
	}
	p.Grad = func(grad, x []float64) {
		for j, v := range x {
			next := (j + 1) % len(x)
			tension := (v - x[next]) / math.Hypot(1, v-x[next])
			grad[j] += math.Log(v+0.1) + 1 - pull[j] + tension
			grad[next] -= tension
		}
	}
}

func TestKernelsOnDegenerateModels(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 41))
		p := trial.Cornered(rng, 1+rng.IntN(20), 2+rng.IntN(14))
		withConvexCallbacks(t, rng, p)
		want := trial.SolvedBy(t, p, rgsolve.Options{Method: rgsolve.BFGS}).Objective
		check := func(method rgsolve.Method) {
			if res := trial.SolvedBy(t, p, rgsolve.Options{Method: method, NoPresolve: seed%2 == 0}); !trial.Reaches(res, want) {
				t.Errorf("seed %d, %s: %s at %.10g, want %.10g", seed, method, res.Status, res.Objective, want)
			}
		}
		check(rgsolve.Luksan)
		check(rgsolve.DiscreteQN)
		p.Grad = nil
		check(rgsolve.Auto)
		check(rgsolve.ValuesOnly)
	}
}

func TestBestRitterOnDegenerateModels(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 42))
		n := 2 + rng.IntN(30)
		p, q := trial.Cornered(rng, 1+rng.IntN(40), n), mat.NewSymDense(n, nil)
		for range n {
			p.Cost = append(p.Cost, 3*rng.NormFloat64())
			v := mat.NewVecDense(n, nil)
			v.SetVec(rng.IntN(n), 1)
			v.SetVec(rng.IntN(n), -2)
			q.SymRankOne(q, float64(rng.IntN(3)-int(seed%2)), v) // indefinite for odd seeds
		}
		p.Q = q
		// Optimal means that the final check has confirmed the multipliers.
		if res := trial.SolvedBy(t, p, rgsolve.Options{Method: rgsolve.BestRitter, NoPresolve: true}); res.Status != rgsolve.Optimal {
			t.Errorf("seed %d: %s", seed, res.Status)
		}
	}
}

func TestDifferencesCostByTheSuperbasics(t *testing.T) {
	const n, superbasics = 300, 3
	a := mat.NewDense(n-superbasics, n, nil)
	for i := range n - superbasics {
		a.Set(i, i, 1)
		a.Set(i, i+superbasics, -1)
	}
	zero := make([]float64, n-superbasics)
	res := trial.SolvedBy(t, &rgsolve.Problem{A: a, RowLower: zero, RowUpper: zero, Func: func(x []float64) (f float64) {
		for j, v := range x {
			f += math.Cosh(v - float64(j%superbasics))
		}
		return f
	}}, rgsolve.Options{NoPresolve: true})
	if !trial.Reaches(res, n) || res.FunctionEvaluations >= n {
		t.Errorf("%s at %g after %d evaluations, as many as one gradient by all the variables", res.Status, res.Objective, res.FunctionEvaluations)
	}
}

func TestHundredsOfSuperbasicsWithoutAGradient(t *testing.T) {
	const n = 200
	p := &rgsolve.Problem{
		A: mat.NewDense(1, n, slices.Repeat([]float64{1}, n)), RowLower: []float64{n}, RowUpper: []float64{n},
		Lower: make([]float64, n),
	}
	weight := func(j int) float64 { return 1 + float64(j%7) }
	total := 0.0
	for j := range n {
		total += 1 / weight(j)
	}
	p.Func = func(x []float64) (f float64) {
		for j, v := range x {
			f += weight(j) * v * v
		}
		return f
	}
	if res := trial.SolvedBy(t, p, rgsolve.Options{}); !trial.Reaches(res, n*n/total) || res.Superbasics != n-1 {
		t.Errorf("%s at %.10g with %d superbasics, want %.10g", res.Status, res.Objective, res.Superbasics, n*n/total)
	}
}

func TestMultipliersWithoutAGradient(t *testing.T) {
	res := trial.SolvedBy(t, &rgsolve.Problem{
		A:        mat.NewDense(2, 5, []float64{1, 1, 0, 0, 0, 0, 0, 1, 1, 0}),
		RowLower: []float64{4, 2}, RowUpper: []float64{9, 2},
		Lower: []float64{0, 0, 0, 0, 3},
		Func:  func(x []float64) float64 { return floats.Dot(x, x) },
	}, rgsolve.Options{})
	if !trial.Reaches(res, 19) || math.Abs(res.Y[0]-4) > 1e-6 || !math.IsNaN(res.Y[1]) || math.Abs(res.ReducedCosts[4]-6) > 1e-6 {
		t.Errorf("%s at %g with y = %v and reduced costs %v", res.Status, res.Objective, res.Y, res.ReducedCosts)
	}
}

var denseMethods = []rgsolve.Method{rgsolve.Luksan, rgsolve.BestRitter, rgsolve.DiscreteQN, rgsolve.ValuesOnly, rgsolve.RAlgorithm}

func TestDenseMethodsRefuseLargeModels(t *testing.T) {
	const n = 1600
	p := &rgsolve.Problem{Q: mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)), Start: slices.Repeat([]float64{1}, n)}
	for _, method := range denseMethods {
		var refusal *rgsolve.MethodError
		_, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method, NoPresolve: true})
		if !errors.As(err, &refusal) || !strings.Contains(refusal.Reason, "1600") || !strings.Contains(refusal.Reason, "use ") {
			t.Errorf("%s: got %v", method, err)
		}
	}
}

func TestDenseMethodsFindRays(t *testing.T) {
	// (x₀ − x₁)² − x₀ falls along x₀ = x₁, and the row allows it.
	p := &rgsolve.Problem{
		A: mat.NewDense(1, 3, []float64{1, 0, -1}), RowUpper: []float64{1}, Lower: make([]float64, 3),
		Q: mat.NewSymDense(3, []float64{2, -2, 0, -2, 2, 0, 0, 0, 0}), Cost: []float64{-1, 0, 0},
	}
	for _, method := range denseMethods {
		res := trial.SolvedBy(t, p, rgsolve.Options{Method: method})
		if r := res.Certificate; res.Status != rgsolve.Unbounded || r[0] <= 0 || math.Abs(r[0]-r[1]) > 1e-9 {
			t.Errorf("%s: %s with the ray %v", method, res.Status, r)
		}
	}
}

func TestDenseMethodsStopAtAFeasiblePoint(t *testing.T) {
	failure := errors.New("out of order")
	for _, method := range slices.Delete(slices.Clone(denseMethods), 1, 2) {
		rng := rand.New(rand.NewPCG(1, 43))
		p := trial.Cornered(rng, 8, 20)
		withConvexCallbacks(t, rng, p)
		res := trial.SolvedBy(t, p, rgsolve.Options{Method: method, IterationLimit: 5})
		if trial.MustBeFeasible(t, p, res.X); res.Status != rgsolve.IterationLimit || res.Iterations != 5 {
			t.Errorf("%s: %s after %d iterations", method, res.Status, res.Iterations)
		}
		f, g, calls := p.Func, p.Grad, 0
		p.Func, p.Grad, p.FuncGrad = nil, nil, func(grad, x []float64) (float64, error) {
			if calls++; calls > 8 {
				return 0, failure
			} else if grad != nil {
				g(grad, x)
			}
			return f(x), nil
		}
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method})
		if trial.MustBeFeasible(t, p, res.X); !errors.Is(err, failure) || calls != 9 {
			t.Errorf("%s: error %v after %d calls", method, err, calls)
		}
	}
}

func TestDenseMethodsLeaveASaddleAtTheStart(t *testing.T) {
	for _, q := range [][]float64{{2, 0, 0, -2}, {0, 1, 1, 0}} {
		p := &rgsolve.Problem{Q: mat.NewSymDense(2, q), Lower: []float64{-1, -1}, Upper: []float64{1, 1}, Start: []float64{0, 0}}
		for _, method := range denseMethods {
			if res := trial.SolvedBy(t, p, rgsolve.Options{Method: method}); !trial.Reaches(res, -1) {
				t.Errorf("%s on %v: %s at %g", method, q, res.Status, res.Objective)
			}
		}
	}
}

// The second share is e^−cost, at every distance from its bound that rounding allows.
func TestATraceShareDoesNotStall(t *testing.T) {
	for cost := 5.0; cost < 35; cost += 0.25 {
		p := &rgsolve.Problem{
			A: mat.NewDense(1, 3, []float64{1, 1, 1}), RowLower: []float64{1}, RowUpper: []float64{1},
			Lower: make([]float64, 3), Cost: []float64{0.1, cost, 2 * cost},
			Func: func(x []float64) float64 { return x[0]*math.Log(x[0]) + x[1]*math.Log(x[1]) + x[2]*math.Log(x[2]) },
			Grad: func(grad, x []float64) {
				for j, v := range x {
					grad[j] = math.Log(v) + 1
				}
			},
		}
		want := -math.Log(math.Exp(-0.1) + math.Exp(-cost) + math.Exp(-2*cost))
		for _, method := range []rgsolve.Method{rgsolve.Luksan, rgsolve.Auto} {
			if res := trial.SolvedBy(t, p, rgsolve.Options{Method: method}); !trial.Reaches(res, want) {
				t.Errorf("cost %g, %s: %s at %.10g, want %.10g", cost, method, res.Status, res.Objective, want)
			}
			p.Grad = nil
		}
	}
}

func TestCoarseValuesAreNotTakenForAMinimum(t *testing.T) {
	valley := func(x []float64) float64 { return 5 + 100*math.Pow(x[1]-x[0]*x[0], 2) + math.Pow(1-x[0], 2) }
	for _, method := range []rgsolve.Method{rgsolve.Auto, rgsolve.ValuesOnly} {
		p := &rgsolve.Problem{Start: []float64{-1.2, 1}, Func: func(x []float64) float64 { return float64(float32(valley(x))) }}
		if res := trial.SolvedBy(t, p, rgsolve.Options{Method: method}); res.Status != rgsolve.Optimal || valley(res.X) > 5+1e-6 {
			t.Errorf("%s in single precision: %s at %.9g", method, res.Status, valley(res.X))
		}
		p.Func = func(x []float64) float64 { return math.Round(valley(x)*1e3) / 1e3 }
		if res := trial.SolvedBy(t, p, rgsolve.Options{Method: method}); res.Status == rgsolve.Optimal && res.Objective > 5 {
			t.Errorf("%s with three decimals: optimal at %g", method, res.Objective)
		}
	}
}
