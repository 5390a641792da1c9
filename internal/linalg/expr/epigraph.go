package expr

import (
	"context"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// maxEpigraphWork bounds the entries of the extra rows, in which a shared sum is
// written out at each use.
const maxEpigraphWork = 20_000_000

// Epigraph restates the piecewise-linear terms of a Function f with extra
// columns t and extra rows. For every x,
//
//	f(x) = Rest(x) + the best Costᵀt with RowLower ≤ Rows·(x, t) ≤ RowUpper, Lower ≤ t ≤ Upper.
//
// The problem's own columns get no cost and there is no constant.
type Epigraph struct {
	Cost, Lower, Upper []float64 // by extra column; missing bounds are ±Inf

	Rows               sparse.Triplets // rows count from 0; extra column k is column n + k
	RowLower, RowUpper []float64

	Rest *Function // the other terms, or nil

	f      *Function
	source []source // by extra column
}

// source says what an extra column stands for: the value of a choice, or the
// positive part of sign times the argument of abs.
type source struct {
	id   int32
	sign float64
}

// Extra returns the best values of the extra columns at the problem's point x.
func (ep *Epigraph) Extra(x []float64) []float64 {
	e, t := ep.f.NewEvaluator(), &ep.f.tape
	e.skipsCalls = true // x need not be feasible, and no extra column depends on one
	e.reach(values, ep.f.Gather(x))
	extra := make([]float64, len(ep.source))
	for k, s := range ep.source {
		if n := t.node(s.id); n.op == Abs {
			extra[k] = max(0, s.sign*affine(n.shift, t.arguments(n), e.value))
		} else {
			extra[k] = e.value[s.id]
		}
	}
	return extra
}

// shape is what is known of a piecewise-linear value; an affine one has both bits.
type shape uint8

const (
	convex shape = 1 << iota
	concave
	flat = convex | concave
)

func (s shape) times(c float64) shape {
	if c < 0 {
		return s&convex<<1 | s&concave>>1
	}
	return s
}

// shapes returns the shape of every value, by the rules of composition.
func (t *tape) shapes() []shape {
	shapes := make([]shape, t.ids())
	for id := range t.vars {
		shapes[id] = flat
	}
	for k := range t.nodes {
		n, s := &t.nodes[k], flat
		for _, e := range t.arguments(n) {
			if s &= shapes[e.id].times(e.coef); math.IsNaN(defined(e.coef + n.shift)) {
				s = 0
			}
		}
		switch {
		case math.IsNaN(n.shift):
			s = 0
		case n.op == identity:
		case n.op == quotient:
			s = s.times(n.param)
		case n.op == maximum, n.op == Abs && s == flat:
			s &= convex
		case n.op == minimum:
			s &= concave
		default:
			s = 0
		}
		shapes[int(t.vars)+k] = s
	}
	return shapes
}

// Epigraph restates the terms of f that are convex (concave, if maximizing)
// nests of abs, max and min over affine forms, for a problem of n columns. It
// reports false if there are none, or if the rows would be huge.
func (f *Function) Epigraph(n int, maximize bool) (*Epigraph, bool) {
	if !f.hasKinks {
		return nil, false
	}
	wanted := convex
	if maximize {
		wanted = concave
	}
	b := epigraphBuilder{
		Epigraph: &Epigraph{f: f}, n: n, tape: &f.tape,
		x: newExpander(&f.tape), column: make([]int32, f.tape.ids()),
	}
	var rest []edge
	shapes := f.tape.shapes()
	for _, term := range f.terms {
		if shapes[term.id].times(term.coef)&wanted == 0 {
			rest = append(rest, term)
			continue
		}
		first, end := b.columnsOf(term.id)
		for k := first; k < end; k++ {
			b.Cost[k] = term.coef
		}
	}
	if len(b.source) == 0 || !b.defineColumns() {
		return nil, false
	}
	b.Rest, _ = compile(context.Background(), b.x, rest) // fails only when its context ends
	if b.Rest != nil {
		for k, own := range b.Rest.columns {
			b.Rest.columns[k] = f.columns[own]
		}
	}
	return b.Epigraph, true
}

type epigraphBuilder struct {
	*Epigraph
	n      int
	tape   *tape
	x      *expander
	column []int32 // by id: the first of its extra columns, counted from 1
}

// columnsOf returns the range of extra columns whose sum stands for a node:
// p and q with r = p − q for |r|, and a single one for a choice.
func (b *epigraphBuilder) columnsOf(id int32) (first, end int) {
	signs, lower := []float64{1}, math.Inf(-1)
	if b.tape.node(id).op == Abs {
		signs, lower = []float64{1, -1}, 0
	}
	if b.column[id] == 0 {
		b.column[id] = int32(len(b.source)) + 1
		for _, sign := range signs {
			b.source = append(b.source, source{id, sign})
			b.Cost, b.Lower, b.Upper = append(b.Cost, 0), append(b.Lower, lower), append(b.Upper, math.Inf(1))
		}
	}
	first = int(b.column[id]) - 1
	return first, first + len(signs)
}

// defineColumns adds the rows of every column, and of those that they call for
// in turn. It reports whether the work stayed within its limit.
func (b *epigraphBuilder) defineColumns() bool {
	for k := 0; k < len(b.source) && b.x.work <= maxEpigraphWork; k++ {
		switch s, n := b.source[k], b.tape.node(b.source[k].id); {
		case n.op != Abs:
			for _, arg := range b.tape.arguments(n) {
				if b.x.work <= maxEpigraphWork {
					b.boundChoice(k, n.op, arg.id)
				}
			}
		case s.sign > 0:
			b.x.addArgument(n, 1)
			form, constant := b.x.finish()
			i := b.addRow(form, -constant, -constant)
			b.Rows.Add(i, b.n+k, -1)
			b.Rows.Add(i, b.n+k+1, 1)
		}
	}
	return b.x.work <= maxEpigraphWork
}

// boundChoice keeps column k above one argument of a maximum, or below one of a
// minimum.
func (b *epigraphBuilder) boundChoice(k int, op Op, arg int32) {
	form, constant := b.x.expand(valueOf(arg))
	isNode := func(e edge) bool { return e.id >= b.tape.vars }
	p := slices.IndexFunc(form, isNode)
	lone := p >= 0 && b.tape.node(form[p].id).op == Abs && !slices.ContainsFunc(form[p+1:], isNode)

	// A bound that is implied still helps: the dual simplex can start on it.
	if len(form) == 0 || len(form) == 1 && lone {
		if op == maximum {
			b.Lower[k] = max(b.Lower[k], constant)
		} else {
			b.Upper[k] = min(b.Upper[k], constant)
		}
	}
	if !lone {
		if len(form) > 0 {
			b.addChoiceRow(k, op, form, constant)
		}
		return
	}
	// t ≥ a + w|r| is t ≥ a ± w·r, which needs no columns.
	abs := form[p]
	others := slices.Concat(form[:p], form[p+1:])
	for _, sign := range [2]float64{1, -1} {
		for _, e := range others {
			b.x.add(e.id, e.coef)
		}
		b.x.addArgument(b.tape.node(abs.id), sign*abs.coef)
		form, shift := b.x.finish()
		b.addChoiceRow(k, op, form, constant+shift)
	}
}

func (b *epigraphBuilder) addChoiceRow(k int, op Op, form []edge, constant float64) {
	lower, upper := math.Inf(-1), -constant
	if op == minimum {
		lower, upper = -constant, math.Inf(1)
	}
	b.Rows.Add(b.addRow(form, lower, upper), b.n+k, -1)
}

// addRow adds lower ≤ form ≤ upper and returns its number.
func (b *epigraphBuilder) addRow(form []edge, lower, upper float64) int {
	i := len(b.RowLower)
	b.RowLower, b.RowUpper = append(b.RowLower, lower), append(b.RowUpper, upper)
	for _, e := range form {
		if e.id < b.tape.vars {
			b.Rows.Add(i, int(b.f.columns[e.id]), e.coef)
			continue
		}
		first, end := b.columnsOf(e.id)
		for k := first; k < end; k++ {
			b.Rows.Add(i, b.n+k, e.coef)
		}
	}
	return i
}
