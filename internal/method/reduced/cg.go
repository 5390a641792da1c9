package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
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

// cgRule is the restarted conjugate-gradient method.
type cgRule struct {
	subspace
	cg superbasic.CG

	// stiffness is the curvature along the last step, per squared length of its superbasic part.
	stiffness float64
}

// cgAccuracy is the share of the slope that a search may leave; conjugacy rests on it.
const cgAccuracy = 0.1

func (r *cgRule) reset() {
	r.cg, r.same, r.stiffness = superbasic.CG{}, false, 0
}

func (r *cgRule) direction(p []float64, at *point) proposal {
	if !r.load(at) {
		r.cg.Reset()
	}
	r.cg.Direction(r.step, r.h)
	at.z.MulZ(p, at.supers, r.step)
	if r.stiffness == 0 {
		return proposal{first: at.firstStep(p), accuracy: cgAccuracy}
	}
	return proposal{first: -dense.Dot(r.h, r.step) / (r.stiffness * curvedSquares(at, p)), accuracy: cgAccuracy}
}

// curvedSquares is the squared length of the part of p on which the objective is curved.
func curvedSquares(at *point, p []float64) float64 {
	sum := 1e-300
	for _, j := range at.diagonal.Curved {
		sum += p[j] * p[j]
	}
	return sum
}

func (r *cgRule) learn(at *point, step, change []float64) {
	if curvature := dense.Dot(step, change); curvature > 0 {
		r.stiffness = curvature / curvedSquares(at, step)
	}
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
