package expr

import (
	"math"
	"slices"
	"testing"
)

// A root that is left out would have its variable fixed at another.
func TestRootsAreAllOrNone(t *testing.T) {
	for k := 1; k < 100; k++ {
		for _, a := range []float64{float64(k) / 100, float64(-k) / 100} {
			target := float64(k*k) / 10_000 // a², but for rounding
			for _, c := range []struct {
				op         Op
				near, root float64 // op(root) = near, which is 0 or nearly
			}{{Log, 0, 1}, {Log, -1e-10, 1 - 1e-10}, {Log10, -1e-10, 1 - 1e-10*math.Ln10}, {square, 0, 0}, {Sqrt, 0, 0}} {
				g := NewGraph(1)
				roots, ok := g.Roots(g.Apply(square, g.Apply(c.op, Var(0)).Plus(a-c.near)), target)
				if ok && !slices.ContainsFunc(roots, func(x float64) bool { return math.Abs(x-c.root) < 1e-7 }) {
					t.Fatalf("(op %d + %v)² = %v: got %v without %v", c.op, a-c.near, target, roots, c.root)
				}
			}
		}
	}
}

func TestRoots(t *testing.T) {
	g := NewGraph(1)
	roots, ok := g.Roots(g.Apply(square, g.Apply(Log, Var(0)).Plus(1)), 1)
	if !ok || !slices.Equal(roots, []float64{1, math.Exp(-2)}) {
		t.Errorf("(log x + 1)² = 1: got %v, %v", roots, ok)
	}
	if roots, ok := g.Roots(g.Apply(square, Var(0)), -1); !ok || len(roots) > 0 {
		t.Errorf("x² = −1: got %v, %v", roots, ok)
	}
}
