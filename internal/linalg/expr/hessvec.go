package expr

import "gonum.org/v1/gonum/mat"

// secondOrder is the workspace for second derivatives.
type secondOrder struct {
	// curvature has, by node, the adjoint times the node's second derivatives:
	// one for a unary node, and aa, ab, bb for a binary one.
	curvature [][3]float64

	blocks    []float64    // the same for the calls
	symmetric mat.SymDense // the block that a Callback is to fill

	slots []float64 // of the hessianPlan

	tangent  []float64 // by id: the derivative of the value along v
	argument []float64 // by node: that of a unary node's argument
	change   []float64 // by id: that of the adjoint
}

func (e *Evaluator) findCurvatures() {
	t := &e.f.tape
	if e.second.curvature == nil {
		e.second.curvature = make([][3]float64, len(t.nodes))
		e.second.blocks = make([]float64, e.f.blockSize)
	}
	clear(e.second.blocks)
	for k := range t.nodes {
		n, id, c := &t.nodes[k], int(t.vars)+k, &e.second.curvature[k]
		args, w := e.edges[n.begin:n.end], e.adjoint[id]
		switch {
		case e.live != nil && !e.live[id]:
			*c = [3]float64{}
		case n.op == square:
			c[0] = 2 * w
		case n.op.isCurved():
			c[0] = w * unaryCurvature(n.op, affine(n.shift, args, e.value), n.param, e.value[id], e.slope[k])
		case n.op == call:
			e.findBlock(n, args, w)
		case n.op.couples(1, 0):
			a, b := args[0], args[1]
			h := binaryCurvature(n.op, e.value[a.id], e.value[b.id], e.value[id], a.coef, b.coef)
			*c = [3]float64{w * h[0], w * h[1], w * h[2]}
		}
	}
}

// HessVec stores in hv the product of the Hessian at u with v. Only the first
// call allocates.
func (e *Evaluator) HessVec(hv, u, v []float64) {
	e.reach(curvatures, u)
	t, s := &e.f.tape, &e.second
	if s.tangent == nil {
		s.tangent, s.change = make([]float64, t.ids()), make([]float64, t.ids())
		s.argument = make([]float64, len(t.nodes))
	}
	nodes, edges, tangent, change := t.nodes, e.edges, s.tangent, s.change
	slope, argument, curvature := e.slope[:len(nodes)], s.argument[:len(nodes)], s.curvature[:len(nodes)]

	copy(tangent[:t.vars], v)
	own := tangent[t.vars:][:len(nodes)]
	for k := range nodes {
		n := &nodes[k]
		dz := affine(0, edges[n.begin:n.end], tangent)
		argument[k], own[k] = dz, slope[k]*dz
	}

	clear(change)
	own = change[t.vars:][:len(nodes)]
	for k := len(nodes) - 1; k >= 0; k-- {
		n, c := &nodes[k], &curvature[k]
		args, w := edges[n.begin:n.end], own[k]*slope[k]
		if n.op.isUnary() {
			w += c[0] * argument[k]
		} else if n.op == call {
			addBlockProduct(change, tangent, e.block(n), args)
		} else if !n.op.isChoice() {
			a, b := args[0].id, args[1].id
			change[a] += c[0]*tangent[a] + c[1]*tangent[b]
			change[b] += c[1]*tangent[a] + c[2]*tangent[b]
		}
		for _, a := range args {
			change[a.id] += w * a.coef
		}
	}
	copy(hv, change[:t.vars])
}
