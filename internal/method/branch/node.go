package branch

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// link is a stretch of the path from the root to a node. It is immutable.
type link struct {
	parent *link // nil below the root
	bounds []mip.Bound
	length int // of the path, in links
}

func (parent *link) extend(bounds []mip.Bound) *link {
	return &link{parent, bounds, parent.links() + 1}
}

func (k *link) links() int {
	if k == nil {
		return 0
	}
	return k.length
}

// start is where the relaxation of a node begins: one or the other. It is immutable.
type start struct {
	basis *simplex.Basis
	point *model.Solution
}

// node is a part of the tree that is yet to be searched.
type node struct {
	path  *link
	start *start

	bound    float64
	estimate float64 // of its best point
	depth    int32
	size     int32 // roughly the bytes that it holds on to

	// The branch that made it moved its column by distance, from a relaxation with the objective from.
	// The distance is 0 if nothing is to be learnt from that.
	distance, from float64
}

// weight returns the node's share of the whole tree.
func (n *node) weight() float64 { return math.Ldexp(1, -int(n.depth)) }

// queue is a binary heap of nodes. Those that promise most come first: by the mean
// of their bound and their estimate or, if byBound, by the bound alone.
type queue struct {
	nodes   []*node
	byBound bool
}

func (q *queue) len() int { return len(q.nodes) }

func (q *queue) precedes(a, b *node) bool {
	u, v := a.bound, b.bound
	if !q.byBound || u == v {
		u, v = u+a.estimate, v+b.estimate
	}
	return u < v || u == v && a.depth > b.depth
}

func (q *queue) add(n *node) {
	k := len(q.nodes)
	q.nodes = append(q.nodes, n)
	for ; k > 0 && q.precedes(n, q.nodes[(k-1)/2]); k = (k - 1) / 2 {
		q.nodes[k] = q.nodes[(k-1)/2]
	}
	q.nodes[k] = n
}

func (q *queue) take() *node {
	first, last := q.nodes[0], len(q.nodes)-1
	q.nodes[0], q.nodes[last] = q.nodes[last], nil
	q.nodes = q.nodes[:last]
	q.sink(0)
	return first
}

// takeAll returns the nodes in any order.
func (q *queue) takeAll() []*node {
	nodes := q.nodes
	q.nodes = nil
	return nodes
}

func (q *queue) sink(k int) {
	for child := 2*k + 1; child < len(q.nodes); k, child = child, 2*child+1 {
		if child+1 < len(q.nodes) && q.precedes(q.nodes[child+1], q.nodes[child]) {
			child++
		}
		if !q.precedes(q.nodes[child], q.nodes[k]) {
			return
		}
		q.nodes[k], q.nodes[child] = q.nodes[child], q.nodes[k]
	}
}

func (q *queue) orderBy(bound bool) {
	if q.byBound != bound {
		q.byBound = bound
		for k := len(q.nodes)/2 - 1; k >= 0; k-- {
			q.sink(k)
		}
	}
}

// lowestBound returns the least bound of the nodes.
func lowestBound(nodes []*node) float64 {
	lowest := inf
	for _, n := range nodes {
		if n.bound < lowest {
			lowest = n.bound
		}
	}
	return lowest
}
