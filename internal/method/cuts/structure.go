package cuts

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// structure is what stays the same from round to round. Separators share it.
type structure struct {
	problem     *mip.Problem
	steps       []float64 // by row of the problem: see activityStep
	switched    []switchedBound
	linear      []linearBound
	cliques     [][]mip.Literal
	cliquesOf   lists[int32] // by literal
	entries     int          // of the problem's rows
	mostEntries int          // of a cut
}

func newStructure(p *mip.Problem, known *mip.Implications) *structure {
	s := &structure{problem: p, steps: make([]float64, len(p.Rows)), cliques: known.Cliques}
	for i, row := range p.Rows {
		s.steps[i] = activityStep(row.Index, row.Value, p.Integer)
	}
	s.entries = mip.Nonzeros(p.Rows)
	s.mostEntries = mostEntries(len(p.Cost), s.entries/max(1, len(p.Rows)))
	s.switched, s.linear = variableBounds(p, known.Bounds)
	s.cliquesOf.reset(2 * len(p.Cost))
	for c, clique := range s.cliques {
		for _, l := range clique {
			s.cliquesOf.push(int32(l), int32(c))
		}
	}
	return s
}

// mostEntries is the length beyond which a cut slows the LP more than it helps. Empirical.
func mostEntries(columns, meanRow int) int {
	return 100 + columns/7 + meanRow
}

// mostSteps bounds a coefficient of an integral row, in steps. A finer grid is of no use.
const mostSteps = 1e4

// activityStep returns the greatest number of which a row's activity is a whole multiple at
// every integer point, or 0 if there is none.
func activityStep(index []int32, value []float64, integer []bool) float64 {
	largest, smallest := 0.0, math.Inf(1)
	for k, j := range index {
		if !integer[j] {
			return 0
		}
		largest, smallest = max(largest, math.Abs(value[k])), min(smallest, math.Abs(value[k]))
	}
	least, step := largest/mostSteps, smallest
	if len(index) == 0 || step < least {
		return 0
	}
	for _, a := range value {
		if step = commonDivisor(math.Abs(a), step, least); step == 0 {
			return 0
		}
	}
	step = smallest / math.RoundToEven(smallest/step) // free of the errors that Euclid's steps gather
	for _, a := range value {
		if mip.Fraction(a/step) > roundoff/10*math.Abs(a/step) {
			return 0
		}
	}
	return step
}

// commonDivisor is Euclid's algorithm. It returns 0 if the divisor is below least.
func commonDivisor(a, b, least float64) float64 {
	const noRemainder = 1e-4 // of least: far above the error of the remainders, and the result is checked
	for b >= least {
		a, b = b, math.Abs(a-b*math.RoundToEven(a/b))
		if b < noRemainder*least {
			return a
		}
	}
	return 0
}
