package branch

import (
	"cmp"
	"log/slog"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/cuts"
	"github.com/rgsolve/rgsolve/internal/method/outer"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// rootBound is the last relaxation of the root. Each better incumbent fixes more columns by it.
type rootBound struct {
	x, d  []float64
	bound float64
	cuts  []*mip.Row // the binding ones
}

// solveRoot strengthens the root's relaxation, looks for a first point, and leaves the root to the first lane.
func (s *search) solveRoot() {
	l, n := s.firstLane(), &node{bound: s.floor}
	if s.abandonsRoot() {
		return
	}
	s.lanes, l.held = []*lane{l}, n.bound
	s.beginPhase("relaxation")
	if s.repeat(l, n, func() verdict { return s.boundRoot(l, n) }) == finished {
		return
	}
	plain, bounds := l.relaxation.position(), []float64{l.relaxation.Objective()}
	if l.lp != nil {
		s.beginPhase("cuts")
		if s.repeat(l, n, func() verdict { return l.cutRound(n, &bounds) }) == finished {
			return
		}
	}
	s.beginPhase("search")
	if s.repeat(l, n, func() verdict { return l.rootHeuristics(n) }) == finished ||
		s.repeat(l, n, func() verdict { return l.dropWeakCuts(n, plain, bounds[0]) }) == finished {
		return
	}
	s.keepRoot(l, n)
}

// firstLane makes the tree's separators, and a lane that is ready for the root. It may return nil once a limit is met.
func (s *search) firstLane() *lane {
	halted := s.monitor.Halted
	if !s.job.Relaxed && !halted() {
		s.separator = cuts.New(s.in.Problem, &s.in.implications)
	}
	if len(s.in.Terms) > 0 && !halted() {
		s.tangents = outer.New(s.in.Problem, halted)
	}
	if halted() {
		return nil
	}
	l := s.newLane()
	if s.tangents != nil {
		if first := l.separation.tangents.First(halted); !halted() {
			l.lp.AddCuts(first)
		}
	}
	if s.seed != nil {
		l.relaxation.resume(s.seed)
	}
	return l
}

// beginPhase leaves out those of heuristics and of further starts, which are all part of the search.
func (s *search) beginPhase(name string) {
	if s.host == nil && s.seed == nil {
		s.monitor.Begin(name)
	}
}

// boundRoot solves the first relaxation, which may take long enough to be worth reports.
func (s *search) boundRoot(l *lane, n *node) verdict {
	if s.host == nil && s.monitor.Observed() {
		defer func() { l.monitor.Observer = nil }()
		l.monitor.Observer = func(model.Report) bool {
			s.report(false)
			return !s.monitor.Halted()
		}
	}
	return l.bound(n)
}

// repeat runs a step on the root until it no longer asks for that.
func (s *search) repeat(l *lane, n *node, step func() verdict) verdict {
	for {
		s.brief(l)
		v := finished
		if l.adoptNews(); !l.isVoid {
			v = step()
		}
		if l.root, l.held = l.domain.Mark(), n.bound; v == finished {
			l.held = lowestBound(l.stack)
		}
		if s.debrief(l); v != solveAgain {
			return v
		}
	}
}

func (s *search) keepRoot(l *lane, n *node) {
	s.root = rootBound{x: slices.Clone(l.x), d: slices.Clone(l.relaxation.ReducedCosts()), bound: l.relaxation.Bound()}
	if l.lp != nil {
		s.pool = slices.Clone(l.separation.pool)
		for k, cut := range l.lp.Cuts() {
			if !l.lp.IsBasic(len(s.in.Cost) + len(s.in.Rows) + k) {
				s.root.cuts = append(s.root.cuts, cut)
			}
		}
	}
	n.start = l.relaxation.position()
	l.loaded, l.stack = n.start, append(l.stack, n)
	l.effort.root, l.effort.heuristics = l.work(), 0
	s.fixByRoot()
	if s.host == nil && s.job.Convex && s.monitor.Logger != nil {
		s.monitor.Log("root solved", slog.Float64("bound", cmp.Or(s.monitor.Sense, 1)*n.bound/s.job.scaled.Objective), slog.Int("cuts", len(s.root.cuts)))
	}
}

// fixByRoot is fixByReducedCosts for the whole tree.
func (s *search) fixByRoot() {
	if s.root.d == nil || s.best == nil || !s.job.Convex {
		return
	}
	for _, j := range s.in.integers {
		x, d := s.root.x[j], s.root.d[j]
		if !(d > 0 && x == s.domain.Lower[j] || d < 0 && x == s.domain.Upper[j]) {
			continue
		}
		if b, ok := reducedCostBound(j, x, d, s.cutoff-s.root.bound); ok && s.domain.IsTighter(b) {
			s.discard(s.cutoff)
			s.fix(b)
		}
	}
}

// All are empirical.
const (
	stallRounds, stallShare  = 3, 0.01 // the rounds end once the last few have brought less than this share of what all have
	linearRounds             = 15      // after which only tangents are added
	mostRounds, nestedRounds = 60, 8
)

// cutRound adds a round of cuts to the root's relaxation, which has been solved, and solves it again.
// It appends the objective to those of the earlier rounds.
func (l *lane) cutRound(n *node, bounds *[]float64) verdict {
	if l.hasStalled(*bounds) {
		return proceed
	}
	l.roundByLocks()
	if v := l.fixByReducedCosts(n); v == finished {
		return v
	}
	if !l.addRootCuts(len(*bounds) <= linearRounds) {
		return proceed
	}
	if v := l.bound(n); v != proceed {
		return v
	}
	*bounds = append(*bounds, l.relaxation.Objective())
	return solveAgain
}

func (l *lane) hasStalled(bounds []float64) bool {
	rounds := len(bounds) - 1
	switch {
	case rounds >= mostRounds || l.nested && rounds >= nestedRounds:
		return true
	case rounds < stallRounds:
		return false
	}
	return bounds[rounds]-bounds[rounds-stallRounds] <= stallShare*(bounds[rounds]-bounds[0])+mip.Tolerance
}

// dropWeakCuts goes back to the relaxation without cuts, whose objective was first, if they
// have closed too little of the gap to pay for their rows.
func (l *lane) dropWeakCuts(n *node, plain *start, first float64) verdict {
	const leastShare, likelyGap = 0.1, 0.1 // the latter relative, and both empirical
	gap := l.cutoff - first
	if l.best == nil {
		gap = likelyGap * math.Abs(first)
	}
	if l.lp == nil || len(l.in.Terms) > 0 || l.relaxation.Objective()-first > leastShare*gap {
		return proceed
	}
	l.separation.pool = nil
	l.relaxation.resume(plain)
	l.dropSlackCuts()
	return l.bound(n)
}

// rootHeuristics looks for points, and leaves the root's relaxation solved.
func (l *lane) rootHeuristics(n *node) verdict {
	l.dropSlackCuts()
	if v := l.bound(n); v != proceed || len(l.fractional) == 0 {
		return v
	}
	defer l.charge(&l.effort.heuristics)()
	from, mark := l.relaxation.position(), l.domain.Mark()
	for _, heuristic := range l.firstHeuristics() {
		heuristic()
		l.domain.Undo(mark)
		l.relaxation.resume(from)
		l.dropSlackCuts()
		if v := l.bound(n); v != proceed || len(l.fractional) == 0 {
			return v
		}
	}
	return proceed
}
