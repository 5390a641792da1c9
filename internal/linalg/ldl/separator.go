package ldl

import "math"

// The parts of a graph that is cut in two. No edge joins left and right.
const (
	left = iota
	right
	separator
)

// cut is a partition of a graph.
type cut struct {
	part   []uint8
	weight [3]int32
}

// cost is the separator's weight, raised a little for an uneven cut and steeply
// for a side with more than its share.
func (c *cut) cost() float64 {
	const uneven, largestSide = 0.5, 0.7
	l, r, s := float64(c.weight[left]), float64(c.weight[right]), float64(c.weight[separator])
	total := l + r + s
	return (s+1)*(1+uneven*math.Abs(l-r)/total) + 2*max(0, max(l, r)-largestSide*total)
}

func (c *cut) put(g *weighted, i int32, part uint8) {
	c.weight[c.part[i]] -= g.weight[i]
	c.weight[part] += g.weight[i]
	c.part[i] = part
}

// grow cuts g along the front of a breadth-first search that has covered half of it.
func (g *weighted) grow(seed int32) *cut {
	n := int32(g.nodes())
	c := &cut{part: make([]uint8, n), weight: [3]int32{left: g.total}}
	var front []int32
	for c.weight[right] < c.weight[left] {
		if len(front) == 0 {
			for c.part[seed] != left {
				seed = (seed + 1) % n
			}
			front = append(front, seed)
		}
		c.put(g, front[0], right)
		for _, j := range g.neighbours(front[0]) {
			if c.part[j] == left {
				c.put(g, j, separator)
				front = append(front, j)
			}
		}
		front = front[1:]
	}
	return c
}

// refiner improves separators by the moves of Fiduccia and Mattheyses, in the form
// of Ashcraft and Liu, "A partition improvement algorithm for generalized nested
// dissection": a node that leaves the separator pulls in its neighbours from the
// other side.
type refiner struct {
	gain []int32
	heap heap
	undo []move
}

type move struct {
	node int32
	from uint8
}

func (r *refiner) refine(g *weighted, c *cut) {
	const maxPasses = 12
	to := uint8(left)
	if c.weight[right] < c.weight[left] {
		to = right
	}
	for pass, failures := 0, 0; pass < maxPasses && failures < 2; pass, to = pass+1, left+right-to {
		if failures++; r.push(g, c, to) {
			failures = 0
		}
	}
}

// push moves the separator away from one side, uphill too for a while, and keeps
// the best cut on the way. It reports whether that is a new one.
func (r *refiner) push(g *weighted, c *cut, to uint8) (improved bool) {
	r.heap, r.undo = r.heap[:0], r.undo[:0]
	other := left + right - to
	for i, part := range c.part {
		if part == separator {
			r.enter(g, c, int32(i), other)
		}
	}
	best, patience := c.cost(), min(3*len(r.heap), 300)
	for idle := 0; idle < patience && len(r.heap) > 0; {
		i := r.heap.pop()
		if c.part[i] != separator {
			continue
		}
		r.undo = append(r.undo, move{i, separator})
		c.put(g, i, to)
		for _, j := range g.neighbours(i) {
			if c.part[j] == other {
				r.pull(g, c, j, other)
			}
		}
		if idle++; c.cost() < best {
			best, idle, improved, r.undo = c.cost(), 0, true, r.undo[:0]
		}
	}
	for k := len(r.undo) - 1; k >= 0; k-- {
		c.put(g, r.undo[k].node, r.undo[k].from)
	}
	return improved
}

// enter queues a node of the separator by what its leaving would gain.
func (r *refiner) enter(g *weighted, c *cut, i int32, other uint8) {
	r.gain[i] = g.weight[i]
	for _, j := range g.neighbours(i) {
		if c.part[j] == other {
			r.gain[i] -= g.weight[j]
		}
	}
	r.heap.push(r.gain[i], i)
}

// pull moves j into the separator. Gains only rise, so an outdated entry of the
// heap comes after the current one and is skipped.
func (r *refiner) pull(g *weighted, c *cut, j int32, other uint8) {
	r.undo = append(r.undo, move{j, other})
	c.put(g, j, separator)
	r.enter(g, c, j, other)
	for _, i := range g.neighbours(j) {
		if c.part[i] == separator {
			r.gain[i] += g.weight[j]
			r.heap.push(r.gain[i], i)
		}
	}
}

// heap holds keys above their nodes, the greatest first.
type heap []int64

func (h *heap) push(key, node int32) {
	entry, k := int64(key)<<32|int64(node), len(*h)
	*h = append(*h, entry)
	for s := *h; k > 0 && s[(k-1)/2] < entry; k = (k - 1) / 2 {
		s[k], s[(k-1)/2] = s[(k-1)/2], entry
	}
}

func (h *heap) pop() (node int32) {
	s := *h
	top, last := s[0], s[len(s)-1]
	k := 0
	for child := 1; child < len(s)-1; k, child = child, 2*child+1 {
		if s[child+1] > s[child] {
			child++
		}
		if s[child] <= last {
			break
		}
		s[k] = s[child]
	}
	s[k], *h = last, s[:len(s)-1]
	return int32(top)
}
