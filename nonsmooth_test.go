package rgsolve_test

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

// kinkedFit is the sum, or the largest, of the magnitudes of the residuals Cx − b.
type kinkedFit struct {
	c       [][]float64
	b       []float64
	minimax bool
}

func newKinkedFit(rng *rand.Rand, n int, minimax bool) kinkedFit {
	fit := kinkedFit{minimax: minimax}
	for range 2 * n {
		row := make([]float64, n)
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		fit.c, fit.b = append(fit.c, row), append(fit.b, 5*rng.NormFloat64())
	}
	return fit
}

func (fit kinkedFit) eval(grad, x []float64) (f float64) {
	for k, row := range fit.c {
		residual := floats.Dot(row, x) - fit.b[k]
		if fit.minimax {
			if math.Abs(residual) <= f {
				continue
			}
			f = 0
			clear(grad)
		}
		if f += math.Abs(residual); grad != nil {
			floats.AddScaled(grad, math.Copysign(1, residual), row)
		}
	}
	return f
}

// asLP bounds each residual on both sides by a new variable, or all by the same one.
func (fit kinkedFit) asLP(p *rgsolve.Problem) *rgsolve.Problem {
	m, n := p.Dims()
	count, inf := len(fit.b), math.Inf(1)
	a := mat.NewDense(m+2*count, n+count, nil)
	a.Copy(p.A)
	lp := &rgsolve.Problem{
		A: a, RowLower: slices.Clone(p.RowLower), RowUpper: slices.Clone(p.RowUpper),
		Cost:  slices.Concat(make([]float64, n), slices.Repeat([]float64{1}, count)),
		Lower: slices.Concat(p.Lower, make([]float64, count)), Upper: slices.Concat(p.Upper, slices.Repeat([]float64{inf}, count)),
	}
	for k, row := range fit.c {
		for _, sign := range []float64{1, -1} {
			i, bounding := len(lp.RowLower), n+k
			if fit.minimax {
				bounding = n
			}
			floats.ScaleTo(a.RawRowView(i)[:n], sign, row)
			a.Set(i, bounding, 1)
			lp.RowLower, lp.RowUpper = append(lp.RowLower, sign*fit.b[k]), append(lp.RowUpper, inf)
		}
	}
	return lp
}

func TestRAlgorithmMatchesTheLinearProgram(t *testing.T) {
	const fits = 60
	for seed := range uint64(fits) {
		rng := rand.New(rand.NewPCG(seed, 44))
		n := 2 + rng.IntN(12)
		p, fit := trial.Cornered(rng, 1+rng.IntN(16), n), newKinkedFit(rng, n, seed%2 == 0)
		want := trial.SolvedBy(t, fit.asLP(p), rgsolve.Options{}).Objective
		p.Nonsmooth, p.FuncGrad = true, func(grad, x []float64) (float64, error) {
			trial.MustBeFeasible(t, p, x)
			return fit.eval(grad, x), nil
		}
		res := trial.SolvedBy(t, p, rgsolve.Options{Interpolate: seed%4 < 2, NoPresolve: seed%3 > 0})
		if !trial.Reaches(res, want) || res.Method != rgsolve.RAlgorithm || !res.Certified {
			t.Errorf("seed %d: %s by %s at %.10g, want %.10g; certified: %t", seed, res.Status, res.Method, res.Objective, want, res.Certified)
			continue
		}
		// The multipliers stand for a subgradient, whose plane proves the same minimum.
		var subgradient mat.VecDense
		subgradient.MulVec(p.A.T(), mat.NewVecDense(len(res.Y), res.Y))
		plane := *p
		plane.FuncGrad, plane.Nonsmooth, plane.Cost = nil, false, floats.AddTo(make([]float64, n), subgradient.RawVector().Data, res.ReducedCosts)
		if least := trial.SolvedBy(t, &plane, rgsolve.Options{}).Objective; floats.Dot(plane.Cost, res.X) > least+1e-4 {
			t.Errorf("seed %d: the multipliers' plane falls by %g", seed, floats.Dot(plane.Cost, res.X)-least)
		}
	}
}

