package engine

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// revision says whether, and how, to go on after a run. The zero value does not.
type revision struct {
	goOn    bool
	units   survey.Units // the zero value keeps the present ones
	tighten float64      // unless zero, multiplies the optimality tolerance
	method  Method       // unless empty, runs from now on
}

var again = revision{goOn: true}

func inUnits(units survey.Units) revision { return revision{goOn: true, units: units} }

// stricter holds a method to a share of its tolerance, after it has stopped too soon.
var stricter = revision{goOn: true, tighten: 0.03}

const (
	// maxRounds limits the revisions. Each follows the objective over many decades.
	maxRounds = 30
	// leastTolerance is as far as runs are tightened; rounding errors hide any more.
	leastTolerance = 1e-11
	// leastUnit is far below the size of anything real, once the model's units are ordinary.
	leastUnit = 1e-60
)

// review decides what the end of a descent is worth, and whether to go on. A method's own
// verdict rests on its tolerances, which hold only in suitable units. It leaves the
// point with the status that it has if nothing more is done.
func (s *solve) review() (next revision) {
	sol := s.space.Point
	if s.Method.isSimplex() || s.space.First == nil { // no descent has begun
		return next
	}
	s.Monitor.BeginTentative("check")
	if sol.Status == model.Unbounded || sol.Status == model.Stalled {
		s.findRay()
	}
	switch sol.Status {
	case model.Feasible:
		next = s.reviewStart()
	case model.Optimal, model.Stalled, model.Paused:
		next = s.reviewEnd()
	case model.EvaluationError:
		if s.Monitor.Err != nil || !s.opensRows() {
			return next
		}
		next = again
	default:
		return next
	}
	if next.goOn {
		sol.Status = model.Stalled
	}
	if !s.allows(next) {
		next = revision{}
	}
	if !next.goOn && sol.Status == model.Stalled && !s.Monitor.Halted() && s.mayBeAtKink() {
		next = s.reviewKink()
	}
	if s.Monitor.Halted() && (sol.Status == model.Stalled || sol.Status == model.Optimal) {
		sol.Status = s.Monitor.Status // a search for a lower point may have been cut short
		return revision{}
	}
	return next
}

// allows refuses to go on for ever, as an objective that falls towards a pole would have it.
func (s *solve) allows(next revision) bool {
	for j, size := range next.units.Columns {
		if size > 0 && size*s.space.Scaling().Unit(j) < leastUnit {
			return false
		}
	}
	return s.round < maxRounds && s.Monitor.Status == model.Running
}

// apply readies the workspace for the next run.
func (s *solve) apply(next revision) {
	w := &s.space
	s.round++
	s.Method = cmp.Or(next.method, s.Method)
	w.Tolerances.Dual = max(min(w.Tolerances.Dual, leastTolerance), w.Tolerances.Dual*cmp.Or(next.tighten, 1))
	w.Source, w.Point.D = work.Resumed, nil
	if next.units.Columns != nil || next.units.Objective != 0 {
		s.Monitor.Log("going on in other units")
		w.Rescale(w.Scaling().Revised(w.Given(), next.units.Columns, next.units.Objective))
		s.ray = nil
	}
}

func (s *solve) reviewEnd() (next revision) {
	w := &s.space
	model.Extend(w.Extent, w.Point.X)
	s.slow = s.slow || w.Point.Status == model.Paused
	if s.leavesPole() || s.opensRows() {
		return again
	}
	if next, settled := s.reviewGrowth(); settled {
		return next
	}
	size := 0.0 // of the objective, where that is found out
	switch paused := w.Point.Status == model.Paused; {
	case s.Method.takesKinks() && !w.Model.IsSmooth():
	case paused && s.provesUnbounded(s.linearRay()):
	case s.Method.isDifferenced():
		next, size = s.reviewDifferences()
	case paused:
		next = s.reviewUnits()
		next.goOn = true
	default:
		next, size = s.reviewSlopes()
	}
	if !next.goOn && w.Point.Status == model.Optimal {
		next = s.reviewEdges(size)
	}
	if !next.goOn && w.Point.Status == model.Optimal {
		next.goOn = s.leavesRows()
	}
	if !next.goOn && s.slow && !s.Method.takesKinks() {
		next = s.confirm(size)
	}
	return next
}

// confirm lets the optimum of a slow descent stand only once a stricter run has gained
// nothing on it. In a long, flat valley small slopes add up to much.
func (s *solve) confirm(size float64) revision {
	const share = 0.1
	w := &s.space
	f, factor := w.Objective.Eval(nil, w.Point.X), w.Scaling().Objective()
	switch gained := s.claimed*factor - f; {
	case math.Abs(gained) <= share*s.Tolerances.Dual*size:
		if w.Point.Status == model.Stalled && !w.Objective.HasGradient() {
			w.Point.Status = model.Optimal
		}
	case w.Point.Status == model.Optimal:
		s.claimed = f / factor
		return stricter
	}
	return revision{}
}

// mayBeAtKink reports whether a stall is worth handing to a method for kinks. For a
// callback that is only a conjecture, and must be cheap.
func (s *solve) mayBeAtKink() bool {
	const fewVariables = 100
	p := s.space.Model
	if s.named || s.Method == RAlgorithm || p.IsSmooth() {
		return false
	}
	if p.F.Compiled || s.Method == Bundle {
		return true
	}
	if len(p.Cost) > fewVariables {
		return false
	}
	site := survey.At(&s.space)
	site.Measure(s.space.Extent)
	return !site.IsSmooth()
}

// reviewEdges lets an optimum stand if keeping a hair inside the bounds costs next to
// nothing, against the objective or the given size of it. Otherwise it asks for a finer hair.
func (s *solve) reviewEdges(size float64) revision {
	const share, nothing = 0.1, 1e-60
	w := &s.space
	if w.Model.F == nil || !w.Model.F.IsOpen() {
		return revision{}
	}
	f, excess := w.Objective.Land(slices.Clone(w.Point.X))
	if excess <= share*s.Tolerances.Dual*max(size, math.Abs(f-w.Model.Constant), nothing) {
		return revision{}
	}
	w.Point.Status = model.Stalled
	return revision{goOn: w.Model.F.RefineHair()}
}
