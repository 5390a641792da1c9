package model

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// onInterval returns the objective φ(x) for x in [0, upper].
func onInterval(t *testing.T, upper float64, compiled bool, phi func(x float64) (f, slope float64)) *Objective {
	p := &Model{A: sparse.Zero(0, 1), Lower: []float64{0}, Upper: []float64{upper}, Cost: []float64{0}}
	p.F = p.NewNonlinear([]int32{0}, 1, &Oracle{HasGradient: true, Compiled: compiled, Eval: func(grad, u []float64) (float64, error) {
		if !compiled && !(u[0] >= 0 && u[0] <= upper) {
			t.Errorf("called at %g", u[0])
		}
		f, slope := phi(u[0])
		if grad != nil {
			grad[0] = slope
		}
		return f, nil
	}})
	return NewObjective(p, &Monitor{})
}

func entropy(x float64) (f, slope float64) { return x * math.Log(x), math.Log(x) + 1 }
func root(x float64) (f, slope float64)    { return math.Sqrt(x), 0.5 / math.Sqrt(x) }
func barrier(x float64) (f, slope float64) { return -math.Log(x), -1 / x }

func TestAnUndefinedBoundIsKeptAHairAway(t *testing.T) {
	o, x, g := onInterval(t, 1, false, entropy), []float64{0}, []float64{0}
	if f := o.Eval(g, x); math.Abs(f) > 2*firstHair || g[0] != math.Log(firstHair)+1 {
		t.Errorf("value %g and slope %g", f, g[0])
	}
	f, excess := o.Land(x)
	if want, _ := entropy(firstHair); x[0] != firstHair || f != want || excess > 1e-9 {
		t.Errorf("landed at %g with the value %g and the excess %g", x[0], f, excess)
	}
}

func TestARootLandsOnItsBound(t *testing.T) {
	o, x, g := onInterval(t, 1, false, root), []float64{0}, []float64{0}
	if o.Eval(g, x); g[0] < 1e5 || math.IsInf(g[0], 0) {
		t.Errorf("the slope is %g", g[0])
	}
	if f, excess := o.Land(x); x[0] != 0 || f != 0 || excess > 0 {
		t.Errorf("landed at %g with the value %g and the excess %g", x[0], f, excess)
	}
}

func TestARootWithinTheHairFallsToItsBound(t *testing.T) {
	o, x := onInterval(t, 1, false, root), []float64{firstHair / 100}
	o.Eval([]float64{0}, []float64{0})
	if f, _ := o.Land(x); x[0] != 0 || math.Abs(f) > 1e-20 {
		t.Errorf("landed at %g with the value %g", x[0], f)
	}
}

func TestAPoleStaysUndefined(t *testing.T) {
	if f := onInterval(t, 1, false, barrier).Eval([]float64{0}, []float64{0}); !math.IsNaN(f) {
		t.Errorf("the value is %g", f)
	}
}

func TestLookInsideFindsOnlyJumps(t *testing.T) {
	guarded := func(x float64) (f, slope float64) {
		if x > 0 {
			return entropy(x)
		}
		return 0, 0
	}
	if !onInterval(t, 1, false, guarded).LookInside([]float64{0}) {
		t.Error("a guard was not found")
	}
	if onInterval(t, 1, false, func(x float64) (f, slope float64) { return x * x, 2 * x }).LookInside([]float64{0}) {
		t.Error("a square was taken for a guard")
	}
}

func TestFixedArguments(t *testing.T) {
	for _, c := range []struct {
		name     string
		compiled bool
		phi      func(float64) (f, slope float64)
		defined  bool
	}{
		{"a root needs no slope", false, root, true},
		{"a compiled limit is taken", true, entropy, true},
		{"a callback is not called outside its bounds", false, entropy, false},
		{"a pole has no limit", true, barrier, false},
	} {
		g := []float64{0}
		f := onInterval(t, 0, c.compiled, c.phi).Eval(g, []float64{0})
		if c.defined && !(math.Abs(f) < 1e-90 && g[0] == 0) || !c.defined && !math.IsNaN(f) {
			t.Errorf("%s: value %g and slope %g", c.name, f, g[0])
		}
	}
}
