package nonsmooth

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// penalty is cost + weight·|normal·x − level| on [0, 10]³. It is exact from a weight of 10.
type penalty struct {
	name     string
	cost     function
	normal   []float64
	level    float64
	oneSided bool // only normal·x < level is penalized
	least    float64
	onFloor  []float64 // a point without penalty that is no minimizer
}

func plane(slope ...float64) function {
	return func(grad, x []float64) float64 {
		dense.Axpy(1, slope, grad)
		return dense.Dot(slope, x)
	}
}

func bowl(grad, x []float64) float64 {
	grad[0] += 2*(x[0]-1) + 1
	grad[1] += 2 * (x[1] - 2)
	return (x[0]-1)*(x[0]-1) + (x[1]-2)*(x[1]-2) + x[0] - 0.375
}

func notch(grad, x []float64) float64 { return sumNorm(grad[1:], []float64{x[1] - 1}) }

var penalties = []penalty{
	{"plane", plane(1, 2, 0), []float64{1, 1, 0}, 1, false, 1, []float64{0.5, 0.5, 1}},
	{"one side", plane(1, 2, 3), []float64{1, 1, 1}, 1, true, 1, []float64{0, 0, 1}},
	{"bowl", bowl, []float64{1, -1, 0}, 0, false, 1.5, []float64{3, 3, 3}},
	{"notch", notch, []float64{0.7, -1.3, 0}, 0, false, 0, []float64{0, 0, 0}},
	{"from a corner", plane(-1, 0, 0), []float64{1, -1, 0}, 0, false, -10, []float64{0, 0, 0}},
	{"from 0", plane(1, -1, 0), []float64{1, 1, 0}, 2, false, -2, []float64{1, 1, 1}},
}

func (p penalty) weighted(weight float64) function {
	return func(grad, x []float64) float64 {
		miss := dense.Dot(p.normal, x) - p.level
		if p.oneSided && miss > 0 {
			return p.cost(grad, x)
		}
		dense.Axpy(math.Copysign(weight, miss), p.normal, grad)
		return p.cost(grad, x) + weight*math.Abs(miss)
	}
}

func TestSteepPenaltyIsSolvedOrStalls(t *testing.T) {
	lower, upper := []float64{0, 0, 0}, []float64{10, 10, 10}
	for _, valuesOnly := range []bool{false, true} {
		for power := 1; power <= 12; power++ {
			weight := math.Pow10(power)
			rng := rand.New(rand.NewPCG(uint64(power), 4))
			for _, p := range penalties {
				starts := [][]float64{{0.3, 4, 2}, p.onFloor}
				for range 2 {
					starts = append(starts, []float64{10 * rng.Float64(), 10 * rng.Float64(), 10 * rng.Float64()})
				}
				allowed := max(1e-6, 4*roundingError*weight) * max(1, math.Abs(p.least))
				for _, start := range starts {
					got := problem{f: p.weighted(weight), start: start, lower: lower, upper: upper, valuesOnly: valuesOnly}.solve(t)
					solved := got.status == model.Optimal && got.value <= p.least+allowed
					mayStall := p.least == 0 && (valuesOnly || weight > 1e4) || valuesOnly && weight > 1e3
					if !solved && !(mayStall && got.status == model.Stalled) {
						t.Errorf("%s, weight %g, from %.3g, values only %t: %+v", p.name, weight, start, valuesOnly, got)
					}
				}
			}
		}
	}
}

func TestPlantedPenaltyIsSolvedOrStalls(t *testing.T) {
	for seed := range uint64(80) {
		rng := rand.New(rand.NewPCG(seed, 5))
		n, least, weight := 2+rng.IntN(5), float64(rng.IntN(3)-1), math.Pow10(1+rng.IntN(12))
		p, normal := planted(rng, n, least), sparseRow(rng, n)
		cost, level := p.f, dense.Dot(normal, p.minimizer)
		p.f = penalty{cost: cost, normal: normal, level: level}.weighted(weight)
		p.valuesOnly = seed%2 == 0
		terms := weight * dense.Norm2(normal) * max(1, dense.Norm2(p.minimizer))
		allowed := max(1e-6, 2*roundingError*terms)
		if p.valuesOnly && least == 0 {
			allowed = max(allowed, zeroLevel*terms) // differences cannot tell this from 0
		}
		got := p.solve(t)
		if got.status != model.Stalled && (got.status != model.Optimal || got.value-least > allowed) {
			t.Errorf("seed %d, weight %g, values only %t: %+v, want %g", seed, weight, p.valuesOnly, got, least)
		}
	}
}
