package cuts

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// cliques finds sets of literals that exclude each other in pairs and add up to more than 1.
// It grows one greedily from each fractional literal, and extends it by literals that are zero
// (Atamtürk, Nemhauser and Savelsbergh, "Conflict graphs in solving integer programming problems").
type cliques struct {
	vertices  []ranked     // the fractional literals with their values, greatest first
	inside    lists[int32] // by known clique: its vertices
	touched   []int32      // the known cliques that have any
	adjacent  bitMatrix    // by vertex, then two sets for scratch
	members   []mip.Literal
	outsiders []mip.Literal // the literals that may yet join
	used      []bool        // by vertex: whether a cut of this round has it
	seen      []bool        // by literal
	marked    []bool        // by known clique
}

const (
	// mostVertices bounds the graph, whose matrix is dense.
	mostVertices = 1024
	// leastCliqueViolation is empirical.
	leastCliqueViolation = 0.02
)

func (c *cliques) separate(p *point, found *candidates, effort int) {
	if len(p.cliques) == 0 {
		return
	}
	c.listVertices(p)
	c.connect(p)
	stop := p.work + effort
	for v := range c.vertices {
		if c.used[v] || c.grow(p, v) < 1+leastCliqueViolation {
			continue
		}
		if p.work < stop {
			c.extend(p, stop)
		}
		c.offer(found)
	}
}

func (c *cliques) listVertices(p *point) {
	c.vertices = c.vertices[:0]
	for j := range p.n {
		if !p.variables[j].fractional || !p.problem.IsBinary(j) {
			continue
		}
		for _, l := range [2]mip.Literal{mip.NewLiteral(j, false), mip.NewLiteral(j, true)} {
			if !p.cliquesOf.isEmpty(int32(l)) {
				c.vertices = append(c.vertices, ranked{int32(l), l.At(p.x)})
			}
		}
	}
	slices.SortFunc(c.vertices, bestFirst)
	c.vertices = c.vertices[:min(len(c.vertices), mostVertices)]
	c.used = reuse.Zeroed(c.used, len(c.vertices))
}

// connect joins the vertices that share a known clique.
func (c *cliques) connect(p *point) {
	c.inside.reset(len(p.cliques))
	c.touched = c.touched[:0]
	for v, vertex := range c.vertices {
		for q := range p.cliquesOf.of(vertex.id) {
			if c.inside.isEmpty(q) {
				c.touched = append(c.touched, q)
			}
			c.inside.push(q, int32(v))
		}
	}
	c.adjacent.reset(len(c.vertices)+2, len(c.vertices))
	all := c.adjacent.row(len(c.vertices))
	for _, q := range c.touched {
		clear(all)
		for v := range c.inside.of(q) {
			all.set(int(v))
		}
		for v := range c.inside.of(q) {
			c.adjacent.row(int(v)).or(all)
		}
	}
	p.work += len(c.inside.links) * (2 + c.adjacent.width)
}

// grow makes members a maximal clique of vertices that has v, and returns its value.
func (c *cliques) grow(p *point, v int) (value float64) {
	open, taken := c.adjacent.row(len(c.vertices)), c.adjacent.row(len(c.vertices)+1)
	copy(open, c.adjacent.row(v))
	clear(taken)
	c.members = c.members[:0]
	for ; v >= 0; v = open.first() {
		open.and(c.adjacent.row(v))
		open.unset(v)
		taken.set(v)
		c.members, value = append(c.members, mip.Literal(c.vertices[v].id)), value+c.vertices[v].merit
		p.work += len(open)
	}
	for v := range taken.members {
		c.used[v] = c.used[v] || value >= 1+leastCliqueViolation
	}
	return value
}

// extend adds literals that exclude all the members, until the work reaches stop.
func (c *cliques) extend(p *point, stop int) {
	if len(c.seen) == 0 {
		c.seen, c.marked = make([]bool, 2*p.n), make([]bool, len(p.cliques))
	}
	c.listNeighbours(p, c.members[len(c.members)-1])
	for k := 0; len(c.outsiders) > 0 && len(c.members) < p.mostEntries && p.work < stop; k++ {
		if k == len(c.members) {
			c.members = append(c.members, c.outsiders[0])
		}
		c.keepNeighbours(p, c.members[k])
	}
}

func (c *cliques) listNeighbours(p *point, of mip.Literal) {
	c.outsiders = c.outsiders[:0]
	for q := range p.cliquesOf.of(int32(of)) {
		for _, l := range p.cliques[q] {
			if !c.seen[l] && !p.variables[l.Column()].isFixed() {
				c.seen[l], c.outsiders = true, append(c.outsiders, l)
			}
		}
		p.work += len(p.cliques[q])
	}
	for _, l := range c.outsiders {
		c.seen[l] = false
	}
}

// keepNeighbours removes the outsiders that share no known clique with a literal, and itself.
func (c *cliques) keepNeighbours(p *point, of mip.Literal) {
	for q := range p.cliquesOf.of(int32(of)) {
		c.marked[q] = true
	}
	c.outsiders = slices.DeleteFunc(c.outsiders, func(l mip.Literal) bool { return l == of || !c.isMarked(p, l) })
	for q := range p.cliquesOf.of(int32(of)) {
		c.marked[q] = false
		p.work += 2
	}
}

func (c *cliques) isMarked(p *point, l mip.Literal) bool {
	for q := range p.cliquesOf.of(int32(l)) {
		p.work++
		if c.marked[q] {
			return true
		}
	}
	return false
}

func (c *cliques) offer(found *candidates) {
	cut := found.start(1)
	for _, l := range c.members {
		if l.IsOne() {
			cut.add(l.Column(), 1)
		} else {
			cut.add(l.Column(), -1)
			cut.shift(1)
		}
	}
	found.finish()
}
