package expr

import (
	"context"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// A function of a linear sum of k variables puts k² entries in the Hessian. With a
// column t = aᵀx for the sum it puts one there, and k in a row.

// The limits are empirical, from factor models and from linear and logistic regressions.
const (
	// shortestLifted is the least length of a sum that gets a column.
	shortestLifted = 100
	// sumsPerVariable is the most sums that get columns, for each variable in them.
	// With more, as in a tall regression, products with the Hessian cost less than the rows.
	sumsPerVariable = 4
)

// Lifting restates a Function f with extra columns t, one for each of its long linear
// sums. For every x and t with Sumsᵀ·(x, t) = RHS,
//
//	f(x) = Objective(x, t).
//
// Column k of Sums has −1 for t[k], which is variable n + k, and nothing for later ones.
type Lifting struct {
	*Objective
	Sums *sparse.Matrix
	RHS  []float64

	// Outside these bounds on the extra columns, f is undefined.
	Lower, Upper []float64
}

// HasLongSums reports whether Lift has anything to restate.
func (f *Function) HasLongSums() bool { return f.longSum > 0 }

// sumFinder is what decides which linear sums of a tape are lifted.
type sumFinder struct {
	*tape
	linear []bool // by id: it is affine in the variables
	curved []bool // by id: some second derivative is taken with respect to its argument
}

func (t *tape) newSumFinder() sumFinder {
	s := sumFinder{t, make([]bool, t.ids()), make([]bool, t.ids())}
	for id := range int32(t.ids()) {
		n := t.node(id)
		if s.linear[id] = n == nil || n.op.isLinear(); n != nil {
			for _, e := range t.arguments(n) {
				s.linear[id] = s.linear[id] && s.linear[e.id]
			}
		}
	}
	for id := int32(t.ids() - 1); id >= t.vars; id-- {
		n := t.node(id)
		if s.curved[id] = s.curved[id] || n.op.isCurved() || n.op.couples(1, 0); s.curved[id] {
			for _, e := range t.arguments(n) {
				s.curved[e.id] = true
			}
		}
	}
	return s
}

// choose marks the nodes whose linear arguments hold at least so many variables. A sum
// that is lifted counts as one variable for those above it.
func (s sumFinder) choose(length int) (lifted []bool, count int) {
	lifted = make([]bool, s.ids())
	width := make([]int, s.ids())
	for id := range int32(s.ids()) {
		n := s.node(id)
		if n == nil {
			width[id] = 1
			continue
		}
		for _, e := range s.arguments(n) {
			if s.linear[e.id] {
				width[id] = min(length, width[id]+width[e.id])
			}
		}
		if width[id] == length && n.op.isUnary() && s.curved[id] {
			lifted[id], width[id] = true, 1
			count++
		}
	}
	return lifted, count
}

// covered counts the variables in the lifted sums.
func (s sumFinder) covered(lifted []bool) (count int) {
	inside := make([]bool, s.ids())
	for id := int32(s.ids() - 1); id >= 0; id-- {
		switch n := s.node(id); {
		case n == nil && inside[id]:
			count++
		case n != nil && (lifted[id] || inside[id]):
			for _, e := range s.arguments(n) {
				inside[e.id] = s.linear[e.id]
			}
		}
	}
	return count
}

// findLongSum returns the length from which sums are few enough to be lifted, or 0.
func (f *Function) findLongSum() int {
	const growth = 4
	t := &f.tape
	// The user's code is owed the arguments of a feasible point, which a column meets only within a tolerance.
	if int(t.vars) < shortestLifted || f.HasCalls() || !f.isDefined() {
		return 0
	}
	s := t.newSumFinder()
	for length := shortestLifted; length <= int(t.vars); length *= growth {
		lifted, count := s.choose(length)
		if count == 0 {
			break
		}
		if count <= sumsPerVariable*s.covered(lifted) {
			return length
		}
	}
	return 0
}

// Lift restates the long sums of f, which must have some, for a problem of n columns.
func (f *Function) Lift(n int) *Lifting {
	t := &f.tape
	s := t.newSumFinder()
	lifted, count := s.choose(f.longSum)
	g, values := NewGraph(n+count), make([]Value, t.ids())
	g.Reserve(len(t.nodes)+count, len(t.edges)+len(t.nodes)+len(f.terms))
	for k, j := range f.columns {
		values[k] = Var(int(j))
	}
	l := &Lifting{Sums: sparse.Zero(n+count, 0)}
	offsets := t.offsets()
	var args, linear []Value
	for id := t.vars; int(id) < t.ids(); id++ {
		args, linear = args[:0], linear[:0]
		for _, e := range t.arguments(t.node(id)) {
			if v := values[e.id].Times(e.coef); lifted[id] && s.linear[e.id] {
				linear = appendDoubling(linear, v)
			} else {
				args = appendDoubling(args, v)
			}
		}
		if lifted[id] {
			args = append(args, l.addRow(g, g.Sum(linear...), offsets[id], n))
		}
		values[id] = g.replay(t, t.node(id), args)
	}
	l.Objective, _ = g.Compile(context.Background(), g.Sum(scaled(args[:0], f.terms, values)...)) // fails only when its context ends
	l.findDomain(n)
	return l
}

// findDomain bounds the extra columns that a root or a logarithm is taken of. The methods
// then keep inside its domain as they do for any variable.
func (l *Lifting) findDomain(n int) {
	count := len(l.RHS)
	l.Lower, l.Upper = slices.Repeat([]float64{math.Inf(-1)}, count), slices.Repeat([]float64{math.Inf(1)}, count)
	if l.F == nil || l.F.hasBranches { // a branch that is not taken may be undefined
		return
	}
	t := &l.F.tape
	for _, node := range t.nodes {
		args := t.arguments(&node)
		if !node.needsPositive() || len(args) != 1 || args[0].id >= t.vars || int(l.F.columns[args[0].id]) < n {
			continue
		}
		k, edge := int(l.F.columns[args[0].id])-n, -node.shift/args[0].coef
		if args[0].coef > 0 {
			l.Lower[k] = max(l.Lower[k], edge)
		} else {
			l.Upper[k] = min(l.Upper[k], edge)
		}
	}
	for k := range count {
		if !(l.Lower[k] <= l.Upper[k]) { // f is defined nowhere, which a solve will find
			l.Lower[k], l.Upper[k] = math.Inf(-1), math.Inf(1)
		}
	}
}

// needsPositive reports whether n is undefined for a negative argument.
func (n *node) needsPositive() bool {
	return n.op == Sqrt || n.op == Log || n.op == Log10 || n.op == xLogX || n.op == realPower && n.param != math.Trunc(n.param)
}

// offsets returns, by id, the constant that is added to a node's sum before a function is taken
// of it. A column includes it: as Σx − 10⁹ nears 0, a column for Σx alone would have no digits left.
func (t *tape) offsets() []float64 {
	offsets := make([]float64, t.ids())
	for id := int32(t.ids() - 1); id >= t.vars; id-- {
		n := t.node(id)
		if n.op == quotient {
			offsets[id] *= n.param
		}
		offsets[id] += n.shift
		if args := t.arguments(n); n.op.isUnary() && len(args) == 1 {
			if arg := t.node(args[0].id); arg != nil && arg.op.isLinear() {
				offsets[args[0].id] = offsets[id] / args[0].coef
			}
		}
	}
	return offsets
}

// addRow gives sum + offset a column and a row, and returns the sum in terms of that column.
func (l *Lifting) addRow(g *Graph, sum Value, offset float64, n int) Value {
	sums, column := l.Sums, n+len(l.RHS)
	add := func(j int, coef float64) {
		sums.Index, sums.Value = appendDoubling(sums.Index, int32(j)), appendDoubling(sums.Value, coef)
	}
	if notFinite(offset) {
		offset = 0
	}
	constant, _ := g.Affine(sum, add)
	add(column, -1)
	sums.Start, l.RHS = append(sums.Start, int32(len(sums.Index))), append(l.RHS, -constant-offset)
	return Var(column).Plus(-offset)
}

// Extra returns the values of the extra columns at the problem's point x.
func (l *Lifting) Extra(x []float64) []float64 {
	all := make([]float64, l.Sums.Rows)
	extra := all[copy(all, x):]
	for k, rhs := range l.RHS {
		extra[k] = l.Sums.ColumnDot(k, all) - rhs // its own column is still 0
	}
	return extra
}
