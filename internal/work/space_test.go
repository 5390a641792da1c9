package work

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

// begun returns a workspace with a badly scaled model, at a start within its bounds.
func begun(seed uint64) (w *Space, p *model.Model, start []float64) {
	c, rng := lptest.New(seed, 10, model.Optimal), rand.New(rand.NewPCG(seed, 1))
	c.Rescale(seed, 3)
	for j := range c.Cost {
		start = append(start, c.Clip(j, rng.NormFloat64()))
	}
	w = new(Space)
	w.Load(c.Model, false, &model.Monitor{})
	w.Begin(start)
	return w, c.Model, start
}

func TestScalingKeepsThePointAndTheObjective(t *testing.T) {
	for seed := range uint64(100) {
		w, p, start := begun(seed)
		want := floats.Dot(p.Cost, start)
		for _, scaling := range []*scale.Scaling{scale.None(p), scale.New(p)} {
			if f := w.Objective.Eval(nil, w.Point.X) / w.Scaling().Objective(); math.Abs(f-want) > 1e-12*max(1, math.Abs(want)) {
				t.Errorf("seed %d: the objective is %g, want %g", seed, f, want)
			}
			w.Rescale(scaling)
		}
		// Units are powers of two, so no digit is lost.
		if x := w.Take().X[:len(start)]; !slices.Equal(x, start) || w.Point != nil {
			t.Errorf("seed %d: %v has become %v", seed, start, x)
		}
	}
}

func TestAScalingThatWasCutShortIsNotKept(t *testing.T) {
	const n = leastPolledScaling
	var entries sparse.Triplets
	for j := range n {
		entries.Add(0, j, 1024)
	}
	p := &model.Model{A: entries.Matrix(1, n), Cost: make([]float64, n), Lower: make([]float64, n+1), Upper: make([]float64, n+1)}
	w, monitor := new(Space), new(model.Monitor)
	for _, c := range []struct {
		status model.Status
		entry  float64
	}{{model.Interrupted, 1024}, {model.Running, 1}} {
		monitor.Status = c.status
		if w.Load(p, false, monitor); w.Model.A.Value[0] != c.entry {
			t.Errorf("the scaled entry is %g, want %g", w.Model.A.Value[0], c.entry)
		}
	}
}

func TestTheScaledRowsHoldWhereTheGivenOnesDo(t *testing.T) {
	for seed := range uint64(100) {
		w, p, _ := begun(seed)
		w.Model.SetActivities(w.Point.X)
		x := w.Take().X
		want := slices.Clone(x)
		p.SetActivities(want)
		if !floats.EqualApprox(x, want, 1e-12) {
			t.Errorf("seed %d: the activities are %v, want %v", seed, x, want)
		}
	}
}

func TestOnlyAnotherMatrixOutdatesWhatWasLearnt(t *testing.T) {
	w, p, start := begun(1)
	factors := w.Basis
	w.Learnt.Diagonal.Learnt = true
	other := *p
	other.Cost = make([]float64, len(p.Cost))
	w.Load(&other, false, w.Monitor)
	if !w.Learnt.Diagonal.Learnt || w.Basis != factors {
		t.Error("new costs have outdated the factors")
	}
	w.Begin(start)
	w.Rescale(scale.None(&other))
	if w.Learnt.Diagonal.Learnt || w.Source != Resumed {
		t.Error("another scaling has not")
	}
	w.Learnt.Diagonal.Learnt = true
	w.Load(lptest.New(2, 10, model.Optimal).Model, false, w.Monitor)
	if w.Learnt.Diagonal.Learnt {
		t.Error("another matrix has not")
	}
}
