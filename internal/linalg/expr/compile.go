package expr

import "context"

// pollMask spaces the looks at the context a few milliseconds apart.
const pollMask = 1<<16 - 1

// Compile splits v into a constant, a cost for each of the graph's variables
// and a Function for the rest. It fails only if ctx ends.
func (g *Graph) Compile(ctx context.Context, v Value) (*Objective, error) {
	x := newExpander(&g.tape)
	form, constant := x.expand(v)
	o := &Objective{Constant: constant, Cost: make([]float64, g.vars)}
	terms := make([]edge, 0, len(form))
	for _, e := range form {
		if e.id < g.vars {
			o.Cost[e.id] = e.coef
		} else {
			terms = append(terms, e)
		}
	}
	var err error
	o.F, err = compile(ctx, x, terms)
	return o, err
}

// compiler copies the nodes that some terms need to a new tape, and merges each
// linear node that has one use into the argument of its user.
type compiler struct {
	from *tape
	x    *expander
	f    *Function

	// By id on the old tape:
	used    []bool
	brittle []bool // feeds a brittle operation
	newID   []int32
}

// compile returns the sum of terms on x's tape, or nil if there are none. It
// takes over x and terms.
func compile(ctx context.Context, x *expander, terms []edge) (*Function, error) {
	if len(terms) == 0 {
		return nil, nil
	}
	ids := x.tape.ids()
	x.closed = make([]bool, ids)
	c := compiler{
		from: x.tape, x: x, f: &Function{terms: terms},
		used: make([]bool, ids), brittle: make([]bool, ids), newID: make([]int32, ids),
	}
	if err := c.mark(ctx); err != nil {
		return nil, err
	}
	c.numberVariables()
	for id := c.from.vars; int(id) < ids; id++ {
		if id&pollMask == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if c.used[id] && x.closed[id] {
			c.newID[id] = c.emit(c.from.node(id))
		}
	}
	for k := range terms {
		terms[k].id = c.newID[terms[k].id]
	}
	c.f.longSum = c.f.findLongSum()
	return c.f, nil
}

// mark finds the values in use, closes the nodes that stay nodes, and makes
// room for them.
func (c *compiler) mark(ctx context.Context) error {
	closed := c.x.closed
	for _, e := range c.f.terms {
		c.used[e.id] = true
	}
	nodes, edges := 0, 0
	for id := int32(c.from.ids() - 1); id >= c.from.vars; id-- {
		if id&pollMask == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if !c.used[id] {
			continue
		}
		n := c.from.node(id)
		// 49·(1/49) is less than 1, which floor or sqrt would notice.
		if !n.op.isLinear() || n.op == quotient && c.brittle[id] {
			closed[id] = true
		}
		if edges += int(n.end - n.begin); closed[id] {
			nodes++
		} else {
			edges--
		}
		brittle := c.brittle[id] || n.op.isBrittle()
		for _, e := range c.from.arguments(n) {
			closed[e.id] = c.used[e.id] || !n.op.isUnary()
			c.used[e.id] = true
			c.brittle[e.id] = c.brittle[e.id] || brittle
		}
	}
	c.f.tape.nodes, c.f.tape.edges = make([]node, 0, nodes), make([]edge, 0, edges)
	return nil
}

func (c *compiler) numberVariables() {
	f := c.f
	for j := range c.from.vars {
		if c.used[j] {
			c.newID[j] = f.tape.vars
			f.tape.vars++
			f.columns = appendDoubling(f.columns, j)
		}
	}
}

// emit copies a node and returns its new id.
func (c *compiler) emit(n *node) int32 {
	f := c.f
	args, shift := c.from.arguments(n), n.shift
	if n.op.isUnary() && (len(args) != 1 || args[0].id >= c.from.vars) {
		c.x.addArgument(n, 1)
		args, shift = c.x.finish()
	}
	isRoot := n.op == Sqrt || n.op == realPower && n.param > 0 && n.param < 1
	for _, e := range args {
		f.tape.link(c.newID[e.id], e.coef)
		f.hasTips = f.hasTips || isRoot && shift <= 0 && e.id >= c.from.vars
	}
	f.hasKinks = f.hasKinks || n.op.hasKink()
	f.hasBranches = f.hasBranches || n.op.isChoice() || n.op.isStep()
	if n.op == call {
		return f.tape.push(call, 0, f.adoptCall(c.from.calls[int(n.param)].Callback, len(args)))
	}
	return f.tape.push(n.op, shift, n.param)
}
