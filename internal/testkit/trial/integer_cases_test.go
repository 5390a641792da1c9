package trial

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/expr"
)

// integerCases are small models, each with its optimum.
var integerCases = []struct {
	name    string
	methods []rgsolve.Method
	optimum float64
	build   func(b *rgsolve.Builder)
}{
	{"a pole at an integer's bound", []rgsolve.Method{rgsolve.Auto, rgsolve.Newton}, 3, func(b *rgsolve.Builder) {
		x := b.Integer("x", 0, math.Inf(1), 3)
		b.AddObjective(expr.Mul(-0.01, expr.Log(x)))
	}},
	{"a pole behind a switch", []rgsolve.Method{rgsolve.Auto, rgsolve.Newton}, 501, func(b *rgsolve.Builder) {
		open, y := b.Binary("open", 500), b.Var("y", 0, math.Inf(1), 1)
		b.AtMost("", 0, y.Times(1), open.Times(-100))
		b.AddObjective(expr.Mul(-1, expr.Log(y)))
	}},
	{"a limit at an integer's bound", []rgsolve.Method{rgsolve.Auto}, 0, func(b *rgsolve.Builder) {
		x := b.Integer("x", 0, math.Inf(1), 2)
		b.AddObjective(expr.Mul(x, expr.Log(x)))
	}},
	{"guards far below the values", []rgsolve.Method{rgsolve.Auto}, 3 * (1 - 2*math.E), func(b *rgsolve.Builder) {
		// Each 2x·log x − 4x is least at e.
		budget := b.AtMost("", 20)
		for range 3 {
			open, x := b.Binary("", 1), b.Var("", 1e-16, math.Inf(1), -4)
			b.AtMost("", 1e-16, x.Times(1), open.Times(-20))
			b.AddTerms(budget, x.Times(1))
			b.AddObjective(expr.Mul(2, expr.Mul(x, expr.Log(x))))
		}
	}},
	{"tiny costs over a wide range", []rgsolve.Method{rgsolve.Auto}, -(10*40 + 13e3/19), func(b *rgsolve.Builder) {
		x, y := b.Integer("x", 0, math.Inf(1), -3e-9), b.Integer("y", 0, math.Inf(1), -2e-9)
		first, second, count := b.AtMost("", 1e12, x.Times(3), y.Times(5)), b.AtMost("", 1e12, x.Times(5), y.Times(2)), b.AtMost("", 10)
		for k := range 20 {
			z := b.Binary("", -40)
			b.AddTerms(count, z.Times(1))
			b.AddTerms([]rgsolve.Row{first, second}[k%2], z.Times(float64(1+k)))
		}
	}},
	{"a schedule with a big M of 1e9", []rgsolve.Method{rgsolve.Auto}, 1*6 + 2*5 + 3*4 + 4*3 + 5*2 + 6*1, func(b *rgsolve.Builder) {
		// The sum of the starts is least with the shortest job first.
		const big = 1e9
		var starts []rgsolve.Var
		for i := range 7 {
			s := b.Var("", 0, math.Inf(1), 1)
			for k, earlier := range starts {
				z := b.Binary("", 0)
				b.AtMost("", big-float64(i+1), s.Times(1), earlier.Times(-1), z.Times(big))
				b.AtMost("", -float64(k+1), earlier.Times(1), s.Times(-1), z.Times(-big))
			}
			starts = append(starts, s)
		}
	}},
	{"squares whose terms cancel", []rgsolve.Method{rgsolve.Auto}, 0.25, func(b *rgsolve.Builder) {
		// (x − 30000.3)² + (x + y − 70000.4)², multiplied out.
		const s, t = 30000.3, 70000.4
		x, y := b.Integer("x", 0, math.Inf(1), -2*(s+t)), b.Integer("y", 0, math.Inf(1), -2*t)
		b.AddProduct(2, x, x)
		b.AddProduct(2, x, y)
		b.AddProduct(1, y, y)
		b.AddObjective(expr.Of(s*s + t*t))
	}},
}

