package ldl

import "math/rand/v2"

// weighted is a graph whose nodes and edges stand for several of a finer one.
type weighted struct {
	graph
	weight []int32 // by node
	edge   []int32 // beside adjacent
	total  int32
}

// induce returns the subgraph on the given nodes. local is scratch that holds none.
func (g *graph) induce(nodes, local []int32) *weighted {
	edges := 0
	for k, i := range nodes {
		local[i] = int32(k)
		edges += len(g.neighbours(i))
	}
	sub := graph{start: make([]int32, 1, len(nodes)+1), adjacent: make([]int32, 0, edges)}
	for _, i := range nodes {
		for _, j := range g.neighbours(i) {
			if local[j] != none {
				sub.adjacent = append(sub.adjacent, local[j])
			}
		}
		sub.start = append(sub.start, int32(len(sub.adjacent)))
	}
	for _, i := range nodes {
		local[i] = none
	}
	return &weighted{sub, filled(len(nodes), 1), filled(len(sub.adjacent), 1), int32(len(nodes))}
}

// match pairs each node, in random order, with the free neighbour to which it is
// most strongly tied, or else with itself.
func (g *weighted) match(rng *rand.Rand) (mate []int32) {
	heaviest := max(2, 2*g.total/coarsest)
	order := identity(g.nodes())
	rng.Shuffle(len(order), func(a, b int) { order[a], order[b] = order[b], order[a] })
	mate = filled(g.nodes(), none)
	for _, i := range order {
		if mate[i] != none {
			continue
		}
		best, tie, weight := i, int64(0), int64(1)
		for p := g.start[i]; p < g.start[i+1]; p++ {
			j := g.adjacent[p]
			if mate[j] == none && int64(g.edge[p])*weight > tie*int64(g.weight[j]) && g.weight[i]+g.weight[j] <= heaviest {
				best, tie, weight = j, int64(g.edge[p]), int64(g.weight[j])
			}
		}
		mate[i], mate[best] = best, i
	}
	return mate
}

// contract merges the mates, and returns the coarse node of each fine one.
func (g *weighted) contract(mate []int32) (coarse *weighted, image []int32) {
	image = make([]int32, len(mate))
	count := 0
	for i, j := range mate {
		if int32(i) <= j {
			image[i], image[j] = int32(count), int32(count)
			count++
		}
	}
	start, weight := make([]int32, count+1), make([]int32, count)
	adjacent, edge := make([]int32, 0, len(g.edge)), make([]int32, 0, len(g.edge))
	at := filled(count, none) // where each neighbour was last stored
	for i, j := range mate {
		if int32(i) > j {
			continue
		}
		c := image[i]
		for fine := int32(i); ; fine = j {
			weight[c] += g.weight[fine]
			for p := g.start[fine]; p < g.start[fine+1]; p++ {
				if other := image[g.adjacent[p]]; at[other] >= start[c] {
					edge[at[other]] += g.edge[p]
				} else if other != c {
					at[other] = int32(len(adjacent))
					adjacent, edge = append(adjacent, other), append(edge, g.edge[p])
				}
			}
			if fine == j {
				break
			}
		}
		start[c+1] = int32(len(adjacent))
	}
	return &weighted{graph{start, adjacent}, weight, edge, g.total}, image
}
