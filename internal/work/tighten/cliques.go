package tighten

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// clique is a set of literals of which at most one is true.
type clique struct {
	literals []mip.Literal
	packing  int32 // the inequality that says this and no more, or absent
	exact    bool  // one of the literals is true
}

// item is a literal with what it takes of a knapsack's room.
type item struct {
	literal mip.Literal
	weight  float64
}

// cliqueList gathers cliques in shared storage.
type cliqueList struct {
	cliques []clique
	storage []mip.Literal
	pending int // where the literals of the next clique begin in storage
}

func (l *cliqueList) add(items ...item) {
	for _, it := range items {
		l.storage = append(l.storage, it.literal)
	}
}

// finish makes c a clique of the literals added since the last one, unless there are fewer than two.
func (l *cliqueList) finish(c clique) {
	if c.literals = slices.Clip(l.storage[l.pending:]); len(c.literals) > 1 {
		l.cliques = append(l.cliques, c)
	}
	l.pending = len(l.storage)
}

// cliques returns the cliques of the rows, and then those found earlier as far as their columns are still binary.
func (s *presolver) cliques() []clique {
	var list cliqueList
	var items []item
	for i := range int32(len(s.rows)) {
		r := &s.rows[i]
		for _, d := range bothSides {
			if room := r.room(d) + mip.Tolerance + r.least[d].noise(); room < 2*r.largest {
				items = s.knapsack(items[:0], i, d)
				list.extract(items, room, i, r, d)
			}
		}
	}
	for _, literals := range s.implied.Cliques {
		for _, l := range literals {
			if s.columns[l.Column()].isBinary() {
				list.add(item{literal: l})
			}
		}
		list.finish(clique{packing: absent})
	}
	return list.cliques
}

// knapsack appends the binary columns of row i as they bear on its side d, heaviest first.
func (m *matrix) knapsack(items []item, i int32, d side) []item {
	for _, e := range m.row(i) {
		if m.columns[e.column].isBinary() {
			items = append(items, item{mip.NewLiteral(e.column, e.toward(d) == upper), math.Abs(e.value)})
		}
	}
	slices.SortFunc(items, func(a, b item) int {
		if a.weight == b.weight {
			return cmp.Compare(a.literal, b.literal)
		}
		return cmp.Compare(b.weight, a.weight)
	})
	return items
}

// extract adds the maximal cliques of the knapsack on side d of row r, which is number i: the heaviest
// items, and lighter ones each with those that it conflicts with (Atamtürk, Nemhauser and Savelsbergh,
// "Conflict graphs in solving integer programming problems").
func (l *cliqueList) extract(items []item, room float64, i int32, r *row, d side) {
	const literalsPerItem = 4 // keeps the cliques linear in the row
	heavy := 1
	for heavy < len(items) && items[heavy-1].weight+items[heavy].weight > room {
		heavy++
	}
	if heavy < 2 {
		return
	}
	first := clique{packing: absent}
	if heavy == int(r.size) {
		first.exact = r.room(d)-r.limit.width() > mip.Tolerance
		if r.limit[d.opposite()] == inf && items[0].weight <= r.room(d)+negligible {
			first.packing = i
		}
	}
	l.add(items[:heavy]...)
	l.finish(first)
	allowed := literalsPerItem * len(items)
	for _, light := range items[heavy:] {
		for heavy > 0 && items[heavy-1].weight+light.weight <= room {
			heavy--
		}
		if allowed -= heavy + 1; heavy == 0 || allowed < 0 {
			return
		}
		l.add(items[:heavy]...)
		l.add(light)
		l.finish(clique{packing: absent})
	}
}

// conflictGraph joins the literals that share a clique.
type conflictGraph struct {
	cliques []clique
	of      [][]int32 // by literal, its cliques
	marks   []int32   // by literal
	stamp   int32
	work    *int
}

func (s *presolver) conflictGraph() *conflictGraph {
	g := &conflictGraph{cliques: s.cliques(), of: make([][]int32, 2*len(s.columns)), marks: make([]int32, 2*len(s.columns)), work: &s.work}
	counts, total := make([]int32, len(g.of)), 0
	for _, c := range g.cliques {
		total += len(c.literals)
		for _, l := range c.literals {
			counts[l]++
		}
	}
	storage := make([]int32, total)
	for l, count := range counts {
		g.of[l], storage = storage[:0:count], storage[count:]
	}
	for q, c := range g.cliques {
		g.link(int32(q), c.literals)
	}
	return g
}

// link notes that the literals belong to clique q.
func (g *conflictGraph) link(q int32, literals []mip.Literal) {
	*g.work += len(literals)
	for _, l := range literals {
		g.of[l] = append(g.of[l], q)
	}
}

// markNeighbours marks the literals of l's cliques, and no others.
func (g *conflictGraph) markNeighbours(l mip.Literal) {
	g.stamp++
	for _, q := range g.of[l] {
		*g.work += len(g.cliques[q].literals)
		for _, other := range g.cliques[q].literals {
			g.marks[other] = g.stamp
		}
	}
}

func (g *conflictGraph) isMarked(l mip.Literal) bool { return g.marks[l] == g.stamp }
