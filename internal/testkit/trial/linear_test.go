package trial

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// banded returns a staircase of equations over boxed columns. Its Newton equations
// have no fill to speak of, while the inverse of a basis is dense.
func banded() *rgsolve.Problem {
	const m, n, width = 500, 1000, 20
	rng := rand.New(rand.NewPCG(1, 1))
	a, sides := mat.NewDense(m, n, nil), make([]float64, m)
	p := &rgsolve.Problem{A: a, RowLower: sides, RowUpper: sides, Lower: make([]float64, n)}
	for j := range n {
		x := rng.Float64()
		for i := j / 2; i < min(m, j/2+width); i++ {
			a.Set(i, j, rng.NormFloat64())
			sides[i] += a.At(i, j) * x
		}
		p.Cost, p.Upper = append(p.Cost, rng.NormFloat64()), append(p.Upper, 100)
	}
	return p
}

func tookInteriorSteps(res *rgsolve.Result) bool {
	return slices.ContainsFunc(res.Phases, func(p rgsolve.Phase) bool { return p.Name == "interior" })
}

func TestAutoLeavesTheDualMethodForInteriorSteps(t *testing.T) {
	p := banded()
	dual, auto := SolvedBy(t, p, rgsolve.Options{Method: rgsolve.Dual}), SolvedBy(t, p, rgsolve.Options{})
	if tookInteriorSteps(dual) || dual.Method != rgsolve.Dual {
		t.Errorf("the named method gave way: %v", dual.Phases)
	}
	if !tookInteriorSteps(auto) || auto.Method != rgsolve.Interior || !Reaches(auto, dual.Objective) || auto.Superbasics > 0 {
		t.Fatalf("%s by %s at %g, want %g: %v", auto.Status, auto.Method, auto.Objective, dual.Objective, auto.Phases)
	}
	for limit := auto.Phases[1].Iterations - 1; limit < auto.Iterations; limit += 3 {
		if res := SolvedBy(t, p, rgsolve.Options{IterationLimit: limit}); res.Status != rgsolve.IterationLimit || res.Iterations != limit {
			t.Errorf("limit %d: %s after %d", limit, res.Status, res.Iterations)
		}
	}
}

func TestTheDualMethodProvesWhatInteriorStepsCannot(t *testing.T) {
	p := banded()
	best := SolvedBy(t, p, rgsolve.Options{}).Objective
	m, n := p.Dims()
	a := p.A.(*mat.Dense).Grow(1, 0).(*mat.Dense)
	a.SetRow(m, p.Cost)
	p.A, p.Cost = a, slices.Repeat([]float64{1}, n)
	p.RowLower, p.RowUpper = append(slices.Clone(p.RowLower), math.Inf(-1)), append(slices.Clone(p.RowUpper), best-1)
	res := SolvedBy(t, p, rgsolve.Options{})
	if res.Status != rgsolve.Infeasible || res.Certificate == nil || res.Method != rgsolve.Dual || !tookInteriorSteps(res) {
		t.Errorf("%s by %s: %v", res.Status, res.Method, res.Phases)
	}
}

func TestLinearProgramsRepeatOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, unit := range []float64{1, 1e-12} { // extreme units void the presolve that ran beside their fit
		p := banded()
		for j := range p.Upper {
			p.Upper[j] *= unit
		}
		for i := range p.RowLower {
			p.RowLower[i] *= unit
		}
		p.Upper[500] = 0 // for the presolve
		runtime.GOMAXPROCS(1)
		one := SolvedBy(t, p, rgsolve.Options{})
		runtime.GOMAXPROCS(4)
		four := SolvedBy(t, p, rgsolve.Options{})
		if one.Status != rgsolve.Optimal || one.Iterations != four.Iterations || !slices.Equal(one.X, four.X) {
			t.Errorf("unit %g: %s after %d on one thread, %s after %d on four", unit, one.Status, one.Iterations, four.Status, four.Iterations)
		}
	}
}
