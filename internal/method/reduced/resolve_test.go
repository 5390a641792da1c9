package reduced

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// banded returns a positive definite matrix that couples each variable to the one gap further on.
func banded(rng *rand.Rand, n, gap int) *sparse.Matrix {
	var q sparse.Triplets
	for j := range n {
		q.Add(j, j, 2.5+rng.Float64())
		if j+gap < n {
			q.Add(j, j+gap, -1)
			q.Add(j+gap, j, -1)
		}
	}
	return q.Matrix(n, n)
}

func randomCosts(rng *rand.Rand, n int) []float64 {
	cost := make([]float64, n)
	for j := range cost {
		cost[j] = 5 - 20*rng.Float64()
	}
	return cost
}

// variants returns models on the constraints of chain, each of which differs from the
// one before it in its costs, the values or the pattern of Q, or F.
func variants(n, count int) (models []*model.Model) {
	rng := rand.New(rand.NewPCG(uint64(n), 7))
	p := *chain(n, func(int) float64 { return 3 })
	p.Q, p.F = banded(rng, n, 1), nil
	for range count {
		switch rng.IntN(8) {
		case 0:
			p.Q = banded(rng, n, 1+rng.IntN(3))
		case 1:
			shift := rng.Float64()
			p.F = chain(n, func(j int) float64 { return 4 + 3*math.Sin(shift+float64(j)) }).F
		case 2, 3:
			p.F = nil
		}
		p.Cost = randomCosts(rng, n)
		models = append(models, new(p))
	}
	return models
}

// load puts p in the workspace at the point last, or at a first one if that is nil.
func load(t testing.TB, w *work.Space, p *model.Model, last *model.Solution) {
	t.Helper()
	if w.Monitor == nil {
		w.Monitor, w.Tolerances = new(model.Monitor), model.Tolerances{Primal: 1e-7, Dual: 1e-7}
	}
	w.Load(p, false, w.Monitor)
	if last == nil {
		w.Begin(slices.Repeat([]float64{1}, len(p.Cost)))
	} else {
		w.Resume(last)
	}
	if w.Basis.Reset(w.Point.State) {
		return
	}
	if _, err := w.Basis.Factorize(); err != nil {
		t.Fatal(err)
	}
}

func solve(t testing.TB, s *Solver, w *work.Space, options Options) Result {
	t.Helper()
	options.Resolving = true
	ran, err := s.Run(w, options)
	if err != nil || w.Point.Status != model.Optimal {
		t.Fatalf("method %d: status %d, error %v", options.Method, w.Point.Status, err)
	}
	return ran
}

func TestReusedSolverRepeatsANewOneExactly(t *testing.T) {
	var reused Solver
	for k, p := range slices.Concat(variants(30, 10), variants(12, 10), variants(30, 5)) {
		var points [2][]float64
		for i, s := range []*Solver{&reused, new(Solver)} {
			own, w := *p, new(work.Space)
			own.A = p.A.Transpose().Transpose() // a copy, for which no factors are kept
			load(t, w, &own, nil)
			solve(t, s, w, Options{Method: Method(k % int(Newton+1))})
			points[i] = w.Point.X
		}
		if !slices.Equal(points[0], points[1]) {
			t.Errorf("model %d: the points differ", k)
		}
	}
}

// The small models get dense factors, and the large ones sparse factors.
func TestReusedWorkspaceFindsTheSameOptima(t *testing.T) {
	for _, n := range []int{9, 60, 900} {
		var s Solver
		var w work.Space
		var last *model.Solution
		for k, p := range variants(n, 40) {
			load(t, &w, p, last)
			method := Newton
			if k%7 == 6 {
				method = QuasiNewton
			}
			solve(t, &s, &w, Options{Method: method, CheckFollows: k%2 == 0})
			last = w.Take()

			var fresh work.Space
			load(t, &fresh, p, nil)
			solve(t, new(Solver), &fresh, Options{Method: Newton})
			for j, want := range fresh.Take().X {
				if math.Abs(last.X[j]-want) > 1e-4 {
					t.Fatalf("n = %d, model %d: x[%d] = %g, want %g", n, k, j, last.X[j], want)
				}
			}
		}
	}
}

// interiorQP has its minimum within the bounds, so that small changes keep the face.
func interiorQP(n int, cost float64) *model.Model {
	p := chain(n, nil)
	p.F, p.Q = nil, banded(rand.New(rand.NewPCG(1, 1)), n, 1)
	p.Cost = slices.Repeat([]float64{cost}, n)
	return p
}

func TestResolveOnOneFaceRepeatsNoWork(t *testing.T) {
	var s Solver
	var w work.Space
	p := interiorQP(900, -2)
	load(t, &w, p, nil)
	solve(t, &s, &w, Options{Method: Newton})
	system := w.Equations.Exact()
	factorizations := system.Factorizations()

	next := *p
	next.Cost = slices.Repeat([]float64{-2.5}, len(p.Cost))
	load(t, &w, &next, w.Take())
	start := slices.Clone(w.Point.X)
	allocations := testing.AllocsPerRun(3, func() {
		copy(w.Point.X, start)
		solve(t, &s, &w, Options{Method: Newton})
	})
	if allocations > 0 {
		t.Errorf("%g allocations in a run", allocations)
	}
	if w.Equations.Exact() != system || factorizations == 0 || system.Factorizations() != factorizations {
		t.Errorf("the equations were analysed or factorized again")
	}
}

// On x₀ + x₁ + x₂ = b the basic variable alone cannot take up a large change of b.
func TestStepIntoBounds(t *testing.T) {
	withSum := func(p model.Model, b float64) *model.Model {
		p.Lower, p.Upper = []float64{0, 0, 0, b}, []float64{10, 10, 10, b}
		return &p
	}
	for b, want := range map[float64]bool{20: true, 31: false} {
		var s Solver
		var w work.Space
		p := interiorQP(3, 0)
		states := []basis.State{basis.Basic, basis.Superbasic, basis.Superbasic, basis.AtLower}
		load(t, &w, withSum(*p, 3), &model.Solution{X: []float64{1, 1, 1, 3}, State: states})
		solve(t, &s, &w, Options{Method: Newton})

		load(t, &w, withSum(*p, b), w.Take())
		w.Model.Place(w.Point.X, w.Point.State)
		w.Basis.Refine(w.Point.X)
		if got := s.StepIntoBounds(&w); got != want || w.IsFeasible(w.Point.X) != want {
			t.Errorf("b = %g: returned %v at %v", b, got, w.Point.X)
		}
	}
}

func BenchmarkResolve(b *testing.B) {
	var s Solver
	var w work.Space
	var last *model.Solution
	p, rng := interiorQP(900, 0), rand.New(rand.NewPCG(2, 2))
	cost := randomCosts(rng, len(p.Cost))
	for b.Loop() {
		next := *p
		next.Cost = slices.Clone(cost)
		next.Cost[rng.IntN(len(cost))] -= 10
		load(b, &w, &next, last)
		solve(b, &s, &w, Options{Method: Newton, CheckFollows: true})
		last = w.Take()
	}
}
