// Package cuts finds inequalities that every integer point of a problem satisfies and the
// solution of its relaxation does not.
//
// Most come from one routine, the rounder, which takes a weighted sum of rows to a mixed-integer
// rounding or a lifted cover. Paths, tableau rows and sums modulo 2 supply the weights. Clique
// and implied-bound cuts come from the implications.
//
// Throughout, i indexes rows and j variables: the n columns, then the activities of the rows.
package cuts

import "github.com/rgsolve/rgsolve/internal/work/mip"

// LP is a solved relaxation.
type LP interface {
	// Rows returns the problem's rows, in order, then the cuts that the LP has now.
	Rows() []*mip.Row
	// Values returns the columns, then the activity of each of Rows.
	Values() []float64
	// ReducedCosts is indexed like Values. Those of the rows are their multipliers.
	ReducedCosts() []float64
	// IsBasic reports whether variable j, as in Values, is basic.
	IsBasic(j int) bool
	// InverseRow returns the row of B⁻¹ of a basic variable, valid until the next call:
	// Σ weights[k]·(row rows[k]·x − its activity) = 0 is the tableau row, up to sign.
	InverseRow(j int) (rows []int32, weights []float64)
}

// Round says what one call of Separate is to do.
type Round struct {
	Lower, Upper []float64  // global bounds of the columns, at least as tight as the problem's
	Most         int        // cuts wanted
	Root         bool       // false at a node of the tree, where much less is spent
	Pool         []*mip.Row // earlier cuts, which compete in the selection if they are violated
}

// Separator finds cuts for one problem, on one goroutine.
type Separator struct {
	Work int // entries visited so far

	structure *structure
	point     point
	found     candidates
	rounder   rounder
	paths     paths
	tableau   tableau
	cliques   cliques
	zeroHalf  zeroHalf
	selector  selector
}

// New returns a separator for p, which should be scaled. The implications may be nil.
func New(p *mip.Problem, known *mip.Implications) *Separator {
	if known == nil {
		known = &mip.Implications{}
	}
	return &Separator{structure: newStructure(p, known)}
}

// Clone returns a separator for another goroutine, with no Work done.
func (s *Separator) Clone() *Separator { return &Separator{structure: s.structure} }

// Separate returns at most round.Most cuts that lp's solution violates, best first. They hold at
// every integer point within the round's bounds that satisfies lp's rows and the implications,
// whatever bounds lp has. Those that come from round.Pool are the same pointers; the rest are new.
func (s *Separator) Separate(lp LP, round Round) []*mip.Row {
	if round.Most <= 0 {
		return nil
	}
	p := &s.point
	s.begin(lp, round)
	effort := newEffort(round, p.size)
	for _, cut := range round.Pool {
		s.found.addPooled(cut)
	}
	if p.fractionals > 0 {
		separateImpliedBounds(p, &s.found)
		s.cliques.separate(p, &s.found, effort.cliques)
		s.paths.separate(p, &s.rounder, effort.paths)
		s.tableau.separate(p, lp, &s.rounder, effort.tableau)
		s.zeroHalf.separate(p, &s.rounder, effort.zeroHalf)
	}
	chosen := s.selector.choose(p, &s.found, round.Most)
	s.Work += p.work
	return chosen
}

func (s *Separator) begin(lp LP, round Round) {
	s.point.load(s.structure, lp, round)
	s.found.reset(&s.point)
	s.rounder.reset(&s.point, &s.found)
}

// effort is the work that each family may do in a round.
type effort struct{ cliques, paths, tableau, zeroHalf int }

// newEffort allows so many passes over an LP of the given size. The figures are empirical.
func newEffort(round Round, size int) effort {
	if !round.Root {
		return effort{cliques: size, paths: 4 * size, tableau: 2 * size}
	}
	// A small LP can afford more passes, and a large one has its good cuts early.
	const small, large = 2000, 20000
	size = small + min(size, large+(size-large)/4)
	return effort{cliques: 5 * size, paths: 12 * size, tableau: 8 * size, zeroHalf: 3 * size}
}
