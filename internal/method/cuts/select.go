package cuts

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// selector picks cuts greedily by merit, passing over those nearly parallel to one that it has
// (Wesselmann and Suhl, "Implementing cutting plane management and selection techniques").
type selector struct {
	order   []ranked
	norms   []float64 // by candidate
	chosen  []int32
	columns lists[entry] // the chosen cuts, of norm 1, by column
	cosines []float64    // by chosen cut
}

// entry is a coefficient in a list by column.
type entry struct {
	row   int32
	value float64
}

// mostCosine bounds the cosine of the angle between two cuts of a round. Empirical.
const mostCosine = 0.7

func (s *selector) choose(p *point, found *candidates, most int) []*mip.Row {
	s.rank(p, found)
	if len(s.order) == 0 {
		return nil
	}
	s.chosen = s.chosen[:0]
	s.columns.reset(int(p.n))
	entries := int(tune("nz", 1.0)*float64(mip.Nonzeros(p.problem.Rows))) + tune("nz0", 500)
	for _, c := range s.order {
		if len(s.chosen) == most || entries <= 0 {
			break
		}
		if row := found.row(c.id); !s.isParallel(p, &row, s.norms[c.id]) {
			s.take(c.id, &row)
			entries -= len(row.Index)
		}
	}
	return s.export(found)
}

func (s *selector) rank(p *point, found *candidates) {
	s.order, s.norms = s.order[:0], reuse.Sized(s.norms, len(found.cuts))
	pw, act := tune("pw", 0.5), tune("act", 1.0)
	for at := range int32(len(found.cuts)) {
		row := found.row(at)
		violation, norm, inner, count := -row.Upper, 0.0, 0.0, 1.0
		for k, j := range row.Index {
			a, v := row.Value[k], &p.variables[j]
			violation, norm = violation+a*v.value, norm+a*a
			if a*v.value-v.least(a) > atBound {
				inner += a * a
				count++
			}
		}
		p.work += len(row.Index)
		if s.norms[at] = math.Sqrt(norm); norm > 0 && violation > leastEfficacy*s.norms[at] {
			if tune("cnt", 0) == 0 {
				count = float64(len(row.Index))
			}
			s.order = append(s.order, ranked{at, violation / math.Sqrt(act*inner+(1.001-act)*norm) / math.Pow(count, pw)})
		}
	}
	slices.SortFunc(s.order, bestFirst)
}

func (s *selector) isParallel(p *point, row *mip.Row, norm float64) bool {
	s.cosines = reuse.Zeroed(s.cosines, len(s.chosen))
	most := tune("cos", mostCosine) * norm
	for k, j := range row.Index {
		for e := range s.columns.of(j) {
			s.cosines[e.row] += e.value * row.Value[k]
			p.work++
		}
	}
	return slices.ContainsFunc(s.cosines, func(c float64) bool { return c > most })
}

func (s *selector) take(at int32, row *mip.Row) {
	for k, j := range row.Index {
		s.columns.push(j, entry{int32(len(s.chosen)), row.Value[k] / s.norms[at]})
	}
	s.chosen = append(s.chosen, at)
}

// export gives each new cut memory of its own, so that a pool can drop it alone.
func (s *selector) export(found *candidates) []*mip.Row {
	rows := make([]*mip.Row, len(s.chosen))
	for k, at := range s.chosen {
		if rows[k] = found.cuts[at].pooled; rows[k] == nil {
			row := found.row(at)
			row.Index, row.Value = slices.Clone(row.Index), slices.Clone(row.Value)
			rows[k] = &row
		}
	}
	return rows
}
