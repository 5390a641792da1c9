package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

// bestExtra returns the least of sense·Costᵀt at a fixed x, by gonum's simplex method.
func bestExtra(ep *Epigraph, x []float64, sense float64) (float64, error) {
	k := len(ep.Cost)
	var rows, limits []float64
	bound := func(a []float64, lower, upper float64) {
		if !math.IsInf(upper, 0) {
			rows, limits = append(rows, a...), append(limits, upper+1e-9) // room keeps it off degenerate vertices
		}
		if !math.IsInf(lower, 0) {
			rows, limits = append(rows, floats.ScaleTo(make([]float64, k), -1, a)...), append(limits, 2e-9-lower)
		}
	}
	a := ep.Rows.Matrix(len(ep.RowLower), len(x)+k)
	for i := range a.Rows {
		row := make([]float64, len(x)+k)
		for j := range row {
			row[j] = a.At(i, j)
		}
		fixed := floats.Dot(row[:len(x)], x)
		bound(row[len(x):], ep.RowLower[i]-fixed, ep.RowUpper[i]-fixed)
	}
	for j := range k {
		unit := make([]float64, k)
		unit[j] = 1
		bound(unit, ep.Lower[j], ep.Upper[j])
	}
	c, std, b := lp.Convert(floats.ScaleTo(make([]float64, k), sense, ep.Cost), mat.NewDense(len(limits), k, rows), limits, nil, nil)
	best, _, err := lp.Simplex(c, std, b, 1e-10, nil)
	return best, err
}

func TestEpigraphEqualsTheFunction(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	solved := 0
	for trial := range 600 {
		n, sense := 2+r.IntN(4), float64(1-2*(trial%2))
		g := NewGraph(n)
		v := randomSum(g, r, 3+r.IntN(6), func(a, b both) both {
			switch r.IntN(10) {
			case 0, 1, 2:
				return function(g, Abs, math.Abs, a)
			case 3, 4:
				return larger(g, a, b)
			case 5:
				return smaller(g, a, b)
			case 6:
				return larger(g, a, constant(r.NormFloat64()))
			case 7:
				return function(g, Sin, math.Sin, a)
			}
			return add(g, a, b)
		})
		f := mustCompile(t, g, v.Times(sense)).F
		if f == nil {
			continue
		}
		ep, ok := f.Epigraph(n, sense < 0)
		if !ok {
			continue
		}
		x := randomPoint(r, n)
		extra, want := ep.Extra(x), f.at(x)-ep.Rest.at(x)
		if got := floats.Dot(ep.Cost, extra); !near(got, want, 1e-12) {
			t.Fatalf("trial %d: the extra columns cost %v, want %v", trial, got, want)
		}
		activity := make([]float64, len(ep.RowLower))
		ep.Rows.Matrix(len(activity), n+len(extra)).AddMul(activity, 1, append(x, extra...))
		checkWithin(t, activity, ep.RowLower, ep.RowUpper)
		checkWithin(t, extra, ep.Lower, ep.Upper)
		if best, err := bestExtra(ep, x, sense); err == nil {
			if solved++; !near(best, sense*want, 1e-6) {
				t.Fatalf("trial %d: the best cost is %v, want %v", trial, best, sense*want)
			}
		}
	}
	if solved < 400 {
		t.Errorf("only %d epigraphs were solved", solved)
	}
}

func checkWithin(t *testing.T, v, lower, upper []float64) {
	t.Helper()
	for k := range v {
		if !(v[k] >= lower[k]-1e-12 && v[k] <= upper[k]+1e-12) {
			t.Fatalf("%v is outside [%v, %v]", v[k], lower[k], upper[k])
		}
	}
}

func TestEpigraphSizes(t *testing.T) {
	g := NewGraph(3)
	a, b := g.Apply(Abs, g.Sub(Var(0), Var(1))), g.Apply(Abs, Var(2).Plus(1))
	for name, c := range map[string]struct {
		v             Value
		rows, columns int
	}{
		"L1":      {g.Add(a, b), 2, 4},
		"minimax": {g.Max(a, b), 4, 1},
		"hinge":   {g.Max(Var(0), Const(0)), 1, 1},
	} {
		f := mustCompile(t, g, c.v).F
		ep, ok := f.Epigraph(3, false)
		if !ok || len(ep.RowLower) != c.rows || len(ep.Cost) != c.columns || ep.Lower[0] != 0 || ep.Rest != nil {
			t.Errorf("%s: got %+v", name, ep)
		}
		if _, ok := f.Epigraph(3, true); ok {
			t.Errorf("%s: a convex function was restated for a maximum", name)
		}
	}
}
