package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

var (
	tolerances = model.Tolerances{Primal: 1e-7, Dual: 1e-6}
	methods    = []Method{Primal, Dual}
)

func solveFrom(p *model.Model, sol *model.Solution, method Method) (iterations int) {
	monitor := new(model.Monitor)
	Solve(p, p.NewBasis(false, monitor), sol, method, tolerances, monitor)
	return monitor.Iterations
}

func objective(p *model.Model, sol *model.Solution) float64 {
	return model.NewObjective(p, new(model.Monitor)).Eval(nil, sol.X)
}

// covering returns min cᵀx with Ax ≥ 1 and x ≥ 0, for a random A of three entries a column.
func covering(m, n int) *model.Model {
	rng := rand.New(rand.NewPCG(uint64(m), uint64(n)))
	var a sparse.Triplets
	cost := make([]float64, n)
	for j := range cost {
		cost[j] = 1 + rng.Float64()
		for _, i := range []int{j % m, rng.IntN(m), rng.IntN(m)} {
			a.Add(i, j, 0.5+rng.Float64())
		}
	}
	return &model.Model{
		A: a.Matrix(m, n), Cost: cost,
		Lower: append(make([]float64, n), slices.Repeat([]float64{1}, m)...), Upper: slices.Repeat([]float64{math.Inf(1)}, n+m),
	}
}

func TestEveryStartLeadsToTheKnownAnswer(t *testing.T) {
	for seed := range uint64(600) {
		c := lptest.New(seed, 30, []model.Status{model.Optimal, model.Infeasible, model.Unbounded}[seed%3])
		rng := rand.New(rand.NewPCG(seed, 2))
		for _, method := range methods {
			crashed, arbitrary := c.Origin(nil), c.Origin(nil)
			Crash(c.Model, c.NewBasis(false, new(model.Monitor)), crashed, method)
			rng.Shuffle(len(arbitrary.State), func(j, k int) {
				arbitrary.State[j], arbitrary.State[k] = arbitrary.State[k], arbitrary.State[j]
			})
			for k, sol := range []*model.Solution{c.Origin(nil), crashed, arbitrary} {
				solveFrom(c.Model, sol, method)
				switch {
				case sol.Status != c.Status:
					t.Errorf("seed %d, method %d, start %d: status %d, want %d", seed, method, k, sol.Status, c.Status)
				case sol.Status == model.Infeasible && !check.Farkas(c.Model, sol.Certificate):
					t.Errorf("seed %d, method %d, start %d: no proof", seed, method, k)
				case sol.Status == model.Optimal && math.Abs(objective(c.Model, sol)-c.Objective) > 1e-7:
					t.Errorf("seed %d, method %d, start %d: objective %g, want %g", seed, method, k, objective(c.Model, sol), c.Objective)
				case sol.Status == model.Optimal && solveFrom(c.Model, sol, Primal+Dual-method) > 0:
					t.Errorf("seed %d, method %d, start %d: an optimal start took iterations", seed, method, k)
				}
			}
		}
	}
}

// The second cost is within the dual tolerance of zero, and worth 0.05.
func TestSmallReducedCostWithALongWayToGo(t *testing.T) {
	var a sparse.Triplets
	a.Add(0, 0, 1)
	a.Add(1, 1, 1)
	p := &model.Model{A: a.Matrix(2, 2), Cost: []float64{-1, -5e-8}, Lower: make([]float64, 4), Upper: []float64{math.Inf(1), math.Inf(1), 1, 1e6}}
	for _, method := range methods {
		sol := p.Origin(nil)
		if solveFrom(p, sol, method); math.Abs(objective(p, sol)+1.05) > 1e-9 {
			t.Errorf("method %d: objective %g, want -1.05", method, objective(p, sol))
		}
	}
}

func TestSiftingReachesTheOptimum(t *testing.T) {
	p := covering(40, wideColumns)
	for j := 0; j < len(p.Cost); j += 1000 {
		p.Lower[j] = 0.01 // held columns must count in the rows
	}
	for j := 7; j < len(p.Cost); j += 40 {
		p.Cost[j] += 10
	}
	if !IsWide(p) || IsWide(covering(40, 400)) {
		t.Error("IsWide is wrong")
	}
	plain, sifted := p.Origin(nil), p.Origin(nil)
	solveFrom(p, plain, Dual)
	Sift(p, lu.Options{}, sifted, tolerances, new(model.Monitor))
	if more := solveFrom(p, sifted, Auto); more > 0 || math.Abs(objective(p, sifted)-objective(p, plain)) > 1e-7 {
		t.Errorf("objective %g after %d more iterations, want %g", objective(p, sifted), more, objective(p, plain))
	}
}

func TestFirstCrossingAtEveryPlace(t *testing.T) {
	for size := range 14 {
		for want := range size + 1 {
			d, alpha, sign := make([]float64, size), make([]float64, size), make([]float64, size)
			for j := range d {
				sign[j] = float64(j%3 - 1)
				d[j], alpha[j] = 2*sign[j], sign[j]-5*float64(j%3&1) // a tie, or fixed
			}
			if want < size {
				sign[want], d[want], alpha[want] = -1, -1, -1
			}
			if got := firstCrossing(d, alpha, sign, 2); got != want {
				t.Errorf("size %d: %d, want %d", size, got, want)
			}
		}
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	p := covering(300, 900)
	for _, method := range methods {
		monitor := new(model.Monitor)
		b := p.NewBasis(false, monitor)
		allocations := func(limit int) float64 {
			return testing.AllocsPerRun(1, func() {
				*monitor = model.Monitor{IterationLimit: limit}
				Solve(p, b, p.Origin(nil), method, tolerances, monitor)
			})
		}
		// A few lists may still double in size.
		if many, few := allocations(300), allocations(50); monitor.Iterations != 50 || many > few+10 {
			t.Errorf("method %d: %g allocations in 50 iterations and %g in 300", method, few, many)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	p := covering(600, 2000)
	for name, method := range map[string]Method{"primal": Primal, "dual": Dual} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(float64(solveFrom(p, p.Origin(nil), method)), "iterations")
			}
		})
	}
}

func TestEveryRowKeepsItsBestColumn(t *testing.T) {
	var entries sparse.Triplets
	for j, i := range []int{0, 0, 0, 1, 1, 2} {
		entries.Add(i, j, 1)
	}
	inf := math.Inf(1)
	loss := []float64{-inf, -3, -2, 9, 8, inf}
	keepBestOfRows(entries.Matrix(4, 6), loss)
	if want := []float64{-inf, -inf, -2, 9, -inf, inf}; !slices.Equal(loss, want) {
		t.Errorf("losses %v, want %v", loss, want)
	}
}
