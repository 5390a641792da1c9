package convex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

type example struct {
	name   string
	lo, hi float64 // of each of three columns
	write  func(s *sketch) value
}

var one = expr.Const(1)

var convexFunctions = []example{
	{"exp of a convex sum", -2, 2, func(s *sketch) value { return s.exp(s.Sum(s.sq(x), s.abs(y), z)) }},
	{"c^x", -2, 2, func(s *sketch) value { return s.Pow(expr.Const(0.3), s.Add(x, y)) }},
	{"log of a concave sum", 0, 4, func(s *sketch) value { return s.log(s.Add(s.sqrt(x), y).Plus(1)).Times(-1) }},
	{"log that bounds the domain", -2, 2, func(s *sketch) value { return s.log(s.Sub(x, y)).Times(-1) }},
	{"barrier of a disc", -2, 2, func(s *sketch) value { return s.log(s.Sub(one, s.Add(s.sq(x), s.sq(y)))).Times(-1) }},
	{"log of a product", 0.1, 4, func(s *sketch) value { return s.log(s.Mul(x, y)).Times(-1) }},
	{"cube", 0, 2, func(s *sketch) value { return s.pow(x, 3) }},
	{"negated cube", -2, 0, func(s *sketch) value { return s.pow(x, 3).Times(-1) }},
	{"power of abs", -2, 2, func(s *sketch) value { return s.pow(s.abs(s.Sub(x, y)), 1.5) }},
	{"reciprocal", 0, 4, func(s *sketch) value { return s.Div(one, x) }},
	{"reciprocal of a negative", -4, 0, func(s *sketch) value { return s.Div(one, x).Times(-1) }},
	{"root at 0", 0, 4, func(s *sketch) value { return s.sqrt(x).Times(-1) }},
	{"entropy", 0, 4, func(s *sketch) value { return s.Mul(x, s.log(x)) }},
	{"x^x", 0.1, 2, func(s *sketch) value { return s.Pow(x, x) }},
	{"relative entropy", 0.1, 4, func(s *sketch) value { return s.Mul(x, s.log(s.Div(x, y))) }},
	{"max", -2, 2, func(s *sketch) value { return s.Max(s.sq(x), s.exp(y), z) }},
	{"min", 0, 4, func(s *sketch) value { return s.Min(s.sqrt(x), y).Times(-1) }},
	{"norm", -2, 2, func(s *sketch) value { return s.sqrt(s.Sum(s.sq(x), s.sq(y.Plus(-1)), s.sq(z))).Times(2) }},
	{"norm with cross terms", -2, 2, func(s *sketch) value { return s.sqrt(s.Sum(s.sq(x), s.Mul(x, y), s.sq(y), x).Plus(1)) }},
	{"cube of a norm", -2, 2, func(s *sketch) value { return s.pow(s.Sum(s.sq(x), s.Mul(x, y), s.sq(y)), 1.5) }},
	{"log-sum-exp", -2, 2, func(s *sketch) value { return s.log(s.Sum(s.exp(x), s.exp(s.sq(y)).Times(3)).Plus(1)) }},
	{"quadratic over linear", 0.1, 4, func(s *sketch) value { return s.Div(s.Sum(s.sq(x), s.Mul(x, y), s.sq(y), one), z) }},
	{"saturation", 0, 4, func(s *sketch) value { return s.Div(x, x.Plus(2)).Times(-5) }},
	{"negative powers", 0.1, 4, func(s *sketch) value { return s.Div(s.pow(x, -0.3), s.Mul(y, s.sq(z))) }},
	{"product of exponentials", -2, 2, func(s *sketch) value { return s.Mul(s.exp(x), s.exp(y)) }},
	{"Cobb-Douglas", 0, 4, func(s *sketch) value { return s.Mul(s.pow(x, 0.3), s.pow(y, 0.7)).Times(-2) }},
	{"geometric mean", 0, 4, func(s *sketch) value { return s.sqrt(s.Mul(x, y)).Times(-3) }},
	{"perspective", 0, 1, func(s *sketch) value {
		d := y.Plus(1e-6)
		return s.Mul(s.Sub(s.Div(z, d), s.log(s.Div(x, d).Plus(1))), d)
	}},
	{"half of tanh", 0, 3, func(s *sketch) value { return s.Apply(expr.Tanh, x).Times(-2) }},
	{"cosh", -2, 2, func(s *sketch) value { return s.Apply(expr.Cosh, x) }},
	{"singular quadratic", -2, 2, func(s *sketch) value { return s.Sum(s.sq(x), s.Mul(x, y).Times(-2), s.sq(y)) }},
	{"square that covers a product", -2, 2, func(s *sketch) value { return s.Sub(s.sq(s.Add(x, y)), s.Mul(x, y)) }},
	{"least squares", -2, 2, func(s *sketch) (sum value) {
		for k := range 9 {
			sum = s.Add(sum, s.sq(s.Add(x, y.Times(float64(k))).Plus(math.Sin(float64(k)))))
		}
		return sum
	}},
}

