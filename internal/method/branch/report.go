package branch

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/work/model"
)

// bound returns the least value that the objective may have.
func (s *search) bound() float64 {
	open := min(lowestBound(s.open.nodes), s.unresolved)
	if !s.isPlanted {
		open = -inf
	}
	for _, l := range s.lanes {
		open = min(open, l.held)
	}
	if s.in != nil {
		open = s.in.roundUp(open)
	}
	if s.best != nil {
		open = min(open, s.best.value)
	}
	return min(max(s.floor, open), s.discarded)
}

func (s *search) progress() Progress {
	p := Progress{Bound: math.NaN(), Gap: math.NaN(), Nodes: s.nodes}
	bound := s.bound()
	if !s.job.Convex || math.IsInf(bound, 0) {
		return p
	}
	if s.best != nil {
		bound = min(bound, s.best.value)
		if p.Gap = 0; s.job.Relaxed || s.best.value-bound > zeroObjective {
			p.Gap = Gap(s.best.value, bound)
		}
	}
	p.Bound = bound / s.job.scaled.Objective
	return p
}

// reportIfDue reports every few hundredths of a second, as far as work shows that.
func (s *search) reportIfDue() {
	const interval = 10_000_000
	if s.work >= s.reported+interval+100*s.open.len() {
		s.report(false)
	}
}

func (s *search) report(isNew bool) {
	if s.host != nil || !s.monitor.Observed() {
		return
	}
	s.reported = s.work
	p, nan := s.progress(), math.NaN()
	tree := &model.Tree{Bound: p.Bound * cmp.Or(s.monitor.Sense, 1), Gap: p.Gap, Nodes: p.Nodes, IsNew: isNew}
	r := model.Report{Objective: nan, Infeasibility: nan, ReducedGradient: nan, Tree: tree}
	if s.best != nil {
		r.Objective, tree.X = s.best.Objective, s.best.X
	}
	s.monitor.Report(r)
}

func (s *search) result() Result {
	r := Result{Status: s.status, Progress: s.progress()}
	if s.best != nil {
		r.Best = s.best.Point
	}
	switch {
	case r.Status == model.Unbounded || r.Status == model.EvaluationError:
		r.Bound, r.Gap = math.NaN(), math.NaN()
	case s.open.len() > 0:
	case s.unresolved < s.cutoff:
		r.Status = cmp.Or(r.Status, model.Stalled)
	case r.Best != nil:
		r.Status = model.Optimal
	default:
		r.Status = model.Infeasible
	}
	return r
}
