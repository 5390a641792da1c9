package basis

import (
	"math"
	"slices"
)

// arc is a candidate with one entry, or with two of the same magnitude.
type arc struct {
	ends    [2]int32 // its rows; one that is missing is the ground
	entries int32
	size    float32 // weighted
}

// forestPivots returns the pivots of a heaviest spanning forest (Kruskal) if r is a network,
// where that leaves no weighted entry of Z above 1. It returns nil if r is none, or if too many
// trees miss the ground; the root of such a tree has the pivot -1.
func (r *remainder) forestPivots() []int32 {
	m := len(r.rows)
	if m < leastDominant || r.transpose.Nonzeros() > 2*len(r.candidates) {
		return nil
	}
	arcs := r.arcs()
	if arcs == nil {
		return nil
	}
	pivots, parent := slices.Repeat([]int32{-1}, m), make([]int32, m+1)
	for i := range parent {
		parent[i] = int32(i)
	}
	trees := m
	for _, k := range heaviestFirst(arcs) {
		if a, b := root(parent, arcs[k].ends[0]), root(parent, arcs[k].ends[1]); a != b {
			parent[min(a, b)], pivots[min(a, b)] = max(a, b), k // so the ground stays a root
			trees--
		}
	}
	if trees > exchangeLimit(m) {
		return nil
	}
	return pivots
}

// arcs returns the candidates as arcs, with the ground after the rows, or nil if one is no arc.
func (r *remainder) arcs() []arc {
	const leastShare = 1e-7 // of a row's largest entry; less is left to the test of rank
	arcs, ground := make([]arc, len(r.candidates)), int32(len(r.rows))
	for i := range ground {
		index, values := r.transpose.Column(int(i))
		least := leastShare * columnSize(r.transpose, int(i))
		for p, k := range index {
			switch a, size := &arcs[k], float32(math.Abs(values[p])); {
			case !(float64(size) > least):
				return nil
			case a.entries == 0:
				*a = arc{[2]int32{i, ground}, 1, size}
			case a.entries == 1 && a.size == size:
				a.ends[1], a.entries = i, 2
			default:
				return nil
			}
		}
	}
	return arcs
}

// heaviestFirst sorts the arcs by counting, to within the threshold of the choice.
func heaviestFirst(arcs []arc) []int32 {
	const dropped = 21 // bits of a float32, which leaves four classes to a power of two
	class := func(a arc) uint32 { return math.Float32bits(a.size) >> dropped }
	var next [1 << (31 - dropped)]int32
	for _, a := range arcs {
		next[class(a)]++
	}
	place := int32(0)
	for c, count := range slices.Backward(next[:]) {
		next[c], place = place, place+count
	}
	order := make([]int32, len(arcs))
	for k, a := range arcs {
		order[next[class(a)]] = int32(k)
		next[class(a)]++
	}
	return order
}

// root halves the path that it follows.
func root(parent []int32, i int32) int32 {
	for parent[i] != i {
		parent[i] = parent[parent[i]]
		i = parent[i]
	}
	return i
}
