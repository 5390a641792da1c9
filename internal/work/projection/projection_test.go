package projection

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// cornered returns a projection from the origin, at which most constraints are active.
// The last row is a multiple of the first.
func cornered(rng *rand.Rand, m, n int) *Dual {
	var a sparse.Triplets
	for i := range m - 1 {
		for range 4 {
			j, v := rng.IntN(n), float64(rng.IntN(7)-3)
			a.Add(i, j, v)
			if i == 0 {
				a.Add(m-1, j, -2*v)
			}
		}
	}
	p, monitor := &model.Model{A: a.Matrix(m, n), Cost: make([]float64, n)}, new(model.Monitor)
	for range n + m {
		p.Lower = append(p.Lower, -float64(rng.IntN(3)/2))
		p.Upper = append(p.Upper, []float64{0, 1, 2, math.Inf(1)}[rng.IntN(4)])
	}
	system, _ := kkt.New(p.A, sparse.Zero(n, n), monitor.Halted)
	d, metric := New(p, system, monitor), make([]float64, n)
	for j := range metric {
		metric[j] = math.Exp(2 * rng.NormFloat64())
	}
	d.SetMetric(metric)
	d.SetPoint(make([]float64, n+m))
	return d
}

func TestMovesMeetTheOptimalityConditions(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m, n := rng.IntN(30), 1+rng.IntN(50)
		d := cornered(rng, m, n)
		g, reduced, rows := make([]float64, n), make([]float64, n+m), make([]float64, m)
		for _, d.Length = range []float64{1, 1e-3, 100} {
			for j := range g {
				g[j] = rng.NormFloat64()
			}
			d.SetGradient(g)
			if !d.Solve() {
				t.Fatalf("seed %d: no move of the length %g", seed, d.Length)
			}
			d.model.ReducedCosts(reduced, g, d.Y)
			for j, w := range reduced {
				if want := d.model.Clip(j, -d.Length*d.Metric[j]*w); math.Abs(d.Move[j]-want) > 1e-9*d.Length*d.Metric[j]*(1+dense.NormInf(d.Y)) {
					t.Fatalf("seed %d: variable %d moves by %g, not %g", seed, j, d.Move[j], want)
				}
			}
			d.activities(rows, d.Move)
			if off := dense.NormInf(rows); off > 1e-11*(1+dense.NormInf(d.Move)) {
				t.Fatalf("seed %d: the rows are off by %g", seed, off)
			}
		}
	}
}
