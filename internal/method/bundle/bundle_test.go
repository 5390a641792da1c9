package bundle_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
)

var byBundle = rgsolve.Options{Method: rgsolve.Bundle}

// function returns its value at x and adds a subgradient to g.
type function func(g, x []float64) float64

// give makes f the objective of p.
func give(p *rgsolve.Problem, f function) *rgsolve.Problem {
	p.Nonsmooth = true
	p.FuncGrad = func(g, x []float64) (float64, error) {
		g = append(g[:0], make([]float64, len(x))...)
		return f(g, x), nil
	}
	return p
}

func sign(v float64) float64 { return math.Copysign(1, v) }

// maxOfQuadratics has its minimum of 10 at the returned point of the budget row, with
// every fourth variable on its bound. Variable j is stated in the unit units[j].
func maxOfQuadratics(rng *rand.Rand, units []float64) (*rgsolve.Problem, []float64) {
	const pieces = 4
	n := len(units)
	planted, row, budget := make([]float64, n), make([]float64, n), 0.0
	slopes := mat.NewDense(pieces, n, nil)
	for j, unit := range units {
		sum := -1.0
		if j%4 > 0 {
			sum, planted[j] = 0, unit*(0.5+rng.Float64())
		}
		for k := 1; k < pieces; k++ {
			slopes.Set(k, j, rng.NormFloat64())
			sum += slopes.At(k, j)
		}
		slopes.Set(0, j, -sum)
		row[j], budget = 1/unit, budget+planted[j]/unit
	}
	p := &rgsolve.Problem{A: mat.NewDense(1, n, row), RowLower: []float64{budget}, RowUpper: []float64{budget}, Lower: make([]float64, n)}
	d, values := make([]float64, n), make([]float64, pieces)
	return give(p, func(g, x []float64) float64 {
		floats.Div(floats.SubTo(d, x, planted), units)
		for k := range values {
			values[k] = floats.Dot(slopes.RawRowView(k), d)
		}
		top := floats.MaxIdx(values)
		floats.Div(floats.AddTo(g, slopes.RawRowView(top), d), units)
		return 10 + values[top] + floats.Dot(d, d)/2
	}), planted
}

func TestAutoTakesMoreVariablesThanTheRAlgorithm(t *testing.T) {
	p, planted := maxOfQuadratics(rand.New(rand.NewPCG(1, 1)), slices.Repeat([]float64{1}, 2000))
	res := trial.SolvedBy(t, p, rgsolve.Options{})
	if !trial.Reaches(res, 10) || !res.Certified || res.Method != rgsolve.Bundle || res.Iterations > 300 {
		t.Fatalf("%s at %g by %s in %d iterations", res.Status, res.Objective, res.Method, res.Iterations)
	}
	for j, d := range res.ReducedCosts {
		if onBound := planted[j] == 0; onBound && (res.X[j] != 0 || math.Abs(d-0.25) > 1e-4) || !onBound && math.Abs(d) > 1e-6 {
			t.Fatalf("x[%d] = %g has the reduced cost %g", j, res.X[j], d)
		}
	}
}

func TestUnitsDoNotChangeTheVerdict(t *testing.T) {
	for seed, c := range []struct{ common, decades float64 }{{1, 2}, {1, 5}, {1e7, 0}, {1e-6, 0}, {1e-2, 1}} {
		rng, units := rand.New(rand.NewPCG(uint64(seed), 2)), make([]float64, 120)
		for j := range units {
			units[j] = c.common * math.Pow(10, c.decades*(2*rng.Float64()-1))
		}
		p, _ := maxOfQuadratics(rng, units)
		if res := trial.SolvedBy(t, p, byBundle); !trial.Reaches(res, 10) {
			t.Errorf("%+v: %s at %g", c, res.Status, res.Objective)
		}
	}
}

