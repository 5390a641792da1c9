package barrier

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/testkit/nlptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

func runFrom(t *testing.T, p *model.Model, start []float64) (w *nlp.Space, indefinite bool) {
	t.Helper()
	w = nlptest.Space(p, start)
	equations, err := NewEquations(w.Problem)
	if err != nil {
		t.Fatal(err)
	}
	return w, Run(w, equations)
}

func TestPlantedMinimaWithTheirPartitions(t *testing.T) {
	for seed := range uint64(100) {
		p, x, y := nlptest.Planted(rand.New(rand.NewPCG(seed, 1)))
		w, indefinite := runFrom(t, p, nil)
		if w.Point.Status != model.Optimal || indefinite {
			t.Fatalf("seed %d: status %v, indefinite %v", seed, w.Point.Status, indefinite)
		}
		CrossOver(w)
		end, n := w.Point, len(x)
		if !floats.EqualApprox(end.X[:n], x, 1e-6) || !floats.EqualApprox(end.D[n:], y, 1e-6) {
			t.Errorf("seed %d: got %v and %v, want %v and %v", seed, end.X[:n], end.D[n:], x, y)
		}
		basics := 0
		for j, state := range end.State {
			if state == basis.Basic {
				basics++
			}
			if j >= n && (state == basis.AtUpper) != (y[j-n] != 0) {
				t.Errorf("seed %d: row %d is %v, with the multiplier %g", seed, j-n, state, y[j-n])
			}
		}
		if basics != len(y) || end.State[0] != basis.AtLower {
			t.Errorf("seed %d: states %v", seed, end.State)
		}
	}
}

func TestRestorationEndsAtTheLeastViolation(t *testing.T) {
	w, _ := runFrom(t, nlptest.Balls([]float64{1, 1}, [][]float64{{0, 0}, {4, 0}}, []float64{1, 1}), []float64{5, 7})
	if w.Point.Status != model.LocallyInfeasible || !floats.EqualApprox(w.Point.X[:2], []float64{2, 0}, 1e-3) {
		t.Errorf("status %v at %v", w.Point.Status, w.Point.X)
	}
}

// From the far side of a circle, on the line of symmetry, no step leads away from the maximum.
func TestAMaximumIsNotPassedAsAMinimum(t *testing.T) {
	p := nlptest.Balls([]float64{1, 0}, [][]float64{{0, 0}}, []float64{1})
	p.Lower[2] = 1
	w, indefinite := runFrom(t, p, []float64{2, 0})
	if x := w.Point.X[0]; w.Point.Status != model.Optimal || math.Abs(math.Abs(x)-1) > 1e-6 || indefinite != (x > 0) {
		t.Errorf("status %v at %v, indefinite %v", w.Point.Status, w.Point.X, indefinite)
	}
}

// The row x²/50 − cos x ≤ −0.9 holds around 0. A steep objective leads to other minima of its violation.
func TestAFeasibleStartIsNotForgotten(t *testing.T) {
	for _, slope := range []float64{30, 100} {
		p := nlptest.Balls([]float64{-slope}, [][]float64{{0}}, []float64{-0.9})
		p.G.Eval = func(values, jacobian, x []float64) error {
			values[0] = x[0]*x[0]/50 - math.Cos(x[0])
			if jacobian != nil {
				jacobian[0] = x[0]/25 + math.Sin(x[0])
			}
			return nil
		}
		p.G.Hessian = func(values, x, weights []float64) { values[0] = weights[0] * (1.0/25 + math.Cos(x[0])) }
		w, _ := runFrom(t, p, []float64{-0.1})
		if end := w.Point; end.Status == model.LocallyInfeasible || end.X[1] > -0.9+1e-7 {
			t.Errorf("slope %g: status %v at %v", slope, end.Status, end.X)
		}
	}
}
