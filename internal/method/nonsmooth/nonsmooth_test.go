package nonsmooth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func (o outcome) near(least float64) bool {
	return math.Abs(o.value-least) <= 1e-6*max(1, math.Abs(least))
}

func TestVerdictHoldsInAnyUnits(t *testing.T) {
	const count = 200
	for _, valuesOnly := range []bool{false, true} {
		solved := 0
		for seed := range uint64(count) {
			rng := rand.New(rand.NewPCG(seed, 1))
			n, least := 1+rng.IntN(8), []float64{0, 1, -30}[seed%3]
			p := planted(rng, n, least)
			p.valuesOnly, p.objectiveUnit = valuesOnly, math.Pow10(12*(rng.IntN(3)-1))
			for range n {
				p.columnUnits = append(p.columnUnits, math.Pow10(3*(rng.IntN(5)-2)))
			}
			switch got := p.solve(t); {
			case got.status == model.Stalled:
			case got.status == model.Optimal && got.near(least) && !(valuesOnly && got.certified):
				solved++
			default:
				t.Errorf("seed %d, values only %t: %+v, want %g", seed, valuesOnly, got, least)
			}
		}
		// Over 2,000 seeds, 0.2 % stall with subgradients and 3 % by values. Rounding decides which.
		if stalls := count - solved; stalls > 13 || stalls > 4 && !valuesOnly {
			t.Errorf("values only %t: solved %d of %d", valuesOnly, solved, count)
		}
	}
}

func TestFaintSlopeBesideASteepKink(t *testing.T) {
	// Nothing at the start tells that x₁ is a billion times the size of x₀.
	f := func(grad, x []float64) float64 { return 1 + sumNorm(grad, []float64{x[0], x[1] - 1}) }
	for _, valuesOnly := range []bool{false, true} {
		got := problem{f: f, start: []float64{0, 0}, columnUnits: []float64{1, 1e9}, valuesOnly: valuesOnly}.solve(t)
		if got.status != model.Optimal || !got.near(1) {
			t.Errorf("values only %t: %+v", valuesOnly, got)
		}
	}
}

func TestValuesAloneLeaveATieAtAVertex(t *testing.T) {
	got := problem{
		f:     func(grad, x []float64) float64 { return maxNorm(grad, x[:2]) },
		start: []float64{10, 10, 10}, lower: []float64{0, 0, 0}, upper: []float64{10, 10, 10}, valuesOnly: true,
	}.solve(t)
	if got.status != model.Optimal || got.certified || got.value > 1e-9 {
		t.Errorf("%+v", got)
	}
}

// penalized is 1 + weight·|x₀ − x₁| + |x₁ − 1|, a valley whose floor is far less steep than its sides.
func penalized(weight float64) function {
	return func(grad, x []float64) float64 {
		grad[0] = math.Copysign(weight, x[0]-x[1])
		grad[1] = math.Copysign(1, x[1]-1) - grad[0]
		return 1 + weight*math.Abs(x[0]-x[1]) + math.Abs(x[1]-1)
	}
}