// The fit is also a linear program, with two more columns and a row for each term.
func TestL1FitsOnDegenerateRowsAgreeWithTheSimplexMethod(t *testing.T) {
	const m, n, terms = 12, 20, 30
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p := trial.Cornered(rng, m, n)
		a, b := mat.NewDense(m+terms, n+2*terms, nil), make([]float64, terms)
		a.Copy(p.A)
		for i := range terms {
			for range 4 {
				a.Set(m+i, rng.IntN(n), rng.NormFloat64())
			}
			a.Set(m+i, n+2*i, 1)
			a.Set(m+i, n+2*i+1, -1)
			b[i] = 3 * rng.NormFloat64()
		}
		each := func(v float64) []float64 { return slices.Repeat([]float64{v}, 2*terms) }
		want := trial.SolvedBy(t, &rgsolve.Problem{
			A: a, RowLower: slices.Concat(p.RowLower, b), RowUpper: slices.Concat(p.RowUpper, b), Cost: append(make([]float64, n), each(1)...),
			Lower: slices.Concat(p.Lower, each(0)), Upper: slices.Concat(p.Upper, each(math.Inf(1))),
		}, rgsolve.Options{}).Objective
		res := trial.SolvedBy(t, give(p, func(g, x []float64) (f float64) {
			trial.MustBeFeasible(t, p, x)
			for i := range terms {
				row := a.RawRowView(m + i)[:n]
				residual := floats.Dot(row, x) - b[i]
				f += math.Abs(residual)
				floats.AddScaled(g, sign(residual), row)
			}
			return f
		}), byBundle)
		if !trial.Reaches(res, want) {
			t.Errorf("seed %d: %s at %.10g, not %.10g", seed, res.Status, res.Objective, want)
		}
	}
}

func TestASteepValleyHidesNoSlope(t *testing.T) {
	for _, c := range []struct{ start, steepest float64 }{{0, 1e12}, {5, 1e12}, {1e-12, 1e8}} {
		start := c.start // which also sets the unit
		for steepness := 1e2; steepness <= c.steepest; steepness *= 100 {
			p := give(&rgsolve.Problem{Start: []float64{start, 0}}, func(g, x []float64) float64 {
				g[0], g[1] = steepness*sign(x[0]-x[1])+sign(x[0]-1), -steepness*sign(x[0]-x[1])
				return 1 + steepness*math.Abs(x[0]-x[1]) + math.Abs(x[0]-1)
			})
			res := trial.SolvedBy(t, p, byBundle)
			solved := res.Objective < 1+1e-6+1e-13*steepness
			if res.Status == rgsolve.Optimal && !solved || steepness <= 1e6 && res.Status != rgsolve.Optimal {
				t.Errorf("from %g at a steepness of %g: %s at %.9g", start, steepness, res.Status, res.Objective)
			}
		}
	}
}

// Planes taken beyond a ridge of these functions pass through points that are no minima.
func TestNonconvexOptimaAreLocalMinima(t *testing.T) {
	const n = 4
	optima := 0
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 4))
		a, p := mat.NewDense(3*n, n, nil), &rgsolve.Problem{}
		a.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, a)
		f := func(g, x []float64) float64 {
			floats.AddScaled(g, 0.2, x)
			sum := 1 + 0.1*floats.Dot(x, x)
			for i := range 3 * n {
				sin, cos := math.Sincos(floats.Dot(a.RawRowView(i), x) + float64(i))
				sum += math.Abs(sin)
				floats.AddScaled(g, sign(sin)*cos, a.RawRowView(i))
			}
			return sum
		}
		for range n {
			p.Start = append(p.Start, 3*rng.NormFloat64())
		}
		res := trial.SolvedBy(t, give(p, f), byBundle)
		if res.Status != rgsolve.Optimal {
			continue
		}
		optima++
		for range 300 {
			x := slices.Clone(res.X)
			for j := range x {
				x[j] += 1e-4 * rng.NormFloat64()
			}
			if lower := f(make([]float64, n), x); lower < res.Objective*(1-1e-6) {
				t.Fatalf("seed %d: %.9g is optimal beside %.9g", seed, res.Objective, lower)
			}
		}
	}
	if optima < 95 {
		t.Errorf("only %d optima", optima)
	}
}

