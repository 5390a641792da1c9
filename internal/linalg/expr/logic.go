package expr

import (
	"math"
	"slices"
)

// Conditions are numbers: these methods give 1 for true and 0 for false, and
// take any nonzero for true.

// Less returns a < b.
func (g *Graph) Less(a, b Value) Value { return g.Apply(isNegative, g.Sub(a, b)) }

// LessEqual returns a ≤ b.
func (g *Graph) LessEqual(a, b Value) Value { return g.Apply(isNonpositive, g.Sub(a, b)) }

// Greater returns a > b.
func (g *Graph) Greater(a, b Value) Value { return g.Less(b, a) }

// GreaterEqual returns a ≥ b.
func (g *Graph) GreaterEqual(a, b Value) Value { return g.LessEqual(b, a) }

// Equal returns a = b.
func (g *Graph) Equal(a, b Value) Value { return g.Not(g.Sub(a, b)) }

// NotEqual returns a ≠ b.
func (g *Graph) NotEqual(a, b Value) Value { return g.Truth(g.Sub(a, b)) }

// Not returns a = 0.
func (g *Graph) Not(a Value) Value { return g.Apply(isZero, a) }

// Truth returns a ≠ 0.
func (g *Graph) Truth(a Value) Value { return g.Not(a).Times(-1).Plus(1) }

// And returns a and b. Where a is false, b need not be defined.
func (g *Graph) And(a, b Value) Value { return g.If(a, g.Truth(b), Const(0)) }

// Or returns a or b. Where a is true, b need not be defined.
func (g *Graph) Or(a, b Value) Value { return g.If(a, Const(1), g.Truth(b)) }

// If returns one of two branches. The other need not be defined.
func (g *Graph) If(condition, then, otherwise Value) Value {
	switch c, ok := condition.Constant(); {
	case !ok:
		return g.over(ifElse, condition, then, otherwise)
	case math.IsNaN(c):
		return condition
	case c != 0:
		return then
	}
	return otherwise
}

// Min returns the least of one or more values.
func (g *Graph) Min(args ...Value) Value { return g.extreme(minimum, math.Min, args) }

// Max returns the greatest of one or more values.
func (g *Graph) Max(args ...Value) Value { return g.extreme(maximum, math.Max, args) }

func (g *Graph) extreme(op Op, fold func(a, b float64) float64, args []Value) Value {
	if len(args) == 1 {
		return args[0]
	}
	if slices.ContainsFunc(args, func(v Value) bool { return !v.isConst() }) {
		return g.over(op, args...)
	}
	c := args[0].shift
	for _, v := range args[1:] {
		c = fold(c, v.shift)
	}
	return Const(c)
}
