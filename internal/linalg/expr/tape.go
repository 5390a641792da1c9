package expr

import "slices"

// tape is a list of operations, each after its arguments. Values are named by
// ids: the variables come first, and node k has the id vars + k.
type tape struct {
	vars  int32
	nodes []node
	edges []edge
	calls []callSite
}

type node struct {
	shift, param float64
	begin, end   int32 // the arguments are edges[begin:end]
	op           Op
}

// edge is the value with the given id, times coef.
type edge struct {
	coef float64
	id   int32
}

// ids returns the number of values.
func (t *tape) ids() int { return int(t.vars) + len(t.nodes) }

func (t *tape) size() int { return len(t.nodes) + len(t.edges) }

// node returns the operation that makes a value, or nil for a variable.
func (t *tape) node(id int32) *node {
	if id < t.vars {
		return nil
	}
	return &t.nodes[id-t.vars]
}

func (t *tape) arguments(n *node) []edge { return t.edges[n.begin:n.end] }

// link adds an argument to the node that the next push makes.
func (t *tape) link(id int32, coef float64) {
	t.edges = appendDoubling(t.edges, edge{coef, id})
}

// push adds a node over the arguments linked since the last, and returns its id.
func (t *tape) push(op Op, shift, param float64) int32 {
	n := node{op: op, shift: shift, param: param, end: int32(len(t.edges))}
	if k := len(t.nodes); k > 0 {
		n.begin = t.nodes[k-1].end
	}
	t.nodes = appendDoubling(t.nodes, n)
	return int32(t.ids() - 1)
}

// appendDoubling is append with fewer copies: append grows a long slice by
// only a quarter.
func appendDoubling[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = slices.Grow(s, len(s)+16)
	}
	return append(s, v)
}
