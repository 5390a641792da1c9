package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/superbasic"
)

// subspace is the part of a conjugate-gradient rule that notices changes of the
// partition, each of which starts a new subproblem.
type subspace struct {
	same    bool // as for the last direction
	h, step []float64
}

func (s *subspace) released(int)                     { s.same = false }
func (s *subspace) fixed(int)                        { s.same = false }
func (s *subspace) exchanged(*point, int, []float64) { s.same = false }
func (s *subspace) repartitioned()                   { s.same = false }
func (s *subspace) forget()                          { s.same = false }

// load gathers the reduced gradient, and reports whether the subproblem is the same.
func (s *subspace) load(at *point) bool {
	s.h, s.step = dense.Gather(s.h, at.d, at.supers), dense.Gather(s.step, at.d, at.supers)
	same := s.same
	s.same = true
	return same
}

// cgRule is the restarted conjugate-gradient method, preconditioned by the metric.
type cgRule struct {
	subspace
	cg     superbasic.CG
	metric metric
	z      []float64 // the preconditioned reduced gradient

	// stiffness is the curvature along the last step, over the metric's.
	stiffness float64
}

// cgAccuracy is the share of the slope that a search may leave; conjugacy rests on it.
const cgAccuracy = 0.1

func (r *cgRule) reset(equations *curvature.Equations, at *point) {
	r.cg, r.same, r.stiffness = superbasic.CG{}, false, 1
	r.metric.reset(equations, at)
}

func (r *cgRule) direction(p []float64, at *point) proposal {
	if !r.load(at) {
		r.cg.Reset()
	}
	r.metric.prepare(at)
	r.z = append(r.z[:0], r.h...)
	r.metric.solve(at, r.z)
	r.cg.Preconditioned(r.step, r.h, r.z)
	at.z.MulZ(p, at.supers, r.step)
	plan := r.metric.plan(at.firstStep(p))
	if at.diagonal.Learnt {
		plan.first = -dense.Dot(r.h, r.step) / (r.stiffness * r.metric.squaredLength(p))
	}
	plan.accuracy = cgAccuracy
	return plan
}

func (r *cgRule) learn(at *point, step, change []float64) {
	if curvature := dense.Dot(step, change); curvature > 0 && at.diagonal.Learnt {
		r.stiffness = curvature / r.metric.squaredLength(step)
	}
	r.metric.learn(at, step, change)
}

// linearCGRule is the conjugate-gradient method for a quadratic objective, whose
// steps are exact and update the gradient.
type linearCGRule struct {
	subspace
	objective *model.Objective
	cg        superbasic.LinearCG

	g, recomputed, vectors []float64
}

func (r *linearCGRule) reset(objective *model.Objective) {
	r.objective, r.cg, r.same = objective, superbasic.LinearCG{}, false
}

func (r *linearCGRule) direction(p []float64, at *point) proposal {
	if !r.load(at) {
		r.cg.Reset()
	} else if r.cg.TestDue() && !r.isAccurate(at) {
		r.forget()
		return proposal{staleGradient: true}
	}
	r.cg.Direction(r.step, r.h)
	at.z.MulZ(p, at.supers, r.step)
	return proposal{first: 1}
}

// isAccurate tests the updated gradient against a fresh one.
func (r *linearCGRule) isAccurate(at *point) bool {
	reuse.Vectors(&r.vectors, len(at.x), &r.g, &r.recomputed)
	r.recomputed = r.recomputed[:len(at.supers)]
	r.objective.Eval(r.g, at.x)
	at.z.MulZTranspose(r.recomputed, at.supers, r.g)
	return r.cg.Accurate(r.h, r.recomputed)
}

func (r *linearCGRule) learn(_ *point, _, _ []float64) {}
