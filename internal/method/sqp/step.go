package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// step is the solution of a subproblem, in the problem's units.
type step struct {
	p, rows []float64     // and Jp
	y       []float64     // the multipliers
	state   []basis.State // of the problem's variables; those on the trust region's edge are superbasic

	change  float64 // of the subproblem's objective, with its elastic columns
	elastic float64 // their sum
	length  float64 // as the radius measures it
	limited bool    // by the trust region
}

// export stores the workspace's point in out.
func (s *subproblem) export(out *step) {
	point := s.space.Point
	out.p, out.rows, out.y = reuse.Sized(out.p, s.n), reuse.Zeroed(out.rows, s.m), reuse.Sized(out.y, s.m)
	out.change, out.length = s.space.Objective.Eval(nil, point.X)/s.factor, s.length(point.X)
	out.elastic, out.limited = 0, false
	for j, x := range point.X[:s.n] {
		out.p[j] = x * s.unit[j]
		out.limited = out.limited || s.isOnEdge(j) && math.Abs(point.D[j]) > s.space.Tolerances.Dual
	}
	for j := s.raiser(0); j < s.columns(); j++ {
		out.elastic += max(0, point.X[j]) * s.unit[j]
	}
	s.at.J.AddMul(out.rows, 1, out.p)
	s.unscaleMultipliers(out.y, point.D)
	out.state = reuse.Sized(out.state, s.n+s.m)
	s.exportStates(out.state)
}

// isOnEdge reports whether the trust region holds column j.
func (s *subproblem) isOnEdge(j int) bool {
	state := s.space.Point.State[j]
	return state == basis.AtLower && s.boxLower[j] > s.lower[j] || state == basis.AtUpper && s.boxUpper[j] < s.upper[j]
}

// exportStates stores those of the problem's variables. A row's slack stands in for a basic elastic column.
func (s *subproblem) exportStates(states []basis.State) {
	own := s.space.Point.State
	for j := range s.n {
		if states[j] = own[j]; s.isOnEdge(j) {
			states[j] = basis.Superbasic
		}
	}
	copy(states[s.n:], own[s.slack(0):])
	for k, i := range s.elastic {
		if j := s.raiser(k); own[j] == basis.Basic || own[j+1] == basis.Basic {
			states[s.n+int(i)] = basis.Basic
		}
	}
}

// unscaleMultipliers sets y from the subproblem's reduced costs d.
func (s *subproblem) unscaleMultipliers(y, d []float64) {
	for i := range y {
		y[i] = d[s.slack(i)] / (s.factor * s.unit[s.slack(i)])
	}
}
