package branch

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// lane solves nodes one after another, with a relaxation and a domain of its own.
type lane struct {
	job     *job
	in      *instance
	monitor *model.Monitor
	solver  Solver
	random  *rand.Rand
	nested  bool // in the search of a heuristic

	slot     // the search's; a turn must not touch it
	briefing // set before each turn
	findings // taken after it
	standing
	costs pseudocosts

	relaxation relaxation
	lp         *simplex.Session // the relaxation, if that is linear
	loaded     *start           // where the relaxation is, or nil
	separation separation
	heuristics heuristics
	effort     effort

	domain  *mip.Domain
	root    int         // the domain's mark without any link
	path    []passed    // the links that the domain has
	adopted int         // of the news
	isVoid  bool        // the news leave no point at all
	local   []mip.Bound // found at the present node

	open     queue   // for this turn
	stack    []*node // of the present plunge, which goes on in the next turn
	plunge   plunge
	appetite int // the nodes that the next turn is likely to need

	proofs     []heldProof
	proofTerms []proofTerm

	x          []float64 // the columns at the present node
	fractional []int32
	candidates []candidate
}

// slot is the search's record of a lane.
type slot struct {
	busy, apart bool
	done        sync.WaitGroup
	held        float64  // the least bound of the lane's nodes, when the search last saw them
	mail        []*proof // from the other lanes
}

type briefing struct {
	quota, allowance int         // of work and of nodes
	lowest           float64     // about the least bound of any node
	news             []mip.Bound // all the search's fixings
	depthFirst       bool
}

type findings struct {
	nodes      int
	closed     float64
	unresolved float64
	status     model.Status
	found      []*incumbent
	fixings    []mip.Bound
	proved     []*proof
}

// effort divides up a lane's work.
type effort struct {
	other     int // that is not counted by the relaxation, the domain or a separator
	debriefed int

	root, branching, cutting, heuristics int // parts of the whole

	branchGain, cutGain float64 // the sums of what branches and cuts at nodes have added to the objective
}

// passed is a link with the domain's mark after it.
type passed struct {
	*link
	mark int
}

// plunge counts the nodes since the last that came from a queue.
type plunge struct {
	nodes, backtracks int
}

func (s *search) newLane() *lane {
	l := &lane{
		job: s.job, in: s.in, nested: s.host != nil, random: rand.New(rand.NewPCG(uint64(len(s.lanes)), uint64(s.work))),
		domain: s.domain.Clone(), adopted: len(s.fixings), appetite: 1,
	}
	l.held, l.unresolved, l.isVoid = inf, inf, !l.domain.Propagate()
	l.root = l.domain.Mark()
	if l.nested {
		l.monitor, l.solver = s.host.monitor, s.host.solver
	} else {
		l.monitor = &model.Monitor{Context: s.job.context, Deadline: s.monitor.Deadline}
		l.monitor.Auxiliary("search") // so that it keeps no record of phases
		l.solver = s.job.NewSolver(l.monitor, s.job.scaled.Unit)
	}
	if s.job.Relaxed {
		l.relaxation = newContinuous(s.job, s.in, l.solver, l.monitor)
	} else {
		l.lp = simplex.NewSession(s.in.Problem, l.monitor)
		l.relaxation = &linear{l.lp, s.in.integers}
	}
	l.separation.equip(&s.tree)
	l.heuristics.next = len(s.lanes)
	return l
}

// work returns all that the lane has done.
func (l *lane) work() int {
	return l.effort.other + l.relaxation.work() + 2*l.domain.Work + l.separation.work()
}

func (l *lane) workSinceDebrief() int {
	work := l.work() - l.effort.debriefed
	l.effort.debriefed += work
	return work
}

// charge adds the work until the result is called to an account.
func (l *lane) charge(account *int) (end func()) {
	before := l.work()
	return func() { *account += l.work() - before }
}

