package expr

import (
	"math"
	"slices"
)

// MaxSize is the most operations and arguments that a reader should let a
// Graph hold; they then take about 1 GB.
const MaxSize = 40_000_000

// Graph collects operations on variables. It folds constants and picks the
// cheapest form of each operation as it goes.
type Graph struct {
	tape
	expander *expander // for Affine
}

// Value is scale·(a value of the graph) + shift, so that arithmetic with
// constants adds nothing to the graph. The zero Value is the constant 0.
type Value struct {
	scale, shift float64
	id           int32
}

// NewGraph returns an empty graph over n variables.
func NewGraph(n int) *Graph { return &Graph{tape: tape{vars: int32(n)}} }

// Reserve makes room for so many more operations and arguments.
func (g *Graph) Reserve(operations, arguments int) {
	// Unlike slices.Grow, make leaves fresh pages untouched until they are used.
	g.nodes = append(make([]node, 0, len(g.nodes)+operations), g.nodes...)
	g.edges = append(make([]edge, 0, len(g.edges)+arguments), g.edges...)
}

// Size returns the number of operations and arguments so far.
func (g *Graph) Size() int { return g.size() }

// Const returns the constant c.
func Const(c float64) Value { return Value{shift: c} }

// Var returns variable j, counted from 0.
func Var(j int) Value { return valueOf(int32(j)) }

func valueOf(id int32) Value { return Value{scale: 1, id: id} }

// Constant returns the number that v is, if it depends on no variable.
func (v Value) Constant() (c float64, ok bool) { return v.shift, v.isConst() }

func (v Value) isConst() bool { return v.scale == 0 }

// Times returns c·v.
func (v Value) Times(c float64) Value {
	if v.isConst() {
		return Const(c * v.shift)
	}
	return Value{c * v.scale, c * v.shift, v.id}
}

// Plus returns v + c.
func (v Value) Plus(c float64) Value {
	v.shift += c
	return v
}

// Sum adds up its arguments.
func (g *Graph) Sum(terms ...Value) Value {
	var last Value
	shift, count := 0.0, 0
	for _, v := range terms {
		if shift += v.shift; !v.isConst() {
			last = v
			count++
		}
	}
	if count <= 1 {
		return Value{last.scale, shift, last.id}
	}
	g.edges = slices.Grow(g.edges, count)
	for _, v := range terms {
		if !v.isConst() {
			g.link(v.id, v.scale)
		}
	}
	return valueOf(g.push(identity, 0, 0)).Plus(shift)
}

// Add returns a + b.
func (g *Graph) Add(a, b Value) Value { return g.Sum(a, b) }

// Sub returns a − b.
func (g *Graph) Sub(a, b Value) Value { return g.Sum(a, b.Times(-1)) }

// Apply returns op(v).
func (g *Graph) Apply(op Op, v Value) Value { return g.unary(op, v, 0) }

func (g *Graph) unary(op Op, v Value, param float64) Value {
	if v.isConst() {
		c, _ := unary(op, v.shift, param)
		return Const(c)
	}
	g.link(v.id, v.scale)
	return valueOf(g.push(op, v.shift, param))
}

// Mul returns a·b.
func (g *Graph) Mul(a, b Value) Value {
	switch {
	case a.isConst():
		return b.Times(a.shift)
	case b.isConst():
		return a.Times(b.shift)
	}
	if v, ok := g.timesOwnLog(a, b); ok {
		return v
	}
	if v, ok := g.timesOwnLog(b, a); ok {
		return v
	}
	a, scaleA := a.factor()
	b, scaleB := b.factor()
	if g.same(a, b) {
		return g.unary(square, a, 0).Times(scaleA * scaleB)
	}
	return g.combine(product, a, b).Times(scaleA * scaleB)
}

// factor takes the scale out of a value that has no shift.
func (v Value) factor() (rest Value, scale float64) {
	if v.shift != 0 {
		return v, 1
	}
	return valueOf(v.id), v.scale
}

