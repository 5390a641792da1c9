package convex

import (
	"context"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// assume takes f to be convex. Then so is each sum of its parts that shares no column with
// the other nonlinear parts. It proves those that it can, and makes one piece of each other.
// It fails on a quadratic that is not semidefinite: that may be convex on the feasible set,
// but its tangents at other points would cut into it.
func (p *pool) assume(f form) *proof {
	isLinear := func(a part) bool { return a.kind == variable }
	s := &proof{affine: summation{f.constant, slices.DeleteFunc(slices.Clone(f.parts), func(a part) bool { return !isLinear(a) })}}
	for _, group := range p.components(slices.DeleteFunc(slices.Clone(f.parts), isLinear)) {
		sum := form{parts: group}
		if !s.add(1, p.prove(sum)) && (areQuadratic(group) || !s.add(1, p.vouch(sum))) {
			return nil
		}
	}
	return s
}

// vouch compiles f to one piece.
func (p *pool) vouch(f form) *proof {
	columns := p.columnsOf(f.parts)
	if p.gaveUp {
		return nil
	}
	w := writer{expr.NewGraph(len(columns)), columns, map[*atom]expr.Value{}}
	compiled, err := w.Compile(context.Background(), w.form(f))
	if err != nil || !compiled.IsDefined() {
		return nil
	}
	sum := summation{constant: compiled.Constant}
	for k, j := range columns {
		sum.add(compiled.Cost[k], p.variable(j).form())
	}
	affine := sum.form()
	s := &proof{affine: summation(affine)}
	if compiled.F != nil {
		c := &piece{shape: vouched, function: compiled.F, span: difference(f, affine).span()}
		for _, k := range compiled.F.Columns() {
			c.args = append(c.args, p.argument(p.variable(columns[k]).form(), 0, false))
		}
		s.add(1, c.asProof())
	}
	return s
}

// writer turns forms back into a graph, whose variables are the places in columns.
type writer struct {
	*expr.Graph
	columns []int32
	written map[*atom]expr.Value
}

func (w writer) form(f form) expr.Value {
	terms := make([]expr.Value, len(f.parts))
	for k, a := range f.parts {
		v, known := w.written[a.atom]
		if !known {
			v = w.atom(a.atom)
			w.written[a.atom] = v
		}
		terms[k] = v.Times(a.coef)
	}
	return w.Sum(terms...).Plus(f.constant)
}

func (w writer) atom(a *atom) expr.Value {
	args := make([]expr.Value, len(a.args))
	for k, f := range a.args {
		args[k] = w.form(f)
	}
	switch a.kind {
	case variable:
		k, _ := slices.BinarySearch(w.columns, a.column)
		return expr.Var(k)
	case monomial:
		return w.product(args, a.powers)
	case exponential:
		return w.Apply(expr.Exp, args[0])
	case logarithm:
		return w.Apply(expr.Log, args[0])
	case entropy:
		return w.Mul(args[0], w.Apply(expr.Log, args[0]))
	case maximum:
		return w.Max(args...)
	case quadratic:
		var terms []expr.Value
		a.eachEntry(func(u, v form, m float64) { terms = append(terms, w.Mul(w.form(u), w.form(v)).Times(m)) })
		return w.Sum(terms...)
	}
	return w.Perform(a.operation, args)
}

func (w writer) product(bases []expr.Value, powers []float64) expr.Value {
	v := expr.Const(1)
	for k, base := range bases {
		v = w.Mul(v, w.Pow(base, expr.Const(powers[k])))
	}
	return v
}
