package check

import (
	"math"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// errorAt returns the error of weight·φ(x/unit) at x = unit·z, for x ≥ 0 and no rows.
func errorAt(t *testing.T, phi func(z float64) (f, slope float64), z, unit, weight float64) float64 {
	t.Helper()
	const tolerance = 1e-6
	p := &model.Model{A: sparse.Zero(0, 1), Lower: []float64{0}, Upper: []float64{inf}, Cost: []float64{0}}
	p.F = p.NewNonlinear([]int32{0}, weight, &model.Oracle{HasGradient: true, Eval: func(grad, u []float64) (float64, error) {
		f, slope := phi(u[0] / unit)
		if grad != nil {
			grad[0] = slope / unit
		}
		return f, nil
	}})
	monitor := &model.Monitor{}
	objective, b := model.NewObjective(p, monitor), p.NewBasis(false, monitor)
	b.Reset([]basis.State{basis.Superbasic})
	if _, err := b.Factorize(); err != nil {
		t.Fatal(err)
	}
	x, g := []float64{unit * z}, []float64{0}
	f := objective.Eval(g, x)
	slopes := At(p, x).Slopes(f, g, []float64{0}, nil, 1e-7)
	slopes.Probe(objective, b, slices.Clone(x), tolerance, false)
	return slopes.Error(tolerance) / tolerance
}

func TestTheVerdictHasNoUnits(t *testing.T) {
	bowl := func(z float64) (float64, float64) { return 1 + (z-3)*(z-3), 2 * (z - 3) }
	for _, c := range []struct {
		name   string
		phi    func(z float64) (f, slope float64)
		z      float64
		passes bool
	}{
		{"near a minimum", bowl, 3 + 1e-10, true},
		{"short of it", bowl, 3 + 1e-4, false},
		{"next to a bound that it falls away from", bowl, 1e-9, false},
		{"near a minimum of 0", func(z float64) (float64, float64) { return (z - 3) * (z - 3), 2 * (z - 3) }, 3 + 1e-12, true},
		{"on a slow fall", func(z float64) (float64, float64) { return 1 / (z * z), -2 / (z * z * z) }, 1e5, false},
		{"where the curvature will not last", func(z float64) (float64, float64) { return 1 + z*math.Log(z), math.Log(z) + 1 }, 1e-30, false},
		{"beside a kink", func(z float64) (float64, float64) { return 1 + math.Abs(z-3), math.Copysign(1, z-3) }, 3 + 1e-9, false},
		{"a hair from a bound that it falls to", func(z float64) (float64, float64) { return 1 + z, 1 }, 1e-12, true},
	} {
		for _, unit := range []float64{1e-6, 1, 1e6} {
			for _, weight := range []float64{1e-12, 1, 1e12} {
				if excess := errorAt(t, c.phi, c.z, unit, weight); excess <= 1 != c.passes {
					t.Errorf("%s, with the unit %g and the weight %g: the error is %g tolerances", c.name, unit, weight, excess)
				}
			}
		}
	}
}

func TestATinyCostOfTheWrongSignFails(t *testing.T) {
	p := difference(math.Inf(-1), 2, -1e-12, 3e-12)
	at := At(p, []float64{0, 0, 0})
	if err := at.Slopes(0, p.Cost, make([]float64, 3), nil, 1e-7).Error(1e-6); err != 1 {
		t.Errorf("the error is %g, want 1", err)
	}
}

// With x₀ + x₁ = 1e9, a move to x₁ gains a hundredth of the objective, however small x₁'s unit makes the slope.
func TestALinearVariableAtZeroIsSizedByItsRows(t *testing.T) {
	a := &sparse.Matrix{Rows: 1, Start: []int32{0, 1, 2}, Index: []int32{0, 0}, Value: []float64{1, 1}}
	p := &model.Model{A: a, Lower: []float64{0, 0, 1e9}, Upper: []float64{inf, inf, 1e9}, Cost: []float64{1, 0.99}}
	slopes := At(p, []float64{1e9, 0, 0}).Slopes(1e9, p.Cost, []float64{0, 0, 1}, nil, 1e-7)
	if err := slopes.Error(1e-6); err < 1e-3 {
		t.Errorf("the error is %g", err)
	}
}
