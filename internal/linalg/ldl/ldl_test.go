package ldl

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

func never() bool { return false }

// system is a symmetric matrix in the form that Factor takes.
type system struct {
	off             *sparse.Matrix
	diagonal, noise []float64
}

// dominant gives the entries a diagonal that outweighs them, a third of it negative.
func dominant(n int, entries sparse.Triplets) system {
	s := system{entries.Matrix(n, n), make([]float64, n), make([]float64, n)}
	for k, v := range entries.Value {
		s.diagonal[entries.Row[k]] += math.Abs(v)
		s.diagonal[entries.Col[k]] += math.Abs(v)
	}
	for i := range n {
		sign := float64(min(i%3, 1)*2 - 1)
		s.diagonal[i], s.noise[i] = sign*(s.diagonal[i]+1), sign*1e-15
	}
	return s
}

func randomSystem(rng *rand.Rand, n, edges int) system {
	var entries sparse.Triplets
	for k := 0; k < edges && n > 1; k++ {
		i, j := rng.IntN(n), rng.IntN(n)
		if k%4 == 0 {
			i = 0 // a crowded node
		}
		if i != j {
			entries.Add(max(i, j), min(i, j), rng.NormFloat64())
		}
	}
	return dominant(n, entries)
}

// grid has the pattern of a difference operator on a box.
func grid(sides ...int) system {
	n := 1
	for _, side := range sides {
		n *= side
	}
	var entries sparse.Triplets
	step := 1
	for _, side := range sides {
		for i := range n {
			if i/step%side > 0 {
				entries.Add(i, i-step, math.Sin(float64(i+step)))
			}
		}
		step *= side
	}
	return dominant(n, entries)
}

func (s system) values() *Values {
	return &Values{Diagonal: s.diagonal, Off: s.off.Value, Noise: s.noise}
}

func (s system) analyze(blocked bool) *Factors {
	g := newGraph(s.off)
	return newFactors(s.off, g, bestTree(g, never), blocked, never)
}

// solve factors s, and returns a solution with its largest residual.
func (s system) solve(f *Factors) (x []float64, residual float64, negative int) {
	negative, _ = f.Factor(s.values())
	r := make([]float64, len(s.diagonal))
	for i := range r {
		r[i] = math.Cos(float64(i))
	}
	x = slices.Clone(r)
	f.Solve(x)
	s.off.AddMul(r, -1, x)
	s.off.AddMulTrans(r, -1, x)
	for i, d := range s.diagonal {
		r[i] -= d * x[i]
	}
	return x, dense.NormInf(r), negative
}

func TestSolvesQuasiDefiniteSystems(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	systems := []system{grid(30, 30), grid(9, 9, 9), grid(500), randomSystem(rng, 400, 9000), randomSystem(rng, 900, 2000)}
	for n := range 60 {
		systems = append(systems, randomSystem(rng, n, rng.IntN(5*n+1)))
	}
	for k, s := range systems {
		for _, blocked := range []bool{false, true} {
			f := s.analyze(blocked)
			for range 2 { // the second time on used storage
				_, residual, negative := s.solve(f)
				if want := (len(s.diagonal) + 2) / 3; !(residual < 1e-12) || negative != want {
					t.Fatalf("system %d, blocked %v: residual %g, %d negative pivots, want %d", k, blocked, residual, negative, want)
				}
			}
		}
	}
}

func TestInertiaOfIndefiniteMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for n := 1; n < 40; n++ {
		s := randomSystem(rng, n, 3*n)
		k := mat.NewSymDense(n, nil)
		for j := range n {
			s.diagonal[j], s.noise[j] = rng.NormFloat64(), 1e-15
			k.SetSym(j, j, s.diagonal[j])
			for i := j + 1; i < n; i++ {
				k.SetSym(i, j, s.off.At(i, j))
			}
		}
		var eigen mat.EigenSym
		eigen.Factorize(k, false)
		want, _ := slices.BinarySearch(eigen.Values(nil), 0)
		for _, blocked := range []bool{false, true} {
			if _, _, negative := s.solve(s.analyze(blocked)); negative != want {
				t.Errorf("size %d, blocked %v: %d negative pivots, want %d", n, blocked, negative, want)
			}
		}
	}
}

