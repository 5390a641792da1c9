package tighten

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// renumbering holds the new number of each column, or absent.
type renumbering []int32

func (s *presolver) reduction(terms []mip.Term) *Reduction {
	p, columns, number := s.problem()
	for _, t := range terms {
		t.Epigraph, t.Columns = number[t.Epigraph], number.all(t.Columns)
		p.Terms = append(p.Terms, t)
	}
	r := &Reduction{Problem: p, Columns: columns, postsolve: s.postsolve}
	if !s.poll() {
		r.Implications.Cliques = number.cliques(s.cliques())
	}
	if !s.poll() {
		r.Implications.Bounds = s.impliedBounds(number)
	}
	r.Work = s.work
	return r
}

// problem returns the problem as it stands, without Terms, and the maps from and to its columns.
func (s *presolver) problem() (p *mip.Problem, columns []int32, number renumbering) {
	number, columns = filled[int32](len(s.columns), absent), make([]int32, 0, len(s.columns))
	for j := range s.columns {
		if !s.columns[j].removed {
			number[j], columns = int32(len(columns)), append(columns, int32(j))
		}
	}
	p = &mip.Problem{Rows: s.liveRows(number), Constant: s.constant, Integer: make([]bool, len(columns))}
	reuse.Vectors(new([]float64), len(columns), &p.Lower, &p.Upper, &p.Cost)
	for k, j := range columns {
		c := &s.columns[j]
		p.Lower[k], p.Upper[k], p.Cost[k], p.Integer[k] = c.limit.bound(lower), c.limit.bound(upper), c.cost, c.integer
	}
	return p, columns, number
}

func (m *matrix) liveRows(number renumbering) []*mip.Row {
	count, nonzeros := 0, 0
	for i := range m.rows {
		if !m.rows[i].removed {
			count, nonzeros = count+1, nonzeros+int(m.rows[i].size)
		}
	}
	rows, storage := make([]*mip.Row, 0, count), make([]mip.Row, count)
	index, value := make([]int32, nonzeros), make([]float64, nonzeros)
	for i := range m.rows {
		r := &m.rows[i]
		if r.removed {
			continue
		}
		out := &storage[len(rows)]
		out.Index, out.Value = reuse.Carve(&index, int(r.size)), reuse.Carve(&value, int(r.size))
		out.Lower, out.Upper = r.limit.bound(lower), r.limit.bound(upper)
		for k, e := range m.row(int32(i)) {
			out.Index[k], out.Value[k] = number[e.column], e.value
		}
		rows = append(rows, out)
	}
	return rows
}

func (n renumbering) all(columns []int32) []int32 {
	renumbered := make([]int32, len(columns))
	for k, j := range columns {
		renumbered[k] = n[j]
	}
	return renumbered
}

func (n renumbering) literal(l mip.Literal) mip.Literal {
	return mip.NewLiteral(n[l.Column()], l.IsOne())
}

// cliques renumbers the literals in place.
func (n renumbering) cliques(cliques []clique) [][]mip.Literal {
	lists := make([][]mip.Literal, len(cliques))
	for q, c := range cliques {
		for k, l := range c.literals {
			c.literals[k] = n.literal(l)
		}
		lists[q] = c.literals
	}
	return lists
}

// impliedBounds returns, renumbered, the bounds from probing that still say something.
func (s *presolver) impliedBounds(number renumbering) []mip.Implication {
	kept := make([]mip.Implication, 0, len(s.implied.Bounds))
	for _, im := range s.implied.Bounds {
		c := &s.columns[im.Then.Column]
		d, limit := limitOf(im.Then)
		if s.columns[im.If.Column()].isBinary() && !c.removed && !c.isBinary() && limit < c.limit[d]-mip.Tolerance {
			im.If, im.Then.Column = number.literal(im.If), number[im.Then.Column]
			kept = append(kept, im)
		}
	}
	return tightestOnly(kept)
}

// tightestOnly sorts implications, and keeps the best of those that repeated probes have found for one bound.
func tightestOnly(list []mip.Implication) []mip.Implication {
	compare := func(a, b mip.Implication) (place, strength int) {
		d, limit := limitOf(a.Then)
		e, other := limitOf(b.Then)
		return cmp.Or(int(a.If-b.If), int(a.Then.Column-b.Then.Column), int(d)-int(e)), cmp.Compare(limit, other)
	}
	list = mip.SortedByKey(list, func(im mip.Implication) int32 { return int32(im.If) }, func(a, b mip.Implication) int {
		return cmp.Or(compare(a, b))
	})
	return slices.CompactFunc(list, func(a, b mip.Implication) bool {
		place, _ := compare(a, b)
		return place == 0
	})
}

// limitOf returns a bound as a side and its limit.
func limitOf(b mip.Bound) (side, float64) {
	if b.IsUpper {
		return upper, b.Value
	}
	return lower, -b.Value
}
