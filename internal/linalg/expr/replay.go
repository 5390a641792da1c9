package expr

import "slices"

// Replay adds the outputs of a Vector to a graph one at a time, with any values in place of its
// variables. So a variable of one output may stand for another output. What they share is added once.
type Replay struct {
	v      *Vector
	values []Value // by id
	known  []bool  // by id
	added  []int32 // the known ids, in the order in which they became known
	args   []Value
}

// NewReplay returns a replay that has added nothing yet.
func (v *Vector) NewReplay() *Replay {
	ids := v.sum.tape.ids()
	return &Replay{v: v, values: make([]Value, ids), known: make([]bool, ids)}
}

// Output adds an output to g, given the value of each column that it depends on. Until
// Forget is called, g and the values that have been asked for must stay the same.
func (r *Replay) Output(g *Graph, output int, column func(j int32) Value) Value {
	t, first := &r.v.sum.tape, len(r.added)
	r.need(r.v.terms(output))
	for k := first; k < len(r.added); k++ {
		if n := t.node(r.added[k]); n != nil {
			r.need(t.arguments(n))
		}
	}
	slices.Sort(r.added[first:])
	for _, id := range r.added[first:] {
		if n := t.node(id); n == nil {
			r.values[id] = column(r.v.sum.columns[id])
		} else {
			r.args = scaled(r.args[:0], t.arguments(n), r.values)
			r.values[id] = g.replay(t, n, r.args)
		}
	}
	r.args = scaled(r.args[:0], r.v.terms(output), r.values)
	return g.Sum(r.args...).Plus(r.v.constants[output])
}

func (r *Replay) need(edges []edge) {
	for _, e := range edges {
		if !r.known[e.id] {
			r.known[e.id], r.added = true, appendDoubling(r.added, e.id)
		}
	}
}

// Forget readies r for another graph. It keeps the values that are constant.
func (r *Replay) Forget() {
	for _, id := range r.added {
		r.known[id] = r.values[id].isConst()
	}
	r.added = r.added[:0]
}

// IncludeRows adds all outputs of v to the graph, given the value of each column, and returns them.
func (g *Graph) IncludeRows(v *Vector, column func(j int32) Value) []Value {
	r, outputs := v.NewReplay(), make([]Value, len(v.rows))
	for k := range outputs {
		outputs[k] = r.Output(g, k, column)
	}
	return outputs
}
