package ldl

// bestTree returns the tree of the cheapest ordering tried, or nil if halted.
func bestTree(g *graph, halted func() bool) *tree {
	order := minimumDegree(g, nil, &pacer{halted: halted})
	if order == nil {
		return nil
	}
	return newTree(g, order)
}