func TestLostPivotTakesItsExpectedSign(t *testing.T) {
	var entries sparse.Triplets
	entries.Add(1, 0, -1)
	s := system{entries.Matrix(2, 2), []float64{-1, -1}, []float64{-1e-15, -1e-15}}
	for _, blocked := range []bool{false, true} {
		f := s.analyze(blocked)
		negative, _ := f.Factor(s.values())
		x := []float64{3, 3}
		if f.Solve(x); negative != 2 || x[0]+x[1] != -3 {
			t.Errorf("blocked %v: %d negative pivots, x = %v", blocked, negative, x)
		}
	}
}

func TestResultIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	s := grid(16, 16, 16)
	f := s.analyze(true)
	want, _, _ := s.solve(f)
	for _, threads := range []int{2, 5} {
		runtime.GOMAXPROCS(threads)
		if got, _, _ := s.solve(f); !slices.Equal(got, want) {
			t.Errorf("%d threads change the solution", threads)
		}
	}
	if len(f.method.(*supernodal).workers) < 2 {
		t.Error("the system is too small to be shared")
	}
}

func TestSharedSolvesAreAccurateAndRepeat(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	s := grid(23, 23, 23)
	f := s.analyze(true)
	want, residual, _ := s.solve(f)
	if f.method.(*supernodal).shares == nil || !(residual < 1e-12) {
		t.Fatalf("the solve is not shared, or leaves a residual of %g", residual)
	}
	runtime.GOMAXPROCS(3)
	if got, _, _ := s.solve(f); !slices.Equal(got, want) {
		t.Error("the threads change the solution")
	}
}

func TestHalts(t *testing.T) {
	if _, err := Analyze(grid(22, 22, 22).off, func() bool { return true }); !errors.Is(err, ErrHalted) {
		t.Errorf("analysis ended with %v", err)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	s := grid(14, 14, 14)
	for _, blocked := range []bool{false, true} {
		f := s.analyze(blocked)
		f.halted = func() bool { return true }
		if _, finished := f.Factor(s.values()); finished {
			t.Errorf("blocked %v: the factorization did not halt", blocked)
		}
		f.halted = never
		if _, residual, _ := s.solve(f); !(residual < 1e-12) {
			t.Errorf("blocked %v: residual %g after a halt", blocked, residual)
		}
	}
}

func TestFactorAndSolveDoNotAllocateWhenSparse(t *testing.T) {
	s := grid(200)
	f, values, x := s.analyze(false), s.values(), make([]float64, 200)
	if allocations := testing.AllocsPerRun(5, func() { f.Factor(values); f.Solve(x) }); allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkGrid(b *testing.B) {
	for _, sides := range [][]int{{10000}, {20, 20}, {50, 50}, {200, 200}, {30, 30, 30}} {
		s := grid(sides...)
		f, err := Analyze(s.off, never)
		if err != nil {
			b.Fatal(err)
		}
		x, _, _ := s.solve(f)
		predicted := bestTree(newGraph(s.off), never)
		b.Run(fmt.Sprint("Analyze", sides), func(b *testing.B) {
			for b.Loop() {
				if _, err := Analyze(s.off, never); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(predicted.fill, "entries")
		})
		b.Run(fmt.Sprint("Factor", sides), func(b *testing.B) {
			for b.Loop() {
				f.Factor(s.values())
			}
			b.ReportMetric(predicted.flops*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
		})
		b.Run(fmt.Sprint("Solve", sides), func(b *testing.B) {
			for b.Loop() {
				copy(x, s.diagonal)
				f.Solve(x)
			}
		})
	}
}
