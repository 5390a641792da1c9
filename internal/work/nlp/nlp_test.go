package nlp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/testkit/nlptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

func differentiated(t *testing.T, w *nlp.Space) *nlp.Iterate {
	t.Helper()
	at := w.NewIterate()
	copy(at.X, w.Point.X)
	if !w.Differentiate(at) {
		t.Fatalf("undefined at %v", at.X)
	}
	return at
}

func TestCheckPassesTheMinimumAloneInAnyUnits(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 3))
		p, x, y := nlptest.Planted(rng)
		w, n := nlptest.Space(p, x), len(x)
		w.Point.D = slices.Concat(make([]float64, n), y)
		unit := make([]float64, len(w.Point.X))
		for j := range unit {
			unit[j] = math.Exp2(float64(rng.IntN(21) - 10))
		}
		w.Rescale(unit, math.Exp2(float64(rng.IntN(21)-10)), w.Point)
		scaled := slices.Clone(w.Point.D[n:])
		passes := func() bool { return w.CheckClosely(differentiated(t, w), scaled).Within(w.Tolerances) }
		if !passes() {
			t.Errorf("seed %d: the minimum fails", seed)
		}
		scaled[0] *= 1.001
		if passes() {
			t.Errorf("seed %d: a wrong multiplier passes", seed)
		}
		w.Unscale(w.Point)
		if !slices.Equal(w.Point.X[:n], x) || !slices.Equal(w.Point.D[n:], y) {
			t.Errorf("seed %d: scaling has changed the point", seed)
		}
	}
}

// At its centre the ball's surface is near by any absolute measure, but no small move reaches it.
func TestATinyViolationWithoutSlopesCounts(t *testing.T) {
	p := nlptest.Balls([]float64{0, 0}, [][]float64{{0, 0}}, []float64{math.Inf(1)})
	p.Lower[2] = 1e-14
	w := nlptest.Space(p, nil)
	if got := w.Infeasibility(differentiated(t, w)); got <= w.Tolerances.Primal {
		t.Errorf("the infeasibility is %g", got)
	}
}

func TestLinearizationHasTheRowsRoomAtThePoint(t *testing.T) {
	w := nlptest.Space(nlptest.Balls([]float64{1, 2}, [][]float64{{1, 1}}, []float64{30}), []float64{4, 5})
	linear := w.Linearization(differentiated(t, w))
	// (6, 8)·x ≤ 30 − 25 + 64
	if !floats.Equal(linear.A.Value, []float64{6, 8}) || linear.Upper[2] != 69 || linear.Constant != 0 {
		t.Errorf("got %v ≤ %g, and the constant %g", linear.A.Value, linear.Upper[2], linear.Constant)
	}
}

func TestOnlyTheClockCutsTheCompletionOfABasisShort(t *testing.T) {
	const m = 1 << 16
	var entries sparse.Triplets
	entries.Add(0, 0, 1)
	at := &nlp.Iterate{G: make([]float64, 1), J: entries.Matrix(m, 1)}
	for status, want := range map[model.Status][]basis.State{
		model.IterationLimit: {basis.Basic, basis.AtLower}, model.TimeLimit: {basis.Superbasic, basis.Basic},
	} {
		states := make([]basis.State, 1+m)
		states[0] = basis.Basic
		(&nlp.Problem{Monitor: &model.Monitor{Status: status}}).CompleteBasis(at, states)
		if !slices.Equal(states, append(want, slices.Repeat([]basis.State{basis.Basic}, m-1)...)) {
			t.Errorf("status %v: the states begin with %v", status, states[:3])
		}
	}
}
