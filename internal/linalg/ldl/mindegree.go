package ldl

import (
	"cmp"
	"math"
	"slices"
)

// This file follows Amestoy, Davis and Duff, "An approximate minimum degree
// ordering algorithm". An eliminated node becomes an element, which stands for the
// clique of its variables; variables with the same neighbours merge into one.

// vertex is a variable or an element of the quotient graph.
type vertex struct {
	start, length int32 // its list in the pool
	elements      int32 // how many of a variable's list, at the front, are elements
	weight        int32 // nodes in a variable: negated while in the pivot's clique, 0 once gone
	degree        int32 // a variable's external degree, bounded above; an element's weight
	outside       int32 // an element's weight outside the pivot's clique, if seen is current
	seen          int32 // a stamp, or absorbed
	hash          uint32
}

const absorbed = -1

type quotient struct {
	vertex    []vertex
	pool      []int32
	stage     []int32
	current   int32 // the stage that is being eliminated
	remaining int32 // weight of the variables
	stamp     int32
	queue     buckets

	follower, last []int32 // chains of the nodes merged into each variable
	bin, nextInBin []int32 // hash table of the pivot's clique
	order          []int32
	pacer          *pacer
}

// minimumDegree returns an order of elimination in which the stages, unless nil,
// come one after another, and the nodes of a degree above limit come last. It
// returns nil if halted.
func minimumDegree(g *graph, stage []int32, limit int, pacer *pacer) []int32 {
	n := g.nodes()
	if stage == nil {
		stage = make([]int32, n)
	}
	q, crowded := newQuotient(g, stage, limit, pacer)
	for ; q.remaining > 0; q.current++ {
		for i := n - 1; i >= 0; i-- {
			if q.vertex[i].weight > 0 && stage[i] == q.current {
				q.queue.insert(int32(i), q.score(&q.vertex[i], 0))
			}
		}
		for p := q.queue.pop(); p != none; p = q.queue.pop() {
			if q.eliminate(p); pacer.stopped {
				return nil
			}
		}
	}
	return append(q.order, crowded...)
}

func newQuotient(g *graph, stage []int32, limit int, pacer *pacer) (q *quotient, crowded []int32) {
	n := g.nodes()
	q = &quotient{
		vertex: make([]vertex, n), pool: make([]int32, 0, len(g.adjacent)*3/2+2*n), stage: stage, queue: newBuckets(n),
		follower: filled(n, none), last: identity(n), bin: filled(n, none), nextInBin: make([]int32, n),
		order: make([]int32, 0, n), pacer: pacer,
	}
	for i := range int32(n) {
		if len(g.neighbours(i)) > limit {
			crowded = append(crowded, i)
		} else {
			q.vertex[i].weight = 1
			q.remaining++
		}
	}
	for i := range int32(n) {
		v := &q.vertex[i]
		if v.weight == 0 {
			continue
		}
		v.start = int32(len(q.pool))
		for _, j := range g.neighbours(i) {
			if crowded == nil || q.vertex[j].weight > 0 {
				q.pool = append(q.pool, j)
			}
		}
		v.length = int32(len(q.pool)) - v.start
		v.degree = v.length
	}
	slices.SortStableFunc(crowded, func(i, j int32) int { return cmp.Compare(len(g.neighbours(i)), len(g.neighbours(j))) })
	return q, crowded
}

func (q *quotient) list(v *vertex) []int32 { return q.pool[v.start : v.start+v.length] }

// score ranks a variable, of whose neighbours a weight of joined is known to be
// a clique, by the root of the fill for each node eliminated (Rothberg and
// Eisenstat, "Node selection strategies for bottom-up sparse matrix ordering").
func (q *quotient) score(v *vertex, joined int32) int32 {
	d, c := float64(v.degree), float64(joined)
	const resolution = 4
	return int32(min(resolution*math.Sqrt(max(0, d*(d-1)-c*(c-1))/float64(v.weight)), float64(len(q.vertex))))
}

func (q *quotient) eliminate(p int32) {
	q.emit(p)
	clique := q.formElement(p)
	q.measureElements(clique)
	for _, i := range clique {
		q.prune(i, p)
	}
	for _, i := range clique {
		q.mergeTwins(i)
	}
	q.rescore(p, clique)
}

// emit puts the nodes of variable i in the order and removes it.
func (q *quotient) emit(i int32) {
	q.vertex[i].weight = 0
	for ; i != none; i = q.follower[i] {
		q.order = append(q.order, i)
		q.remaining--
	}
}

