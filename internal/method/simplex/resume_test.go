package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// packing is max Σ profit·x over 0 ≤ x ≤ 1 and Ax ≤ capacity, which any edit leaves solvable.
type packing struct {
	*rand.Rand
	entries        sparse.Triplets
	cost, capacity []float64
}

func (k *packing) edit(kind int) {
	m, n := len(k.capacity), len(k.cost)
	switch kind {
	case 0:
		k.capacity = append(k.capacity, k.Float64())
		for range min(n, 3) {
			k.entries.Add(m, k.IntN(n), 1+k.Float64())
		}
	case 1:
		k.cost = append(k.cost, -1-k.Float64())
		for range min(m, 3) {
			k.entries.Add(k.IntN(m), n, 1+k.Float64())
		}
	case 2:
		k.capacity[k.IntN(m)] = 2 * k.Float64()
	case 3:
		k.cost[k.IntN(n)] = -2 * k.Float64()
	}
}

func (k *packing) model() *model.Model {
	m, n := len(k.capacity), len(k.cost)
	return &model.Model{
		A: k.entries.Matrix(m, n), Cost: slices.Clone(k.cost),
		Lower: append(make([]float64, n), slices.Repeat([]float64{math.Inf(-1)}, m)...),
		Upper: append(slices.Repeat([]float64{1}, n), k.capacity...),
	}
}

func TestCarriedValuesAreThoseOfTheEditedModel(t *testing.T) {
	for seed := range uint64(10) {
		k := packing{Rand: rand.New(rand.NewPCG(seed, 3))}
		for turn := range 200 {
			k.edit(turn % 2)
		}
		var solver Solver
		w, monitor := work.Space{Tolerances: model.Tolerances{Primal: 1e-7, Dual: 1e-6}}, new(model.Monitor)
		sol, oldN := k.model().Origin(nil), len(k.cost)
		for turn := range 40 {
			k.edit(k.IntN(4))
			p := k.model()
			m, n := p.Size()
			start := p.Origin(sol.X[:oldN])
			copy(start.State, sol.State[:oldN])
			copy(start.State[n:], sol.State[oldN:])
			w.Load(p, false, monitor)
			w.Resume(start)
			solver.Run(&w, Options{})
			sol, oldN = w.Take(), n

			x, d := slices.Clone(sol.X), make([]float64, n+m)
			at := check.At(p, x)
			p.ReducedCosts(d, p.Cost, sol.D[n:])
			dense.Axpy(-1, sol.D, d)
			if sol.Status != model.Optimal || !(at.Primal()+at.Distance(sol.X)+dense.NormInf(d) < 1e-7) {
				t.Fatalf("seed %d, turn %d: status %v, primal %g, dual %g", seed, turn, sol.Status, at.Distance(sol.X), dense.NormInf(d))
			}
			for j, state := range sol.State {
				if state == basis.Basic && sol.D[j] != 0 {
					t.Fatalf("seed %d, turn %d: basic variable %d has a reduced cost", seed, turn, j)
				}
			}
		}
	}
}
