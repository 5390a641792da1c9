package ldl

import (
	"slices"
	"sync/atomic"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// panelWidth caps the columns of a panel, so that a strip of a product stays in
// the first-level cache and wide supernodes can be shared among workers.
const panelWidth = 184

// A panel is consecutive columns of L, stored as one dense block.
type panel struct {
	dense.Block
	first, width int
	rows         []int32  // rising, and beginning with the panel's own columns
	updates      []update // in the order in which they are applied
	parent       int32
	cost         float64
}

// An update is owed by the source panel, whose rows[begin:end] are columns of the target.
type update struct{ source, begin, end int32 }

// supernodal stores L as panels.
type supernodal struct {
	panels  []panel
	value   []float64
	entries entries // by column, each with its offset in the panel
	tasks   []task
	shares  []share // of a solve; nil unless L is large
	top     []int32 // the panels that are in no share
	workers []*worker
	done    []atomic.Bool // by panel, during a factorization
	cost    float64
	x       []float64 // a panel's part of a solution, padded
}

// blockCost estimates, in scalar multiply-adds, what a supernode with so many
// columns and rows below them costs in one factorization and a few solves. The
// weights are empirical.
func blockCost(columns, below int32) float64 {
	w, r := float64(columns), float64(below)
	flops := w * (w*w/3 + w*r + r*r)
	entries := float64(dense.Padded(int(columns))) * (w/2 + r)
	return flops/16 + 6*entries + r*r/4 + 10*r + 400
}

// amalgamate joins each subtree's top supernode to its parent's where the zeros
// that this stores cost less than they save. It returns an equivalent order, in
// which supernode s has the positions from first[s] to first[s+1].
func amalgamate(t *tree) (order, first []int32) {
	n := len(t.order)
	child, sibling := filled(n, none), make([]int32, n)
	width, top := filled(n, 1), identity(n)
	var children []int32
	for k := range int32(n) {
		children = children[:0]
		for c := child[k]; c != none; c = sibling[c] {
			children = append(children, c)
		}
		slices.SortStableFunc(children, func(a, b int32) int { return int(t.count[b] - t.count[a]) })
		for _, c := range children {
			apart := blockCost(width[c], t.count[c]) + blockCost(width[k], t.count[k])
			if t.count[c] == t.count[k]+width[k] || blockCost(width[c]+width[k], t.count[k]) <= apart {
				width[k], top[c] = width[k]+width[c], k
			}
		}
		joinSiblings(t, k, children, width, top)
		if p := t.parent[k]; p != none {
			sibling[k], child[p] = child[p], k
		}
	}
	first, end := []int32{0}, make([]int32, n)
	for k := range int32(n) {
		if top[k] == k {
			end[k] = first[len(first)-1] + width[k]
			first = append(first, end[k])
		}
	}
	order = make([]int32, n)
	for k := n - 1; k >= 0; k-- {
		top[k] = top[top[k]]
		end[top[k]]--
		order[end[top[k]]] = t.order[k]
	}
	return order, first
}

// joinSiblings joins those children of k that are still apart, in batches, where their rows are so
// nearly all of k's that one update for a batch is cheaper. They come with the longest first.
func joinSiblings(t *tree, k int32, children, width, top []int32) {
	const widest = 4 * lane
	batch, cost, below := int32(none), 0.0, t.count[k]+1
	for _, c := range children {
		if top[c] != c {
			continue
		}
		own := blockCost(width[c], t.count[c])
		if batch != none && width[batch]+width[c] <= widest {
			if joined := blockCost(width[batch]+width[c], below); joined < cost+own {
				first, last := min(batch, c), max(batch, c)
				width[last], top[first] = width[first]+width[last], last
				batch, cost = last, joined
				continue
			}
		}
		batch, cost = c, own
	}
}

func newSupernodal(pattern *sparse.Matrix, place, first []int32, rowsOf [][]int32) *supernodal {
	s := &supernodal{x: make([]float64, panelWidth), panels: make([]panel, 0, len(rowsOf)+len(place)/(panelWidth/2))}
	panelOf := make([]int32, len(place))
	for k, rows := range rowsOf {
		columns := int(first[k+1] - first[k])
		pieces := (columns + panelWidth - 1) / panelWidth
		width := min(panelWidth, 2*dense.Padded((columns+2*pieces-1)/(2*pieces)))
		for done := 0; done < columns; done += width {
			p := panel{first: int(first[k]) + done, width: min(width, columns-done), rows: rows[done:], parent: none}
			p.Stride = dense.Padded(p.width)
			for _, j := range p.rows[:p.width] {
				panelOf[j] = int32(len(s.panels))
			}
			s.panels = append(s.panels, p)
		}
	}
	s.allocate()
	s.listUpdates(panelOf)
	s.mapEntries(pattern, place)
	s.tasks, s.done = planTasks(s.panels, s.cost), make([]atomic.Bool, len(s.panels))
	s.planShares(len(place))
	return s
}

// supernodeRows returns the rows of each supernode: its own columns, and what its
// entries and its children have below them. It returns nil if halted.
func supernodeRows(g *graph, order, place, first []int32, pacer *pacer) [][]int32 {
	count := len(first) - 1
	owner := make([]int32, len(order))
	for s := range count {
		for k := first[s]; k < first[s+1]; k++ {
			owner[k] = int32(s)
		}
	}
	rows := make([][]int32, count)
	child, sibling, seen := filled(count, none), make([]int32, count), filled(len(order), none)
	var list []int32
	for s := range int32(count) {
		list = list[:0]
		add := func(i int32) {
			if i >= first[s+1] && seen[i] != s {
				seen[i], list = s, append(list, i)
			}
		}
		for k := first[s]; k < first[s+1]; k++ {
			list = append(list, k)
		}
		width := len(list)
		for c := child[s]; c != none; c = sibling[c] {
			for _, i := range rows[c] {
				add(i)
			}
		}
		for _, node := range order[first[s]:first[s+1]] {
			for _, other := range g.neighbours(node) {
				add(place[other])
			}
		}
		if slices.Sort(list[width:]); pacer.spend(20 * len(list)) {
			return nil
		}
		if rows[s] = slices.Clone(list); len(list) > width {
			parent := owner[list[width]]
			sibling[s], child[parent] = child[parent], s
		}
	}
	return rows
}

func (s *supernodal) allocate() {
	size := 0
	for _, p := range s.panels {
		size += len(p.rows) * p.Stride
	}
	s.value = make([]float64, size)
	free := s.value
	for k := range s.panels {
		p := &s.panels[k]
		size := len(p.rows) * p.Stride
		p.Data, free = free[:size:size], free[size:]
	}
}

// listUpdates also finds the parents and the costs of the panels.
func (s *supernodal) listUpdates(panelOf []int32) {
	for k := range s.panels {
		p := &s.panels[k]
		p.cost += float64(len(p.Data)) * (2 + float64(p.width)/16)
		s.cost += p.cost
		for begin, end := p.width, p.width; begin < len(p.rows); begin = end {
			to := panelOf[p.rows[begin]]
			for end < len(p.rows) && panelOf[p.rows[end]] == to {
				end++
			}
			if begin == p.width {
				p.parent = to
			}
			target := &s.panels[to]
			target.updates = append(target.updates, update{int32(k), int32(begin), int32(end)})
			target.cost += 50 + float64(len(p.rows)-begin)*float64(end-begin+dense.Lane)*float64(p.width+4)/8
		}
	}
}

func (s *supernodal) mapEntries(pattern *sparse.Matrix, place []int32) {
	s.entries = groupEntries(pattern, len(place), func(i, j int32) (group, other int32) {
		return min(place[i], place[j]), max(place[i], place[j])
	})
	local := make([]int32, len(place))
	for _, p := range s.panels {
		for r, i := range p.rows {
			local[i] = int32(r)
		}
		for c, j := range p.rows[:p.width] {
			column := s.entries.of(j)
			for k, e := range column {
				column[k].other = local[e.other]*int32(p.Stride) + int32(c)
			}
		}
	}
}

func (s *supernodal) work() (factor, solve float64) {
	return s.cost, float64(len(s.value))/2 + 60*float64(len(s.panels)) + 10*float64(len(s.entries.start))
}
