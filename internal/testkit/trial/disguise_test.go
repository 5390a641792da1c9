package trial

import (
	"flag"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve"
)

var (
	models    = flag.Int("models", 900, "the number of random models")
	firstSeed = flag.Int("first", 0, "the seed of the first")
)

// hardSeeds give rays that interior-point steps run along or that L-BFGS crawls
// along, curved columns in tiny units, a Farkas vector of very uneven rows, and a ray with a tiny cost.
var hardSeeds = []int{1094, 1595, 2648, 5360, 8018, 9364, 29926, 34714, 40021, 60178, 72665, 85951, 98959}

// seedsOf returns count seeds from the first on, and the hard ones if a short run would miss them.
func seedsOf(count int, hard []int) (seeds []int) {
	for k := range count {
		seeds = append(seeds, *firstSeed+k)
	}
	if *firstSeed == 0 && hard != nil && count < slices.Min(hard) {
		seeds = append(seeds, hard...)
	}
	return seeds
}

// methodsFor lists the methods that take turns on a kind of model; auto has every other turn.
var methodsFor = map[kind][]rgsolve.Method{
	linear:    {rgsolve.Primal, rgsolve.Dual, rgsolve.Newton, rgsolve.Interior},
	quadratic: {rgsolve.Newton, rgsolve.BFGS, rgsolve.LBFGS, rgsolve.Interior},
	smooth:    {rgsolve.Newton, rgsolve.BFGS, rgsolve.LBFGS, rgsolve.Interior},
}

// TestDisguisesLeaveTheAnswer permutes, scales, adds dependent rows and flips the
// sense. Every answer must carry its proof, and agree with the plain model's.
func TestDisguisesLeaveTheAnswer(t *testing.T) {
	counts := map[rgsolve.Status]int{}
	wrong := 0
	seeds := seedsOf(*models, hardSeeds)
	for _, seed := range seeds {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		s := generate(rng, kind(seed%3), []int{4, 10, 10, 45}[rng.IntN(4)])
		options := &rgsolve.Options{NoPresolve: rng.IntN(3) == 0, ProductForm: rng.IntN(4) == 0, IterationLimit: 20_000}
		if rng.IntN(2) == 0 {
			options.Method = methodsFor[s.kind][rng.IntN(len(methodsFor[s.kind]))]
		}
		if *models == 1 {
			options.Logger = slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelDebug}))
		}
		spread := rng.IntN(5)
		var answer *rgsolve.Result
		disguised := newDisguise(rng, s, spread)
		if seed%4 == 3 {
			disguised, spread = newUnits(rng, s), 6
		}
		for _, d := range []*disguise{newDisguise(nil, s, 0), disguised} {
			res, err := rgsolve.Solve(t.Context(), d.problem(s), options)
			if err != nil {
				t.Fatalf("seed %d: %v", seed, err)
			}
			name := fmt.Sprintf("seed %d (kind %d, %d×%d, method %q, disguised %t, spread %d)",
				seed, s.kind, len(s.a), len(s.cost), options.Method, answer != nil, spread)
			if counts[res.Status]++; res.Status == rgsolve.Stalled {
				t.Logf("%s: stalled", name)
				break
			}
			if err = d.verify(s, res); err == nil && answer != nil {
				err = agree(answer, res, d.sense)
			}
			if answer = res; err != nil {
				wrong++
				t.Errorf("%s: %s: %v", name, res.Status, err)
			}
		}
	}
	t.Logf("%d models: %d wrong; solves by status: %v", len(seeds), wrong, counts)
	if counts[rgsolve.Stalled] > *models/500 {
		t.Errorf("%d solves stalled", counts[rgsolve.Stalled])
	}
}

func agree(want, got *rgsolve.Result, sense float64) error {
	if got.Status != want.Status {
		return fmt.Errorf("want %s", want.Status)
	}
	if want.Status == rgsolve.Optimal && math.Abs(got.Objective/sense-want.Objective) > 1e-6*max(1, math.Abs(want.Objective)) {
		return fmt.Errorf("objective %.10g, want %.10g", got.Objective/sense, want.Objective)
	}
	return nil
}