// argumentOf returns z if v is a multiple of op(z).
func (g *Graph) argumentOf(op Op, v Value) (z Value, ok bool) {
	n := g.node(v.id)
	if v.isConst() || v.shift != 0 || n == nil || n.op != op {
		return z, false
	}
	e := g.edges[n.begin]
	return Value{e.coef, n.shift, e.id}, true
}

// timesOwnLog returns a·b if that is a multiple of z·log z.
func (g *Graph) timesOwnLog(a, b Value) (Value, bool) {
	z, ok := g.argumentOf(Log, b)
	if !ok {
		return z, false
	}
	a, scaleA := a.factor()
	unit, scaleZ := z.factor()
	if !g.same(a, unit) {
		return z, false
	}
	return g.unary(xLogX, z, 0).Times(scaleA / scaleZ * b.scale), true
}

// same reports whether a and b are one value, or one operation written twice.
func (g *Graph) same(a, b Value) bool {
	if a.scale != b.scale || a.shift != b.shift {
		return false
	}
	if a.id == b.id {
		return true
	}
	const longest = 64 // keeps the comparison of shared sums from taking quadratic time
	m, n := g.node(a.id), g.node(b.id)
	return m != nil && n != nil && m.op == n.op && m.shift == n.shift && m.param == n.param &&
		m.end-m.begin <= longest && slices.Equal(g.arguments(m), g.arguments(n))
}

// Div returns a/b.
func (g *Graph) Div(a, b Value) Value {
	switch {
	case b.isConst() && b.shift == 0:
		return Const(math.NaN())
	case b.isConst():
		if fraction, _ := math.Frexp(b.shift); math.Abs(fraction) == 0.5 {
			return a.Times(1 / b.shift) // exact
		}
		return g.unary(quotient, a, b.shift)
	case a.isConst():
		return g.unary(reciprocal, b, a.shift)
	}
	return g.combine(ratio, a, b)
}

// Pow returns a to the power b.
func (g *Graph) Pow(a, b Value) Value {
	p, ok := b.Constant()
	if !ok || a.isConst() {
		return g.combine(power, a, b)
	}
	if z, ok := g.argumentOf(Abs, a); ok && math.Mod(p, 2) == 0 {
		a = z.Times(a.scale) // an even power has no kink
	}
	switch {
	case p == 0:
		return Const(1)
	case p == 1:
		return a
	case p == 2:
		return g.unary(square, a, 0)
	case p == 0.5:
		return g.unary(Sqrt, a, 0)
	case p == -1:
		return g.unary(reciprocal, a, 1)
	case p == math.Trunc(p) && math.Abs(p) <= maxIntPower:
		return g.unary(intPower, a, p)
	}
	return g.unary(realPower, a, p)
}

// Atan2 returns the angle of the point (x, y).
func (g *Graph) Atan2(y, x Value) Value { return g.combine(atan2, y, x) }

// Mod returns the remainder of a/b, with the sign of a.
func (g *Graph) Mod(a, b Value) Value { return g.combine(remainder, a, b) }

func (g *Graph) combine(op Op, a, b Value) Value {
	if a.isConst() && b.isConst() {
		c, _, _ := binary(op, a.shift, b.shift)
		return Const(c)
	}
	return g.over(op, a, b)
}

// over adds an operation whose arguments must be plain values of nodes.
func (g *Graph) over(op Op, args ...Value) Value {
	ids := make([]int32, 0, 4)
	for _, v := range args {
		if v.scale != 1 || v.shift != 0 {
			if !v.isConst() {
				g.link(v.id, v.scale)
			}
			v.id = g.push(identity, v.shift, 0)
		}
		ids = append(ids, v.id)
	}
	for _, id := range ids {
		g.link(id, 1)
	}
	return valueOf(g.push(op, 0, 0))
}
