package expr

import (
	"context"
	"math"
)

// At returns the value of t at x, or NaN if it has none.
func (t Tree) At(x []float64) float64 {
	number := func(j int) (Value, bool) {
		if j < 0 || j >= len(x) {
			return Value{}, false
		}
		return Const(x[j]), true
	}
	v, err := NewGraph(0).Import(t, number)
	if err == ErrNumber {
		v, err = t.limit(len(x), number)
	}
	if err != nil || notFinite(v.shift) {
		return math.NaN()
	}
	return v.shift
}

// limit compiles t before it puts numbers for its n variables, since only then is z·log z recognized.
func (t Tree) limit(n int, number Variables) (Value, error) {
	g := NewGraph(n)
	v, err := g.Import(t, g.Own)
	if err != nil {
		return v, err
	}
	o, _ := g.Compile(context.Background(), v) // fails only when its context ends
	if v = Const(0); o.F != nil {
		v, err = NewGraph(0).Include(o.F, number)
	}
	for j, cost := range o.Cost {
		if xj, _ := number(j); cost != 0 {
			v = v.Plus(cost * xj.shift)
		}
	}
	return v.Plus(o.Constant), err
}
