package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// findRay settles whether a run that diverged or stalled is unbounded.
func (s *solve) findRay() {
	if !s.provesUnbounded(s.linearRay()) && !s.provesUnbounded(s.space.Point.Certificate) {
		s.space.Point.Status, s.space.Point.Certificate = model.Stalled, nil
	}
}

// provesUnbounded makes the outcome Unbounded if the ray holds. The point that goes
// with it is the first feasible one, of modest size, where that will do.
func (s *solve) provesUnbounded(ray []float64) bool {
	out := s.space.Point
	if check.Ray(s.space.Model, s.space.Objective, s.space.First, ray) {
		out.X, out.State = slices.Clone(s.space.First), s.space.Model.Origin(s.space.First).State
	} else if !check.Ray(s.space.Model, s.space.Objective, out.X, ray) {
		return false
	}
	out.Status, out.Certificate, out.D, out.Floor = model.Unbounded, ray, nil, nil
	return true
}

// reviewGrowth settles the review if the point has grown by many decades and the
// objective still falls that way. So far out, no slope looks large.
func (s *solve) reviewGrowth() (next revision, settled bool) {
	const far, divergence, worthwhile = 1e6, 1e25, 1e-7
	w, n := &s.space, len(s.space.Model.Cost)
	size := w.Scaling().Magnitude(w.Point.X[:n])
	if size < far*(1+w.Scaling().Magnitude(w.First[:n])) {
		return next, false
	}
	move := slices.Clone(w.Point.X)
	dense.Axpy(-1, w.First, move)
	switch f := w.Objective.Eval(nil, w.Point.X); {
	case s.provesUnbounded(s.linearRay()), s.provesUnbounded(slices.Clone(move[:n])):
	case size > divergence:
		w.Point.Status = model.Stalled
	case w.Point.Status == model.Optimal && survey.At(w).Extrapolate(move, worthwhile*math.Abs(f)):
		next = again
	default:
		return next, false
	}
	return next, true
}

func (s *solve) hasLinearRay() bool {
	return check.Ray(s.space.Model, s.space.Objective, s.space.Point.X, s.linearRay())
}

// linearRay returns the direction of recession, among those that leave Qx and
// F's variables alone, along which the cost falls fastest. A convex quadratic is
// unbounded in no other way.
func (s *solve) linearRay() []float64 {
	if s.ray != nil {
		return s.ray
	}
	p := s.space.Model
	m, n := p.Size()
	var a sparse.Triplets
	a.AddMatrix(p.Q, 1)
	for k := range a.Row {
		a.Row[k] += int32(m)
	}
	a.AddMatrix(p.A, 1)
	cone := &model.Model{A: a.Matrix(m+n, n), Cost: slices.Clone(p.Cost), Lower: make([]float64, 2*n+m), Upper: make([]float64, 2*n+m)}
	for j := range n + m {
		reach := 1.0
		if j >= n {
			reach = math.Inf(1)
		}
		if math.IsInf(p.Lower[j], 0) {
			cone.Lower[j] = -reach
		}
		if math.IsInf(p.Upper[j], 0) {
			cone.Upper[j] = reach
		}
	}
	if p.F != nil {
		for _, j := range p.F.Columns {
			cone.Lower[j], cone.Upper[j], cone.Cost[j] = 0, 0, 0
		}
	}
	check.Normalize(cone.Cost)
	defer s.Monitor.Auxiliary("seeking a ray")()
	sol, tol := cone.Origin(nil), s.space.Tolerances
	tol.Primal *= 1e-3
	simplex.Solve(cone, cone.NewBasis(false, &s.Monitor), sol, simplex.Dual, tol, &s.Monitor)
	s.ray = sol.X[:n]
	return s.ray
}
