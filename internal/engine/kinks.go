package engine

import (
	"github.com/rgsolve/rgsolve/internal/method/bundle"
	"github.com/rgsolve/rgsolve/internal/method/major"
	"github.com/rgsolve/rgsolve/internal/method/nonsmooth"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// manyKinked is the number of degrees of freedom from which the bundle method goes before
// the r-algorithm, whose work grows with their cube. It is empirical.
const manyKinked = 100

// methodForKinks returns what Auto means for an objective with kinks.
func methodForKinks(p *model.Model) Method {
	if nonsmooth.Refusal(p) != nil || p.F.HasGradient && nonsmooth.Freedom(p) > manyKinked {
		return Bundle
	}
	return RAlgorithm
}

// reviewKink hands a stall at what may be a kink to the next method, if there is one.
func (s *solve) reviewKink() revision {
	p := s.space.Model
	switch {
	case s.Method != Bundle && methodForKinks(p) == Bundle:
		s.Monitor.Log("stalled; going on with the bundle method")
		return revision{goOn: true, method: Bundle}
	case nonsmooth.Refusal(p) == nil:
		s.Monitor.Log("stalled; going on with the r-algorithm")
		return revision{goOn: true, method: RAlgorithm}
	case !p.F.HasGradient && !s.showsKink():
		s.Monitor.Log("stalled; going on by differences, which can confirm a minimum that is not on a kink")
		return revision{goOn: true, method: DiscreteQN}
	}
	return revision{}
}

func (s *solve) showsKink() bool {
	site := survey.At(&s.space)
	site.Measure(s.space.Extent)
	return site.ShowsKink()
}

// runNonsmooth runs a method that takes kinks. The error is a refusal.
func (s *solve) runNonsmooth() (err error) {
	w := &s.space
	s.Monitor.Begin(string(s.Method))
	if s.Method == RAlgorithm {
		s.result.Certified, err = nonsmooth.Run(w, s.Interpolate)
		return err
	}
	options := bundle.Options{Budget: s.bundleBudget()}
	if !w.Objective.HasGradient() {
		options.Estimates = major.NewSubgradients(w)
	}
	err = bundle.Run(w, options)
	s.result.Certified = w.Point.Status == model.Optimal
	return err
}

// bundleBudget returns the iterations after which the r-algorithm, which takes some tens for
// each degree of freedom but minds no number of kinks, is the better way on; or 0 for never.
func (s *solve) bundleBudget() int {
	const least, each = 300, 6 // an L1 fit, which has a kink for each, takes about 4
	if p := s.space.Model; !s.named && nonsmooth.Refusal(p) == nil {
		return least + each*nonsmooth.Freedom(p)
	}
	return 0
}
