package rgsolve_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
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

// Throughout a range the objective is linear, with the slope that the solution gives.
func TestObjectiveIsLinearWithinRanges(t *testing.T) {
	for seed := range uint64(150) {
		p := linearProblem(lptest.New(seed, 8, model.Optimal))
		res := solveExplained(t, p)
		probe := func(r rgsolve.Range, slope float64, numbers ...*float64) {
			old := *numbers[0]
			set := func(value float64) {
				for _, number := range numbers {
					*number = value
				}
			}
			defer set(old)
			for _, value := range []float64{max(r.Lower, old-100), min(r.Upper, old+100)} {
				set(value)
				moved, want := solveExplained(t, p), res.Objective+slope*(value-old)
				if moved.Status != rgsolve.Optimal || math.Abs(moved.Objective-want) > 1e-6 {
					t.Errorf("seed %d: from %g to %g in %v: %s at %g, want %g", seed, old, value, r, moved.Status, moved.Objective, want)
				}
			}
		}
		for j, r := range res.Ranging.Cost {
			probe(r, res.X[j], &p.Cost[j])
		}
		for i, r := range res.Ranging.RHS {
			switch lower, upper := &p.RowLower[i], &p.RowUpper[i]; {
			case *lower == *upper:
				probe(r, res.Y[i], lower, upper)
			case res.RowStates[i] == rgsolve.AtLower:
				probe(r, res.Y[i], lower)
			case res.RowStates[i] == rgsolve.AtUpper:
				probe(r, res.Y[i], upper)
			}
		}
	}
}

// conflictProblem returns p with no objective and only the bounds of c, less
// member number skip, and the size of c.
func conflictProblem(p *rgsolve.Problem, c *rgsolve.Conflict, skip int) (*rgsolve.Problem, int) {
	size := 0
	keep := func(bounds []float64, members []int, side int) []float64 {
		kept := slices.Repeat([]float64{math.Inf(side)}, len(bounds))
		for _, k := range members {
			if size != skip {
				kept[k] = bounds[k]
			}
			size++
		}
		return kept
	}
	q := &rgsolve.Problem{
		A: p.A, RowLower: keep(p.RowLower, c.RowLower, -1), RowUpper: keep(p.RowUpper, c.RowUpper, 1),
		Lower: keep(p.Lower, c.Lower, -1), Upper: keep(p.Upper, c.Upper, 1),
	}
	return q, size
}

func TestConflictsAreIrreducible(t *testing.T) {
	for seed := range uint64(300) {
		p := linearProblem(lptest.New(seed, 20, model.Infeasible))
		method := []rgsolve.Method{rgsolve.Primal, rgsolve.Dual}[seed%2]
		res, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method, Conflict: true})
		if err != nil || res.Conflict == nil || !res.Conflict.Irreducible {
			t.Fatalf("seed %d: %+v, %v", seed, res, err)
		}
		if plain, _ := rgsolve.Solve(t.Context(), p, &rgsolve.Options{Method: method}); plain.Iterations != res.Iterations {
			t.Errorf("seed %d: %d iterations, but %d without the conflict", seed, res.Iterations, plain.Iterations)
		}
		whole, size := conflictProblem(p, res.Conflict, -1)
		if status := solveExplained(t, whole).Status; status != rgsolve.Infeasible {
			t.Errorf("seed %d: the conflict is %s", seed, status)
		}
		for skip := range size {
			if part, _ := conflictProblem(p, res.Conflict, skip); solveExplained(t, part).Status != rgsolve.Optimal {
				t.Errorf("seed %d: member %d of %+v is not needed", seed, skip, res.Conflict)
			}
		}
	}
}

func TestCrossedBoundsAreTheirOwnConflict(t *testing.T) {
	res := solveExplained(t, &rgsolve.Problem{Lower: []float64{0, 2}, Upper: []float64{1, 1}})
	if want := (&rgsolve.Conflict{Lower: []int{1}, Upper: []int{1}, Irreducible: true}); !reflect.DeepEqual(res.Conflict, want) {
		t.Errorf("conflict %+v, want %+v", res.Conflict, want)
	}
}
