package ldl

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// none stands for a missing node.
const none = -1

// graph is undirected, with each edge listed at both of its ends.
type graph struct {
	start, adjacent []int32
}

func newGraph(pattern *sparse.Matrix) *graph {
	n := pattern.Cols()
	g := &graph{start: make([]int32, n+1), adjacent: make([]int32, 2*len(pattern.Index))}
	for j := range n {
		g.start[j+1] = pattern.Start[j+1] - pattern.Start[j]
	}
	for _, i := range pattern.Index {
		g.start[i+1]++
	}
	next := accumulate(g.start)
	for j := range n {
		for _, i := range pattern.Index[pattern.Start[j]:pattern.Start[j+1]] {
			g.adjacent[next[i]], g.adjacent[next[j]] = int32(j), i
			next[i]++
			next[j]++
		}
	}
	return g
}

func (g *graph) nodes() int { return len(g.start) - 1 }

func (g *graph) neighbours(i int32) []int32 { return g.adjacent[g.start[i]:g.start[i+1]] }

// components returns the nodes of each connected component.
func (g *graph) components() (lists [][]int32) {
	seen, found := make([]bool, g.nodes()), make([]int32, 0, g.nodes())
	for root := range int32(g.nodes()) {
		if seen[root] {
			continue
		}
		begin := len(found)
		seen[root], found = true, append(found, root)
		for next := begin; next < len(found); next++ {
			for _, j := range g.neighbours(found[next]) {
				if !seen[j] {
					seen[j], found = true, append(found, j)
				}
			}
		}
		lists = append(lists, found[begin:])
	}
	return lists
}

// accumulate turns the lengths in start[1:] into the starts of lists, and returns
// a copy for filling them.
func accumulate(start []int32) (next []int32) {
	for k := 1; k < len(start); k++ {
		start[k] += start[k-1]
	}
	return slices.Clone(start)
}

func invert(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

func filled(n int, v int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = v
	}
	return s
}

func identity(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// entries is a pattern's entries sorted into groups.
type entries struct {
	start []int32
	list  []entry
}

type entry struct {
	source int32 // its position in the pattern
	other  int32
}

func (e entries) of(group int32) []entry { return e.list[e.start[group]:e.start[group+1]] }

func groupEntries(pattern *sparse.Matrix, groups int, key func(i, j int32) (group, other int32)) entries {
	e := entries{make([]int32, groups+1), make([]entry, len(pattern.Index))}
	for j := range int32(pattern.Cols()) {
		for _, i := range pattern.Index[pattern.Start[j]:pattern.Start[j+1]] {
			group, _ := key(i, j)
			e.start[group+1]++
		}
	}
	next := accumulate(e.start)
	for j := range int32(pattern.Cols()) {
		for p := pattern.Start[j]; p < pattern.Start[j+1]; p++ {
			group, other := key(pattern.Index[p], j)
			e.list[next[group]] = entry{p, other}
			next[group]++
		}
	}
	return e
}