func (l *lane) takeTurn() {
	l.adoptNews()
	given, until := l.open.len(), l.work()+l.quota
	plunges := 0
	for l.work() < until && l.nodes < l.allowance && l.status == model.Running && !l.monitor.Halted() {
		if l.continueNeighbourhood() {
			continue
		}
		n := l.nextNode()
		if n == nil {
			break
		}
		if l.plunge.nodes == 1 {
			plunges++
		}
		l.process(n)
	}
	if l.appetite = 1 + plunges; plunges >= given {
		l.appetite = max(l.appetite, 2*given)
	}
}

// adoptNews imposes the fixings that have been found since the last turn.
func (l *lane) adoptNews() {
	if l.adopted == len(l.news) || l.isVoid {
		return
	}
	l.domain.Undo(l.root)
	for _, b := range l.news[l.adopted:] {
		l.domain.Tighten(b)
	}
	l.isVoid = !l.domain.Propagate()
	l.root, l.path, l.adopted = l.domain.Mark(), l.path[:0], len(l.news)
	l.separation.setBounds(l.domain)
}

// nextNode goes on with the plunge while that is worthwhile, and then begins another. It returns nil if there is no node.
func (l *lane) nextNode() *node {
	if last := len(l.stack) - 1; last >= 0 && l.mayPlunge(l.stack[last]) {
		n := l.stack[last]
		l.stack = l.stack[:last]
		if l.plunge.nodes++; n.start != l.loaded {
			l.plunge.backtracks++
		}
		return n
	}
	for _, n := range l.stack {
		l.open.add(n)
	}
	l.stack, l.plunge = l.stack[:0], plunge{nodes: 1}
	if l.open.len() == 0 {
		return nil
	}
	return l.open.take()
}

// A plunge goes on while its bound is within this share of the gap, and ends after so many backtracks. Empirical.
const plungeShare, mostBacktracks = 0.3, 4

func (l *lane) mayPlunge(n *node) bool {
	switch {
	case l.depthFirst || n.bound >= l.cutoff:
		return true
	case l.plunge.backtracks >= mostBacktracks:
		return false
	}
	return l.best == nil || math.IsInf(l.lowest, 0) || n.bound-l.lowest <= plungeShare*(l.cutoff-l.lowest)
}

// activate gives the domain the bounds of a node, and reports whether they leave any point.
func (l *lane) activate(n *node) bool {
	if l.isVoid {
		return false
	}
	// The path is kept as far as it is the node's.
	shared, length := n.path, n.path.links()
	l.path = slices.Grow(l.path, length)
	known, path := len(l.path), l.path[:length]
	for ; shared != nil && (shared.length > known || path[shared.length-1].link != shared); shared = shared.parent {
		path[shared.length-1].link = shared
	}
	l.path, l.local = path[:shared.links()], l.local[:0]
	l.domain.Undo(l.mark())
	for _, step := range path[len(l.path):] {
		for _, b := range step.bounds {
			l.domain.Tighten(b)
		}
		if !l.domain.Propagate() {
			return false
		}
		l.path = append(l.path, passed{step.link, l.domain.Mark()})
	}
	return true
}

// mark returns the domain's at the end of the path.
func (l *lane) mark() int {
	if len(l.path) == 0 {
		return l.root
	}
	return l.path[len(l.path)-1].mark
}

// solve solves the relaxation within the domain.
func (l *lane) solve() simplex.End {
	l.loaded = nil
	l.relaxation.follow(l.domain)
	end := l.relaxation.Solve(l.cutoff)
	if end == simplex.Solved {
		l.readPoint()
	}
	return end
}

func (l *lane) readPoint() {
	l.x, l.fractional = append(l.x[:0], l.relaxation.Values()[:len(l.in.Cost)]...), l.fractional[:0]
	for _, j := range l.in.integers {
		if x := l.x[j]; x > l.domain.Lower[j] && x < l.domain.Upper[j] && mip.Fraction(x) > mip.Tolerance {
			l.fractional = append(l.fractional, j)
		}
	}
}

// offer makes p, which may be nil, the lane's incumbent if it is better.
func (l *lane) offer(p *Point) {
	if l.improves(p) {
		l.keep(l.job.newIncumbent(p))
	}
}

func (l *lane) keep(found *incumbent) {
	l.set(found, l.job, l.in)
	l.found = append(l.found, found)
}
