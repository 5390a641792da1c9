package reduced

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// truncatedRule is Newton's method for a large Hessian that is known by its products only.
// A product costs about as much as a gradient, so none is wasted: conjugate gradients run as
// limited-memory BFGS with exact steps on the quadratic model, which keeps each product
// as a pair for later iterations. While the face still changes it takes none at all.
type truncatedRule struct {
	lbfgsRule
	objective *model.Objective
	monitor   *model.Monitor

	residual, v, hv, vectors []float64 // over all variables
}

const (
	// maxProducts bounds the work on one quadratic model.
	maxProducts = 50
	// residualShare of the gradient's squared length, as the preconditioner measures it, may be left.
	residualShare = 0.01
)

func (r *truncatedRule) reset(w *work.Space, at *point) {
	r.lbfgsRule.reset(&w.Equations, at)
	r.objective, r.monitor = w.Objective, w.Monitor
	reuse.Vectors(&r.vectors, len(at.x), &r.residual, &r.v, &r.hv)
}

func (r *truncatedRule) direction(p []float64, at *point) proposal {
	settled := !r.changed && at.diagonal.Learnt
	plan := r.lbfgsRule.direction(p, at)
	if settled {
		r.refine(p, at)
	}
	return plan
}

// refine takes the quasi-Newton direction p towards the Newton step. It stops where the model
// is no guide: at a bound, far away, or on curvature that is not positive.
func (r *truncatedRule) refine(p []float64, at *point) {
	first := r.energy
	copy(r.residual, at.d)
	copy(r.v, p)
	for k, slope := 0, -first; k < maxProducts && slope < -residualShare*first && !r.monitor.Halted(); k++ {
		r.objective.HessVec(r.hv, at.x, r.v)
		alpha := -slope / dense.Dot(r.v, r.hv) // the exact step along v
		if !(alpha > 0 && alpha*dense.NormInf(r.v) <= firstStride*(1+dense.NormInf(at.x))) {
			return
		}
		if k == 0 {
			clear(p)
		}
		dense.Axpy(alpha, r.v, p)
		dense.Axpy(alpha, r.hv, r.residual)
		r.energy = -at.slope(p)
		r.remember(at, r.v, r.hv)
		if at.crossings(p, 1) > 0 {
			return
		}
		r.descend(r.v, at, r.residual)
		slope = dense.Dot(r.residual, r.v)
	}
}
