package trial

import (
	"math"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// TestTimesFarFromZero schedules jobs of 30, 20 and 50 seconds, all due at once, by their times since 1970.
func TestTimesFarFromZero(t *testing.T) {
	const now = 1.7e9
	lengths, weights := []float64{30, 20, 50}, []float64{1, 2, 1}
	for _, ordered := range []bool{true, false} {
		var b rgsolve.Builder
		var starts []rgsolve.Var
		for k, weight := range weights {
			start, delay := b.Var("", now, math.Inf(1), 0), b.Var("", 0, math.Inf(1), weight)
			b.AtMost("", now, start.Times(1), delay.Times(-1))
			for i, earlier := range starts {
				if ordered {
					b.AtLeast("", lengths[i], start.Times(1), earlier.Times(-1))
					continue
				}
				swapped := b.Binary("", 0)
				b.AtLeast("", lengths[i], start.Times(1), earlier.Times(-1), swapped.Times(1000))
				b.AtLeast("", lengths[k]-1000, earlier.Times(1), start.Times(-1), swapped.Times(-1000))
			}
			starts = append(starts, start)
		}
		p, err := b.Problem()
		if err != nil {
			t.Fatal(err)
		}
		want := choose(ordered, 2*30+50, 20+50)
		for _, options := range []rgsolve.Options{{}, {NoPresolve: true}, {Method: rgsolve.Primal}, {Method: rgsolve.Newton}} {
			if res := SolvedBy(t, p, options); !Reaches(res, want) {
				t.Errorf("ordered %v, %+v: %s at %v, want %v", ordered, options, res.Status, res.Objective, want)
			}
		}
	}
}

func TestASmallObjectiveFarFromZeroKeepsItsDigits(t *testing.T) {
	const weight = 1e-8
	var b rgsolve.Builder
	x := b.Var("x", 0, 3e6-0.5, 0)
	b.AddObjective(expr.Mul(weight, expr.Pow(expr.Sub(x, 3e6), 2)))
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	if res := SolvedBy(t, p, rgsolve.Options{}); res.Status != rgsolve.Optimal || math.Abs(res.Objective/weight-0.25) > 1e-6 {
		t.Errorf("%s at %v, want 0.25", res.Status, res.Objective/weight)
	}
}
