package sparsity

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// colouring groups the columns of a symmetric pattern so that no two of a group share a
// row. The rows of hubs do not count, since they would give every column a colour: each
// hub is a group of its own, and its row is read from its column.
type colouring struct {
	groups [][]int32
	isHub  []bool
}

// colour returns the colouring of h, by the greedy rule with the longest columns first,
// or false if it would need more than limit colours.
func colour(h *sparse.Matrix, limit int) (c colouring, ok bool) {
	n := h.Cols()
	length := func(j int32) int { return int(h.Start[j+1] - h.Start[j]) }
	order := make([]int32, n)
	for j := range order {
		order[j] = int32(j)
	}
	slices.SortFunc(order, func(j, k int32) int { return cmp.Or(length(k)-length(j), int(j-k)) })

	// With k hubs, it takes k colours more than the longest other column has entries.
	hubs := 0
	for k, j := range order {
		if k+length(j) < hubs+length(order[hubs]) {
			hubs = k
		}
	}
	if n > 0 && hubs+length(order[hubs]) > limit {
		return c, false
	}
	c.isHub = make([]bool, n)
	for k, j := range order[:hubs] {
		c.isHub[j], c.groups = true, append(c.groups, order[k:k+1:k+1])
	}
	c.groups = append(c.groups, c.colourOthers(h, order[hubs:])...)
	return c, len(c.groups) <= limit
}

func (c *colouring) colourOthers(h *sparse.Matrix, order []int32) (groups [][]int32) {
	colourOf := make([]int32, h.Cols()) // from 1
	barredFor := []int32{-1}            // by colour: the last column that could not have it
	for _, j := range order {
		rows, _ := h.Column(int(j))
		for _, i := range rows {
			if c.isHub[i] {
				continue
			}
			others, _ := h.Column(int(i))
			for _, k := range others {
				barredFor[colourOf[k]] = j
			}
		}
		free := slices.IndexFunc(barredFor[1:], func(k int32) bool { return k != j })
		if free < 0 {
			free = len(groups)
			groups, barredFor = append(groups, nil), append(barredFor, -1)
		}
		colourOf[j], groups[free] = int32(free+1), append(groups[free], j)
	}
	return groups
}

// shows reports whether row i of a probe gives the entry of column j alone.
func (c *colouring) shows(i, j int32) bool { return !c.isHub[i] || c.isHub[j] }
