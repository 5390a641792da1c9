package curvature

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Face applies (ZᵀHZ)⁻¹ through a sparse factorization of the KKT matrix of
// the basic and superbasic variables. That depends only on which variables are
// free, so exchanges do not touch it. A variable that is fixed later is an update:
// with K the operator so far and v = Keⱼ, K becomes K − vvᵀ/vⱼ.
type Face struct {
	System *kkt.System // nil if there is none

	theta         []float64 // +Inf for the variables that are held
	valid         bool      // factored, and nothing has been released since
	factorization int       // System's count of them, which others may raise too
	pending       []int32   // fixed since, and not yet in updates
	updates       [][]float64
	spent         float64 // work on updates since the factorization

	work, store []float64
}

// maxUpdates bounds the memory of the updates, each a vector over all variables.
const maxUpdates = 40

// Use makes system, which may be nil, the one to factorize. It is for the given number of variables.
func (f *Face) Use(system *kkt.System, variables int) {
	f.System, f.valid = system, false
	if system != nil {
		reuse.Vectors(&f.store, variables, &f.theta, &f.work)
	}
}

// Forget makes the next CatchUp ask for a factorization.
func (f *Face) Forget() { f.valid = false }

func isFree(s basis.State) bool { return s == basis.Basic || s == basis.Superbasic }

// Factor factorizes for h on the face of the states, and reports whether it is convex there.
func (f *Face) Factor(h *Hessian, states []basis.State) (convex bool) {
	copy(f.theta, h.Diagonal)
	for j, s := range states {
		if !isFree(s) {
			f.theta[j] = math.Inf(1)
		}
	}
	convex = f.System.Factor(h.Matrix, f.theta, h.LowRank...)
	f.valid, f.factorization = true, f.System.Factorizations()
	f.updates, f.spent = f.updates[:0], 0
	return convex
}

// CatchUp follows the changes of the face by updates, or returns false if a
// factorization is the better way.
func (f *Face) CatchUp(states []basis.State) bool {
	if !f.valid || f.factorization != f.System.Factorizations() {
		return false
	}
	f.pending = f.pending[:0]
	for j, s := range states {
		switch wasFree := f.theta[j] <= math.MaxFloat64; {
		case wasFree == isFree(s):
		case wasFree:
			f.pending = append(f.pending, int32(j))
		default:
			f.valid = false
			return false
		}
	}
	factor, solve := f.System.Work()
	count := len(f.pending)
	f.spent += float64(count) * (solve + float64(len(f.updates)*len(f.theta)))
	if f.spent > factor || len(f.updates)+count > maxUpdates {
		return false
	}
	for _, j := range f.pending {
		f.hold(int(j))
	}
	return true
}

func (f *Face) hold(j int) {
	f.theta[j] = math.Inf(1)
	clear(f.work)
	f.work[j] = 1
	f.apply()
	if !(f.work[j] > 0) {
		return // the others had it fixed already
	}
	f.updates = slices.Grow(f.updates, 1)[:len(f.updates)+1]
	v := &f.updates[len(f.updates)-1]
	*v = append((*v)[:0], f.work...)
	dense.Scale(1/math.Sqrt(f.work[j]), *v)
}

// apply overwrites work with K·work.
func (f *Face) apply() {
	var weights [maxUpdates]float64
	for k, v := range f.updates {
		weights[k] = dense.Dot(v, f.work)
	}
	f.System.SolveOnce(f.work, nil, f.work, nil)
	for k, v := range f.updates {
		dense.Axpy(-weights[k], v, f.work)
	}
}

// Solve overwrites h, which runs over the superbasics, with (ZᵀHZ)⁻¹h.
func (f *Face) Solve(h []float64, superbasics []int32) {
	clear(f.work)
	dense.Scatter(f.work, h, superbasics)
	f.apply()
	dense.Gather(h, f.work, superbasics)
}
