package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// newtonRule solves ZᵀHZ·u = −h by conjugate gradients. With an exact factor as
// the preconditioner that takes one iteration; the others make up for a factor that
// is old, regularized or only an approximation. Where the objective is not convex
// on the face, H is shifted until it is.
type newtonRule struct {
	monitor *model.Monitor
	factors newtonFactors

	residual, preconditioned, search, product []float64 // over the superbasics
	v, hv                                     []float64 // over all variables: Z·search, and H times that

	vectors []float64 // the storage of these, and of those of the factors
}

func (r *newtonRule) reset(w *work.Space, at *point) {
	r.monitor = w.Monitor
	r.factors.reset(w, at)
	if f := &r.factors; !f.resumed {
		reuse.Vectors(&r.vectors, len(at.x),
			&r.v, &r.hv, &r.residual, &r.preconditioned, &r.search, &r.product,
			&f.v, &f.hv, &f.scratch, &f.shifted.Diagonal, &f.regularized.Diagonal, &f.own.Diagonal)
	}
}

func (r *newtonRule) direction(p []float64, at *point) proposal {
	r.factors.loadHessian(at)
	r.factors.prepare(at)
	for !r.solve(p, at) && r.factors.renew(at) {
	}
	return r.plan(p, at)
}

// canCorrect reports whether the factors are exact for a convex Hessian that the last step has outdated.
func (r *newtonRule) canCorrect() bool {
	f := &r.factors
	return f.outdated && f.untouched && f.inertia.Shift == 0 && f.isExact() && f.shifted.Matrix != nil
}

// correction is direction with the Hessian as it was.
func (r *newtonRule) correction(p []float64, at *point) proposal {
	r.solve(p, at)
	return r.plan(p, at)
}

func (r *newtonRule) plan(p []float64, at *point) proposal {
	plan := proposal{first: 1, bend: &r.factors.shifted}
	if plan.bend.Matrix == nil {
		plan.bend = &r.factors.own
	}
	if at.model.F == nil {
		return plan
	}
	// Where the model is nearly flat its minimum is no guide for a general function,
	// and once it has shown itself not convex a long step may leave the start's valley for good.
	stride := (1 + dense.NormInf(at.x)) / curvedLength(at.model.F, p)
	plan.first = min(1, firstStride*stride)
	if r.factors.inertia.Last > 0 {
		plan.longest = nonconvexStride * stride
		plan.first = min(1, plan.longest)
	}
	return plan
}

// The limits on a step, relative to the size of x.
const firstStride, nonconvexStride = 10, 0.5

// curvedLength returns the largest move of an argument of f.
func curvedLength(f *model.Nonlinear, p []float64) float64 {
	length := 0.0
	for _, j := range f.Columns {
		length = max(length, math.Abs(p[j]))
	}
	return length
}

// forcing is the share of the reduced gradient that an inexact step may leave.
func forcing(at *point, gradient float64) float64 {
	if at.model.F == nil {
		return 1e-4
	}
	return max(1e-4, min(0.1, math.Sqrt(gradient/max(at.unit, dense.NormInf(at.g)))))
}

// flatness is the curvature, against the preconditioner's, that counts as none.
const flatness = 1e-6

// exactness is how close to 1 the first step of conjugate gradients is when the factors are exact.
const exactness = 1e-7

// solve sets p to an approximate Newton step. It returns false if it ran out of
// the iterations that the preconditioner was worth.
func (r *newtonRule) solve(p []float64, at *point) bool {
	r.residual = dense.Gather(r.residual, at.d, at.supers)
	dense.Scale(-1, r.residual)
	gradient := dense.NormInf(r.residual)
	target := max(forcing(at, gradient)*gradient, margin*margin*at.tol.Dual*min(at.unit, gradient))
	clear(p)
	var rz, vHv float64
	for k := range r.factors.budget(at) {
		rz, vHv = r.conjugate(at, k == 0, rz)
		if !(rz > 0) {
			return false
		}
		if vHv <= flatness*rz {
			// The model falls along this direction for as far as the bounds allow.
			if k == 0 || vHv >= 0 && at.model.F == nil {
				dense.Axpy(1/flatness, r.v, p)
			}
			return vHv >= -flatness*rz || r.factors.isFresh()
		}
		alpha := rz / vHv
		dense.Axpy(alpha, r.v, p)
		if k == 0 && r.factors.resumed && r.factors.useDense && math.Abs(alpha-1) < exactness {
			return true // the next pricing will show any residual, without a solve with Bᵀ for it
		}
		r.product = r.product[:len(at.supers)]
		at.z.MulZTranspose(r.product, at.supers, r.hv)
		dense.Axpy(-alpha, r.product, r.residual)
		if dense.NormInf(r.residual) <= target || r.monitor.Halted() {
			r.factors.charge(at, k)
			return true
		}
	}
	return false
}

// conjugate makes the next search direction, with v and hv. It returns the residual's product
// with its preconditioned self, given the last one, and the curvature along the direction.
func (r *newtonRule) conjugate(at *point, first bool, lastRZ float64) (rz, vHv float64) {
	r.preconditioned = append(r.preconditioned[:0], r.residual...)
	r.factors.solve(at, r.preconditioned)
	rz = dense.Dot(r.residual, r.preconditioned)
	if !first {
		dense.Axpy(rz/lastRZ, r.search, r.preconditioned)
	}
	r.search, r.preconditioned = r.preconditioned, r.search
	return rz, r.curvatureAlong(at, r.v, at.supers, r.search)
}

// curvatureAlong sets v to Z·step and hv to Hv, for the shifted Hessian, and returns vᵀHv.
func (r *newtonRule) curvatureAlong(at *point, v []float64, variables []int32, step []float64) float64 {
	at.z.MulZ(v, variables, step)
	r.factors.mul(at, &r.factors.shifted, r.hv, v)
	return dense.Dot(v, r.hv)
}

func (r *newtonRule) learn(at *point, step, change []float64) {
	f := &r.factors
	if at.model.F == nil {
		return
	}
	if f.shifted.Matrix == nil {
		at.diagonal.Learn(step, change)
	}
	f.outdated = f.outdated || curvedLength(at.model.F, step) > 0
}

func (r *newtonRule) released(j int)                             { r.factors.released(j) }
func (r *newtonRule) fixed(j int)                                { r.factors.fixed(j) }
func (r *newtonRule) exchanged(_ *point, j int, alpha []float64) { r.factors.exchanged(j, alpha) }
func (r *newtonRule) repartitioned()                             { r.factors.dropDense() }
func (r *newtonRule) forget()                                    { r.factors.forget() }
