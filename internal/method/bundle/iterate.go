package bundle

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// A trial that has risen by more than overshoot times the predicted fall has no typical slopes.
const overshoot = 3

// iterate solves the subproblem, and tries its move unless that promises too little.
func (s *solver) iterate() model.Status {
	fall, outcome := s.master.solve(s.leastFall())
	switch {
	case s.monitor.Halted():
		return model.Stalled
	case s.progress.hasEnded(s.f, s.allowance()), outcome == unsolved && s.proof != nil:
		return s.exhausted()
	case outcome == unsolved:
		s.fail()
		s.dual.Length = s.proximity.retreat(s.dual.Length)
		return model.Running
	case s.estimated && fall <= levelShare*s.allowance():
		return model.Stalled
	case s.estimated, fall <= s.allowance() && s.polish.goesOn(fall, s.valueError()):
		return s.tryMove(fall)
	}
	return s.prove(fall)
}

// fail counts an iteration that has come to nothing.
func (s *solver) fail() {
	s.progress.failures++
	s.polish.ended = true
}

// prove ends the run if the aggregate is a proof. Otherwise it tries the move, once that promises enough.
func (s *solver) prove(fall float64) model.Status {
	if fall <= s.allowance() {
		r := s.multipliers()
		switch grade := s.judge(r); {
		case grade == noProof:
		case s.localize():
			return model.Running
		case grade == sharpProof:
			s.proof = r
			return model.Optimal
		default:
			s.proof = r
			s.progress.endWithin(sharpening + len(s.master.all))
		}
	}
	switch factor := s.proximity.levelFactor(fall / (levelShare * s.allowance())); {
	case factor == 1:
		return s.tryMove(fall)
	case factor > 0:
		s.dual.Length *= factor
	case !s.localize():
		return s.exhausted()
	}
	return model.Running
}

// exhausted returns the status of a run that can get no further.
func (s *solver) exhausted() model.Status {
	if s.proof != nil {
		return model.Optimal
	}
	return model.Stalled
}

// leastFall returns the predicted fall below which a move is of no use.
func (s *solver) leastFall() float64 {
	if s.polish.ended {
		return levelShare * s.allowance()
	}
	return s.valueError()
}

// tryMove counts an iteration, and searches along the move.
func (s *solver) tryMove(fall float64) model.Status {
	s.monitor.Report(model.Report{Objective: s.f, ReducedGradient: math.NaN(), Superbasics: s.superbasics()})
	if s.isSpent() || !s.monitor.Step() {
		return model.Stalled
	}
	s.iterations++
	return s.apply(s.search(fall), fall)
}

func (s *solver) isSpent() bool { return s.budget > 0 && s.iterations >= s.budget }

// apply adds the trial's cut, after a serious step to its point if it has fallen enough.
func (s *solver) apply(t trial, fall float64) model.Status {
	if !t.serious && !t.useful {
		s.fail()
	}
	if s.f-t.f > s.allowance() {
		s.polish = polish{}
	}
	if t.cut == nil {
		s.dual.Length *= t.share
		return model.Running
	}
	if t.f-s.f <= overshoot*fall {
		s.metric.observe(t.cut.g)
	}
	s.dual.Length = s.proximity.next(s.dual.Length, t, s.f-t.f, fall)
	s.master.include(t.cut)
	if t.serious {
		s.recentre(t)
	}
	if s.metric.revise(s.x, math.Abs(s.f)+s.terms) {
		s.dual.ChangeMetric(s.metric.weights)
	}
	if s.metric.hasGoneFar() {
		return model.Unbounded
	}
	return model.Running
}

// superbasics counts them on the face of the move, if anyone is told.
func (s *solver) superbasics() (count int) {
	if !s.monitor.Observed() {
		return 0
	}
	for _, weight := range s.dual.Face {
		if weight > 0 {
			count++
		}
	}
	return max(0, count-len(s.dual.Y))
}