func problemOf(t *testing.T, b *rgsolve.Builder) *rgsolve.Problem {
	t.Helper()
	p, err := b.Problem()
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestIntegerCases(t *testing.T) {
	for _, c := range integerCases {
		for _, method := range c.methods {
			var b rgsolve.Builder
			c.build(&b)
			res := SolvedBy(t, problemOf(t, &b), rgsolve.Options{Method: method, NodeLimit: 20_000})
			if res.Status != rgsolve.Optimal || !(math.Abs(res.Objective-c.optimum) <= 1e-4*math.Abs(c.optimum)+1e-20) {
				t.Errorf("%s by %s: %s with %v, want %v", c.name, method, res.Status, res.Objective, c.optimum)
			}
		}
	}
}

// Newton's method cannot settle a kink, so that the root is split without a relaxation to start its children from.
func TestIntegerRootThatFails(t *testing.T) {
	var b rgsolve.Builder
	x, y := b.Integer("x", math.Inf(-1), math.Inf(1), 0), b.Integer("y", math.Inf(-1), math.Inf(1), 0)
	w := b.Var("w", math.Inf(-1), math.Inf(1), 0)
	b.AddObjective(expr.Norm([]expr.Expr{expr.Sub(x, 1000.4), expr.Sub(y, 2.7), expr.Sub(w, 5)}, 2))
	if res := SolvedBy(t, problemOf(t, &b), rgsolve.Options{Method: rgsolve.Newton, NodeLimit: 5}); res.Bound > 0.5+1e-9 {
		t.Errorf("the bound is %v, and the optimum 0.5", res.Bound)
	}
}

// The first relaxation is reported while it is being solved, when a start is the incumbent and no node has a bound.
func TestIntegerBoundDuringTheFirstRelaxation(t *testing.T) {
	const n = 300
	var b rgsolve.Builder
	rng := rand.New(rand.NewPCG(1, 1))
	for range n {
		b.Binary("", -1-rng.Float64())
	}
	for range n {
		row := b.AtMost("", 2.5)
		for range 6 {
			b.AddTerms(row, rgsolve.Var(rng.IntN(n)).Times(0.5+rng.Float64()))
		}
	}
	p := problemOf(t, &b)
	p.Start = make([]float64, n)
	highest := math.Inf(-1)
	res := SolvedBy(t, p, rgsolve.Options{NodeLimit: 1, Progress: func(r rgsolve.Progress) bool {
		if r.Bound > highest {
			highest = r.Bound
		}
		return true
	}})
	if !(highest <= res.Objective) {
		t.Errorf("a bound of %v was reported, and then a point of %v", highest, res.Objective)
	}
}

func TestIntegerCallbackRestsAfterAFailure(t *testing.T) {
	for failing := 1; failing < 100; failing++ {
		calls := 0
		p := &rgsolve.Problem{
			A: mat.NewDense(1, 4, []float64{2, 3, 4, 3}), RowLower: []float64{17}, RowUpper: []float64{17},
			Lower: make([]float64, 4), Upper: []float64{8, 8, 8, 8}, Integer: []bool{true, true, true, false},
			FuncGrad: func(grad, x []float64) (f float64, err error) {
				if calls++; calls == failing {
					return 0, errors.New("no licence")
				}
				for j, v := range x {
					f += math.Exp(v/2) - v
					if grad != nil {
						grad[j] = math.Exp(v/2)/2 - 1
					}
				}
				return f, nil
			},
		}
		if _, err := rgsolve.Solve(t.Context(), p, &rgsolve.Options{AssumeConvex: true}); calls > failing || calls == failing && err == nil {
			t.Fatalf("call %d failed, of %d in all, and the error is %v", failing, calls, err)
		}
	}
}

// orderings returns columns that binaries put in some order, with a margin that stands for a strict inequality.
func orderings(t *testing.T, seed uint64, margin float64) *rgsolve.Problem {
	var b rgsolve.Builder
	var earlier []rgsolve.Var
	rng := rand.New(rand.NewPCG(seed, 3))
	for range 6 {
		x := b.Var("", 0, 5+10*rng.Float64(), 2*rng.Float64()-1)
		for _, y := range earlier {
			z := b.Binary("", 4*rng.Float64()-2)
			b.AtLeast("", margin, x.Times(1), y.Times(-1), z.Times(20))
			b.AtMost("", 20-margin, x.Times(1), y.Times(-1), z.Times(20))
		}
		earlier = append(earlier, x)
	}
	return problemOf(t, &b)
}

// A tiny margin passes for the columns' unit, so that the binaries' entries are 1e10 times theirs.
func TestIntegerOrderingsWithATinyMargin(t *testing.T) {
	for seed := range uint64(20) {
		wide, tiny := SolvedBy(t, orderings(t, seed, 1e-3), rgsolve.Options{}), SolvedBy(t, orderings(t, seed, 1e-9), rgsolve.Options{})
		if tiny.Status != rgsolve.Optimal || tiny.Bound > wide.Objective {
			t.Errorf("seed %d: %s with the bound %v, where a point has %v", seed, tiny.Status, tiny.Bound, wide.Objective)
		}
	}
}

func TestIntegerInterruptAtEachPoll(t *testing.T) {
	for _, c := range integerCases {
		var b rgsolve.Builder
		c.build(&b)
		p, slack := problemOf(t, &b), 1e-4*math.Abs(c.optimum)+1e-9
		for polls := range 150 {
			ctx := &countdown{Context: context.Background()}
			ctx.polls.Store(int64(polls))
			res, err := rgsolve.Solve(ctx, p, &rgsolve.Options{NodeLimit: 20})
			if err != nil {
				t.Fatal(err)
			}
			isLimit := res.Status == rgsolve.Interrupted || res.Status == rgsolve.NodeLimit
			if res.Bound > c.optimum+slack || !isLimit && !(res.Status == rgsolve.Optimal && math.Abs(res.Objective-c.optimum) <= slack) {
				t.Fatalf("%s after %d polls: %s with %v and the bound %v, want %v", c.name, polls, res.Status, res.Objective, res.Bound, c.optimum)
			}
		}
	}
}

func TestACallbackThatASwitchHoldsAtItsEdge(t *testing.T) {
	for _, c := range []struct {
		name     string
		f, slope func(y float64) float64
		want     float64
	}{
		{"a pole", func(y float64) float64 { return y - math.Log(y) }, func(y float64) float64 { return 1 - 1/y }, 501},
		{"a root", func(y float64) float64 { return -math.Sqrt(y) }, func(y float64) float64 { return -0.5 / math.Sqrt(y) }, 0},
	} {
		p := &rgsolve.Problem{
			A: mat.NewDense(1, 2, []float64{-100, 1}), RowUpper: []float64{0}, Cost: []float64{500, 0},
			Lower: []float64{0, 0}, Upper: []float64{1, math.Inf(1)}, Integer: []bool{true, false},
			Func: func(x []float64) float64 { return c.f(x[1]) },
			Grad: func(g, x []float64) { g[1] = c.slope(x[1]) },
		}
		if res := SolvedBy(t, p, rgsolve.Options{AssumeConvex: true}); !(math.Abs(res.Objective-c.want) <= 1e-5) || res.Bound > c.want+1e-5 {
			t.Errorf("%s: %s at %v with the bound %v, want %v", c.name, res.Status, res.Objective, res.Bound, c.want)
		}
	}
}
