package expr

// expander multiplies out nested linear nodes. It opens them last first, so
// that each is opened once however often it is shared, and a call costs only
// what it reaches.
type expander struct {
	tape   *tape
	closed []bool // by id: linear nodes to leave as they are; may be nil
	work   int    // edges followed so far

	weight   []float64 // by id
	seen     []bool    // by id
	queue    []int32   // a max-heap of the nodes still to open
	leaves   []int32
	constant float64
	result   []edge
}

func newExpander(t *tape) *expander {
	return &expander{tape: t, weight: make([]float64, t.ids()), seen: make([]bool, t.ids())}
}

// add adds w times a value to the form being expanded.
func (x *expander) add(id int32, w float64) {
	x.weight[id] += w
	if x.seen[id] {
		return
	}
	x.seen[id] = true
	if n := x.tape.node(id); n != nil && n.op.isLinear() && (x.closed == nil || !x.closed[id]) {
		x.enqueue(id)
	} else {
		x.leaves = appendDoubling(x.leaves, id)
	}
}

// addArgument adds w times the affine argument of a unary node.
func (x *expander) addArgument(n *node, w float64) {
	x.constant += w * n.shift
	x.work += int(n.end-n.begin) + 1
	for _, e := range x.tape.arguments(n) {
		x.add(e.id, w*e.coef)
	}
}

// finish returns the form as distinct values with nonzero coefficients, plus a
// constant, and starts a new one. The slice is valid until the next call.
func (x *expander) finish() (form []edge, constant float64) {
	for len(x.queue) > 0 {
		id := x.dequeue()
		n, w := x.tape.node(id), x.take(id)
		if n.op == quotient {
			w /= n.param
		}
		x.addArgument(n, w)
	}
	if cap(x.result) < len(x.leaves) {
		x.result = make([]edge, 0, cap(x.leaves))
	}
	form = x.result[:0]
	for _, id := range x.leaves {
		if w := x.take(id); w != 0 {
			form = append(form, edge{w, id})
		}
	}
	constant, x.constant, x.leaves = x.constant, 0, x.leaves[:0]
	return form, constant
}

// expand returns the form of v.
func (x *expander) expand(v Value) (form []edge, constant float64) {
	if x.constant = v.shift; !v.isConst() {
		x.add(v.id, v.scale)
	}
	return x.finish()
}

func (x *expander) take(id int32) float64 {
	w := x.weight[id]
	x.weight[id], x.seen[id] = 0, false
	return w
}

// The heap is written out because container/heap would allocate for each id.

func (x *expander) enqueue(id int32) {
	x.queue = append(x.queue, id)
	q, k := x.queue, len(x.queue)-1
	for ; k > 0 && q[(k-1)/2] < id; k = (k - 1) / 2 {
		q[k] = q[(k-1)/2]
	}
	q[k] = id
}

func (x *expander) dequeue() int32 {
	q, size := x.queue, len(x.queue)-1
	top, last, k := q[0], q[size], 0
	for child := 1; child < size; child = 2*k + 1 {
		if child+1 < size && q[child+1] > q[child] {
			child++
		}
		if q[child] < last {
			break
		}
		q[k], k = q[child], child
	}
	q[k], x.queue = last, q[:size]
	return top
}

// expand returns the form of v, which is valid until the next call.
func (g *Graph) expand(v Value) (form []edge, constant float64) {
	if v.isConst() {
		return nil, v.shift
	}
	if g.expander == nil {
		g.expander = newExpander(&g.tape)
	}
	x := g.expander
	for len(x.seen) < g.ids() {
		x.weight, x.seen = appendDoubling(x.weight, 0), appendDoubling(x.seen, false)
	}
	return x.expand(v)
}

// Affine passes the coefficients of v to visit and returns its constant. If v
// is not affine it visits nothing.
func (g *Graph) Affine(v Value, visit func(j int, coef float64)) (constant float64, ok bool) {
	form, constant := g.expand(v)
	for _, e := range form {
		if e.id >= g.vars {
			return 0, false
		}
	}
	for _, e := range form {
		visit(int(e.id), e.coef)
	}
	return constant, true
}