// Few pieces and bounds meet at the minimum of a sparse minimax fit, and most directions are level.
func TestRAlgorithmOnASparseMinimaxFit(t *testing.T) {
	const n = 120
	rng := rand.New(rand.NewPCG(6, 45))
	a := mat.NewDense(n, n, nil)
	p := &rgsolve.Problem{A: a, Lower: slices.Repeat([]float64{-2}, n), Upper: slices.Repeat([]float64{2}, n), Nonsmooth: true}
	for i := range n {
		for range 4 {
			a.Set(i, rng.IntN(n), rng.NormFloat64()*math.Pow10(rng.IntN(4)))
		}
		room := float64(min(1, rng.IntN(4))) * rng.Float64()
		p.RowLower, p.RowUpper = append(p.RowLower, -room), append(p.RowUpper, 10*room)
	}
	fit := kinkedFit{minimax: true}
	for range n {
		row := make([]float64, n)
		for range 4 {
			row[rng.IntN(n)] = rng.NormFloat64()
		}
		fit.c, fit.b = append(fit.c, row), append(fit.b, rng.NormFloat64())
	}
	want := trial.SolvedBy(t, fit.asLP(p), rgsolve.Options{}).Objective
	p.FuncGrad = func(grad, x []float64) (float64, error) { return fit.eval(grad, x), nil }
	res := trial.SolvedBy(t, p, rgsolve.Options{IterationLimit: 60 * n})
	if !res.Certified || math.Abs(res.Objective-want) > 1e-6*want {
		t.Errorf("%s at %.10g, want %.10g", res.Status, res.Objective, want)
	}
}

func TestRAlgorithmByValuesAlone(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 46))
		n := 2 + rng.IntN(10)
		p, fit := trial.Cornered(rng, 1+rng.IntN(16), n), newKinkedFit(rng, n, seed%2 == 0)
		want := trial.SolvedBy(t, fit.asLP(p), rgsolve.Options{}).Objective
		p.Nonsmooth, p.Func = true, func(x []float64) float64 {
			trial.MustBeFeasible(t, p, x)
			return fit.eval(nil, x)
		}
		res := trial.SolvedBy(t, p, rgsolve.Options{NoPresolve: seed%3 > 0})
		if !trial.Reaches(res, want) || res.Method != rgsolve.RAlgorithm || res.Certified {
			t.Errorf("seed %d: %s by %s at %.10g, want %.10g; certified: %t", seed, res.Status, res.Method, res.Objective, want, res.Certified)
		}
	}
}

func TestRAlgorithmGivesPricesAtAKink(t *testing.T) {
	// At (1, 1) either piece of max(x₀, 3x₁ − 2) alone would misprice the row.
	res := trial.SolvedBy(t, &rgsolve.Problem{
		A: mat.NewDense(1, 2, []float64{1, 1}), RowLower: []float64{2}, Nonsmooth: true,
		Func: func(x []float64) float64 { return max(x[0], 3*x[1]-2) },
		Grad: func(grad, x []float64) {
			if x[0] > 3*x[1]-2 {
				grad[0] = 1
			} else {
				grad[1] = 3
			}
		},
	}, rgsolve.Options{})
	if !trial.Reaches(res, 1) || !res.Certified || math.Abs(res.Y[0]-0.75) > 1e-6 || res.RowStates[0] != rgsolve.AtLower {
		t.Errorf("%s at %g with y = %v and the row %v", res.Status, res.Objective, res.Y, res.RowStates)
	}
}

func TestRAlgorithmFindsARayThroughKinks(t *testing.T) {
	res := trial.SolvedBy(t, &rgsolve.Problem{
		Lower: []float64{0, 0}, Nonsmooth: true,
		Func: func(x []float64) float64 { return 3*math.Abs(x[0]-x[1]) - x[0] },
		Grad: func(grad, x []float64) {
			side := math.Copysign(3, x[0]-x[1])
			grad[0], grad[1] = side-1, -side
		},
	}, rgsolve.Options{})
	if r := res.Certificate; res.Status != rgsolve.Unbounded || 3*math.Abs(r[0]-r[1]) >= r[0] {
		t.Errorf("%s with the ray %v", res.Status, r)
	}
}

func TestRAlgorithmStaysNearInALevelValley(t *testing.T) {
	// n·max(x) − Σx is least, at 0, wherever all the variables are equal.
	const n = 20
	start := make([]float64, n)
	floats.Span(start, -9, 10)
	res := trial.SolvedBy(t, &rgsolve.Problem{Start: start, Nonsmooth: true, FuncGrad: func(grad, x []float64) (float64, error) {
		if grad != nil {
			floats.AddConst(-1, grad)
			grad[floats.MaxIdx(x)] += n
		}
		f := n * floats.Max(x)
		for _, v := range x {
			f -= v
		}
		return f, nil
	}}, rgsolve.Options{})
	if !trial.Reaches(res, 0) || floats.Norm(res.X, 2) > 1e6 {
		t.Errorf("%s at %g, %g from the origin", res.Status, res.Objective, floats.Norm(res.X, 2))
	}
}
