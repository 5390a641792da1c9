package ldl

import "math"

// A further ordering is tried while the best so far takes more than these flops
// for each node and edge of the graph, since some twenty factorizations will
// share its cost. They are empirical.
const dissectionFlops, multisectionFlops = 2000, 8000

// contest keeps the cheapest of several orderings.
type contest struct {
	graph *graph
	pacer *pacer
	best  *tree
}

// bestTree returns the tree of the cheapest ordering tried, or nil if halted.
func bestTree(g *graph, halted func() bool) *tree {
	c := contest{graph: g, pacer: &pacer{halted: halted}}
	crowded := crowdedDegree(g.nodes())
	hubs := findHubs(g, crowded)
	if hubs.slow {
		c.try(nil, hubs.degree)
	} else {
		c.try(nil, crowded)
	}
	if c.exceeds(dissectionFlops) {
		stage := dissect(g, hubs.degree, c.pacer)
		if c.try(stage, hubs.degree); c.exceeds(multisectionFlops) {
			// Minimum degree may find a better order for the separators than their nesting.
			for i := range stage {
				stage[i] = min(stage[i], 1)
			}
			c.try(stage, hubs.degree)
		}
	}
	// Putting the hubs last was a mistake if their dense block is much of the cost.
	if hubs.slow && !c.pacer.stopped && math.Pow(float64(hubs.count), 3) > c.best.flops {
		c.try(nil, crowded)
	}
	if c.pacer.stopped {
		return nil
	}
	return c.best
}

func (c *contest) try(stage []int32, crowded int) {
	if c.pacer.stopped {
		return
	}
	if order := minimumDegree(c.graph, stage, crowded, c.pacer); order != nil {
		if t := newTree(c.graph, order); c.best == nil || t.flops < c.best.flops {
			c.best = t
		}
		c.pacer.spend(10 * len(c.graph.adjacent))
	}
}

func (c *contest) exceeds(flops float64) bool {
	return !c.pacer.stopped && c.best.flops > flops*float64(c.graph.nodes()+len(c.graph.adjacent))
}

// crowdedDegree is the degree beyond which a node is simply put last, since
// updating it at every step would take quadratic time.
func crowdedDegree(nodes int) int { return max(40, int(10*math.Sqrt(float64(nodes)))) }

// hubs are the nodes above some degree. Linking rows are typical: the rest of the
// graph falls apart without them, which neither minimum degree nor a bisection sees.
type hubs struct {
	degree, count int
	slow          bool // minimum degree would spend long on them
}

// findHubs looks for a few nodes that have many of the edges. Failing that, the
// hubs are just the crowded nodes.
func findHubs(g *graph, crowded int) hubs {
	const timesMean, slowScans = 3, 1 << 22
	h := hubs{degree: min(crowded, timesMean*len(g.adjacent)/max(1, g.nodes()))}
	ends, scans := 0, 0.0
	for i := range int32(g.nodes()) {
		if degree := len(g.neighbours(i)); degree > h.degree {
			if h.count++; degree <= crowded {
				ends, scans = ends+degree, scans+float64(degree)*float64(degree)
			}
		}
	}
	if 4*ends < len(g.adjacent) {
		return hubs{degree: crowded}
	}
	h.slow = scans > slowScans
	return h
}
