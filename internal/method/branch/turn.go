package branch

import (
	"cmp"
	"math"
	"runtime"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// This file deals out the work. A lane's turn depends only on what the search knew when
// it began, and the search takes in the turns in the order in which they began.

// A turn has this share of the work so far, within limits: short ones pass news on
// soon, and long ones cost little to begin. All are empirical.
const (
	turnShare                 = 1.0 / 200
	shortestTurn, longestTurn = 300_000, 20_000_000
)

// laneWork[k] is the work in the tree from which it has 2^(k+1) lanes. More lanes than
// nodes worth searching would only do work that a better incumbent would have saved.
var laneWork = [...]float64{2e6, 2e7, 1e9, 1e10, 1e11, 1e12}

// queueMemory is how many bytes the open nodes may hold on to before the search goes depth first.
const queueMemory = 512 << 20

// addLane reports whether it has added one.
func (s *search) addLane() bool {
	if !s.isConcurrent() || s.open.len() == 0 {
		return false
	}
	for k, work := range laneWork {
		if len(s.lanes) < 2<<k && float64(s.work-s.begun) >= work {
			s.lanes = append(s.lanes, s.newLane())
			return true
		}
	}
	return false
}

// isConcurrent reports whether the search may have several lanes. A limit on the iterations needs one count of them.
func (s *search) isConcurrent() bool {
	return s.host == nil && !s.job.Sequential && s.monitor.IterationLimit == 0
}

func (s *search) beginTurn(l *lane) {
	s.brief(l)
	share := (s.open.len() + len(s.lanes) - 1) / len(s.lanes)
	for range min(share, l.appetite) {
		n := s.open.take()
		s.bytes -= int(n.size)
		l.open.add(n)
	}
	l.held = min(lowestBound(l.open.nodes), lowestBound(l.stack))
	if l.busy = l.allowance > 0 && l.held < inf || l.open.len() > 0; !l.busy {
		return
	}
	if l.apart = len(s.lanes) > 1 && runtime.GOMAXPROCS(0) > 1; l.apart {
		l.done.Go(l.takeTurn)
	} else {
		l.takeTurn()
	}
}

// boundPeriod is how often the nodes are taken by their bounds, so that the search's bound keeps up: one period in so many.
const boundPeriod = 4

// brief tells a lane what the search knows, and how far it may go.
func (s *search) brief(l *lane) {
	if s.work-s.lookedUp >= 500*s.open.len() {
		s.lowest, s.lookedUp = s.bound(), s.work
		s.periods++
		s.open.orderBy(s.periods%boundPeriod == 0)
	}
	l.open.orderBy(s.open.byBound)
	l.standing, l.lowest, l.news = s.standing, s.lowest, s.fixings
	l.depthFirst = s.bytes > cmp.Or(s.job.memory, queueMemory)
	l.costs.copy(&s.costs)
	for _, p := range l.mail[max(0, len(l.mail)-mostProofs/2):] {
		l.proofs = append(l.proofs, heldProof{proof: p})
	}
	l.mail = l.mail[:0]
	l.quota = int(min(longestTurn, max(shortestTurn, turnShare*float64(s.work-s.begun))))
	l.allowance = s.allowance()
	if s.host != nil {
		return
	}
	l.monitor.Status = cmp.Or(l.monitor.Status, s.monitor.Status)
	if limit := s.monitor.IterationLimit; limit > 0 {
		l.monitor.IterationLimit = limit - s.monitor.Iterations
		if l.monitor.IterationLimit <= 0 {
			l.monitor.Status = model.IterationLimit
		}
	}
}

// allowance returns the nodes that a turn may solve, so that all of them keep to the node limit.
func (s *search) allowance() int {
	if s.job.NodeLimit == 0 || s.host != nil {
		return math.MaxInt
	}
	left := s.job.NodeLimit - s.nodes
	for _, l := range s.lanes {
		if l.busy {
			left -= l.allowance
		}
	}
	return (left + len(s.lanes) - 1) / len(s.lanes)
}

// endTurn waits for the lane, if it is taking a turn, and takes in what it has found.
func (s *search) endTurn(l *lane) {
	if !l.busy {
		return
	}
	l.done.Wait()
	l.busy = false
	for _, n := range l.open.takeAll() {
		s.enqueue(n)
	}
	l.held = lowestBound(l.stack)
	s.debrief(l)
}

// debrief takes in all that a lane has found but its nodes.
func (s *search) debrief(l *lane) {
	s.nodes, s.work, s.unresolved = s.nodes+l.nodes, s.work+l.workSinceDebrief(), min(s.unresolved, l.unresolved)
	s.discarded, s.closed = min(s.discarded, l.discarded), s.closed+l.closed
	s.status = cmp.Or(s.status, l.status)
	if s.host == nil {
		s.absorb(l.monitor)
	}
	s.costs.learnFrom(&l.costs)
	for _, b := range l.fixings {
		s.fix(b)
	}
	for _, other := range s.lanes {
		if other != l {
			other.mail = append(other.mail, l.proved...)
		}
	}
	l.proved = l.proved[:0]
	if len(l.found) > 0 { // the nodes that led there are closed, which must not show in the bound before the point does
		held := l.held
		l.held = min(held, l.found[len(l.found)-1].value)
		for _, found := range l.found {
			s.adopt(found)
		}
		l.held = held
	}
	l.nodes, l.closed, l.fixings, l.found = 0, 0, l.fixings[:0], l.found[:0]
	s.reportIfDue()
}

// absorb moves a lane's counts, and the reason why it has halted, to the search's monitor.
func (s *search) absorb(own *model.Monitor) {
	s.monitor.Absorb(own)
	own.Iterations, own.Values, own.Gradients, own.Hessians = 0, 0, 0, 0
	if !s.monitor.Halted() {
		s.monitor.Status = own.Status
	}
}
