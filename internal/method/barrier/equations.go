package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
	"github.com/rgsolve/rgsolve/internal/work/sides"
)

// Equations are the Newton equations of a problem,
//
//	(H + diag(θ))·dx − [J −I]ᵀdy = r,   [J −I]·dx + δ·dy = t,
//
// whose analysis serves any number of runs. Each row's δ goes into the curvature of its slack.
type Equations struct {
	system *kkt.System

	theta, r   []float64
	inverseGap []float64
	delta      []float64 // by row
	share      []float64 // by row: of its slack's θ that is left with δ

	inertia        curvature.InertiaCorrection
	regularization float64 // added to the curvature of the columns, and in part to δ
	excess         float64 // of the last refinement's residual over the accuracy wanted
}

// NewEquations analyses those of p. It fails if it is halted, or the factors would be too large.
func NewEquations(p *nlp.Problem) (*Equations, error) {
	m, n := p.Size()
	e := &Equations{
		theta: make([]float64, n+m), r: make([]float64, n+m), delta: make([]float64, m), share: make([]float64, m),
	}
	var err error
	if e.system, err = kkt.New(p.NewIterate().J, p.HessianPattern(), p.Monitor.Halted); err != nil {
		return nil, err
	}
	return e, nil
}

func (e *Equations) reset(sides int) {
	e.inverseGap, e.inertia, e.regularization = reuse.Sized(e.inverseGap, sides), curvature.InertiaCorrection{}, 0
}

// direction is a Newton step.
type direction struct {
	x, y []float64
	sides.Step
}

func (s *solver) newDirection() direction {
	return direction{x: make([]float64, s.n+s.m), y: make([]float64, s.m), Step: s.sides.NewStep()}
}

// findDirection sets the step and the barrier parameter that it aims at, and reports whether it could.
func (s *solver) findDirection() bool {
	const rowShare = 0.01 // of the regularization goes into δ; empirical
	e := s.equations
	e.system.SetMatrix(s.at.J)
	softness := s.softness()
	for i, row := range s.rows {
		if s.target[i] = row; !s.isHard(i) {
			s.target[i] -= softness * s.y[i]
		}
	}
	for {
		if !s.factor(softness+rowShare*e.regularization, e.regularization) {
			return false
		}
		s.aim()
		if s.Monitor.Halted() {
			return false
		}
		s.refine(&s.step, s.target)
		if !e.adjustRegularization() {
			return dense.NormInf(s.step.x)+dense.NormInf(s.step.y) < math.MaxFloat64
		}
	}
}

// adjustRegularization follows the accuracy of the last direction, and reports whether that must be
// computed anew. Factors without pivoting lose their digits where rows are dependent or curvatures tiny.
func (e *Equations) adjustRegularization() (again bool) {
	const first, most, rise, fall, inaccurate = 1e-10, 1e-4, 100, 0.2, 1e3 // empirical
	switch {
	case e.excess > inaccurate && e.regularization < most:
		e.regularization = max(first, rise*e.regularization)
		return true
	case e.excess <= 1 && e.regularization < first/rise:
		e.regularization = 0
	case e.excess <= 1:
		e.regularization *= fall
	}
	return false
}

// softness returns the δ of the rows s − c = δ·y that the steps aim at (Forsgren and Gill, "Primal-dual
// interior methods for nonconvex nonlinear programming"). Where the true rows leave no room inside
// the bounds, the multipliers stay near √(μ/δ) and do not run off.
func (s *solver) softness() float64 {
	const least, share = 1e-16, 1e-8
	return max(least, share*min(1, s.parameter.mu))
}

// factor factors the equations for h, with at least the given shift of the columns'
// curvature, and more if the inertia asks for it. It reports whether it could.
func (s *solver) factor(delta, leastShift float64) bool {
	e, b := s.equations, &s.sides
	clear(e.theta)
	for k, j := range b.Variable {
		e.inverseGap[k] = 1 / b.Gap[k]
		e.theta[j] += b.Z[k] * e.inverseGap[k]
	}
	for _, j := range s.fixed {
		e.theta[j] = math.Inf(1)
	}
	for i, theta := range e.theta[s.n:] {
		e.delta[i], e.share[i] = 0, 1
		if delta > 0 && !s.isHard(i) {
			e.delta[i], e.share[i], e.theta[s.n+i] = delta, 1/(1+delta*theta), 1/(1/theta+delta)
		}
	}
	applied := -leastShift
	factor := func(shift float64) bool {
		for j := range s.n {
			e.theta[j] += shift - applied
		}
		applied = shift
		return e.system.Factor(s.h, e.theta)
	}
	shifts := func() curvature.Shifts {
		return curvature.Shifts{First: 1e-4, FirstRise: 100, Least: 1e-20, Most: 1e30}
	}
	return e.inertia.Correct(factor, shifts) && !s.Monitor.Halted()
}

// damping times μ is the slope that keeps a variable with one bound from running off where all else is level.
const damping = 1e-5

// setRight sets r for the aim of d.
func (s *solver) setRight(d *direction) {
	b, e := &s.sides, s.equations
	copy(e.r, s.d)
	dense.Scale(-1, e.r)
	pull := damping * s.parameter.mu
	for k, j := range b.Variable {
		e.r[j] += b.Sign[k] * (d.Aim[k]*e.inverseGap[k] - pull)
	}
	for i, share := range e.share {
		e.r[s.n+i] *= share
	}
}

// solve sets d from its aim and the rows' side t, as far as the factors alone can.
func (s *solver) solve(d *direction, t []float64) {
	s.setRight(d)
	s.equations.system.SolveOnce(d.x, d.y, s.equations.r, t)
	s.complete(d)
}

// refine is solve to the accuracy that the present residuals call for.
func (s *solver) refine(d *direction, t []float64) {
	const share, rounding = 1e-5, 1e-14
	e, r := s.equations, s.residual
	s.setRight(d)
	e.system.SolveOnce(d.x, d.y, e.r, t)
	size := max(dense.NormInf(t), min(r.dual, 1), min(r.mu, 1))
	want := kkt.Accuracy{
		Dual:   max(share*max(r.dual, size), rounding*max(1, dense.NormInf(s.y), dense.NormInf(s.at.G))),
		Primal: max(share*size, rounding*max(1, dense.NormInf(s.at.X))),
	}
	if s.KeepsLinearRows() {
		want.Primal = min(want.Primal, 1e-3*s.Tolerances.Primal)
	}
	e.excess = e.system.Refine(d.x, d.y, e.r, t, want).Excess
	s.complete(d)
}

// complete takes δ out of the slacks' steps, and finds the sides' part of d.
func (s *solver) complete(d *direction) {
	e := s.equations
	for i, delta := range e.delta {
		d.x[s.n+i] += delta * d.y[i]
	}
	for _, j := range s.fixed {
		d.x[j] = 0
	}
	s.sides.Complete(&d.Step, d.x, e.inverseGap)
}
