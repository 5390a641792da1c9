package tighten

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/mip"
)

var inf = math.Inf(1)

const (
	// negligible is a difference of scaled quantities that is taken for none. It is far enough
	// below mip.Tolerance for many of them to add up unnoticed.
	negligible = 1e-9
	// roundoff is the relative error of a number that has been through a few eliminations.
	roundoff = 1e-12

	// The work outside probing is limited, so that no structure can make it quadratic.
	// Ordinary models need a fraction of this.
	workPerEntry, leastWork = 400, 100_000
	// pollInterval is the work between two calls of Options.Halted: well under a millisecond.
	pollInterval = 50_000
)

// presolver is the problem as it is being reduced. Rows and columns keep their numbers to the end.
type presolver struct {
	matrix
	postsolve
	constant float64
	implied  mip.Implications // found by probing; may name columns that have since gone

	infeasible       bool
	boundsContinuous bool    // whether continuous columns take the bounds that are derived for them
	probes           []int32 // by column, how often it has been probed
	nonzeros         int     // at the start

	parallelDue, dominanceDue int // the numbers of changes at which those passes run again

	halted              func() bool
	isHalted            bool
	workLimit, nextPoll int
}

func newPresolver(p *mip.Problem, halted func() bool) *presolver {
	s := &presolver{constant: p.Constant, halted: halted}
	s.values = make([]float64, len(p.Cost))
	s.loadColumns(p)
	s.loadRows(p)
	s.workLimit = leastWork + workPerEntry*(s.nonzeros+s.lines)
	return s
}

// stopped reports whether no further reduction should be tried.
func (s *presolver) stopped() bool {
	if s.work >= s.nextPoll {
		s.poll()
	}
	return s.infeasible || s.isHalted || s.work > s.workLimit
}

// poll reports whether the presolver is halted. Passes that count no work call it themselves.
func (s *presolver) poll() bool {
	s.nextPoll = s.work + pollInterval
	s.isHalted = s.isHalted || s.halted != nil && s.halted()
	return s.isHalted
}

// loadColumns copies p's columns, and removes at once those that are fixed.
func (s *presolver) loadColumns(p *mip.Problem) {
	s.columns, s.columnQueue, s.lines = make([]column, len(p.Cost)), newQueue(len(p.Cost)), len(p.Cost)
	for _, t := range p.Terms {
		s.columns[t.Epigraph].protected = true
		for _, j := range t.Columns {
			s.columns[j].protected = true
		}
	}
	for j := range s.columns {
		c := &s.columns[j]
		c.cost, c.integer, c.limit = p.Cost[j], p.Integer[j], limits{p.Upper[j], -p.Lower[j]}
		if c.integer {
			c.limit = limits{math.Floor(c.limit[upper] + mip.Tolerance), math.Floor(c.limit[lower] + mip.Tolerance)}
		}
		s.uncross(&c.limit)
		if c.isFixed() {
			s.removeFixed(int32(j))
		} else {
			s.columnQueue.push(int32(j))
		}
	}
}

// loadRows copies p's rows, without the fixed columns.
func (s *presolver) loadRows(p *mip.Problem) {
	s.rows, s.rowQueue = make([]row, len(p.Rows)), newQueue(len(p.Rows))
	s.lines += len(p.Rows)
	lists := s.allocateColumnLists(p)
	entries := make([]entry, s.nonzeros)
	for i, given := range p.Rows {
		r := &s.rows[i]
		r.limit, r.entries = limits{given.Upper, -given.Lower}, lists[:0]
		s.uncross(&r.limit)
		for k, j := range given.Index {
			c := &s.columns[j]
			if c.isFixed() {
				r.shift(-given.Value[k] * c.limit[upper])
				r.edited = true
				continue
			}
			e := &reuse.Carve(&entries, 1)[0]
			*e = entry{int32(i), j, given.Value[k]}
			r.entries, c.entries = append(r.entries, e), append(c.entries, e)
		}
		r.entries, r.size = reuse.Carve(&lists, len(r.entries)), int32(len(r.entries))
		s.measure(int32(i))
		s.rowQueue.push(int32(i))
	}
}

// allocateColumnLists gives each column room for its entries, and returns room for those of all rows.
func (s *presolver) allocateColumnLists(p *mip.Problem) []*entry {
	for _, r := range p.Rows {
		s.work += len(r.Index)
		for _, j := range r.Index {
			if c := &s.columns[j]; !c.isFixed() {
				c.size++
				s.nonzeros++
			}
		}
	}
	lists := make([]*entry, 2*s.nonzeros)
	for j := range s.columns {
		s.columns[j].entries = reuse.Carve(&lists, int(s.columns[j].size))[:0]
	}
	return lists
}

// uncross joins limits that cross within the tolerance. Beyond it the problem is infeasible.
func (s *presolver) uncross(l *limits) {
	switch width := l.width(); {
	case width >= 0:
	case width >= -mip.Tolerance:
		l[upper] -= width / 2
		l[lower] = -l[upper]
	default:
		s.infeasible = true
	}
}
