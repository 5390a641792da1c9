package engine

import (
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// leavesPole moves the point inside if rounding has carried it across a pole on a bound.
func (s *solve) leavesPole() bool {
	if s.space.Model.F == nil {
		return false
	}
	inside, active := survey.OffBounds(&s.space)
	return active && inside.LeavePole()
}

// opensRows keeps F a hair inside the rows from now on, if the run has ended on one that
// is an edge of its domain.
func (s *solve) opensRows() bool {
	w := &s.space
	if w.Model.F == nil || w.Model.F.HasOpenRows() {
		return false
	}
	inside, active := survey.OffRows(w)
	if !active {
		return false
	}
	onset := inside.Onset()
	// A mere jump is more often a kink than a guard. It matters if a verdict rests on one gradient.
	misleads := onset == survey.Jump && w.Point.Status == model.Optimal && !s.Method.takesKinks()
	if onset != survey.Singular && !misleads || !inside.OpenRows() {
		return false
	}
	s.Monitor.Log("the edge of the objective's domain lies on a row; keeping inside")
	return true
}

// leavesRows moves to a lower point, if there is one, where F is kept inside the rows.
func (s *solve) leavesRows() bool {
	const share = 0.1 // of the tolerance, for the fall that refutes an optimum
	w := &s.space
	if !w.Model.F.HasOpenRows() {
		return false
	}
	site := survey.At(w)
	if site.Settle(share * s.Tolerances.Dual) {
		return true
	}
	if s.Method.isDifferenced() || !w.Objective.HasGradient() || len(w.Model.Cost) > maxSurveyed {
		return false
	}
	site.Measure(w.Extent)
	site.Require(share * s.Tolerances.Dual)
	return site.Challenge() == survey.Lower
}
