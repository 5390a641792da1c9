package bundle

import "github.com/rgsolve/rgsolve/internal/linalg/dense"

// concavityDecay is what a serious step leaves of the concavity. It is empirical.
const concavityDecay = 0.9

func (s *solver) cutAtCentre() *cut {
	k := s.master.blank()
	s.objective.Eval(k.g, s.x)
	return k
}

// recentre makes the trial point the centre.
func (s *solver) recentre(t trial) {
	for j := range s.step {
		s.step[j] = s.trial[j] - s.x[j]
	}
	distance := s.metric.distance(s.step)
	for _, k := range s.master.all {
		k.gap += t.f - s.f - dense.Dot(k.g, s.step)
		k.distance += distance
	}
	t.cut.gap, t.cut.distance = 0, 0
	s.penalizeDistances()
	copy(s.x, s.trial)
	s.proof, s.progress.left = nil, 0
	s.f, s.terms = t.f, s.termsOf(t.cut.g)
	s.metric.recentre(s.x)
	s.dual.SetPoint(s.x)
	s.master.refresh()
}

// penalizeDistances lowers each cut by what the concavity allows over its distance, so
// that one from another part of a nonconvex function does not hold the centre back.
func (s *solver) penalizeDistances() {
	s.concavity *= concavityDecay
	for _, k := range s.master.all {
		s.noteConcavity(k)
	}
	for _, k := range s.master.all {
		k.penalty = s.concavity * k.distance * k.distance
	}
}

// noteConcavity learns from a cut that passes above the centre by more than errors explain.
func (s *solver) noteConcavity(k *cut) {
	if -k.gap > levelShare*s.allowance() && k.distance > 0 {
		s.concavity = max(s.concavity, -k.gap/(k.distance*k.distance))
	}
}
