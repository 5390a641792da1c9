package expr

import (
	"math/rand/v2"
	"testing"
)

func TestQuadraticEqualsTheTape(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		n := 1 + r.IntN(6)
		g := NewGraph(n)
		form := func() both { return randomSum(g, r, 3, func(a, b both) both { return add(g, a, b) }) }
		a, b := form(), form()
		v := add(g, add(g, mul(g, a, b), mul(g, a, a)), mul(g, variable(n-1), form()))
		o, x := mustCompile(t, g, v.Value), randomPoint(r, n)
		q, ok := o.F.Quadratic(n)
		if !ok || !near(q.at(x), o.F.at(x), 1e-10) || !q.Q.Equal(q.Q.Transpose()) {
			t.Fatalf("Quadratic gives %+v, %v", q, ok)
		}
		if o.PreferQ(nil, nil); o.F != nil || !near(o.at(x), v.at(x), 1e-10) {
			t.Fatalf("after PreferQ: F = %v, value %v, want %v", o.F, o.at(x), v.at(x))
		}
	}
}

func TestWhatStaysOnTheTape(t *testing.T) {
	g, two := NewGraph(2), Const(2)
	gap := g.Pow(g.Sub(Var(0), Var(1)), two)
	for name, c := range map[string]struct {
		v         Value
		lower     []float64
		quadratic bool
	}{
		"far centre": {g.Pow(Var(0).Plus(-1e6), two), nil, true},
		"far bounds": {gap, []float64{1e6, 1e6}, true},
		"cubic":      {g.Mul(gap, Var(0)), nil, false},
		"quartic":    {g.Pow(gap.Plus(1), two), nil, false},
		"mixed":      {g.Add(gap, g.Apply(Exp, Var(0))), nil, false},
	} {
		o := mustCompile(t, g, c.v)
		if o.PreferQ(c.lower, nil); o.Q != nil || o.F.IsQuadratic() != c.quadratic {
			t.Errorf("%s: Q = %v", name, o.Q)
		}
	}
}
