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
	out.p, out.rows, out.y = reuse.Sized(out.p, s.n), reuse.Sized(out.rows, s.m), reuse.Sized(out.y, s.m)
	out.state = append(append(out.state[:0], point.State[:s.n]...), point.State[s.slack(0):s.slack(s.m)]...)
	out.change, out.length = s.space.Objective.Eval(nil, point.X)/s.factor, s.length(point.X)
	out.elastic, out.limited = 0, false
	for j, x := range point.X[:s.n] {
		out.p[j] = x * s.unit[j]
		if state := out.state[j]; state == basis.AtLower && s.boxLower[j] > s.lower[j] || state == basis.AtUpper && s.boxUpper[j] < s.upper[j] {
			out.state[j] = basis.Superbasic
			out.limited = out.limited || math.Abs(point.D[j]) > s.space.Tolerances.Dual
		}
	}
	clear(out.rows)
	s.at.J.AddMul(out.rows, 1, out.p)
	for i := range out.y {
		out.y[i] = point.D[s.slack(i)] / (s.factor * s.unit[s.slack(i)])
	}
	for k, i := range s.elastic {
		for j := s.raiser(k); j <= s.raiser(k)+1; j++ {
			out.elastic += max(0, point.X[j]) * s.unit[j]
			if point.State[j] == basis.Basic {
				out.state[s.n+int(i)] = basis.Basic
			}
		}
	}
}
