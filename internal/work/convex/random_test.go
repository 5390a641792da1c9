package convex

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

var randomModels = flag.Int("models", 12_000, "the number of random models")

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// randomTree returns an expression that is convex, concave or neither. Its few constants make parts repeat.
func (s *sketch) randomTree(r *rand.Rand, depth int) value {
	if depth == 0 {
		return pick(r, x, y, z).Times(pick(r, 1., 1, 1, -1, 2)).Plus(pick(r, 0., 0, 0, 1, -1))
	}
	a, b := s.randomTree(r, depth-1), s.randomTree(r, r.IntN(depth))
	v := pick(r,
		func() value { return s.Add(a, b) }, func() value { return s.Add(a, b) },
		func() value { return s.Mul(a, b) }, func() value { return s.Div(a, b) },
		func() value { return s.sq(a) }, func() value { return s.sqrt(a) },
		func() value { return s.pow(a, pick(r, -2, -1, -0.5, 0.3, 0.7, 1.5, 3, 4)) },
		func() value { return s.exp(a) }, func() value { return s.log(a) },
		func() value {
			return s.Apply(pick(r, expr.Abs, expr.Abs, expr.Tanh, expr.Sinh, expr.Cosh, expr.Asin), a)
		},
		func() value { return pick(r, s.Max, s.Min)(a, b) },
		func() value { return s.Mul(a, s.log(a)) },
		func() value { return s.sqrt(s.Add(s.sq(a), s.sq(b)).Plus(pick(r, 0., 1, -1))) },
		func() value { return s.log(s.Add(s.exp(a), s.exp(b)).Plus(pick(r, 0., 1, -1))) },
		func() value { return s.Mul(b, pick(r, s.exp, s.log, s.sq, s.sqrt)(s.Div(a, b).Plus(pick(r, 0., 1)))) },
		func() value { return s.Mul(s.pow(a, pick(r, 0.5, -1, 2, 3)), s.pow(b, pick(r, 0.3, 0.5, -1, -2))) },
	)()
	return v.Times(pick(r, 1., 1, -1, 0.5)).Plus(pick(r, 0., 0, 0, 1))
}

func randomSketch(r *rand.Rand) *sketch {
	bounds := func() interval {
		return pick(r, []interval{{-2, 2}, {0, 2}, {0.5, 3}, {1, 2}, {-2, 0}, {-3, -0.5}, {0, 1}}...)
	}
	s := newSketch(bounds(), bounds(), bounds())
	tree := s.randomTree(r, 1+r.IntN(3))
	s.minimize(s.Sum(x.Times(r.NormFloat64()), y.Times(r.NormFloat64()), z.Times(r.NormFloat64())))
	switch r.IntN(4) {
	case 0:
		s.row(-inf, tree, pick(r, 0., 1, 2, -1))
	case 1:
		s.row(-inf, s.Add(tree, s.randomTree(r, r.IntN(2))), pick(r, 0., 0, 1))
	default:
		s.minimize(s.Add(s.objective, tree))
	}
	if r.IntN(4) == 0 {
		s.row(-inf, s.Add(s.randomTree(r, 0), s.randomTree(r, 0)), 1)
	}
	return s
}

func TestWhatIsProvedHoldsOnRandomTrees(t *testing.T) {
	proved, solved := 0, 0
	for seed := range *randomModels {
		r := rand.New(rand.NewPCG(uint64(seed), 3))
		s := randomSketch(r)
		given, ok := s.source()
		if !ok {
			continue
		}
		a := Analyse(given, false, nil)
		if !a.IsConvex() {
			continue
		}
		gap, err := newTrial(s, a, r, 40).check()
		if proved++; err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
		if gap <= 1e-3 {
			solved++
		} else if !math.IsNaN(gap) {
			t.Errorf("seed %d: gap %g", seed, gap)
		}
	}
	// The others are infeasible, or have their infimum where they are undefined.
	if proved < *randomModels/6 || solved < proved*2/3 {
		t.Errorf("%d models are proved, and %d solved", proved, solved)
	}
}
