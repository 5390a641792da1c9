package presolve

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	seeds     = 1200
	tolerance = 1e-7
)

// solve minimizes the given costs under p's constraints.
func solve(t *testing.T, p *model.Model, cost []float64) *model.Solution {
	t.Helper()
	q, monitor := p.Constraints(), new(model.Monitor)
	q.Cost = cost
	sol := q.Origin(nil)
	simplex.Solve(q, q.NewBasis(false, monitor), sol, simplex.Auto, model.Tolerances{Primal: 1e-9, Dual: 1e-8}, monitor)
	if sol.Status != model.Optimal {
		t.Fatalf("the reduced model has status %d", sol.Status)
	}
	return sol
}

// verify checks that sol is feasible, and that its states form a basis that
// yields its point and, given the gradient, its multipliers with the right signs.
func verify(p *model.Model, sol *model.Solution, gradient []float64) error {
	b := p.NewBasis(false, new(model.Monitor))
	b.Reset(sol.State)
	if repaired, _ := b.Factorize(); repaired > 0 {
		return fmt.Errorf("the states %v are no basis", sol.State)
	}
	x, d := slices.Clone(sol.X), make([]float64, len(sol.X))
	p.Place(x, slices.Clone(sol.State))
	b.SolveBasics(x)
	for v := range x {
		if !(math.Abs(x[v]-sol.X[v]) <= tolerance) || x[v] < p.Lower[v]-tolerance || x[v] > p.Upper[v]+tolerance {
			return fmt.Errorf("variable %d is %g, and %g by the basis", v, sol.X[v], x[v])
		}
	}
	if gradient == nil {
		return nil
	}
	b.ReducedCosts(d, append(slices.Clone(gradient), make([]float64, p.A.Rows)...))
	for v, state := range sol.State {
		if !(math.Abs(d[v]-sol.D[v]) <= tolerance) || math.Abs(d[v]) > tolerance && state != pressed(d[v]) {
			return fmt.Errorf("%v variable %d has the reduced cost %g, and %g by the basis", state, v, sol.D[v], d[v])
		}
	}
	return nil
}

func value(p *model.Model, x []float64) float64 {
	return model.NewObjective(p, new(model.Monitor)).Eval(nil, x)
}

func randomCase(seed uint64) lptest.Case {
	return lptest.New(seed, []int{4, 10, 30}[seed%3], model.Optimal)
}

