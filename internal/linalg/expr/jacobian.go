package expr

import (
	"context"
	"slices"
)

// The tape of a Vector falls into regions. Each output has one, with the nodes that only it
// uses. A node that several regions use is shared, and is the root of a region of its own.
// The leaves of a region are the variables and the shared nodes that it uses.
//
// One reverse sweep over the whole tape gives the derivatives of every root by its leaves.
// The chain rule then joins the regions that each output reaches. So a shared
// subexpression is swept once, however many rows use it.

// jacobianPlan says where the sweep puts its results: in a slot for each node, followed by
// one for each leaf of each region.
type jacobianPlan struct {
	edgeSlot, termSlot []int32

	shared    []int32 // by falling id; the region of shared[k] comes k places after those of the outputs
	leaves    []int32 // their ids
	leafStart []int32 // by region

	reached    []int32 // for each output, the regions that it depends on: users before what they use
	reachStart []int32

	rows, cols []int32
	entryStart []int32 // by output
}

const (
	noRegion    = -1
	manyRegions = -2
)

func (v *Vector) planJacobian(ctx context.Context) error {
	region := v.findRegions()
	v.findLeaves(region)
	return v.findEntries(ctx, region)
}

// findRegions lists the shared nodes, and returns each node's region by id.
func (v *Vector) findRegions() []int32 {
	t, p, outputs := &v.sum.tape, &v.jacobian, int32(len(v.rows))
	region := slices.Repeat([]int32{noRegion}, t.ids())
	use := func(edges []edge, user int32) {
		for _, e := range edges {
			if region[e.id] == noRegion {
				region[e.id] = user
			} else if region[e.id] != user {
				region[e.id] = manyRegions
			}
		}
	}
	for r := range outputs {
		use(v.terms(int(r)), r)
	}
	for id := int32(t.ids() - 1); id >= t.vars; id-- {
		if region[id] < 0 { // or used by nothing, after terms have cancelled
			region[id] = outputs + int32(len(p.shared))
			p.shared = append(p.shared, id)
		}
		use(t.arguments(t.node(id)), region[id])
	}
	return region
}

// findLeaves walks through each region, and gives its terms and edges their slots.
func (v *Vector) findLeaves(region []int32) {
	t, p, outputs := &v.sum.tape, &v.jacobian, len(v.rows)
	p.edgeSlot, p.termSlot = make([]int32, len(t.edges)), make([]int32, len(v.sum.terms))
	p.leafStart = make([]int32, 1, outputs+len(p.shared)+1)
	leafOf := make([]int32, t.ids()) // the latest leaf with that id, counted from 1
	seen := make([]bool, t.ids())
	var stack []int32
	place := func(slots []int32, edges []edge, r int) {
		for k, e := range edges {
			if e.id >= t.vars && int(region[e.id]) == r {
				slots[k] = e.id - t.vars
				if !seen[e.id] {
					seen[e.id], stack = true, append(stack, e.id)
				}
				continue
			}
			if leafOf[e.id] <= p.leafStart[r] {
				p.leaves = appendDoubling(p.leaves, e.id)
				leafOf[e.id] = int32(len(p.leaves))
			}
			slots[k] = int32(len(t.nodes)) + leafOf[e.id] - 1
		}
	}
	for r := range outputs + len(p.shared) {
		if r < outputs {
			place(p.termSlot[v.termStart[r]:], v.terms(r), r)
		} else {
			stack = append(stack, p.shared[r-outputs])
		}
		for len(stack) > 0 {
			n := t.node(stack[len(stack)-1])
			stack = stack[:len(stack)-1]
			place(p.edgeSlot[n.begin:], t.arguments(n), r)
		}
		p.leafStart = append(p.leafStart, int32(len(p.leaves)))
	}
}

// findEntries finds the shared nodes and the variables that each output reaches.
func (v *Vector) findEntries(ctx context.Context, region []int32) error {
	t, p := &v.sum.tape, &v.jacobian
	p.reachStart, p.entryStart = make([]int32, 1, len(v.rows)+1), make([]int32, 1, len(v.rows)+1)
	p.rows, p.cols = make([]int32, 0, len(p.leaves)), make([]int32, 0, len(p.leaves))
	seenBy := slices.Repeat([]int32{noRegion}, t.ids())
	for r := range int32(len(v.rows)) {
		first := len(p.reached)
		p.reached = appendDoubling(p.reached, r)
		for k := first; k < len(p.reached); k++ {
			for _, id := range p.leavesOf(p.reached[k]) {
				switch {
				case seenBy[id] == r:
				case id < t.vars:
					p.rows, p.cols = appendDoubling(p.rows, r), appendDoubling(p.cols, id)
				default:
					p.reached = appendDoubling(p.reached, region[id])
				}
				seenBy[id] = r
			}
		}
		slices.Sort(p.reached[first:])
		p.reachStart, p.entryStart = append(p.reachStart, int32(len(p.reached))), append(p.entryStart, int32(len(p.cols)))
		if len(p.reached)+len(p.cols) > MaxSize {
			return errTooLarge
		}
		if len(p.reached) > first+1 && ctx.Err() != nil { // a short row can name a long expression
			return ctx.Err()
		}
	}
	return nil
}

func (p *jacobianPlan) leavesOf(region int32) []int32 {
	return p.leaves[p.leafStart[region]:p.leafStart[region+1]]
}

// sweepRegions computes the derivative of each region's root by its nodes and its leaves.
func (w *VectorEvaluator) sweepRegions() {
	e, p, slots := w.e, &w.v.jacobian, w.slots
	t := &e.f.tape
	clear(slots)
	for k, term := range e.f.terms {
		slots[p.termSlot[k]] += term.coef
	}
	for _, id := range p.shared {
		slots[id-t.vars] = 1
	}
	for k := len(t.nodes) - 1; k >= 0; k-- {
		n, adjoint := &t.nodes[k], slots[k]*e.slope[k]
		targets := p.edgeSlot[n.begin:n.end]
		for q, a := range e.edges[n.begin:n.end] {
			slots[targets[q]] += adjoint * a.coef
		}
	}
}

// joinRegions stores the Jacobian. It finds and leaves w.chain zero.
func (w *VectorEvaluator) joinRegions(jacobian []float64) {
	p, chain, outputs := &w.v.jacobian, w.chain, int32(len(w.v.rows))
	partials := w.slots[len(w.e.slope):]
	for r := range outputs {
		for _, region := range p.reached[p.reachStart[r]:p.reachStart[r+1]] {
			adjoint := 1.0
			if region != r {
				root := p.shared[region-outputs]
				adjoint, chain[root] = chain[root], 0
			}
			for k := p.leafStart[region]; k < p.leafStart[region+1]; k++ {
				chain[p.leaves[k]] += adjoint * partials[k]
			}
		}
		for k := p.entryStart[r]; k < p.entryStart[r+1]; k++ {
			j := p.cols[k]
			jacobian[k], chain[j] = chain[j], 0
		}
	}
}
