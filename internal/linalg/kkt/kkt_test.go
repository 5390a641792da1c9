package kkt

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

type equations struct {
	a, h  *sparse.Matrix
	theta []float64
}

func (e equations) factor(t testing.TB) (s *System, convex bool) {
	s, err := New(e.a, e.h, func() bool { return false })
	if err != nil {
		t.Fatal(err)
	}
	return s, s.Factor(e.h, e.theta)
}

// sides returns the right-hand sides that p and y solve.
func (e equations) sides(p, y []float64) (r, t []float64) {
	n := e.a.Cols()
	r, t = make([]float64, len(p)), make([]float64, len(y))
	e.h.AddMul(r, 1, p)
	e.a.AddMulTrans(r, -1, y)
	copy(r[n:], y)
	for j, theta := range e.theta {
		if r[j] += theta * p[j]; math.IsInf(theta, 1) {
			r[j] = 0
		}
	}
	e.a.AddMul(t, 1, p)
	dense.Axpy(-1, p[n:], t)
	return r, t
}

func (e equations) randomSolution(rng *rand.Rand) (p, y []float64) {
	p, y = normal(rng, len(e.theta)), normal(rng, e.a.Rows)
	for j, theta := range e.theta {
		if math.IsInf(theta, 1) {
			p[j] = 0
		}
	}
	return p, y
}

func normal(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// randomEquations has a semidefinite H, a long column, a repeated row, and
// variables that are free, held or between.
func randomEquations(rng *rand.Rand, m, n int) equations {
	var a, h sparse.Triplets
	for i := range m {
		for _, j := range []int{0, rng.IntN(n), rng.IntN(n), rng.IntN(n)} {
			if v := rng.NormFloat64(); i == 0 && m > 1 {
				a.Add(0, j, v)
				a.Add(1, j, v)
			} else if i != 1 {
				a.Add(i, j, v)
			}
		}
	}
	for range n / 3 {
		i, j := rng.IntN(n), rng.IntN(n)
		h.Add(i, i, 1)
		h.Add(j, j, 4)
		h.Add(i, j, 2)
		h.Add(j, i, 2)
	}
	theta := make([]float64, n+m)
	for j := range theta {
		theta[j] = []float64{0, 0.01, 1, 100, math.Inf(1)}[rng.IntN(5)]
		if j >= n && rng.IntN(2) == 0 {
			theta[j] = math.Inf(1)
		}
	}
	return equations{a.Matrix(m, n), h.Matrix(n, n), theta}
}

func distance(x, y []float64) float64 {
	largest := 0.0
	for i := range x {
		largest = max(largest, math.Abs(x[i]-y[i]))
	}
	return largest
}

func TestSolvesConsistentEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 300 {
		n := 1 + rng.IntN(80)
		e := randomEquations(rng, rng.IntN(n), n)
		p, y := e.randomSolution(rng)
		r, rows := e.sides(p, y)
		s, convex := e.factor(t)
		s.Solve(p, y, r, rows)
		gotR, gotRows := e.sides(p, y)
		if residual := max(distance(r, gotR), distance(rows, gotRows)); !convex || !(residual < 1e-8) {
			t.Errorf("trial %d: convex %v, residual %g", trial, convex, residual)
		}
	}
}

func TestSolveOnceIsSymmetric(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	e := randomEquations(rng, 30, 70)
	for j := range e.theta {
		e.theta[j] += 0.1
	}
	s, _ := e.factor(t)
	u, v, pu, pv := normal(rng, 100), normal(rng, 100), make([]float64, 100), make([]float64, 100)
	s.SolveOnce(pu, nil, u, nil)
	s.SolveOnce(pv, nil, v, nil)
	if uv, vu := dense.Dot(u, pv), dense.Dot(v, pu); math.Abs(uv-vu) > 1e-5*math.Abs(uv) {
		t.Errorf("uᵀMv = %v, vᵀMu = %v", uv, vu)
	}
}

// leastReducedCurvature returns the least eigenvalue of H + θ on the null space,
// for equations in which just the slacks are held.
func (e equations) leastReducedCurvature() float64 {
	m, n := e.a.Rows, e.a.Cols()
	a, h := mat.NewDense(m, n, nil), mat.NewDense(n, n, nil)
	a.Apply(func(i, j int, _ float64) float64 { return e.a.At(i, j) }, a)
	h.Apply(func(i, j int, _ float64) float64 { return e.h.At(i, j) }, h)
	h.Add(h, mat.NewDiagDense(n, e.theta[:n]))
	var svd mat.SVD
	var v, reduced mat.Dense
	svd.Factorize(a, mat.SVDFullV)
	svd.VTo(&v)
	z := v.Slice(0, n, svd.Rank(1e-12), n)
	reduced.Product(z.T(), h, z)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(reduced.RawMatrix().Rows, reduced.RawMatrix().Data), false)
	return eigen.Values(nil)[0]
}

