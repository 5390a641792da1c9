package engine

import "github.com/rgsolve/rgsolve/internal/method/survey"

// leavesPole moves the point inside if rounding has carried it across a pole on a bound.
func (s *solve) leavesPole() bool {
	if s.space.Model.F == nil {
		return false
	}
	inside, active := survey.OffBounds(&s.space)
	return active && inside.LeavePole()
}

// leavesRows moves to a lower point, if there is one, where F's slopes on the active rows
// are not those just inside them.
func (s *solve) leavesRows() bool {
	const share = 0.1 // of the tolerance, for the fall that refutes an optimum
	w := &s.space
	if w.Model.F == nil || s.Method.isDifferenced() || !w.Objective.HasGradient() || len(w.Model.Cost) > maxSurveyed {
		return false
	}
	inside, active := survey.OffRows(w)
	if !active || !inside.SlopesJump() {
		return false
	}
	inside.Measure(w.Extent)
	inside.Require(share * s.Tolerances.Dual)
	return inside.Challenge() == survey.Lower
}