func TestAStartOnARidgeIsLeft(t *testing.T) {
	p := &rgsolve.Problem{Lower: []float64{-1, -1}, Upper: []float64{1, 1}}
	give(p, func(g, x []float64) float64 {
		g[0], g[1] = -2*x[0], sign(x[1])
		return math.Abs(x[1]) - x[0]*x[0]
	})
	if res := trial.SolvedBy(t, p, byBundle); !trial.Reaches(res, -1) {
		t.Errorf("%s at %g", res.Status, res.Objective)
	}
}

func TestARayIsProved(t *testing.T) {
	p := give(&rgsolve.Problem{Start: []float64{1, 0}}, func(g, x []float64) float64 {
		g[0], g[1] = sign(x[0]-x[1])-0.1, -sign(x[0]-x[1])
		return math.Abs(x[0]-x[1]) - 0.1*x[0]
	})
	if res := trial.SolvedBy(t, p, byBundle); res.Status != rgsolve.Unbounded {
		t.Errorf("%s at %g", res.Status, res.Objective)
	}
}

func TestValuesAloneComeNearTheMinimumAndProveNothing(t *testing.T) {
	p, _ := maxOfQuadratics(rand.New(rand.NewPCG(1, 5)), slices.Repeat([]float64{1}, 60))
	withSlopes := p.FuncGrad
	p.FuncGrad, p.Func = nil, func(x []float64) float64 {
		f, _ := withSlopes(nil, x)
		return f
	}
	if res := trial.SolvedBy(t, p, byBundle); res.Status != rgsolve.Stalled || res.Objective > 10+1e-4 {
		t.Errorf("%s at %.9g", res.Status, res.Objective)
	}
}

func TestAStartAtTheMinimumIsProvedAtAnyTolerance(t *testing.T) {
	for _, tolerance := range []float64{1e-3, 1e-6, 1e-9} {
		p, planted := maxOfQuadratics(rand.New(rand.NewPCG(1, 6)), slices.Repeat([]float64{1}, 200))
		opts := rgsolve.Options{Method: rgsolve.Bundle, OptimalityTolerance: tolerance}
		for _, p.Start = range [][]float64{nil, planted} {
			if res := trial.SolvedBy(t, p, opts); res.Status != rgsolve.Optimal || res.Objective > 10*(1+tolerance) {
				t.Errorf("at %g: %s at %.12g", tolerance, res.Status, res.Objective)
			}
		}
	}
}

func TestALimitLeavesAFeasiblePointAndNoMultipliers(t *testing.T) {
	p, _ := maxOfQuadratics(rand.New(rand.NewPCG(1, 7)), slices.Repeat([]float64{1}, 200))
	res := trial.SolvedBy(t, p, rgsolve.Options{Method: rgsolve.Bundle, IterationLimit: 10})
	if res.Status != rgsolve.IterationLimit || res.Certified || res.Y != nil || !(res.Objective > 10) || math.Abs(floats.Sum(res.X)-p.RowLower[0]) > 1e-8 {
		t.Errorf("%s at %g, with the multipliers %v", res.Status, res.Objective, res.Y)
	}
}

// Values show the way down from the maximum of 1 − x², but no subgradient is defined there.
func TestAProofDoesNotOutliveItsPoint(t *testing.T) {
	p := &rgsolve.Problem{Start: []float64{0}, Lower: []float64{-1}, Upper: []float64{1}, Nonsmooth: true}
	p.Func = func(x []float64) float64 { return 1 - x[0]*x[0] }
	p.Grad = func(g, x []float64) {
		if g[0] = -2 * x[0]; math.Abs(math.Abs(x[0])-0.01) < 0.005 {
			g[0] = math.NaN()
		}
	}
	if res := trial.SolvedBy(t, p, byBundle); res.Status == rgsolve.Optimal && !trial.Reaches(res, 0) {
		t.Errorf("optimal at x = %v, with the value %g", res.X, res.Objective)
	}
}