func TestLargeTermsDoNotExcuseAGap(t *testing.T) {
	distant := func(grad, x []float64) float64 { return 1 + sumNorm(grad, []float64{x[0] - 1e6, x[1] - 1e6}) }
	for name, p := range map[string]problem{
		"exact penalty":             {f: penalized(1e8), start: []float64{0, 0}},
		"exact penalty by values":   {f: penalized(1e5), start: []float64{0, 0}, valuesOnly: true},
		"distant minimum":           {f: distant, start: []float64{1e6 + 5, 1e6 - 1}},
		"distant minimum by values": {f: distant, start: []float64{1e6 + 5, 1e6 - 1}, valuesOnly: true},
	} {
		got := p.solve(t)
		if math.Abs(got.value-1) > 1e-5 && (got.status == model.Optimal || !p.valuesOnly) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

func TestFallTowardsALimitIsNoRay(t *testing.T) {
	f := func(grad, x []float64) float64 {
		grad[0] = -1 / (x[0] * x[0])
		return 1 / x[0]
	}
	for _, valuesOnly := range []bool{false, true} {
		got := problem{f: f, start: []float64{1}, lower: []float64{1}, upper: []float64{math.Inf(1)}, valuesOnly: valuesOnly}.solve(t)
		if got.status == model.Unbounded || !got.near(0) {
			t.Errorf("values only %t: %+v", valuesOnly, got)
		}
	}
}

func TestCoarseValuesProveNothing(t *testing.T) {
	valley := func(x []float64) float64 { return 5 + 10*math.Abs(x[1]-x[0]) + math.Abs(1-x[0])/10 }
	for name, round := range map[string]func(float64) float64{
		"single precision": func(f float64) float64 { return float64(float32(f)) },
		"three decimals":   func(f float64) float64 { return math.Round(f*1e3) / 1e3 },
	} {
		f := func(_, x []float64) float64 { return round(valley(x)) }
		got := problem{f: f, start: []float64{-1, -1}, valuesOnly: true}.solve(t)
		if got.status == model.Optimal && !got.near(5) {
			t.Errorf("%s: %+v", name, got)
		}
	}
}

// groupLasso is ½‖x − b‖² plus the lengths of the groups of three variables. Its
// minimizer shortens each group of b by 1, or to 0.
func groupLasso(b []float64) (f function, minimizer []float64) {
	minimizer = slices.Clone(b)
	for group := range slices.Chunk(minimizer, 3) {
		dense.Scale(max(0, 1-1/dense.Norm2(group)), group)
	}
	return func(grad, x []float64) (sum float64) {
		for j, v := range x {
			sum += (v - b[j]) * (v - b[j]) / 2
			grad[j] += v - b[j]
		}
		for j := 0; j < len(x); j += 3 {
			sum += euclideanNorm(grad[j:j+3], x[j:j+3])
		}
		return sum
	}, minimizer
}

// fermatWeber is a weighted sum of distances to random sites. The weight of the
// first, which it returns, is the given multiple of the others' pull on it.
func fermatWeber(rng *rand.Rand, n int, multiple float64) (f function, first []float64) {
	sites, weights := make([][]float64, 6), slices.Repeat([]float64{1}, 6)
	for k := range sites {
		sites[k] = randomVector(rng, n, 5)
	}
	f = func(grad, x []float64) (sum float64) {
		for k, site := range sites {
			way, unit := slices.Clone(x), make([]float64, n)
			dense.Axpy(-1, site, way)
			sum += weights[k] * euclideanNorm(unit, way)
			dense.Axpy(weights[k], unit, grad)
		}
		return sum
	}
	pull := make([]float64, n)
	f(pull, sites[0])
	weights[0] = multiple * dense.Norm2(pull)
	return f, sites[0]
}

func randomVector(rng *rand.Rand, n int, deviation float64) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = deviation * rng.NormFloat64()
	}
	return v
}

func TestTipOfANormIsCertifiedAtOnce(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 2))
		f, tip := fermatWeber(rng, 2+rng.IntN(4), 1.01+rng.Float64())
		if seed%2 == 0 {
			f, tip = groupLasso(randomVector(rng, 3*(1+rng.IntN(10)), 0.6))
		}
		least := f(make([]float64, len(tip)), tip)
		for _, distance := range []float64{0, 1e-13, 1e-8} {
			start := randomVector(rng, len(tip), 1)
			dense.Scale(distance/dense.Norm2(start), start)
			dense.Axpy(1, tip, start)
			if got := (problem{f: f, start: start}).solve(t); !got.certified || !got.near(least) || got.iterations > 0 {
				t.Errorf("seed %d, %g from the tip: %+v, want %g", seed, distance, got, least)
			}
		}
	}
}

func TestTipThatIsNoMinimumIsLeft(t *testing.T) {
	f, tip := fermatWeber(rand.New(rand.NewPCG(1, 3)), 2, 0.9)
	atTip := f(make([]float64, 2), tip)
	if got := (problem{f: f, start: tip}).solve(t); !got.certified || got.value > atTip-1e-3 {
		t.Errorf("%+v, from %g", got, atTip)
	}
}

func TestValleyThatEndsOnARow(t *testing.T) {
	inf := math.Inf(1)
	f := penalty{cost: plane(-0.1, -0.1), normal: []float64{1, -1}}.weighted(1)
	for _, start := range [][]float64{{0, 0}, {1, 3}, {5, 5}, {10, 0}} {
		got := problem{
			f: f, start: start, rows: [][]float64{{1, 1}},
			lower: []float64{0, 0, -inf}, upper: []float64{inf, inf, 10}, valuesOnly: true,
		}.solve(t)
		if got.status != model.Optimal || !got.near(-1) {
			t.Errorf("from %v: %+v", start, got)
		}
	}
}
