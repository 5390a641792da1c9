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

const (
	// mostCosine bounds the cosine of the angle between two cuts of a round. Empirical.
	mostCosine = 0.7
	// spareEntries is how many more entries than the problem the cuts of a round may have. Empirical.
	spareEntries = 500
)

func (s *selector) choose(p *point, found *candidates, most int) []*mip.Row {
	s.rank(p, found)
	if len(s.order) == 0 {
		return nil
	}
	s.chosen = s.chosen[:0]
	s.columns.reset(int(p.n))
	entries := p.entries + spareEntries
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

// rank orders the violated cuts by efficacy over the root of their number of entries. That closes as much
// of the gap as efficacy alone, with fewer entries.
func (s *selector) rank(p *point, found *candidates) {
	s.order, s.norms = s.order[:0], reuse.Sized(s.norms, len(found.cuts))
	for at := range int32(len(found.cuts)) {
		row := found.row(at)
		s.norms[at] = length(row.Value)
		p.work += len(row.Index)
		if efficacy := (row.Activity(p.x) - row.Upper) / s.norms[at]; efficacy > leastEfficacy {
			s.order = append(s.order, ranked{at, efficacy / math.Sqrt(float64(len(row.Index)))})
		}
	}
	slices.SortFunc(s.order, bestFirst)
}

// length returns the Euclidean norm.
func length(values []float64) float64 {
	squares := 0.0
	for _, a := range values {
		squares += a * a
	}
	return math.Sqrt(squares)
}

func (s *selector) isParallel(p *point, row *mip.Row, norm float64) bool {
	s.cosines = reuse.Zeroed(s.cosines, len(s.chosen))
	for k, j := range row.Index {
		for e := range s.columns.of(j) {
			s.cosines[e.row] += e.value * row.Value[k]
			p.work++
		}
	}
	return slices.ContainsFunc(s.cosines, func(c float64) bool { return c > mostCosine*norm })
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
