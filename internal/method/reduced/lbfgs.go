package reduced

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/superbasic"
)

// lbfgsRule is limited-memory BFGS in the space of all variables. Its first guess
// is Z(ZᵀDZ)⁻¹Zᵀ for the diagonal estimate D, so the directions do not depend on
// which variables are basic, and the remembered steps survive any exchange or release.
type lbfgsRule struct {
	*iterate
	memory   superbasic.LBFGS
	own      curvature
	face     *faceSolver // nil where the superbasics' own curvature has to do
	age      int         // steps since own was taken from the estimate
	narrowed bool        // some variable has become nonbasic since the last direction
	h        []float64
	guess    func(x []float64) // firstGuess, bound once
}

// guessLifetime is the most steps for which the first guess keeps one diagonal.
const guessLifetime = 5

func newLBFGSRule(it *iterate, equations *work.Equations) *lbfgsRule {
	r := &lbfgsRule{iterate: it, own: curvature{diagonal: make([]float64, len(it.x))}, age: guessLifetime}
	if it.model.A.Rows > 0 {
		if system := equations.Separable(); system != nil {
			r.face = newFaceSolver(it, system)
		}
	}
	r.guess = r.firstGuess
	return r
}

func (r *lbfgsRule) direction(p []float64) proposal {
	if r.face == nil || r.age >= guessLifetime || !r.face.catchUp() {
		r.diagonal.positive(r.own.diagonal)
		if r.age = 0; r.face != nil {
			r.face.factor(&r.own)
		}
	}
	if r.narrowed {
		r.dropFixed()
	}
	// The reduced costs stand for the gradient: they agree on the null space.
	copy(p, r.d)
	r.memory.Solve(p, r.guess)
	r.h = gather(r.h, p, r.supers)
	dense.Scale(-1, r.h)
	r.basis.MulZ(p, r.supers, r.h)
	return proposal{first: r.firstStep(p), bend: &r.own}
}

func (r *lbfgsRule) firstGuess(x []float64) {
	r.h = gather(r.h, x, r.supers)
	r.basis.MulZTranspose(r.h, r.supers, x)
	if r.face != nil {
		r.face.solve(r.h)
	} else {
		for k, j := range r.supers {
			r.h[k] /= max(r.own.diagonal[j], 1e-3*r.diagonal.typical)
		}
	}
	r.basis.MulZ(x, r.supers, r.h)
}

func (r *lbfgsRule) learn(step, change []float64) {
	if r.age++; r.diagonal.learn(step, change) != 1 {
		r.age = guessLifetime
	}
	r.memory.Update(step, change)
}

// dropFixed forgets the steps that would move a nonbasic variable.
func (r *lbfgsRule) dropFixed() {
	r.narrowed = false
	for j, s := range r.state {
		if s == basis.AtLower || s == basis.AtUpper {
			r.memory.Fix(j)
		}
	}
}

func (r *lbfgsRule) released(int)           {}
func (r *lbfgsRule) fixed(int)              { r.narrowed = true }
func (r *lbfgsRule) swapped(int, []float64) { r.narrowed = true }
func (r *lbfgsRule) repartitioned()         { r.narrowed = true }

func (r *lbfgsRule) forget() {
	r.memory.Reset()
	r.age = guessLifetime
}
