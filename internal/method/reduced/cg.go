package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/superbasic"
)

// subspace is the part of a conjugate-gradient rule that notices changes of the
// partition, each of which starts a new subproblem.
type subspace struct {
	*iterate
	same    bool // as for the last direction
	h, step []float64
}

func (s *subspace) released(int)           { s.same = false }
func (s *subspace) fixed(int)              { s.same = false }
func (s *subspace) swapped(int, []float64) { s.same = false }
func (s *subspace) repartitioned()         { s.same = false }
func (s *subspace) forget()                { s.same = false }

// load gathers the reduced gradient, and reports whether the subproblem is the same.
func (s *subspace) load() bool {
	s.h, s.step = gather(s.h, s.d, s.supers), gather(s.step, s.d, s.supers)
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

func (r *cgRule) direction(p []float64) proposal {
	if !r.load() {
		r.cg.Reset()
	}
	r.cg.Direction(r.step, r.h)
	r.basis.MulZ(p, r.supers, r.step)
	if r.stiffness == 0 {
		return proposal{first: r.firstStep(p), accuracy: cgAccuracy}
	}
	return proposal{first: -dense.Dot(r.h, r.step) / (r.stiffness * r.length(p)), accuracy: cgAccuracy}
}

// length is the squared length of the part of p on which the objective is curved.
func (r *cgRule) length(p []float64) float64 {
	sum := 1e-300
	for _, j := range r.diagonal.curved {
		sum += p[j] * p[j]
	}
	return sum
}

func (r *cgRule) learn(step, change []float64) {
	if curvature := dense.Dot(step, change); curvature > 0 {
		r.stiffness = curvature / r.length(step)
	}
}

// linearCGRule is the conjugate-gradient method for a quadratic objective, whose
// steps are exact and update the gradient.
type linearCGRule struct {
	subspace
	cg         superbasic.LinearCG
	recomputed []float64
}

func (r *linearCGRule) direction(p []float64) proposal {
	if !r.load() || r.cg.TestDue() && !r.accurate() {
		r.cg.Reset()
	}
	r.cg.Direction(r.step, r.h)
	r.basis.MulZ(p, r.supers, r.step)
	return proposal{first: 1}
}

// accurate tests the updated gradient, and replaces it if it fails.
func (r *linearCGRule) accurate() bool {
	clear(r.scratch)
	r.objective.Eval(r.scratch, r.x)
	r.recomputed = append(r.recomputed[:0], r.h...)
	r.basis.MulZTranspose(r.recomputed, r.supers, r.scratch)
	if r.cg.Accurate(r.h, r.recomputed) {
		return true
	}
	r.evaluate()
	r.reduce()
	r.load()
	return false
}

func (r *linearCGRule) learn(_, _ []float64) {}