func TestRestoredBasisIsOptimalAsItStands(t *testing.T) {
	used := map[string]bool{}
	for seed := range uint64(seeds) {
		c := randomCase(seed)
		r := Reduce(c.Model, new(model.Monitor))
		if r == nil {
			if len(c.Lower) > 30 {
				t.Errorf("seed %d: no reduction", seed)
			}
			continue
		}
		for _, s := range r.steps {
			used[fmt.Sprintf("%T", s)] = true
		}
		small := solve(t, r.Model, r.Model.Cost)
		if got := value(r.Model, small.X); math.Abs(got-c.Objective) > tolerance {
			t.Errorf("seed %d: objective %g, want %g", seed, got, c.Objective)
		}
		if err := verify(c.Model, r.Restore(small), c.Cost); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if len(used) < 8 {
		t.Errorf("only these steps were tested: %v", used)
	}
}

func TestRestoreTakesAnyFeasiblePoint(t *testing.T) {
	for seed := range uint64(seeds) {
		c := randomCase(seed)
		r := Reduce(c.Model, new(model.Monitor))
		if r == nil {
			continue
		}
		// Halfway between two vertices, whatever is off its bound is superbasic.
		small, other := solve(t, r.Model, make([]float64, len(r.Columns))), solve(t, r.Model, r.Model.Cost)
		for v, x := range other.X {
			if small.X[v] = (small.X[v] + x) / 2; small.State[v] != basic {
				small.State[v] = r.Model.StateAt(v, small.X[v])
			}
		}
		small.D = nil
		sol := r.Restore(small)
		if err := verify(c.Model, sol, nil); err != nil || sol.D != nil {
			t.Errorf("seed %d: %v, multipliers %v", seed, err, sol.D)
		}
		if got, want := value(c.Model, sol.X), value(r.Model, small.X); math.Abs(got-want) > tolerance {
			t.Errorf("seed %d: objective %g, but %g when reduced", seed, got, want)
		}
	}
}

func TestFarkasVectorIsRestored(t *testing.T) {
	reduced := 0
	for seed := range uint64(4 * seeds) {
		c, monitor := lptest.New(seed, 15, model.Infeasible), new(model.Monitor)
		r := Reduce(c.Model, monitor)
		if r == nil {
			continue
		}
		reduced++
		small := r.Model.Origin(nil)
		simplex.Solve(r.Model, r.Model.NewBasis(false, monitor), small, simplex.Dual, model.Tolerances{Primal: 1e-9, Dual: 1e-8}, monitor)
		if !check.Farkas(c.Model, r.Restore(small).Certificate) {
			t.Errorf("seed %d: no proof", seed)
		}
	}
	if reduced < 20 {
		t.Errorf("only %d models were reduced", reduced)
	}
}

// Part of the cost is hidden in F, so presolve must not rely on what it sees of it.
func TestCurvedColumnsStayAndKeepTheirGradient(t *testing.T) {
	for seed := range uint64(seeds) {
		c, rng := randomCase(seed), rand.New(rand.NewPCG(seed, 1))
		p := *c.Model
		p.Cost, p.F = slices.Clone(c.Cost), new(model.Nonlinear)
		var hidden []float64
		for _, j := range rng.Perm(len(p.Cost))[:(len(p.Cost)+2)/3] {
			hidden, p.F.Columns = append(hidden, float64(rng.IntN(11)-5)), append(p.F.Columns, int32(j))
			p.Cost[j] -= hidden[len(hidden)-1]
		}
		r := Reduce(&p, new(model.Monitor))
		if r == nil {
			continue
		}
		gradient := slices.Clone(r.Model.Cost)
		for k, j := range r.Model.F.Columns {
			if gradient[j] += hidden[k]; r.Columns[j] != p.F.Columns[k] {
				t.Fatalf("seed %d: argument %d has become column %d", seed, k, r.Columns[j])
			}
		}
		if err := verify(&p, r.Restore(solve(t, r.Model, gradient)), c.Cost); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
}

func TestQuadraticTermIsRenumbered(t *testing.T) {
	for seed := range uint64(200) {
		p := randomCase(seed).Model
		n := len(p.Cost)
		var q sparse.Triplets
		q.Add(n-1, n-1, 3)
		q.Add(n/2, n-1, 1)
		q.Add(n-1, n/2, 1)
		p.Q = q.Matrix(n, n)
		r := Reduce(p, new(model.Monitor))
		if r == nil {
			continue
		}
		small := solve(t, r.Model, make([]float64, len(r.Columns)))
		if got, want := value(p, r.Restore(small).X), value(r.Model, small.X); math.Abs(got-want) > tolerance {
			t.Errorf("seed %d: objective %g, but %g when reduced", seed, got, want)
		}
	}
}

// The rows are a, b and a+b, on columns that allow no other reduction.
func TestDependentEquationGoesOnlyIfConsistent(t *testing.T) {
	var a sparse.Triplets
	for j, column := range [][2]float64{{1, 2}, {2, 1}, {3, 1}, {1, 4}, {5, 2}} {
		a.Add(0, j, column[0])
		a.Add(1, j, column[1])
		a.Add(2, j, column[0]+column[1])
	}
	for _, sum := range []float64{11, 11.001} {
		p := &model.Model{
			A: a.Matrix(3, 5), Cost: []float64{1, 1, 1, 1, 1},
			Lower: []float64{0, 0, 0, 0, 0, 6, 5, sum}, Upper: []float64{1, 1, 1, 1, 1, 6, 5, sum},
		}
		r := Reduce(p, new(model.Monitor))
		if dropped := r != nil && r.Model.A.Rows == 2; dropped != (sum == 11) {
			t.Errorf("right-hand side %g: dropped %t", sum, dropped)
		}
	}
}

// lateHalt ends at its second poll, which is the first from within the reductions.
type lateHalt struct {
	context.Context
	polls int
}

func (c *lateHalt) Err() error {
	if c.polls++; c.polls > 1 {
		return context.Canceled
	}
	return nil
}

func TestHaltEndsALongPresolve(t *testing.T) {
	const n = 2 * pollInterval
	p := &model.Model{A: sparse.Zero(0, n), Cost: make([]float64, n), Lower: make([]float64, n), Upper: make([]float64, n)}
	if Reduce(p, &model.Monitor{Context: &lateHalt{Context: t.Context()}}) != nil {
		t.Error("a halted presolve returned a reduction")
	}
}
