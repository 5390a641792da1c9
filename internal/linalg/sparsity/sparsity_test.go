package sparsity

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// coupling is Σ exp(uⱼ) + Σ (uᵢ − uⱼ)⁴/12 + (uᵢ − uⱼ)²/2 over some pairs.
type coupling struct {
	n         int
	pairs     [][2]int
	gradients int
}

func (c *coupling) gradient(g, u []float64) bool {
	c.gradients++
	for j := range g {
		g[j] = math.Exp(u[j])
	}
	for _, p := range c.pairs {
		d := u[p[0]] - u[p[1]]
		g[p[0]] += d*d*d/3 + d
		g[p[1]] -= d*d*d/3 + d
	}
	return true
}

func (c *coupling) hessian(u []float64) *sparse.Matrix {
	var h sparse.Triplets
	for j := range u {
		h.Add(j, j, math.Exp(u[j]))
	}
	for _, p := range c.pairs {
		d := u[p[0]] - u[p[1]]
		for k, i := range p {
			h.Add(i, i, d*d+1)
			h.Add(i, p[1-k], -d*d-1)
		}
	}
	return h.Matrix(c.n, c.n)
}

func (c *coupling) site(seed uint64) *Site {
	random := rand.New(rand.NewPCG(seed, 1))
	s := &Site{U: make([]float64, c.n), G: make([]float64, c.n), Step: make([]float64, c.n), Gradient: c.gradient}
	for j := range s.U {
		s.U[j], s.Step[j] = random.NormFloat64(), 2e-8*Spread(j, 0)
	}
	c.gradient(s.G, s.U)
	return s
}

// couple pairs each variable with those that partners returns for it.
func couple(n int, partners func(j int) []int) *coupling {
	c := &coupling{n: n}
	for j := range n {
		for _, i := range partners(j) {
			if i >= 0 && i < n && i != j {
				c.pairs = append(c.pairs, [2]int{i, j})
			}
		}
	}
	return c
}

func TestPatternAndValuesAreFound(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 3))
	for _, test := range []struct {
		name               string
		f                  *coupling
		gradients, colours int
	}{
		{"one pair", &coupling{n: 3000, pairs: [][2]int{{17, 2500}}}, 50, 2},
		{"small and dense", couple(12, func(j int) []int { return []int{j - 1, j - 2, j - 3, j - 5, j - 7} }), 30, 12},
		{"chain", couple(5000, func(j int) []int { return []int{j + 1} }), 80, 4},
		{"grid", couple(4900, func(j int) []int { return []int{j + 1, j + 70} }), 100, 10},
		{"arrow", couple(3000, func(j int) []int { return []int{j + 1, 1234} }), 100, 5},
		{"random", couple(3000, func(int) []int { return []int{random.IntN(3000), random.IntN(3000)} }), 150, 25},
	} {
		t.Run(test.name, func(t *testing.T) {
			s := test.f.site(1)
			diagonal := NewHessian(test.f.n, nil, nil, 1)
			if !diagonal.Measure(s) || diagonal.Fits(s) {
				t.Error("a diagonal fits")
			}
			rows, cols, ok := Detect(s, 40)
			if !ok || test.f.gradients > test.gradients {
				t.Fatalf("found: %v, after %d gradients", ok, test.f.gradients)
			}
			h := NewHessian(test.f.n, rows, cols, test.colours)
			if h == nil {
				t.Fatal("too many colours")
			}
			s = test.f.site(2)
			want := test.f.hessian(s.U)
			if !h.Measure(s) || !h.Fits(s) || 2*len(h.Rows)-test.f.n != want.Nonzeros() {
				t.Fatalf("%d entries in a triangle, for %d in all", len(h.Rows), want.Nonzeros())
			}
			for e, v := range h.Values {
				if w := want.At(int(h.Rows[e]), int(h.Cols[e])); math.Abs(v-w) > 1e-4*math.Abs(w) {
					t.Fatalf("entry (%d, %d) is %g, want %g", h.Rows[e], h.Cols[e], v, w)
				}
			}
			if other := test.f.site(3); !h.StillHolds(s.U, s.G) || h.StillHolds(other.U, other.G) {
				t.Error("the values must hold where they were measured, and not far away")
			}
		})
	}
}

func TestSeparableFunctionFitsADiagonal(t *testing.T) {
	f := &coupling{n: 1000}
	s, h := f.site(1), NewHessian(f.n, nil, nil, 1)
	if !h.Measure(s) || !h.Fits(s) || f.gradients != 3 {
		t.Errorf("no fit, or %d gradients", f.gradients)
	}
}

func TestDenseHessianIsGivenUpSoon(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	f := couple(5000, func(int) []int { return random.Perm(5000)[:30] })
	if _, _, ok := Detect(f.site(1), 200); ok || f.gradients > 10 {
		t.Errorf("found: %v, after %d gradients", ok, f.gradients)
	}
}
