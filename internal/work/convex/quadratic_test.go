package convex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// gram returns the model with Q = U(BᵀB − shift·I)U, for random units U and a B with so many rows of so many neighbouring entries.
func gram(r *rand.Rand, n, rows, width int, shift float64) *sketch {
	unit, box := make([]float64, n), make([]interval, n)
	var q sparse.Triplets
	for j := range unit {
		unit[j] = math.Pow(10, float64(r.IntN(7)))
		box[j] = interval{-1 / unit[j], 1 / unit[j]}
		q.Add(j, j, -shift*unit[j]*unit[j])
	}
	b := make([]float64, width)
	for i := range rows {
		for k := range b {
			b[k] = (1 + r.Float64()) * pick(r, 1., -1) * unit[(i+k)%n]
		}
		for k := range width * width {
			q.Add((i+k/width)%n, (i+k%width)%n, b[k/width]*b[k%width])
		}
	}
	s := newSketch(box...)
	s.q = q.Matrix(n, n)
	return s
}

func TestSemidefiniteInAnyUnits(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for _, c := range []struct{ n, rows, width int }{{2, 1, 2}, {8, 3, 8}, {60, 40, 60}, {60, 59, 2}, {900, 890, 2}, {900, 880, 4}, {400, 200, 5}} {
		s := gram(r, c.n, c.rows, c.width, 0)
		a := s.analyse(false)
		if !a.IsConvex() {
			t.Errorf("%v: a singular Gram matrix is refused", c)
		} else if err := newTrial(s, a, r, 5).checkLifts(nil); err != nil {
			t.Errorf("%v: %.200v", c, err)
		}
		if gram(r, c.n, c.rows, c.width, 1e-8).analyse(false).IsConvex() {
			t.Errorf("%v: a slightly indefinite matrix is called convex", c)
		}
	}
}

func TestADominantMatrixHasNoFill(t *testing.T) {
	const n = 500
	r := rand.New(rand.NewPCG(7, 8))
	var q sparse.Triplets
	for k := range 5 * n {
		i, j, w := k%n, r.IntN(n), r.Float64()
		q.Add(i, i, w)
		q.Add(j, j, w)
		q.Add(i, j, -w)
		q.Add(j, i, -w)
	}
	s := newSketch(slices.Repeat([]interval{{-1, 1}}, n)...)
	s.q = q.Matrix(n, n)
	c := newTrial(s, s.analyse(false), r, 3)
	if err := c.checkLifts(nil); err != nil || len(c.problem.Rows) > 0 {
		t.Errorf("%d rows: %.200v", len(c.problem.Rows), err)
	}
}

func TestLargestBlock(t *testing.T) {
	s := cube(0, 1)
	for k, c := range []struct {
		objective value
		want      int
	}{{x, 0}, {s.Add(s.sq(x), s.sq(y.Plus(1))), 0}, {s.Add(s.Mul(x, y), s.sq(z)), 2}, {s.Add(s.sq(s.Add(x, y)), s.Mul(y, z)), 3}, {s.Add(s.Mul(x, y), s.exp(z)), 0}} {
		if got := s.minimize(c.objective).analyse(false).LargestBlock(); got != c.want {
			t.Errorf("objective %d has a block of %d, not %d", k, got, c.want)
		}
	}
	if got := gram(rand.New(rand.NewPCG(1, 1)), 9, 4, 2, -1).analyse(false).LargestBlock(); got != 5 {
		t.Errorf("Q has a block of %d, not 5", got)
	}
}

func TestAFixedColumnIsAConstant(t *testing.T) {
	s := newSketch(interval{-2, 2}, point(3), interval{-2, 2})
	var q sparse.Triplets
	q.Add(0, 0, 1)
	q.Add(0, 1, 0.5)
	q.Add(1, 0, 0.5)
	s.q = q.Matrix(3, 3)
	checkSolved(t, "fixed", s.minimize(s.Mul(y, s.exp(z))), false)
}

func TestSwitchedColumnsGiveUpTheirDiagonal(t *testing.T) {
	write := func(integer []bool) *sketch {
		s := cube(0, 1)
		s.integer = integer
		return s.minimize(s.Sum(s.sq(x), s.Mul(x, y).Times(0.5), s.sq(y), x.Times(-1), y.Times(-0.3), z.Times(0.3))).row(-inf, s.Sub(x, z), 0)
	}
	s := write([]bool{false, false, true})
	c := newTrial(s, s.analyse(false), rand.New(rand.NewPCG(1, 2)), 100)
	_, strong, cuts := kelley(c.problem)
	_, plain, _ := kelley(write(nil).analyse(false).Formulate(make([]float64, 3)))
	if err := c.checkLifts(cuts); err != nil || strong < plain+0.05 || c.analysis.DiagonalShare() < 0.4 {
		t.Errorf("the bound is %g against %g: %v", strong, plain, err)
	}
}

// The budget of work would void the proof if any step were quadratic in the number of terms.
func TestManyTerms(t *testing.T) {
	const n = 20_000
	s := newSketch(slices.Repeat([]interval{{1, 2}}, n)...)
	var squares, logs []value
	for j := range n {
		squares, logs = append(squares, s.sq(expr.Var(j).Plus(-1))), append(logs, s.log(s.Add(expr.Var(j), expr.Var((j+1)%n))))
	}
	a := s.minimize(s.Sum(squares...)).row(0.8*n, s.Sum(logs...), inf).analyse(false)
	if !a.CanFormulate() || len(a.Formulate(make([]float64, n)).Terms) != 2*n {
		t.Error("the terms are not formulated one by one")
	}
}