var nonconvexFunctions = []example{
	{"product", 0, 2, func(s *sketch) value { return s.Mul(x, y) }},
	{"cube across 0", -1e-3, 2, func(s *sketch) value { return s.pow(x, 3) }},
	{"reciprocal across 0", -1, 2, func(s *sketch) value { return s.Div(one, x) }},
	{"inverse square across 0", -1, 2, func(s *sketch) value { return s.Div(one, s.sq(x)) }},
	{"root", 0, 2, func(s *sketch) value { return s.sqrt(x) }},
	{"square of a convex function that changes sign", -2, 2, func(s *sketch) value { return s.sq(s.sq(x).Plus(-1)) }},
	{"exp of a concave function", -2, 2, func(s *sketch) value { return s.exp(s.sq(x).Times(-1)) }},
	{"domain with a gap", -2, 2, func(s *sketch) value { return s.sq(s.sqrt(s.sq(x).Plus(-1))) }},
	{"domain of two quadrants", -2, 2, func(s *sketch) value { return s.sqrt(s.Mul(x, y)).Times(-1) }},
	{"log of a square", -2, 2, func(s *sketch) value { return s.log(s.sq(x)).Times(-1) }},
	{"hyperbola", 1, 2, func(s *sketch) value { return s.sqrt(s.sq(x).Plus(-0.5)) }},
	{"powers above 1 in all", 0, 2, func(s *sketch) value { return s.Mul(s.pow(x, 0.5), s.pow(y, 0.501)).Times(-1) }},
	{"ratio", 1, 2, func(s *sketch) value { return s.Div(x, y) }},
	{"square over square", 1, 2, func(s *sketch) value { return s.Div(s.sq(x), s.sq(y)) }},
	{"saturation", 0, 2, func(s *sketch) value { return s.Div(x, x.Plus(1)) }},
	{"min", -2, 2, func(s *sketch) value { return s.Min(x, y) }},
	{"sine", -2, 2, func(s *sketch) value { return s.Apply(expr.Sin, x) }},
	{"tanh across 0", -2, 2, func(s *sketch) value { return s.Apply(expr.Tanh, x) }},
}

// written returns the example as an objective, with a linear part that moves its minimum inward.
func (e example) written() *sketch {
	s := cube(e.lo, e.hi)
	return s.minimize(s.Sum(e.write(s), x.Times(0.7), y.Times(0.4), z.Times(-0.2)))
}

func checkSolved(t *testing.T, name string, s *sketch, assumed bool) *trial {
	t.Helper()
	a := s.analyse(assumed)
	if !a.CanFormulate() {
		t.Errorf("%s: no formulation", name)
		return nil
	}
	c := newTrial(s, a, rand.New(rand.NewPCG(1, 2)), 200)
	if gap, err := c.check(); err != nil || !(gap <= 1e-4) || len(c.points) < 2 {
		t.Errorf("%s: gap %g with %d points: %v", name, gap, len(c.points), err)
	}
	return c
}

func TestConvexFunctionsAreProvedAndSolved(t *testing.T) {
	for _, e := range convexFunctions {
		checkSolved(t, e.name, e.written(), false)
		s := e.written()
		s.objective, s.maximize = s.objective.Times(-1), true
		checkSolved(t, e.name+", maximized", s, false)
		if s.objective = s.objective.Times(-1); s.analyse(false).IsConvex() {
			t.Errorf("%s is called concave", e.name)
		}
	}
}

func TestNonconvexFunctionsAreRefused(t *testing.T) {
	for _, e := range nonconvexFunctions {
		if e.written().analyse(false).IsConvex() {
			t.Errorf("%s is called convex", e.name)
		}
	}
}

