package tighten

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/testkit/miptest"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// inOtherUnits changes the units of p's rows, continuous columns and objective by up to so many powers of ten.
func inOtherUnits(p *mip.Problem, seed uint64, decades float64) *mip.Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	draw := func() float64 { return math.Pow(10, decades*(2*random.Float64()-1)) }
	unit, objective := filled(len(p.Cost), 1.0), draw()
	for j := range unit {
		if !p.Integer[j] {
			unit[j] = draw()
		}
		p.Lower[j], p.Upper[j], p.Cost[j] = p.Lower[j]/unit[j], p.Upper[j]/unit[j], objective*p.Cost[j]*unit[j]
	}
	p.Constant *= objective
	for _, r := range p.Rows {
		factor := draw()
		r.Lower, r.Upper = factor*r.Lower, factor*r.Upper
		for k, j := range r.Index {
			r.Value[k] *= factor * unit[j]
		}
	}
	return p
}

func numbersOf(p *mip.Problem) []float64 {
	list := slices.Concat(p.Lower, p.Upper, p.Cost)
	for _, r := range p.Rows {
		list = append(append(list, r.Lower, r.Upper), r.Value...)
	}
	return list
}

func isWithin(factor, a, b float64) bool { return a == b || a/b <= factor && a/b >= 1/factor }

func TestScalingHardlyDependsOnTheUnits(t *testing.T) {
	for seed := range *seeds {
		a, b := numbersOf(Scale(miptest.New(seed), nil).Problem), numbersOf(Scale(inOtherUnits(miptest.New(seed), seed, 9), nil).Problem)
		// A number is rounded with its column and with its row, whose size is that of another column.
		if !slices.EqualFunc(a, b, func(a, b float64) bool { return isWithin(8, a, b) }) {
			t.Fatalf("seed %d:\n%.3g\n%.3g", seed, a, b)
		}
	}
}

// After a change of units, sums that were exact no longer are.
func TestReductionsBearRoundingErrors(t *testing.T) {
	for seed := range *seeds / 3 {
		p := Scale(inOtherUnits(miptest.New(seed), seed, 9), nil).Problem
		want, _ := miptest.Optimum(p)
		if err := verify(p, want, Reduce(p, Options{Probing: ampleProbing})); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestHugeNumbersDoNotSetTheUnit(t *testing.T) {
	for _, text := range []string{
		"c0:inf c0:inf b; 1 2000 1000; 1 1 1 0 inf; -inf 1 0 -1e8 0",
		"c0:5 b; -1 1; -inf 1 -1e8 0",
		"c-1e9:1e9 c-1e9:1e9 c-1e9:1e9; 1 1 1; 2 1 1 0 2; 0 0 1 -1 0",
		"c0:1e9 c0:1e9 c0:3; 1 1 1; -inf 1 1 -1 0",
		"c0:1e9 b b; 1 1 1; -inf 1 -1e9 0 0; -inf 1 0 -3 0",
		"c1e-9:inf c1e-9:inf c1e-9:inf; 1 1 1; 1 1 1 1 1",
	} {
		s := Scale(parse(text), nil)
		if !isWithin(16, s.Unit[0], 1) {
			t.Errorf("%s: the unit is %g", text, s.Unit[0])
		}
		for _, r := range s.Problem.Rows {
			if slices.ContainsFunc(r.Value, func(v float64) bool { return math.Abs(v) < 500*mip.Tolerance }) {
				t.Errorf("%s: a row is %g", text, r.Value)
			}
		}
	}
}

func TestATermSetsTheUnitOfItsEpigraphWhereItsGradientVanishes(t *testing.T) {
	for _, weight := range []float64{1e-9, 1, 1e9} {
		square := &mip.Convex{Lower: []float64{0, 0}, Upper: []float64{inf, inf}, Centre: []float64{1000, 1000}}
		square.NewEval = func() func(grad, u []float64) float64 {
			return func(grad, u []float64) float64 {
				grad[0], grad[1] = 2*weight*(u[0]-u[1]), 2*weight*(u[1]-u[0])
				return weight * (u[0] - u[1]) * (u[0] - u[1])
			}
		}
		p := parse("c0:2000 c0:2000 c-inf:inf; 0 0 1")
		p.Terms = []mip.Term{{Epigraph: 2, Unit: 1, Columns: []int32{0, 1}, Scale: []float64{1, 1}, Convex: square}}
		s := Scale(p, nil)
		term := s.Problem.Terms[0]
		if !isWithin(16, term.Unit, weight*2e6) || term.Unit != s.Unit[2] || !slices.Equal(term.Scale, s.Unit[:2]) || p.Terms[0].Scale[0] != 1 {
			t.Errorf("weight %g: units %g, term %+v", weight, s.Unit, term)
		}
	}
}
