package outer

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

var inf = math.Inf(1)

// function is convex on [0, ∞)ⁿ.
type function struct {
	name string
	n    int
	eval func(grad, u []float64) float64
}

func univariate(name string, at func(u float64) (v, slope float64)) function {
	return function{name, 1, func(grad, u []float64) float64 {
		v, slope := at(u[0])
		copy(grad, []float64{slope})
		return v
	}}
}

var (
	square     = univariate("square", func(u float64) (float64, float64) { return u * u, 2 * u })
	reciprocal = univariate("reciprocal", func(u float64) (float64, float64) { return 1 / u, -1 / (u * u) })
	exp        = univariate("exp", func(u float64) (float64, float64) { return math.Exp(u), math.Exp(u) })
	root       = univariate("root", func(u float64) (float64, float64) { return -math.Sqrt(u), -0.5 / math.Sqrt(u) })
	log        = univariate("log", func(u float64) (float64, float64) { return -math.Log(u), -1 / u })
	mean       = function{"mean", 2, func(grad, u []float64) float64 {
		v := -math.Sqrt(u[0] * u[1])
		copy(grad, []float64{v / u[0] / 2, v / u[1] / 2})
		return v
	}}
	functions = []function{square, reciprocal, exp, root, log, mean}
)

// The columns of a test problem, after which come the term's own.
const epigraph, binary, firstArgument = 0, 1, 2

// problemOf returns one term with its columns in [0, upper].
func problemOf(f function, upper, scale, unit float64) *mip.Problem {
	all := func(v float64) []float64 { return slices.Repeat([]float64{v}, f.n) }
	p := &mip.Problem{
		Lower: append([]float64{-inf, 0}, all(0)...), Upper: append([]float64{inf, 1}, all(upper)...),
		Cost: make([]float64, firstArgument+f.n), Integer: make([]bool, firstArgument+f.n),
	}
	p.Integer[binary] = true
	convex := &mip.Convex{Lower: all(0), Upper: all(inf), Centre: all(1), NewEval: func() func(grad, u []float64) float64 { return f.eval }}
	p.Terms = []mip.Term{{Epigraph: epigraph, Unit: unit, Columns: []int32{2, 3}[:f.n], Scale: all(scale), Convex: convex}}
	return p
}

// addSwitch makes the term's columns 0 when the binary has the given value.
func addSwitch(p *mip.Problem, off float64) *mip.Problem {
	for _, j := range p.Terms[0].Columns {
		p.Rows = append(p.Rows, &mip.Row{Index: []int32{j, binary}, Value: []float64{1, (2*off - 1) * p.Upper[j]}, Lower: -inf, Upper: off * p.Upper[j]})
	}
	return p
}

// graphPoint returns a point with whole integers on the graph of the term, often at a bound, and whether it is feasible.
func graphPoint(p *mip.Problem, r *rand.Rand) (x []float64, ok bool) {
	t := p.Terms[0]
	x, u := make([]float64, len(p.Cost)), make([]float64, len(t.Columns))
	for j := binary; j < len(x); j++ {
		if x[j] = p.Upper[j] * min(max(2*r.Float64()-0.6, 0), 1); p.Integer[j] {
			x[j] = math.Round(x[j])
		}
	}
	for k, j := range t.Columns {
		u[k] = t.Scale[k] * x[j]
	}
	x[epigraph] = t.NewEval()(nil, u) / t.Unit
	return x, isFinite(x[epigraph]) && !slices.ContainsFunc(p.Rows, func(row *mip.Row) bool { return row.Violation(x) > 0 })
}

func randomCuts(p *mip.Problem, r *rand.Rand) []*mip.Row {
	s := New(p, never)
	cuts := s.First(never)
	for range 10 {
		x := make([]float64, len(p.Cost))
		for j := binary; j < len(x); j++ {
			x[j] = p.Upper[j] * min(max(1.4*r.Float64()-0.3, -1e-8), 1+1e-8)
		}
		x[epigraph] = 5 * r.NormFloat64()
		found := s.Separate(x, mip.Tolerance)
		cuts = slices.Concat(cuts, found, s.At(x))
	}
	return cuts
}

