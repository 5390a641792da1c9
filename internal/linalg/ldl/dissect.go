package ldl

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// This file follows Karypis and Kumar, "A fast and high quality multilevel scheme
// for partitioning irregular graphs". Dissection only sorts the nodes into stages;
// minimum degree orders them within each.

const (
	coarsest   = 200 // nodes at which coarsening ends
	seeds      = 4   // cuts tried on the coarsest graph
	leastPiece = 64  // nodes of a piece that is not cut again
	maxDepth   = 14
)

// A dissection is the state of one worker. Pieces share no node and no edge, so all workers
// can write to the same stages and scratch.
type dissection struct {
	graph   *graph
	stage   []int32
	local   []int32
	source  rand.PCG
	rng     *rand.Rand
	refiner refiner
	pacer   *pacer
}

func newDissection(g *graph, stage, local []int32, pacer *pacer) *dissection {
	d := &dissection{graph: g, stage: stage, local: local, refiner: refiner{gain: make([]int32, g.nodes())}, pacer: pacer}
	d.rng = rand.New(&d.source)
	return d
}

// A piece is nodes whose separator would get the given stage.
type piece struct {
	nodes []int32
	stage int32
}

// dissect returns stages in which each separator comes after the pieces that it
// separates, and these are 0. It leaves out the nodes of a degree above limit. The
// stages mean nothing if the pacer has stopped.
func dissect(g *graph, limit int, own *pacer) (stage []int32) {
	n := g.nodes()
	var nodes []int32
	for i := range int32(n) {
		if len(g.neighbours(i)) <= limit {
			nodes = append(nodes, i)
		}
	}
	stage, local := make([]int32, n), filled(n, none)
	var stopped atomic.Bool
	workers := []*dissection{newDissection(g, stage, local, own)}
	for len(workers) < min(runtime.GOMAXPROCS(0), maxWorkers) {
		workers = append(workers, newDissection(g, stage, local, &pacer{halted: stopped.Load}))
	}
	for pieces := []piece{{nodes, maxDepth}}; len(pieces) > 0 && !own.stopped; {
		pieces = splitAll(pieces, workers, &stopped)
	}
	return stage
}

// splitAll returns the pieces of the pieces. The first worker is the caller's goroutine.
func splitAll(pieces []piece, workers []*dissection, stopped *atomic.Bool) []piece {
	parts := make([][]piece, len(pieces))
	var next atomic.Int32
	serve := func(d *dissection) {
		for k := int(next.Add(1)) - 1; k < len(pieces) && !d.pacer.stopped; k = int(next.Add(1)) - 1 {
			parts[k] = d.split(pieces[k])
		}
	}
	var group sync.WaitGroup
	for _, d := range workers[1:min(len(workers), len(pieces))] {
		group.Go(func() { serve(d) })
	}
	serve(workers[0])
	stopped.Store(workers[0].pacer.stopped)
	group.Wait()
	return slices.Concat(parts...)
}

// split returns the components of p or, if there is just one, the sides of its separator.
func (d *dissection) split(p piece) (parts []piece) {
	if len(p.nodes) <= leastPiece || p.stage == 0 {
		return nil
	}
	g := d.graph.induce(p.nodes, d.local)
	if components := g.components(); len(components) > 1 {
		for _, nodes := range components {
			for k, i := range nodes {
				nodes[k] = p.nodes[i]
			}
			parts = append(parts, piece{nodes, p.stage})
		}
		return parts
	}
	d.source.Seed(uint64(p.nodes[0]), uint64(len(p.nodes))) // so that it does not matter which worker has p
	var sides [3][]int32
	for k, part := range d.bestCut(g).part {
		sides[part] = append(sides[part], p.nodes[k])
	}
	if len(sides[left]) == 0 || len(sides[right]) == 0 {
		return nil
	}
	for _, i := range sides[separator] {
		d.stage[i] = p.stage
	}
	return []piece{{sides[left], p.stage - 1}, {sides[right], p.stage - 1}}
}

// bestCut bisects a large share of the graph several times, since its separator decides most of the work.
func (d *dissection) bestCut(g *weighted) *cut {
	const largeShare, tries = 5, 3 // empirical
	best := d.bisect(g)
	for k := 1; k < tries && largeShare*g.nodes() > d.graph.nodes() && !d.pacer.stopped; k++ {
		if c := d.bisect(g); c.cost() < best.cost() {
			best = c
		}
	}
	return best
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
