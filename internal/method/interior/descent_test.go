package interior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

type term = func(float64) (f, slope, bend float64)

func huber(r float64) (f, slope, bend float64) {
	if math.Abs(r) > 1 {
		return math.Abs(r) - 0.5, math.Copysign(1, r), 0
	}
	return r * r / 2, r, 1
}

func pseudoHuber(r float64) (f, slope, bend float64) {
	root := math.Hypot(1, r)
	return root - 1, r / root, 1 / (root * root * root)
}

func logCosh(r float64) (f, slope, bend float64) {
	slope = math.Tanh(r)
	return math.Abs(r) + math.Log1p(math.Exp(-2*math.Abs(r))) - math.Ln2, slope, 1 - slope*slope
}

func smoothHinge(r float64) (f, slope, bend float64) {
	if r < 0 {
		return 0, 0, 0
	}
	return huber(r)
}

// plantedFit returns the constraints of an increasing fit, written in its residuals,
// and the least total loss. The data rise, but for pairs whose fit is their mean.
func plantedFit(rng *rand.Rand, n int, loss term) (p *model.Model, least float64) {
	data := make([]float64, n)
	for j := 0; j < n; j += 2 {
		spread := 5 * rng.Float64() * float64(rng.IntN(2))
		data[j], data[j+1] = 0.1*float64(j)+spread, 0.1*float64(j)-spread
		f, _, _ := loss(spread)
		least += 2 * f
	}
	var a sparse.Triplets
	p = box(n, -inf, inf)
	for i := range n - 1 {
		a.Add(i, i+1, 1)
		a.Add(i, i, -1)
		p.Lower, p.Upper = append(p.Lower, data[i]-data[i+1]), append(p.Upper, inf)
	}
	p.A = a.Matrix(n-1, n)
	return p, least
}

func TestDescendsOnLossesThatGrowLinearly(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for trial := range 96 {
		loss := []term{huber, pseudoHuber, logCosh}[trial%3]
		p, least := plantedFit(rng, 300, loss)
		rows := unscaledRows(p)
		separable(p, false, loss, func(u []float64) {
			if !rows.Holds(u) {
				t.Fatalf("trial %d: called off the rows", trial)
			}
		})
		var start []float64
		if trial%2 == 0 {
			start = slices.Repeat([]float64{100 * rng.NormFloat64()}, 300)
		}
		var values []float64
		monitor := model.Monitor{Observer: func(r model.Report) bool {
			if !math.IsNaN(r.Objective) {
				values = append(values, r.Objective)
			}
			return true
		}}
		e := iterate(t, p, start, &monitor)
		if !e.Converged || math.Abs(e.F-least) > 1e-6*least || monitor.Iterations > 50 {
			t.Errorf("trial %d: converged %v in %d steps at %v, want %v", trial, e.Converged, monitor.Iterations, e.F, least)
		}
		if slices.Max(values) > 2*values[0] || e.Lowest.F != slices.Min(values) {
			t.Errorf("trial %d: the lowest is %v of %v", trial, e.Lowest.F, values)
		}
	}
}

// The loss is zero wherever no residual is positive, and the gaps can widen for ever.
func TestStaysNearOnALevelRay(t *testing.T) {
	p, _ := plantedFit(rand.New(rand.NewPCG(7, 7)), 200, smoothHinge)
	separable(p, false, smoothHinge, func([]float64) {})
	if e := iterate(t, p, nil, &model.Monitor{}); !e.Converged || e.F > 1e-9 || dense.NormInf(e.X) > 1e7 {
		t.Errorf("converged %v at %v, as far out as %g", e.Converged, e.F, dense.NormInf(e.X))
	}
}

func TestRowsAreTestedInTheUsersUnits(t *testing.T) {
	p := table([]float64{0}, []float64{0})
	for unit, want := range map[float64]bool{1e-6: true, 1: true, 1e6: false} {
		if got := NewRowTest(p, 1e-7, func(int) float64 { return unit }).Holds([]float64{1e-9}); got != want {
			t.Errorf("unit %g: holds %v", unit, got)
		}
	}
}

// timesObjective returns p with its objective multiplied by weight.
func timesObjective(p *model.Model, weight float64) *model.Model {
	q := *p
	q.Cost = slices.Clone(p.Cost)
	dense.Scale(weight, q.Cost)
	if p.Q != nil {
		h := *p.Q
		h.Value = slices.Clone(h.Value)
		dense.Scale(weight, h.Value)
		q.Q = &h
	}
	if p.F != nil {
		f := *p.F
		f.Weight *= weight
		q.F = &f
	}
	return &q
}

// The weights are powers of two, which round nothing.
func TestStepsDoNotDependOnTheObjectivesUnits(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	models := map[string]*model.Model{}
	models["convex"], _, _ = plantedQP(rng, 20, 50, 1, 1)

	p, x, _ := plantedQP(rng, 20, 50, 1, 1)
	degenerate(rng, p, x)
	models["degenerate"] = p

	p = box(4, -0.9, 50)
	separable(p, true, func(x float64) (f, slope, bend float64) { return math.Cos(x), -math.Sin(x), -math.Cos(x) }, func([]float64) {})
	models["nonconvex"] = p

	p = table([]float64{0, 40, 60}, []float64{0.001, 9.999, 20, 70})
	separable(p, true, func(x float64) (f, slope, bend float64) { return x * math.Log(x), math.Log(x) + 1, 1 / x }, func([]float64) {})
	models["entropy"] = p

	p, _ = plantedFit(rng, 100, huber)
	separable(p, false, huber, func([]float64) {})
	models["Huber"] = p

	for name, p := range models {
		var wanted model.Monitor
		want := iterate(t, p, nil, &wanted)
		for _, weight := range []float64{0x1p-100, 0x1p-40, 0x1p40} {
			var monitor model.Monitor
			e := iterate(t, timesObjective(p, weight), nil, &monitor)
			if !e.Converged || monitor.Iterations != wanted.Iterations || distance(e.X, want.X) > 1e-9 || !slices.Equal(e.State, want.State) {
				t.Errorf("%s times %g: converged %v in %d steps, not %d, and %g off", name, weight, e.Converged, monitor.Iterations, wanted.Iterations, distance(e.X, want.X))
			}
		}
	}
}

// Newton's method takes a third off a steep power at each step, and μ must not fall faster.
func TestKeepsPaceWithASteepPower(t *testing.T) {
	const n = 40
	rng := rand.New(rand.NewPCG(8, 8))
	supply := make([]float64, n)
	for i := range supply {
		supply[i] = 1 + 50*rng.Float64()*float64(i%2)
	}
	p := table(supply, supply)
	for j := range p.Cost {
		p.Cost[j] = 1 + 1e3*rng.Float64()
	}
	separable(p, false, func(x float64) (f, slope, bend float64) {
		u := math.Pow(x/10, 15)
		return u * x * x, 17 * u * x, 17 * 16 * u
	}, func([]float64) {})
	start := make([]float64, n*n)
	for i, s := range supply {
		start[i*n+i] = s
	}
	var monitor model.Monitor
	if e := iterate(t, p, start, &monitor); !e.Converged || monitor.Iterations > 65 {
		t.Errorf("converged %v in %d steps", e.Converged, monitor.Iterations)
	}
}
