package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// The first distance from a bound, relative to the bound or to the range; the first multiplier of a
// bound that is no further away than this; and the first barrier parameter. They are empirical.
const firstGap, firstMultiplier, firstMu = 0.1, 10, 0.1

// begin sets the first iterate, and reports whether the problem is defined there.
func (s *solver) begin() bool {
	at, b := s.at, &s.sides
	push := firstGap
	if s.KeepsLinearRows() {
		push = 0 // the caller has found a point inside
	}
	for ; ; push /= 100 {
		copy(at.X, s.Point.X)
		s.pushInside(0, s.n, push)
		if s.Differentiate(at) {
			break
		}
		if push < 1e-10 {
			return false
		}
	}
	for i, c := range at.C {
		at.X[s.n+i] = s.Clip(s.n+i, c)
	}
	s.pushInside(s.n, s.n+s.m, firstGap)
	b.SetGaps(at.X)
	for k, gap := range b.Gap {
		b.Z[k] = firstMultiplier * min(1, firstMultiplier/gap)
	}
	s.estimateMultipliers()
	s.measure()
	s.parameter.reset(s.residual)
	s.search.begin(s.residual.violation)
	return true
}

// pushInside moves the variables from first up to end a relative distance inside their bounds.
func (s *solver) pushInside(first, end int, distance float64) {
	b, x := &s.sides, s.at.X
	for k, j := range b.Variable {
		if int(j) < first || int(j) >= end || s.isHard(int(j)-s.n) {
			continue
		}
		gap := min(distance*max(1, math.Abs(b.Bound[k])), min(distance, 0.4)*(s.Upper[j]-s.Lower[j]))
		if b.Sign[k]*(x[j]-b.Bound[k]) < gap {
			x[j] = b.Bound[k] + b.Sign[k]*gap
		}
	}
	b.KeepInside(x)
}

// isHard reports whether i is a row that must hold at every point.
func (s *solver) isHard(i int) bool { return i >= 0 && !s.Nonlinear[i] && s.KeepsLinearRows() }

// tameMultipliers estimates y afresh if it has run off. A shift of the Hessian adds to y, and y
// to the Hessian, so that the two can drive each other up without end.
func (s *solver) tameMultipliers() {
	const largeShift, largeMultiplier = 1e4, 1e6 // empirical
	if s.equations.inertia.Shift > largeShift && dense.NormInf(s.y) > largeMultiplier {
		s.estimateMultipliers()
	}
}

// estimateMultipliers fits y to the gradient by least squares, or sets it to zero if that is large.
func (s *solver) estimateMultipliers() {
	const large = 1e3
	e := s.equations
	clear(s.y)
	if s.m == 0 || s.Monitor.Halted() {
		return
	}
	s.setReducedCosts(s.at.G)
	s.stationarity() // leaves its residual in r
	for j := range e.theta {
		e.theta[j] = 1
	}
	for _, j := range s.fixed {
		e.theta[j] = math.Inf(1)
	}
	e.system.SetMatrix(s.at.J)
	e.system.Factor(nil, e.theta)
	e.system.SolveOnce(e.r, s.y, e.r, nil)
	dense.Scale(-1, s.y)
	if !(dense.NormInf(s.y) <= large) {
		clear(s.y)
	}
}
