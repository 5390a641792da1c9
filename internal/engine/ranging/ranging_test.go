package ranging_test

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/engine/ranging"
	"github.com/rgsolve/rgsolve/internal/testkit/lptest"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

func solve(t *testing.T, p *model.Model) *engine.Outcome {
	t.Helper()
	out, err := new(engine.Engine).Solve(p, engine.Settings{Method: engine.Auto, Tolerances: model.Tolerances{Primal: 1e-7, Dual: 1e-6}, Presolve: true})
	if err != nil {
		t.Fatal(err)
	}
	return out
}

// Throughout a range the objective is linear, with the slope that the solution gives.
func TestObjectiveIsLinearWithinRanges(t *testing.T) {
	for seed := range uint64(150) {
		p := lptest.New(seed, 8, model.Optimal).Model
		out := solve(t, p)
		probe := func(r ranging.Range, slope float64, numbers ...*float64) {
			old := *numbers[0]
			set := func(value float64) {
				for _, number := range numbers {
					*number = value
				}
			}
			defer set(old)
			for _, value := range []float64{max(r.Lower, old-100), min(r.Upper, old+100)} {
				set(value)
				moved, want := solve(t, p), out.Objective+slope*(value-old)
				if moved.Status != model.Optimal || math.Abs(moved.Objective-want) > 1e-6 {
					t.Errorf("seed %d: from %g to %g in %v: status %d at %g, want %g", seed, old, value, r, moved.Status, moved.Objective, want)
				}
			}
		}
		ranges := ranging.Compute(p, out.Solution, &model.Monitor{})
		for j, r := range ranges.Cost {
			probe(r, out.X[j], &p.Cost[j])
		}
		for i, r := range ranges.RHS {
			j := len(p.Cost) + i
			switch lower, upper := &p.Lower[j], &p.Upper[j]; {
			case *lower == *upper:
				probe(r, out.D[j], lower, upper)
			case out.State[j] == basis.AtLower:
				probe(r, out.D[j], lower)
			case out.State[j] == basis.AtUpper:
				probe(r, out.D[j], upper)
			}
		}
	}
}
