package branch

import (
	"container/heap"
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

// queue is a heap of nodes. Those that promise most come first.
type queue []*node

func (n *node) promise() float64 { return n.bound + n.estimate }

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(a, b int) { q[a], q[b] = q[b], q[a] }

func (q queue) Less(a, b int) bool {
	u, v := q[a].promise(), q[b].promise()
	return u < v || u == v && q[a].depth > q[b].depth
}

// Push and Pop are for package heap.
func (q *queue) Push(n any) { *q = append(*q, n.(*node)) }

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}

func (q *queue) add(n *node) { heap.Push(q, n) }
func (q *queue) take() *node { return heap.Pop(q).(*node) }
func (q *queue) reorder()    { heap.Init(q) }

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