// formElement makes p the element of all its neighbours, and absorbs its elements.
func (q *quotient) formElement(p int32) (clique []int32) {
	if cap(q.pool)-len(q.pool) < int(q.remaining) {
		q.compact()
	}
	pivot, start := &q.vertex[p], len(q.pool)
	own := q.list(pivot)
	for _, e := range own[:pivot.elements] {
		if element := &q.vertex[e]; element.seen != absorbed {
			q.join(q.list(element))
			element.seen, element.length = absorbed, 0
		}
	}
	q.join(own[pivot.elements:])
	pivot.start, pivot.length = int32(start), int32(len(q.pool)-start)
	return q.pool[start:]
}

func (q *quotient) join(variables []int32) {
	for _, i := range variables {
		if v := &q.vertex[i]; v.weight > 0 {
			v.weight = -v.weight
			q.pool = append(q.pool, i)
			q.queue.remove(i)
		}
	}
}

// compact moves the live lists to a new pool.
func (q *quotient) compact() {
	pool := make([]int32, 0, cap(q.pool))
	for i := range q.vertex {
		v := &q.vertex[i]
		list := q.list(v)
		v.start = int32(len(pool))
		pool = append(pool, list...)
	}
	q.pool = pool
}

// measureElements finds how much of each neighbouring element is outside the clique.
func (q *quotient) measureElements(clique []int32) {
	q.stamp++
	vertices, stamp, work := q.vertex, q.stamp, 0
	for _, i := range clique {
		v := &vertices[i]
		work += int(v.length)
		for _, e := range q.pool[v.start : v.start+v.elements] {
			switch element := &vertices[e]; element.seen {
			case stamp:
				element.outside += v.weight
			case absorbed:
			default:
				element.seen, element.outside = stamp, element.degree+v.weight
			}
		}
	}
	q.pacer.spend(work)
}

// prune drops from i's list what the new element p covers, adds p, and bounds
// i's degree outside the clique. A variable with nothing outside goes with p.
func (q *quotient) prune(i, p int32) {
	vertices := q.vertex
	v := &vertices[i]
	list := q.list(v)
	kept, degree, hash := 0, 0, uint32(0)
	for _, e := range list[:v.elements] {
		element := &vertices[e]
		if element.seen == absorbed || element.outside == 0 {
			element.seen, element.length = absorbed, 0
			continue
		}
		list[kept] = e
		kept, degree, hash = kept+1, degree+int(element.outside), hash+uint32(e)
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if weight := vertices[j].weight; weight > 0 {
			list[kept] = j
			kept, degree, hash = kept+1, degree+int(weight), hash+uint32(j)
		}
	}
	if kept == 0 && q.stage[i] == q.current {
		q.emit(i)
		v.length = 0
		return
	}
	// There is room, since p or one of its elements has been dropped.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = p
	v.elements, v.length, v.degree = int32(elements+1), int32(kept+1), int32(min(int(v.degree), degree))
	v.hash = hash % uint32(len(vertices))
	q.nextInBin[i], q.bin[v.hash] = q.bin[v.hash], i
}

// mergeTwins merges the variables with equal lists in i's bin, and empties it.
func (q *quotient) mergeTwins(i int32) {
	if q.vertex[i].weight == 0 {
		return
	}
	bin := &q.bin[q.vertex[i].hash]
	for i, *bin = *bin, none; i != none && q.nextInBin[i] != none; i = q.nextInBin[i] {
		v := &q.vertex[i]
		if v.weight == 0 {
			continue
		}
		q.stamp++
		for _, k := range q.list(v) {
			q.vertex[k].seen = q.stamp
		}
		for j := q.nextInBin[i]; j != none; j = q.nextInBin[j] {
			if twin := &q.vertex[j]; twin.length == v.length && q.stage[i] == q.stage[j] && q.allSeen(q.list(twin)) {
				v.weight += twin.weight
				twin.weight, twin.length = 0, 0
				q.follower[q.last[i]], q.last[i] = j, q.last[j]
			}
		}
	}
}

func (q *quotient) allSeen(list []int32) bool {
	for _, k := range list {
		if q.vertex[k].seen != q.stamp {
			return false
		}
	}
	return true
}

// rescore completes element p and returns its variables to the queue.
func (q *quotient) rescore(p int32, clique []int32) {
	kept, total := int32(0), int32(0)
	for _, i := range clique {
		if v := &q.vertex[i]; v.weight != 0 {
			v.weight = -v.weight
			clique[kept] = i
			kept, total = kept+1, total+v.weight
		}
	}
	q.vertex[p].length, q.vertex[p].degree = kept, total
	for _, i := range clique[:kept] {
		v := &q.vertex[i]
		v.degree = min(v.degree+total, q.remaining) - v.weight
		if q.stage[i] == q.current {
			q.queue.insert(i, q.score(v, total-v.weight))
		}
	}
}
