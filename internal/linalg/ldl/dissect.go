package ldl

import "math/rand/v2"

// This file follows Karypis and Kumar, "A fast and high quality multilevel scheme
// for partitioning irregular graphs". Dissection only sorts the nodes into stages;
// minimum degree orders them within each.

const (
	coarsest   = 200 // nodes at which coarsening ends
	seeds      = 4   // cuts tried on the coarsest graph
	leastPiece = 64  // nodes of a piece that is not cut again
	maxDepth   = 14
)

type dissection struct {
	graph   *graph
	stage   []int32
	local   []int32
	rng     *rand.Rand
	refiner refiner
	pacer   *pacer
}

func newDissection(g *graph, pacer *pacer) *dissection {
	n := g.nodes()
	return &dissection{g, make([]int32, n), filled(n, none), rand.New(rand.NewPCG(1, 1)), refiner{gain: make([]int32, n)}, pacer}
}

// dissect returns stages in which each separator comes after the pieces that it
// separates, and these are 0. It leaves out the nodes of a degree above limit. The
// stages mean nothing if the pacer has stopped.
func dissect(g *graph, limit int, pacer *pacer) (stage []int32) {
	d, n := newDissection(g, pacer), g.nodes()
	var nodes []int32
	for i := range int32(n) {
		if len(g.neighbours(i)) <= limit {
			nodes = append(nodes, i)
		}
	}
	d.split(nodes, maxDepth)
	return d.stage
}

func (d *dissection) split(nodes []int32, stage int32) {
	if len(nodes) <= leastPiece || stage == 0 || d.pacer.stopped {
		return
	}
	var parts [3][]int32
	for k, part := range d.bisect(d.graph.induce(nodes, d.local)).part {
		parts[part] = append(parts[part], nodes[k])
	}
	if len(parts[left]) == 0 || len(parts[right]) == 0 {
		return
	}
	for _, i := range parts[separator] {
		d.stage[i] = stage
	}
	d.split(parts[left], stage-1)
	d.split(parts[right], stage-1)
}

// bisect cuts a coarser graph and refines the result.
func (d *dissection) bisect(g *weighted) *cut {
	n := g.nodes()
	if d.pacer.spend(5 * (n + len(g.adjacent))) {
		return &cut{part: make([]uint8, n)}
	}
	if n <= coarsest {
		return d.bestGrown(g)
	}
	coarse, image := g.contract(g.match(d.rng))
	if 10*coarse.nodes() > 9*n {
		return d.bestGrown(g)
	}
	rough := d.bisect(coarse)
	c := &cut{make([]uint8, n), rough.weight}
	for i, to := range image {
		c.part[i] = rough.part[to]
	}
	if !d.pacer.spend(len(g.adjacent)) {
		d.refiner.refine(g, c)
	}
	return c
}

func (d *dissection) bestGrown(g *weighted) (best *cut) {
	for range seeds {
		c := g.grow(d.rng.Int32N(int32(g.nodes())))
		if d.refiner.refine(g, c); best == nil || c.cost() < best.cost() {
			best = c
		}
		if d.pacer.spend(5 * len(g.adjacent)) {
			break
		}
	}
	return best
}
