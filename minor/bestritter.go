package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// quadraticTolerance is the default, relative to the size of the gradient.
	quadraticTolerance = 1e-10
	// maxRebuilds limits how often a minimum may fail its check on fresh columns.
	maxRebuilds = 5
)

// bestRitter minimizes a quadratic. The face's working set only checks the
// outcome; between checks the labels of the columns stand in for it.
type bestRitter struct {
	*run
	conjugateBasis
	g        []float64
	rowNorms []float64 // of Q

	settled    bool // x is the minimum along the conjugate columns
	degenerate bool // the last step had no length, so Bland's rule holds
}

func newBestRitter(r *run) *bestRitter {
	s := &bestRitter{run: r, conjugateBasis: conjugateBasis{objective: r.objective}}
	for _, row := range r.objective.q {
		s.rowNorms = append(s.rowNorms, dense.Norm2(row))
	}
	s.normQ = dense.Norm2(s.rowNorms)
	for _, i := range r.active() {
		if c := &r.constraints[i]; !c.equality && !r.halted() && r.crosses(i) {
			r.add(i)
		}
	}
	return s
}

func (s *bestRitter) solve() Status {
	for failures := 0; failures < maxRebuilds; {
		s.rebuild(s.face, s.halted)
		s.settled = false
		status := running
		// Rebuilding costs about n steps, and keeps their rounding errors from piling up.
		for steps := 0; status == running && steps < 100+3*len(s.x); steps++ {
			status = s.step()
		}
		if status != running && status != Optimal {
			return status
		}
		if s.adoptLabels(); status == Optimal {
			if s.confirm() {
				return Optimal
			}
			failures++
		}
	}
	return Stalled
}

func (s *bestRitter) step() Status {
	if s.g = s.run.objective.gradient(s.x); s.g == nil {
		return EvaluationError
	}
	u := s.conjugate.reduce(s.g)
	if !s.settled && len(u) > 0 {
		return s.newton(u)
	}
	l := s.choose()
	if l == none {
		return Optimal
	}
	return s.leave(l)
}

// newton steps towards the minimum along the conjugate columns, whose slopes are u.
func (s *bestRitter) newton(u []float64) Status {
	d := s.conjugate.expand(scaled(-1, u))
	slope := dense.Dot(u, u) / dense.Norm2(d)
	if s.settled = true; !(slope > epsilon*s.gradientSize()) {
		return running
	}
	limit, blocker := s.ratio(d, s.kept(none), s.degenerate)
	if limit == 0 && slope <= s.tolerance()/10 {
		return running
	}
	if status := s.iterate(slope, len(u)); status != running {
		return status
	}
	if s.move(min(1, limit), d); limit <= 1 {
		s.absorb(s.constraints[blocker].normal(len(s.x)), blocker)
		s.settled = false
	}
	return running
}

// choose returns the labelled column to follow, or none at a minimum. Temporary
// columns come first; then the steepest or, under Bland's rule, the lowest label.
func (s *bestRitter) choose() int {
	best, steepest, tolerance := none, 0.0, s.tolerance()/2
	for l, column := range s.labelled {
		fall := -dense.Dot(column.c, s.g) / dense.Norm2(column.c)
		switch {
		case column.label == none:
			if math.Abs(fall) > tolerance/math.Sqrt(float64(len(s.x))) {
				return l
			}
		case fall <= tolerance:
		case best == none, s.degenerate && column.label < s.labelled[best].label, !s.degenerate && fall > steepest:
			best, steepest = l, fall
		}
	}
	if best != none {
		return best
	}
	for l, column := range s.labelled {
		if column.label == none && s.curvature(column.c) != 0 {
			return l
		}
	}
	return s.bend()
}

// leave follows column l downhill, to its minimum or to the next constraint.
func (s *bestRitter) leave(l int) Status {
	if status := s.iterate(0, len(s.conjugate.columns)); status != running {
		return status
	}
	c := s.labelled[l].c
	d := scaled(-math.Copysign(1/dense.Norm2(c), dense.Dot(c, s.g)), c)
	limit, blocker := s.ratio(d, s.kept(l), s.degenerate)
	if curvature := s.curvature(d); curvature > 0 {
		step := -dense.Dot(d, s.g) / curvature
		s.move(min(step, limit), d)
		if s.free(l); limit <= step {
			s.absorb(s.constraints[blocker].normal(len(s.x)), blocker)
			s.settled = false
		}
		return running
	}
	if blocker == none {
		return s.unbounded(d)
	}
	s.move(limit, d)
	a := s.constraints[blocker].normal(len(s.x))
	if !s.meets(a) {
		s.exchange(l, a, blocker)
		return running
	}
	// Column l has left its constraint. Until it gains curvature it is temporary,
	// and each pass here takes a conjugate column, so that cannot last.
	s.labelled[l].label = none
	if s.absorb(a, blocker); s.curvature(c) > 0 {
		s.free(l)
		s.settled = false
	}
	return running
}

func (s *bestRitter) move(step float64, d []float64) {
	if s.degenerate = step == 0; !s.degenerate {
		s.moveAlong(step, d)
		s.f = s.run.objective.value(s.x)
	}
}

// kept marks the constraints that label a column other than l.
func (s *bestRitter) kept(l int) []bool {
	kept := make([]bool, len(s.constraints))
	for k, column := range s.labelled {
		if k != l && column.label != none {
			kept[column.label] = true
		}
	}
	return kept
}

// adoptLabels makes the labels the working set.
func (s *bestRitter) adoptLabels() {
	kept := s.kept(none)
	for k := len(s.members) - 1; k >= 0 && !s.halted(); k-- {
		if i := s.members[k]; !kept[i] && !s.constraints[i].equality {
			s.drop(k)
		}
	}
	for i := range kept {
		if kept[i] && !s.working[i] && !s.halted() {
			s.add(i)
		}
	}
}

// confirm checks a minimum against the working set, and finds the multipliers.
func (s *bestRitter) confirm() bool {
	s.multipliers = s.span.Coefficients(s.g)
	tolerance := s.tolerance()
	for k, i := range s.members {
		if m := s.multipliers[k]; !s.constraints[i].equality && m < 0 && -m > tolerance*dense.Norm2(s.span.Dual(k)) {
			return false
		}
	}
	return dense.Norm2(s.span.Residual(s.g)) <= tolerance
}

// gradientSize bounds the terms that make up the gradient.
func (s *bestRitter) gradientSize() float64 {
	size := dense.Norm2(s.g)
	for j, norm := range s.rowNorms {
		size += norm * math.Abs(s.x[j])
	}
	return size
}

func (s *bestRitter) tolerance() float64 {
	tolerance := s.opts.Tolerance
	if tolerance == 0 {
		tolerance = quadraticTolerance * max(1, dense.Norm2(s.g))
	}
	return tolerance + 16*epsilon*s.gradientSize()
}
