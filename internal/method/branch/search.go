package branch

import (
	"cmp"
	"log/slog"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/cuts"
	"github.com/rgsolve/rgsolve/internal/method/outer"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/tighten"
)

// search holds what is known about one problem, and deals its nodes out to the lanes.
// Only one goroutine uses it; lanes have copies of what they need.
type search struct {
	job     *job
	monitor *model.Monitor
	cancel  func() // halts the lanes
	host    *lane  // whose heuristic this search is, or nil

	standing
	tally
	tree

	floor    float64      // a bound from earlier trees
	status   model.Status // why the search has ended early, or Running
	seed     *start       // of the root, or nil
	reported int          // the work at the last report
}

// tally is what a turn adds to a search.
type tally struct {
	nodes, work int
	unresolved  float64 // the least bound of the nodes that could be neither solved nor split
}

// tree is the part of a search that a restart replaces.
type tree struct {
	isPlanted bool // its nodes stand for the whole problem

	in      *instance
	domain  *mip.Domain // at the root
	fixings []mip.Bound // what has tightened it, in order
	counted int         // of those, when a restart was last considered
	costs   pseudocosts

	// These are cloned for each lane.
	separator *cuts.Separator
	tangents  *outer.Separator
	pool      []*mip.Row

	root     rootBound
	open     queue
	bytes    int     // that the open nodes hold on to
	lowest   float64 // their least bound, when it was last looked up
	lookedUp int     // the work at that time
	periods  int     // between such looks
	closed   float64 // the share of the tree that has been searched
	begun    int     // the work before the first branch

	lanes []*lane
	turn  int // the lane that is next
}

func newSearch(j *job, monitor *model.Monitor) *search {
	return &search{job: j, monitor: monitor, standing: newStanding(), tally: tally{unresolved: inf}, floor: -inf}
}

// Probing is given this much work for each entry of the matrix, and so much in any case. Empirical.
const probingPerEntry, leastProbing = 400, 1_000_000

// begin presolves p, which has the columns of from, and solves the root of its tree.
func (s *search) begin(from *instance, p *mip.Problem) {
	old := s.tree
	s.tree = tree{lowest: -inf}
	if s.abandonsRoot() {
		return
	}
	in := s.presolve(from, p)
	if s.abandonsRoot() {
		return
	}
	if s.isPlanted = true; in == nil {
		return
	}
	s.in, s.domain, s.costs = in, mip.NewDomain(in.Problem, in.matrix), newPseudocosts(len(in.Cost))
	s.set(s.best, s.job, in)
	if old.in != nil {
		s.costs.inherit(in, &old.costs, old.in)
	}
	if s.domain.Propagate() {
		s.solveRoot()
	}
	s.begun = s.work
}

// abandonsRoot reports whether a limit has been met while the tree is set up, and then leaves all of it unsearched.
func (s *search) abandonsRoot() bool {
	if !s.monitor.Halted() {
		return false
	}
	s.status, s.unresolved, s.lanes = cmp.Or(s.status, s.monitor.Status), min(s.unresolved, s.floor), nil
	return true
}

// presolve returns nil if p has no feasible point, or a limit has been met.
func (s *search) presolve(from *instance, p *mip.Problem) *instance {
	if s.job.Relaxed || !s.job.Presolve && s.host == nil {
		return from.with(p)
	}
	options := tighten.Options{Halted: s.monitor.Halted}
	if s.host == nil {
		options.Probing = leastProbing + probingPerEntry*mip.Nonzeros(p.Rows)
	}
	r := tighten.Reduce(p, options)
	if s.work += r.Work; r.Infeasible || s.monitor.Halted() {
		return nil
	}
	if s.host == nil && s.monitor.Logger != nil {
		s.monitor.Log("presolved", slog.Int("rows", len(r.Problem.Rows)), slog.Int("columns", len(r.Columns)), slog.Int("nonzeros", mip.Nonzeros(r.Problem.Rows)))
	}
	return from.reduced(r)
}

// advance ends the turn of the lane that is next, and begins its next one. It returns false once the search is over.
func (s *search) advance() bool {
	if len(s.lanes) == 0 {
		return false
	}
	l := s.lanes[s.turn]
	s.endTurn(l)
	switch {
	case s.mustStop() || s.isExhausted():
		s.recall()
		return false
	case s.shouldRestart():
		s.restart()
		return true
	}
	s.beginTurn(l)
	if s.turn++; s.turn == len(s.lanes) && !s.addLane() {
		s.turn = 0
	}
	return true
}

func (s *search) mustStop() bool {
	if s.monitor.Halted() {
		s.status = cmp.Or(s.status, s.monitor.Status)
	}
	if s.host == nil && s.job.NodeLimit > 0 && s.nodes >= s.job.NodeLimit && !s.isExhausted() {
		s.status = cmp.Or(s.status, model.NodeLimit)
	}
	return s.status != model.Running
}

func (s *search) isExhausted() bool {
	return s.open.len() == 0 && !slices.ContainsFunc(s.lanes, func(l *lane) bool { return l.busy || len(l.stack) > 0 })
}

// recall ends all turns, and takes back the nodes that the lanes have kept.
func (s *search) recall() {
	if s.monitor.Halted() && s.cancel != nil {
		s.cancel()
	}
	for k := range s.lanes {
		l := s.lanes[(s.turn+k)%len(s.lanes)]
		s.endTurn(l)
		for _, n := range l.stack {
			s.enqueue(n)
		}
	}
	s.lanes = nil
}

func (s *search) enqueue(n *node) {
	if n.bound >= s.cutoff {
		s.discard(n.bound)
		s.closed += n.weight()
		return
	}
	s.open.add(n)
	s.bytes += int(n.size)
}

// adopt makes a point the incumbent, if it is better.
func (s *search) adopt(found *incumbent) {
	if !s.improves(found.Point) {
		return
	}
	s.set(found, s.job, s.in)
	s.bytes = 0
	for _, n := range s.open.takeAll() {
		s.enqueue(n)
	}
	s.fixByRoot()
	s.report(true)
}

// fix imposes a bound on the whole tree.
func (s *search) fix(b mip.Bound) {
	if s.domain == nil {
		return
	}
	s.fixings = append(s.fixings, b)
	s.domain.Tighten(b)
}
