package simplify

import (
	"context"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// builder writes the smaller model into a new graph.
type builder struct {
	*Reduction
	g      *expr.Graph
	replay *expr.Replay
	values []expr.Value // by the given model's column
	place  []int32      // by the given model's column: its number in the smaller one, or −1
}

// build returns nil if a substitution is undefined, or if ctx ends.
func (p *plan) build(ctx context.Context) *Reduction {
	b := builder{
		Reduction: &Reduction{plan: p, Source: Source{Model: new(model.Model)}},
		replay:    p.given.Rows.NewReplay(), values: make([]expr.Value, len(p.lower)), place: make([]int32, len(p.lower)),
	}
	for j := range int32(len(p.lower)) {
		b.values[j], b.place[j] = expr.Const(p.lower[j]), -1
		if p.isKept(j) {
			b.values[j], b.place[j] = expr.Var(len(b.columns)), int32(len(b.columns))
			b.columns = append(b.columns, j)
			b.Lower, b.Upper = append(b.Lower, p.lower[j]), append(b.Upper, p.upper[j])
		}
	}
	b.g = expr.NewGraph(len(b.columns))
	p.substitute(b.g, b.replay, b.values)
	if !b.addObjective(ctx) || !b.addRows(ctx) {
		return nil
	}
	return b.Reduction
}

// substitute sets the values of the defined columns from those of the others.
func (p *plan) substitute(g *expr.Graph, replay *expr.Replay, values []expr.Value) {
	for _, s := range slices.Backward(p.definitions) {
		values[s.column] = expr.Const(0)
		rest := p.activity(g, replay, s.row, func(j int32) expr.Value { return values[j] })
		values[s.column] = rest.Times(-1).Plus(s.activity).Times(1 / s.pivot)
	}
}

func (b *builder) addObjective(ctx context.Context) bool {
	given, n := b.given, len(b.columns)
	var quadratic sparse.Triplets
	terms := append(b.splitQuadratic(&quadratic), expr.Const(given.Constant))
	for j, c := range given.Cost {
		if c != 0 {
			terms = append(terms, b.values[j].Times(c))
		}
	}
	if given.Objective != nil {
		f, _ := b.g.Include(given.Objective, func(j int) (expr.Value, bool) { return b.values[j], true })
		terms = append(terms, f.Times(given.F.Weight))
	}
	o, err := b.g.Compile(ctx, b.g.Sum(terms...))
	if err != nil {
		return false
	}
	o.PreferQ(b.Lower, b.Upper)
	b.Constant, b.Cost, b.Objective = o.Constant, o.Cost, o.F
	quadratic.AddMatrix(o.Q, 1)
	if len(quadratic.Value) > 0 {
		b.Q = quadratic.Matrix(n, n)
	}
	return o.IsDefined()
}

// splitQuadratic adds the entries of Q between kept columns to kept, and returns the other terms of ½xᵀQx.
func (b *builder) splitQuadratic(kept *sparse.Triplets) (terms []expr.Value) {
	q := b.given.Q
	for j := 0; q != nil && j < q.Cols(); j++ {
		rows, values := q.Column(j)
		for k, i := range rows {
			switch {
			case b.place[i] >= 0 && b.place[j] >= 0:
				kept.Add(int(b.place[i]), int(b.place[j]), values[k])
			case int(i) == j:
				terms = append(terms, b.g.Mul(b.values[j], b.values[j]).Times(values[k]/2))
			case int(i) < j:
				terms = append(terms, b.g.Mul(b.values[i], b.values[j]).Times(values[k]))
			}
		}
	}
	return terms
}

func (b *builder) addRows(ctx context.Context) bool {
	var entries sparse.Triplets
	rows := b.g.NewRows()
	for i := range int32(len(b.removed)) {
		if b.removed[i] {
			continue
		}
		v := b.activity(b.g, b.replay, i, func(j int32) expr.Value { return b.values[j] })
		if b.holdsAlways(i, v) {
			continue
		}
		shift, err := rows.Add(len(b.rows), v, &entries)
		if err != nil {
			return false
		}
		lower, upper := b.rowBounds(i)
		b.Lower, b.Upper = append(b.Lower, lower-shift), append(b.Upper, upper-shift)
		b.rows = append(b.rows, i)
	}
	b.A = entries.Matrix(len(b.rows), len(b.columns))
	var err error
	b.Rows, err = rows.Compile(ctx)
	return err == nil && (b.Rows == nil || b.Rows.IsDefined())
}

// holdsAlways reports whether v, the activity of row i, is a constant within its bounds but for rounding.
// The final check has the last word on that.
func (b *builder) holdsAlways(i int32, v expr.Value) bool {
	const rounding, lastDigits = 1e-12, 1e-15 // the second is for a constant that is far from 0
	c, constant := v.Constant()
	lower, upper := b.rowBounds(i)
	return constant && max(lower-c, c-upper) <= max(rounding, lastDigits*math.Abs(c))
}