func TestRows(t *testing.T) {
	disc := func(s *sketch) value { return s.Add(s.sq(x), s.sq(y)) }
	for _, c := range []struct {
		name     string
		isConvex bool
		write    func(s *sketch)
	}{
		{"disc", true, func(s *sketch) { s.row(-inf, disc(s), 4) }},
		{"disc with a redundant side", true, func(s *sketch) { s.row(0, disc(s), 4) }},
		{"outside of a disc", false, func(s *sketch) { s.row(1, disc(s), inf) }},
		{"ring", false, func(s *sketch) { s.row(1, disc(s), 4) }},
		{"root of a sum", true, func(s *sketch) { s.row(-inf, s.sqrt(s.Add(s.exp(x), s.sq(y))), 3) }},
		{"hyperbola", true, func(s *sketch) { s.row(2, s.Mul(x, y), inf) }},
		{"below a hyperbola", false, func(s *sketch) { s.row(-inf, s.Mul(x, y), 2) }},
		{"cone", true, func(s *sketch) { s.row(-inf, s.Sub(disc(s), s.sq(z)), 0) }},
		{"hyperboloid of one sheet", false, func(s *sketch) { s.row(-inf, s.Sub(disc(s), s.sq(z)), 1) }},
		{"both nappes", false, func(s *sketch) { s.row(-inf, s.Sub(disc(s), s.sq(z.Plus(-1))), 0) }},
		{"rotated cone", true, func(s *sketch) { s.row(-inf, s.Sub(s.sq(x), s.Mul(y, z)), 0) }},
		{"cube on the range that a row leaves", true, func(s *sketch) { s.row(1, s.Sub(x, y), inf).row(-inf, s.Sub(s.pow(x.Plus(-0.5), 3), z), 1) }},
	} {
		s := cube(0, 3)
		c.write(s.minimize(s.Sum(x.Times(-1), y.Times(0.3), z.Times(0.5))))
		if c.isConvex {
			checkSolved(t, c.name, s, false)
		} else if s.analyse(false).IsConvex() {
			t.Errorf("%s is called convex", c.name)
		}
	}
}

func TestARowThatDefinesTheObjective(t *testing.T) {
	write := func(bounds interval, cost float64) *sketch {
		s := newSketch(interval{-2, 2}, interval{-2, 2}, bounds)
		return s.minimize(s.Add(z.Times(cost), x)).row(0, s.Sub(s.sq(x), z), 0)
	}
	for _, bounds := range []interval{entire, {0, 9}} {
		if _, bound, _ := kelley(write(bounds, 1).analyse(false).Formulate(make([]float64, 3))); math.Abs(bound+0.25) > 1e-5 {
			t.Errorf("with z in %v the optimum is %g", bounds, bound)
		}
	}
	whole, shared := write(entire, 1), write(entire, 1)
	whole.integer = []bool{false, false, true}
	shared.row(1, shared.Add(z, y), inf)
	for k, s := range []*sketch{write(entire, -1), write(entire, 0), write(interval{1, inf}, 1), whole, shared} {
		if s.analyse(false).IsConvex() || k > 0 && s.analyse(true).CanFormulate() {
			t.Errorf("the equation of model %d is relaxed", k)
		}
	}
}

func TestAssumedPartsAreGroupedByTheirColumns(t *testing.T) {
	s := cube(1, 3)
	s.minimize(s.Sum(s.exp(x), s.Mul(x, y).Times(-0.5), s.sq(y), s.Apply(expr.Sin, y), s.sq(z.Plus(-2)), x.Times(-5)))
	if s.analyse(false).IsConvex() {
		t.Fatal("the test needs a function that is not proved")
	}
	if c := checkSolved(t, "assumed", s, true); len(c.problem.Terms) != 2 || !slices.Equal(c.problem.Terms[0].Columns, []int32{0, 1}) {
		t.Errorf("the terms are %v", c.problem.Terms)
	}
	if a := s.minimize(s.Mul(x, y)).analyse(true); !a.IsConvex() || a.CanFormulate() {
		t.Error("an indefinite quadratic is formulated, or is not assumed")
	}
}

func TestCallbacksAndAHaltProveNothing(t *testing.T) {
	given, _ := convexFunctions[0].written().source()
	for _, s := range []Source{{Model: given.Model}, {Model: &model.Model{A: given.A, G: &model.NonlinearRows{}}}} {
		if Analyse(s, false, nil).IsConvex() || Analyse(s, true, nil).CanFormulate() || !Analyse(s, true, nil).IsConvex() {
			t.Error("a callback is analysed")
		}
	}
	s := cube(0, 1)
	given, _ = s.minimize(s.Sum(s.sq(x), s.Mul(x, y), s.sq(y))).source()
	if Analyse(given, false, func() bool { return true }).IsConvex() {
		t.Error("a halted analysis has a proof")
	}
}

func TestTermsAreSharedAndDoNotAllocate(t *testing.T) {
	s := newSketch(interval{0, 3}, interval{0, 3}, interval{0, 1})
	s.integer = []bool{false, false, true}
	s.minimize(s.Add(s.exp(x), s.sq(z))).row(-inf, s.Add(s.exp(x).Times(2), s.sqrt(s.Mul(x, y)).Times(-1)), 9)
	p := s.analyse(false).Formulate(make([]float64, 3))
	if len(p.Terms) != 2 || p.Cost[2] != 1 {
		t.Fatalf("%d terms, and the binary costs %g", len(p.Terms), p.Cost[2])
	}
	for _, term := range p.Terms {
		eval, grad := term.NewEval(), make([]float64, len(term.Centre))
		if testing.AllocsPerRun(5, func() { eval(grad, term.Centre) }) > 0 || steepnessAt(eval, grad, term.Centre) > 100 {
			t.Errorf("the term of %v allocates, or has the gradient %v at its centre", term.Columns, grad)
		}
	}
}
