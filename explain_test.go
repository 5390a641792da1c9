package rgsolve_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/testkit/trial"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func solveExplained(t *testing.T, p *rgsolve.Problem) *rgsolve.Result {
	t.Helper()
	res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Ranging: true, Conflict: true})
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func TestRangesOfAMaximum(t *testing.T) {
	inf := math.Inf(1)
	// The optimum is (3, 1, 0), where the first two rows bind.
	res := solveExplained(t, &rgsolve.Problem{
		A: mat.NewDense(3, 3, []float64{1, 1, 1, 100, 300, 200, 1, 0, 0}), RowUpper: []float64{4, 600, 5},
		Cost: []float64{2, 3, 1}, Lower: make([]float64, 3), Maximize: true,
	})
	want := [][2]float64{{1, 3}, {2, 6}, {-inf, 2.5}, {2, 16.0 / 3}, {400, 1200}, {3, inf}}
	for k, got := range slices.Concat(res.Ranging.Cost, res.Ranging.RHS) {
		if math.Abs(got.Lower-want[k][0]) > 1e-9 || math.Abs(got.Upper-want[k][1]) > 1e-9 {
			t.Errorf("range %d is %v, want %v", k, got, want[k])
		}
	}
}

func TestAConflictAddsNoIterations(t *testing.T) {
	for seed := range uint64(20) {
		p := linearProblem(lptest.New(seed, 20, model.Infeasible))
		res, plain := solveExplained(t, p), trial.SolvedBy(t, p, rgsolve.Options{})
		if !res.Conflict.Irreducible || res.Iterations != plain.Iterations {
			t.Errorf("seed %d: %+v after %d iterations, but %d without it", seed, res.Conflict, res.Iterations, plain.Iterations)
		}
		if res.Conflict.RowLower == nil && res.Conflict.RowUpper == nil {
			t.Errorf("seed %d: the conflict has no row", seed)
		}
	}
}

func TestCrossedBoundsAreTheirOwnConflict(t *testing.T) {
	res := solveExplained(t, &rgsolve.Problem{Lower: []float64{0, 2}, Upper: []float64{1, 1}})
	if want := (&rgsolve.Conflict{Lower: []int{1}, Upper: []int{1}, Irreducible: true}); !reflect.DeepEqual(res.Conflict, want) {
		t.Errorf("conflict %+v, want %+v", res.Conflict, want)
	}
}
