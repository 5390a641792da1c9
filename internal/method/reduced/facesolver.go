package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
)

// faceSolver applies (ZᵀHZ)⁻¹ through a sparse factorization of the KKT matrix of
// the basic and superbasic variables. That depends only on which variables are
// free, so exchanges do not touch it. A variable that is fixed later is an update:
// with K the operator so far and v = Keⱼ, K becomes K − vvᵀ/vⱼ.
type faceSolver struct {
	*iterate
	system *kkt.System

	theta   []float64
	valid   bool    // factored, and nothing has been released since
	pending []int32 // fixed since, and not yet in updates
	updates [][]float64
	spent   float64 // on updates since the factorization

	work []float64
}

// maxFaceUpdates bounds the memory of the updates, each a vector over all variables.
const maxFaceUpdates = 40

func newFaceSolver(it *iterate, system *kkt.System) *faceSolver {
	return &faceSolver{iterate: it, system: system, theta: make([]float64, len(it.x)), work: make([]float64, len(it.x))}
}

func (s *faceSolver) isFree(j int) bool {
	return s.state[j] == basis.Basic || s.state[j] == basis.Superbasic
}

// factor factorizes for the model h on the present face, and reports whether it is convex there.
func (s *faceSolver) factor(h *curvature) bool {
	for j, d := range h.diagonal {
		if s.theta[j] = d; !s.isFree(j) {
			s.theta[j] = math.Inf(1)
		}
	}
	s.valid, s.updates, s.spent = true, s.updates[:0], 0
	return s.system.Factor(h.matrix, s.theta)
}

// catchUp follows the changes of the face by updates, or returns false if a
// factorization is the better way.
func (s *faceSolver) catchUp() bool {
	s.pending = s.pending[:0]
	for j := 0; s.valid && j < len(s.theta); j++ {
		if wasFree := !math.IsInf(s.theta[j], 0); wasFree && !s.isFree(j) {
			s.pending = append(s.pending, int32(j))
		} else if !wasFree && s.isFree(j) {
			s.valid = false
		}
	}
	factor, solve := s.system.Work()
	count := len(s.pending)
	s.spent += float64(count) * (solve + float64(len(s.updates)*len(s.theta)))
	if !s.valid || s.spent > factor || len(s.updates)+count > maxFaceUpdates {
		return false
	}
	for _, j := range s.pending {
		s.update(int(j))
	}
	return true
}

func (s *faceSolver) update(j int) {
	s.theta[j] = math.Inf(1)
	clear(s.work)
	s.work[j] = 1
	s.apply()
	if !(s.work[j] > 0) {
		return // the others had it fixed already
	}
	s.updates = slices.Grow(s.updates, 1)[:len(s.updates)+1]
	v := &s.updates[len(s.updates)-1]
	*v = append((*v)[:0], s.work...)
	dense.Scale(1/math.Sqrt(s.work[j]), *v)
}

// apply overwrites work with K·work.
func (s *faceSolver) apply() {
	var weights [maxFaceUpdates]float64
	for k, v := range s.updates {
		weights[k] = dense.Dot(v, s.work)
	}
	s.system.SolveOnce(s.work, nil, s.work, nil)
	for k, v := range s.updates {
		dense.Axpy(-weights[k], v, s.work)
	}
}

// solve overwrites h, which runs over the superbasics, with (ZᵀHZ)⁻¹h.
func (s *faceSolver) solve(h []float64) {
	clear(s.work)
	for k, j := range s.supers {
		s.work[j] = h[k]
	}
	s.apply()
	gather(h, s.work, s.supers)
}
