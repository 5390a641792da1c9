package ldl

// tree is the elimination tree of an ordering, numbered in postorder.
type tree struct {
	order, place []int32
	parent       []int32 // by position
	count        []int32 // by position: the entries of L's column below the diagonal

	fill  float64 // entries of L below its diagonal
	flops float64 // operations of a factorization
}

// newTree takes time nearly linear in the graph, whatever the fill.
func newTree(g *graph, order []int32) *tree {
	n := len(order)
	parent := eliminationTree(g, order)
	post, descendants := postorder(parent)
	t := &tree{order: make([]int32, n), parent: filled(n, none)}
	first := make([]int32, n)
	for k, to := range post {
		t.order[to], first[to] = order[k], to-descendants[k]
		if parent[k] != none {
			t.parent[to] = post[parent[k]]
		}
	}
	t.place = invert(t.order)
	t.countColumns(g, first)
	for _, c := range t.count {
		t.fill += float64(c)
		t.flops += float64(c) * float64(c+2)
	}
	return t
}

// eliminationTree follows Liu, "The role of elimination trees in sparse factorization".
func eliminationTree(g *graph, order []int32) (parent []int32) {
	place := invert(order)
	parent, shortcut := filled(len(order), none), filled(len(order), none)
	for k, node := range order {
		k := int32(k)
		for _, other := range g.neighbours(node) {
			for j := place[other]; j < k; {
				above := shortcut[j]
				if shortcut[j] = k; above == none {
					parent[j] = k
					break
				}
				j = above
			}
		}
	}
	return parent
}

// postorder numbers a forest whose parents come after their children so that
// every subtree is a range.
func postorder(parent []int32) (post, descendants []int32) {
	n := len(parent)
	post, descendants = make([]int32, n), make([]int32, n)
	for k, p := range parent {
		if p != none {
			descendants[p] += descendants[k] + 1
		}
	}
	free, freeForRoots := make([]int32, n), int32(n) // the end of what is left of each range
	for k := n - 1; k >= 0; k-- {
		end := &freeForRoots
		if parent[k] != none {
			end = &free[parent[k]]
		}
		post[k], free[k] = *end-1, *end-1
		*end -= descendants[k] + 1
	}
	return post, descendants
}

// countColumns follows Gilbert, Ng and Peyton, "An efficient algorithm to compute
// row and column counts for sparse Cholesky factorization". Row i of L is a
// subtree. With +1 at each of its leaves, and −1 where consecutive leaves meet and
// at i, the sum over the descendants of j is 1 just if the row has an entry in j.
func (t *tree) countColumns(g *graph, first []int32) {
	n := len(t.order)
	t.count = make([]int32, n)
	lastLeaf, set := filled(n, none), identity(n)
	for j := range int32(n) {
		for _, other := range g.neighbours(t.order[j]) {
			i := t.place[other]
			if i < j || lastLeaf[i] >= first[j] {
				continue
			}
			meeting := i
			if lastLeaf[i] != none {
				for meeting = lastLeaf[i]; set[meeting] != meeting; meeting = set[meeting] {
					set[meeting] = set[set[meeting]]
				}
			}
			t.count[j]++
			t.count[meeting]--
			lastLeaf[i] = j
		}
		if p := t.parent[j]; p != none {
			set[j] = p
			t.count[p] += t.count[j]
		}
	}
}
