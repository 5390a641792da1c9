package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/superbasic"
)

// lbfgsRule is limited-memory BFGS in the space of all variables. Its initial matrix
// is Z(ZᵀDZ)⁻¹Zᵀ for the diagonal estimate D, so the directions do not depend on
// which variables are basic, and the remembered steps survive any exchange or release.
type lbfgsRule struct {
	memory   superbasic.LBFGS
	own      curvature.Hessian
	face     curvature.Face // without a system where the superbasics' own curvature has to do
	age      int            // steps since own was taken from the estimate
	narrowed bool           // some variable has become nonbasic since the last direction

	h, vectors []float64
}

// diagonalLifetime is the most steps for which the initial matrix keeps one diagonal.
const diagonalLifetime = 5

func (r *lbfgsRule) reset(equations *curvature.Equations, at *point) {
	var system *kkt.System
	if at.model.A.Rows > 0 {
		system = equations.Separable()
	}
	r.face.Use(system, len(at.x))
	reuse.Vectors(&r.vectors, len(at.x), &r.own.Diagonal, &r.h)
	r.forget()
}

func (r *lbfgsRule) direction(p []float64, at *point) proposal {
	if r.age >= diagonalLifetime || !r.face.CatchUp(at.state) {
		at.diagonal.Positive(r.own.Diagonal)
		r.age = 0
		if r.face.System != nil {
			r.face.Factor(&r.own, at.state)
		}
	}
	if r.narrowed {
		r.dropFixed(at)
	}
	// The reduced costs stand for the gradient: they agree on the null space.
	copy(p, at.d)
	r.memory.Solve(p, func(x []float64) { r.solveInitial(at, x) })
	r.h = dense.Gather(r.h, p, at.supers)
	dense.Scale(-1, r.h)
	at.z.MulZ(p, at.supers, r.h)
	return proposal{first: at.firstStep(p), bend: &r.own}
}

// solveInitial overwrites x with the initial matrix times x.
func (r *lbfgsRule) solveInitial(at *point, x []float64) {
	r.h = dense.Gather(r.h, x, at.supers)
	at.z.MulZTranspose(r.h, at.supers, x)
	if r.face.System != nil {
		r.face.Solve(r.h, at.supers)
	} else {
		for k, j := range at.supers {
			r.h[k] /= max(r.own.Diagonal[j], 1e-3*at.diagonal.Typical)
		}
	}
	at.z.MulZ(x, at.supers, r.h)
}

func (r *lbfgsRule) learn(at *point, step, change []float64) {
	r.age++
	if at.diagonal.Learn(step, change) != 1 {
		r.age = diagonalLifetime
	}
	r.memory.Update(step, change)
}

// dropFixed forgets the steps that would move a nonbasic variable.
func (r *lbfgsRule) dropFixed(at *point) {
	r.narrowed = false
	for j, s := range at.state {
		if isNonbasic(s) {
			r.memory.Fix(j)
		}
	}
}

func (r *lbfgsRule) released(int)                     {}
func (r *lbfgsRule) fixed(int)                        { r.narrowed = true }
func (r *lbfgsRule) exchanged(*point, int, []float64) { r.narrowed = true }
func (r *lbfgsRule) repartitioned()                   { r.narrowed = true }

func (r *lbfgsRule) forget() {
	r.memory.Reset()
	r.age = diagonalLifetime
}