func TestNoCutRemovesAFeasiblePoint(t *testing.T) {
	for seed := range 1500 {
		r := rand.New(rand.NewPCG(uint64(seed), 1))
		f := functions[seed%len(functions)]
		p := problemOf(f, float64(1+r.IntN(9)), math.Ldexp(1, r.IntN(5)-2), math.Ldexp(1, r.IntN(13)-6))
		if p.Integer[firstArgument] = r.IntN(2) == 0; r.IntN(3) > 0 {
			addSwitch(p, float64(r.IntN(2)))
		}
		cuts := randomCuts(p, r)
		for range 30 {
			x, ok := graphPoint(p, r)
			for _, cut := range cuts {
				if cut.Lower != -inf || dense.NormInf(cut.Value) != 1 || slices.Contains(cut.Value, 0) || ok && !(cut.Violation(x) <= 1e-9*(1+math.Abs(cut.Upper))) {
					t.Fatalf("seed %d, %s: %v is malformed, or removes %v", seed, f.name, *cut, x)
				}
			}
		}
	}
}

func TestHardPointsGetDeepAndModerateCuts(t *testing.T) {
	for _, c := range []struct {
		f function
		x []float64
	}{
		{reciprocal, []float64{2, 1, 0}},
		{reciprocal, []float64{2, 1, 1e-9}},
		{log, []float64{0, 1, -1e-8}},
		{root, []float64{-1, 1, 0}},
		{exp, []float64{1, 1, 200}},
		{exp, []float64{1, 1, 900}},
		{mean, []float64{-1, 1, 0, 0}},
		{mean, []float64{-1, 1, 0, 4}},
	} {
		cuts := New(problemOf(c.f, 1000, 1, 1), never).Separate(c.x, mip.Tolerance)
		if len(cuts) != 1 {
			t.Errorf("%s at %v: %d cuts", c.f.name, c.x, len(cuts))
		} else if cut := cuts[0]; cut.Violation(c.x) < 0.03 || slices.ContainsFunc(cut.Value, func(a float64) bool { return math.Abs(a) < 1e-4 }) {
			t.Errorf("%s at %v: %v", c.f.name, c.x, *cut)
		}
	}
}

// heightAt returns the value that the only cut of x gives the epigraph there.
func heightAt(t *testing.T, p *mip.Problem, x []float64) float64 {
	t.Helper()
	cuts := New(p, never).Separate(x, mip.Tolerance)
	if len(cuts) != 1 {
		t.Fatalf("%d cuts", len(cuts))
	}
	return x[epigraph] - cuts[0].Violation(x)/cuts[0].Value[slices.Index(cuts[0].Index, epigraph)]
}

func TestPerspectiveCutsAndSecantsRemovePointsOfTheGraph(t *testing.T) {
	for off, binaryValue := range []float64{0.25, 0.75} {
		if got := heightAt(t, addSwitch(problemOf(square, 8, 1, 1), float64(off)), []float64{1, binaryValue, 1}); math.Abs(got-4) > 1e-12 {
			t.Errorf("the perspective is %g, not 1²/¼", got)
		}
	}
	p := problemOf(square, 8, 1, 1)
	p.Integer[firstArgument] = true
	if got := heightAt(t, p, []float64{6.25, 1, 2.5}); math.Abs(got-6.5) > 1e-12 {
		t.Errorf("the secant is %g, not (4 + 9)/2", got)
	}
}

func TestAFixedColumnNeedsNoSlope(t *testing.T) {
	p := problemOf(mean, 4, 1, 1)
	p.Upper[firstArgument] = 0
	cuts := New(p, never).Separate([]float64{-1, 1, 0, 2}, mip.Tolerance)
	if len(cuts) != 1 || cuts[0].Violation([]float64{-1, 1, 0, 2}) != 1 || !slices.Equal(cuts[0].Index, []int32{epigraph}) {
		t.Errorf("%d cuts", len(cuts))
	}
}

func TestACloneRepeatsTheCutsAndASatisfiedTermAllocatesNothing(t *testing.T) {
	p := addSwitch(problemOf(exp, 4, 1, 1), 0)
	s, x := New(p, never), []float64{0, 0.5, 1}
	first := s.First(never)
	cuts := s.Separate(x, 0)
	clone := s.Clone()
	if again := clone.Separate(x, 0); !reflect.DeepEqual(cuts, again) || !reflect.DeepEqual(first, clone.First(never)) || clone.Work == 0 {
		t.Error("the clone differs")
	}
	x[epigraph] = 100
	if n := testing.AllocsPerRun(5, func() { s.Separate(x, 0) }); n > 0 {
		t.Errorf("%g allocations", n)
	}
}

func never() bool { return false }
