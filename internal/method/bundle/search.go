package bundle

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// A step is serious if it gains seriousShare of the predicted fall. A cut is useful
	// if it takes back all but usefulShare of that prediction.
	seriousShare, usefulShare = 0.1, 0.5
	// widen is the ratio of two trial steps along one move.
	widen = 8
	// near is the distance within which a cut speaks for the centre, convex or not.
	near = 1e-5
	// roomy is a distance over which a smooth part's slope changes by far more than rounding.
	roomy = 1e-3
)

// trial is a point along the move.
type trial struct {
	cut     *cut    // nil if the objective is undefined there
	share   float64 // of the move
	f       float64
	serious bool // it is to be the centre
	useful  bool // its cut rules the move out
}

// search returns a trial that is serious or useful. If f is convex, the whole move is one or the other.
func (s *solver) search(fall float64) trial {
	if s.proximity.levelled {
		return s.searchOutwards(fall)
	}
	return s.shorten(s.try(1, fall), fall)
}

// try evaluates the objective at a share of the move, which it leaves in s.trial.
func (s *solver) try(share, fall float64) trial {
	s.dual.Locate(s.trial, s.x, share)
	k := s.master.blank()
	t := trial{share: share, f: s.objective.Eval(k.g, s.trial)}
	if math.IsNaN(t.f) {
		s.master.discard(k)
		return t
	}
	for j := range s.step {
		s.step[j] = s.trial[j] - s.x[j]
	}
	k.gap, k.distance = s.f-t.f+dense.Dot(k.g, s.step), s.metric.distance(s.step)
	s.noteConcavity(k)
	k.penalty = s.concavity * k.distance * k.distance
	t.cut, t.serious = k, s.isSerious(t.f, fall)
	t.useful = dense.Dot(k.g, s.dual.Move[:len(k.g)])-k.error() >= -usefulShare*fall
	return t
}

func (s *solver) isSerious(f, fall float64) bool { return f < s.f && s.f-f >= seriousShare*fall }

// shorten backs off from a trial where the objective is undefined, or bends down.
func (s *solver) shorten(t trial, fall float64) trial {
	const maxTrials = 20
	for trials := 0; !t.serious && !t.useful && trials < maxTrials && !s.monitor.Halted(); trials++ {
		s.master.discard(t.cut)
		t = s.try(t.share/4, fall)
		t.serious = s.isSerious(t.f, t.share*fall)
	}
	return t
}

// searchOutwards serves a move that has been made long for the sake of a proof. It
// takes a cut from soon after the slope has turned. No lower point lies on the way to
// such a cut, so it counts as one from the centre.
func (s *solver) searchOutwards(fall float64) trial {
	level := max(fall, levelShare*s.allowance())
	length := s.metric.distance(s.dual.Move[:len(s.step)])
	t := s.try(min(1, near/length), fall)
	for t.cut != nil && !t.serious && t.share < 1 && !s.monitor.Halted() {
		if t.useful && (t.cut.distance >= roomy || t.cut.error() >= seriousShare*level) {
			break
		}
		next := s.try(min(1, widen*t.share), fall)
		if t.useful && !next.serious && !(next.useful && next.cut.error() <= level) {
			s.master.discard(next.cut)
			s.dual.Locate(s.trial, s.x, t.share)
			break
		}
		s.master.discard(t.cut)
		t = next
	}
	if t = s.shorten(t, fall); t.cut != nil {
		t.cut.distance = 0
	}
	return t
}
