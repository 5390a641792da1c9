package trial

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
)

// Cornered returns constraints around a point at which many of them are active.
// Some pairs of rows add up to an equality that neither states.
func Cornered(rng *rand.Rand, m, n int) *rgsolve.Problem {
	a := mat.NewDense(m, n, nil)
	p := &rgsolve.Problem{A: a, RowUpper: slices.Repeat([]float64{math.Inf(1)}, m)}
	for range n {
		x := float64(rng.IntN(3))
		p.Start, p.Lower, p.Upper = append(p.Start, x), append(p.Lower, 0), append(p.Upper, x+float64(rng.IntN(4)))
	}
	for i := range m {
		for range 3 {
			a.Set(i, rng.IntN(n), float64(rng.IntN(7)-3))
		}
		kind := rng.IntN(8)
		if kind == 0 && i > 0 {
			floats.ScaleTo(a.RawRowView(i), -2, a.RawRowView(i-1))
		}
		activity := floats.Dot(a.RawRowView(i), p.Start)
		p.RowLower = append(p.RowLower, activity)
		if kind == 1 {
			p.RowUpper[i] = activity
		} else if kind > 4 {
			p.RowLower[i] -= 2 * rng.Float64()
		}
	}
	return p
}

// MustBeFeasible ends the test if a callback is given an infeasible point.
func MustBeFeasible(t *testing.T, p *rgsolve.Problem, x []float64) {
	for j, v := range x {
		if v < p.Lower[j] || v > p.Upper[j] {
			t.Fatalf("called with x[%d] = %g", j, v)
		}
	}
	for i, lower := range p.RowLower {
		if v := floats.Dot(p.A.(*mat.Dense).RawRowView(i), x); v < lower-1e-8 || v > p.RowUpper[i]+1e-8 {
			t.Fatalf("called with row %d at %g, outside [%g, %g]", i, v, lower, p.RowUpper[i])
		}
	}
}

// SolvedBy returns the result of a solve, and ends the test after an error.
func SolvedBy(t *testing.T, p *rgsolve.Problem, opts rgsolve.Options) *rgsolve.Result {
	t.Helper()
	res, err := rgsolve.Solve(t.Context(), p, &opts)
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// Reaches reports whether res is an optimum with the given objective.
func Reaches(res *rgsolve.Result, objective float64) bool {
	return res.Status == rgsolve.Optimal && math.Abs(res.Objective-objective) <= 1e-7*max(1, math.Abs(objective))
}
