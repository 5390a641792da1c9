package trial

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
)

var integerModels = flag.Int("integer-models", 500, "the number of small integer models of each family")

// hardIntegerSeeds have shown faults: a big M whose rounding error was left in a row.
var hardIntegerSeeds = []int{15602}

// The families of small integer models, with the share of the models that each gets.
var discreteFamilies = []struct {
	name  string
	share float64
	make  func(rng *rand.Rand) *discrete
}{
	{"structured", 1, func(rng *rand.Rand) *discrete { return &discrete{Problem: miptest.New(rng.Uint64())} }},
	{"dense", 1, func(rng *rand.Rand) *discrete {
		d, _ := denseDiscrete(rng, 500)
		return d
	}},
	{"narrow", 0.1, narrowDiscrete},
	{"big-M", 1, func(rng *rand.Rand) *discrete {
		d, _ := denseDiscrete(rng, 50)
		d.addSwitches(rng)
		return d
	}},
	{"quadratic", 1, func(rng *rand.Rand) *discrete {
		d, planted := denseDiscrete(rng, 100)
		d.addTerms(rng, planted, true)
		return d
	}},
	{"nonlinear", 0.2, func(rng *rand.Rand) *discrete {
		d, planted := denseDiscrete(rng, 20)
		d.addTerms(rng, planted, false)
		return d
	}},
}

func TestIntegerModelsAgainstEnumeration(t *testing.T) {
	for k, family := range discreteFamilies {
		t.Run(family.name, func(t *testing.T) {
			count, unsolved, unknown, branched := int(family.share*float64(*integerModels)), 0, 0, 0
			for _, seed := range seedsOf(count, hardIntegerSeeds) {
				rng := rand.New(rand.NewPCG(uint64(seed), uint64(k)))
				d := family.make(rng)
				want := d.optimum(t)
				u, options := d.randomUnits(rng, float64(3*rng.IntN(3))), d.randomOptions(rng)
				u.objective *= float64(2*rng.IntN(2) - 1)
				res := SolvedBy(t, d.problem(t, u), options)
				switch err := d.judge(u, res, want, options.Gap); {
				case math.IsNaN(want):
					unknown++
				case err != nil:
					t.Errorf("seed %d: %s: %v", seed, res.Status, err)
				case res.Status != rgsolve.Optimal && res.Status != rgsolve.Infeasible && res.Status != rgsolve.Unbounded && options.NodeLimit > 3:
					t.Logf("seed %d: %s", seed, res.Status)
					unsolved++
				case res.Nodes > 1:
					branched++
				}
			}
			t.Logf("%d models: %d unsolved, %d without a reference, %d took several nodes", count, unsolved, unknown, branched)
			if unsolved+unknown > 1+count/200 {
				t.Errorf("%d of %d are unsolved, and %d have no reference", unsolved, count, unknown)
			}
		})
	}
}

func (d *discrete) randomOptions(rng *rand.Rand) rgsolve.Options {
	options := rgsolve.Options{NodeLimit: 100_000, NoPresolve: rng.IntN(3) == 0, Gap: []float64{1e-9, 1e-4, 1e-4, 0.1}[rng.IntN(4)]}
	switch kind := rng.IntN(10); {
	case kind == 0:
		options.NodeLimit = 1 + rng.IntN(3)
	case kind == 1 && len(d.terms) == 0:
		options.Method = rgsolve.Primal
	case kind <= 3 && len(d.terms) > 0 && !d.hasNonlinearRows():
		options.Method = rgsolve.Newton
	}
	return options
}

func (d *discrete) hasNonlinearRows() bool {
	for _, c := range d.terms {
		if c.row >= 0 {
			return true
		}
	}
	return false
}

// judge says what is false in a result, under any status. The optimum is infinite if there is none.
func (d *discrete) judge(u discreteUnits, res *rgsolve.Result, optimum, gap float64) error {
	const accuracy = 1e-5
	slack := accuracy * max(1, math.Abs(choose(math.IsInf(optimum, 0), 0, optimum)))
	switch bound := res.Bound / u.objective; {
	case res.Status == rgsolve.Infeasible && optimum < math.Inf(1), res.Status == rgsolve.Unbounded && optimum > math.Inf(-1), bound > optimum+slack:
		return fmt.Errorf("the optimum is %v, and the bound %v", optimum, bound)
	case math.IsNaN(res.Objective) && res.Status != rgsolve.Optimal:
		return nil
	}
	x := make([]float64, len(res.X))
	for j, v := range res.X {
		if x[j] = v / u.columns[j]; d.Integer[j] && v != math.Round(v) {
			return fmt.Errorf("x[%d] is %v", j, v)
		}
	}
	objective, violation := d.measure(x)
	switch {
	case !(violation <= accuracy):
		return fmt.Errorf("the point is infeasible by %g", violation)
	case !(math.Abs(objective-res.Objective/u.objective) <= 1e-8*max(1, math.Abs(objective))):
		return fmt.Errorf("the objective is %v, and given as %v", objective, res.Objective/u.objective)
	case objective < optimum-10*slack, res.Status == rgsolve.Optimal && !(objective <= optimum+gap*math.Abs(objective)+slack):
		return fmt.Errorf("the objective is %v, and the optimum %v", objective, optimum)
	case res.Status == rgsolve.Optimal && !(objective-res.Bound/u.objective <= gap*math.Abs(objective)+slack):
		return fmt.Errorf("the objective is %v, and the bound %v", objective, res.Bound/u.objective)
	}
	return nil
}
