package tighten

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// Limits on clique merging, for each nonzero. Both are empirical.
const (
	mergingWork = 30
	mergingFill = 0.1 // the net entries added to rows, each of which slows the simplex method
)

// merger extends set packing rows to larger cliques, and removes the rows that those contain.
type merger struct {
	*presolver
	graph      *conflictGraph
	fill       int // the entries that may still be added
	candidates []mip.Literal
	shared     []int32 // by clique, the literals that it has in common with the present one; zero between uses
	contained  []int32
}

func (s *presolver) mergeCliques() {
	g := s.conflictGraph()
	m := merger{presolver: s, graph: g, fill: int(mergingFill*float64(s.nonzeros)) + 1, shared: make([]int32, len(g.cliques))}
	limit := s.work + mergingWork*s.nonzeros
	for q, c := range g.cliques {
		switch {
		case s.work > limit || s.stopped():
			return
		case c.packing != absent && !s.rows[c.packing].removed:
			m.mergePacking(int32(q))
		case c.exact:
			m.absorb(c.literals, m.cliquesWithin(c.literals, int32(q)))
		}
	}
}

func (m *merger) mergePacking(q int32) {
	c := &m.graph.cliques[q]
	extended := m.extend(c.literals)
	added := extended[len(c.literals):]
	contained := m.cliquesWithin(extended, q)
	saved := 0
	for _, other := range contained {
		if o := &m.graph.cliques[other]; o.packing != absent {
			saved += int(m.rows[o.packing].size)
		}
	}
	if len(added) > m.fill+saved {
		return
	}
	m.fill += saved - len(added)
	if len(added) > 0 {
		m.removeRow(c.packing)
		c.packing, c.literals = m.addPacking(extended), extended
		m.graph.link(q, added)
	}
	m.absorb(extended, contained)
}

// extend returns a maximal clique that begins with the given one, chosen greedily.
func (m *merger) extend(literals []mip.Literal) []mip.Literal {
	g := m.graph
	m.listNeighbours(slices.MinFunc(literals, func(a, b mip.Literal) int { return len(g.of[a]) - len(g.of[b]) }), literals)
	literals = slices.Clip(literals)
	for k := 0; len(m.candidates) > 0 && !m.stopped(); k++ {
		if k == len(literals) {
			literals = append(literals, m.candidates[0])
		}
		member := literals[k]
		g.markNeighbours(member)
		m.candidates = slices.DeleteFunc(m.candidates, func(l mip.Literal) bool { return !g.isMarked(l) || l.Column() == member.Column() })
	}
	return literals
}

// listNeighbours makes the candidates the neighbours of l, outside the columns of the given literals.
func (m *merger) listNeighbours(l mip.Literal, except []mip.Literal) {
	g := m.graph
	g.stamp++
	for _, member := range except {
		g.marks[member], g.marks[member.Not()] = g.stamp, g.stamp
	}
	m.candidates = m.candidates[:0]
	for _, q := range g.of[l] {
		m.work += len(g.cliques[q].literals)
		for _, other := range g.cliques[q].literals {
			if !g.isMarked(other) {
				g.marks[other], m.candidates = g.stamp, append(m.candidates, other)
			}
		}
	}
}

// cliquesWithin lists the cliques, but for one, that have no literal outside the given ones.
func (m *merger) cliquesWithin(literals []mip.Literal, except int32) []int32 {
	m.contained = m.contained[:0]
	for _, l := range literals {
		m.work += len(m.graph.of[l])
		for _, q := range m.graph.of[l] {
			m.shared[q]++
			if int(m.shared[q]) == len(m.graph.cliques[q].literals) && q != except {
				m.contained = append(m.contained, q)
			}
		}
	}
	for _, l := range literals {
		for _, q := range m.graph.of[l] {
			m.shared[q] = 0
		}
	}
	return m.contained
}

// absorb removes the packing rows within the clique of a row. A partition within it leaves no room for its other literals.
func (m *merger) absorb(literals []mip.Literal, contained []int32) {
	for _, q := range contained {
		c := &m.graph.cliques[q]
		if c.packing != absent && !m.rows[c.packing].removed {
			m.removeRow(c.packing)
		}
		if c.exact {
			m.falsifyOutside(literals, c.literals)
		}
	}
}

func (m *merger) falsifyOutside(literals, partition []mip.Literal) {
	g := m.graph
	g.stamp++
	m.work += len(literals)
	for _, l := range partition {
		g.marks[l] = g.stamp
	}
	for _, l := range literals {
		if !g.isMarked(l) {
			d, limit := limitOf(l.Not().Bound())
			m.infeasible = m.infeasible || limit+m.columns[l.Column()].limit[d.opposite()] < 0
			m.impose(l.Column(), d, limit)
		}
	}
}

// addPacking adds the row that lets at most one of the literals be true.
func (m *matrix) addPacking(literals []mip.Literal) int32 {
	i := m.addRow(limits{1, inf})
	for _, l := range literals {
		if l.IsOne() {
			m.insert(i, l.Column(), 1)
		} else {
			m.insert(i, l.Column(), -1)
			m.rows[i].limit[upper]--
		}
	}
	return i
}