func TestConvexMeansConvexOnTheNullSpace(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	seen := map[bool]int{}
	for trial := range 400 {
		n := 4 + rng.IntN(12)
		e := randomEquations(rng, 1+rng.IntN(n-1), n)
		for j := range e.theta {
			if e.theta[j] = rng.NormFloat64() + 1; j >= n {
				e.theta[j] = math.Inf(1)
			}
		}
		least := e.leastReducedCurvature()
		if _, convex := e.factor(t); convex != (least > 0) {
			t.Errorf("trial %d: convex %v with a least curvature of %g", trial, convex, least)
		}
		seen[least > 0]++
	}
	if seen[true] < 50 || seen[false] < 50 {
		t.Errorf("lopsided trials: %v", seen)
	}
}

// secondDifferences has rows for which AAᵀ has a condition number of about n⁴/30.
func secondDifferences(n int) equations {
	var a sparse.Triplets
	theta := make([]float64, 2*n-2)
	for i := range n - 2 {
		a.Add(i, i, 1)
		a.Add(i, i+1, -2)
		a.Add(i, i+2, 1)
		theta[n+i] = math.Inf(1)
	}
	for j := range n {
		theta[j] = 1
	}
	return equations{a.Matrix(n-2, n), sparse.Zero(n, n), theta}
}

func TestProjectsThroughIllConditionedRows(t *testing.T) {
	const n = 12001
	e := secondDifferences(n)
	s, _ := e.factor(t)
	r, p := make([]float64, len(e.theta)), make([]float64, len(e.theta))
	mean := 0.0
	for j := range n {
		r[j] = math.Pow(2*float64(j)/(n-1)-1, 2)
		mean += r[j] / n
	}
	s.Solve(p, nil, r, nil)
	for j := range n { // the straight line nearest to an even function is its mean
		if math.Abs(p[j]-mean) > 1e-6 {
			t.Fatalf("p[%d] = %v, want %v", j, p[j], mean)
		}
	}
}

func TestHaltedFactorizationGivesZeros(t *testing.T) {
	e, halt := randomEquations(rand.New(rand.NewPCG(5, 5)), 1500, 2000), false
	s, err := New(e.a, e.h, func() bool { return halt })
	if err != nil {
		t.Fatal(err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	halt = true
	convex, p := s.Factor(e.h, e.theta), slices.Repeat([]float64{1}, len(e.theta))
	if s.Solve(p, nil, slices.Clone(p), nil); !convex || dense.NormInf(p) != 0 {
		t.Errorf("convex %v, solution of size %v", convex, dense.NormInf(p))
	}
}

func BenchmarkSecondDifferences(b *testing.B) {
	e := secondDifferences(20000)
	s, _ := e.factor(b)
	p, y := e.randomSolution(rand.New(rand.NewPCG(4, 4)))
	r, t := e.sides(p, y)
	for _, step := range []struct {
		name string
		run  func()
	}{
		{"Factor", func() { s.Factor(e.h, e.theta) }},
		{"SolveOnce", func() { s.SolveOnce(p, y, r, t) }},
		{"Solve", func() { s.Solve(p, y, r, t) }},
	} {
		b.Run(step.name, func(b *testing.B) {
			for b.Loop() {
				step.run()
			}
		})
	}
}

func TestNewValuesKeepTheAnalysis(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	e := randomEquations(rng, 30, 60)
	kept, _ := e.factor(t)
	e.a = e.a.CopyValues()
	copy(e.a.Value, normal(rng, e.a.Nonzeros()))
	kept.SetMatrix(e.a)
	kept.Factor(e.h, e.theta)
	fresh, _ := e.factor(t)
	r, rows := e.sides(e.randomSolution(rng))
	got, want := make([]float64, len(r)), make([]float64, len(r))
	kept.SolveOnce(got, nil, r, rows)
	fresh.SolveOnce(want, nil, r, rows)
	if !slices.Equal(got, want) {
		t.Errorf("the solutions differ by %g", distance(got, want))
	}
}
