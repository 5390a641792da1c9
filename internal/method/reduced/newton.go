package reduced

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work"
)

// newtonRule solves ZᵀHZ·u = −h by conjugate gradients. With an exact factor as
// the preconditioner that takes one iteration; the others make up for a factor that
// is old, regularized or only an approximation. Where the objective is not convex
// on the face, H is shifted until it is.
type newtonRule struct {
	*iterate
	factors newtonFactors
	hessian curvature // with the shift as its diagonal

	residual, preconditioned, search, product []float64 // over the superbasics
	z, hz                                     []float64 // over all variables
}

func newNewtonRule(it *iterate, equations *work.Equations) *newtonRule {
	size := len(it.x)
	r := &newtonRule{iterate: it, hessian: curvature{diagonal: make([]float64, size)}, z: make([]float64, size), hz: make([]float64, size)}
	r.factors.init(r, equations)
	return r
}

// mul sets hv to the shifted Hessian times v.
func (r *newtonRule) mul(hv, v []float64) { r.mulBy(&r.hessian, hv, v) }

// mulBy is h.mul, with the objective's own products where it has no matrix.
func (r *newtonRule) mulBy(h *curvature, hv, v []float64) {
	if h.mul(hv, v); h.matrix == nil {
		r.objective.HessVec(r.scratch, r.x, v)
		dense.Axpy(1, r.scratch[:r.columns], hv[:r.columns])
	}
}

// loadHessian evaluates the second derivatives at the current point.
func (r *newtonRule) loadHessian() {
	if r.objective.HasHessian() {
		r.hessian.matrix = r.objective.Hessian(r.x)
		if r.factors.outdated {
			r.diagonal.read(r.hessian.matrix)
		}
	}
}

func (r *newtonRule) direction(p []float64) proposal {
	r.loadHessian()
	r.factors.prepare()
	for !r.solve(p) && r.factors.renew() {
	}
	return r.plan(p)
}

// canCorrect reports whether the factors are exact for a convex Hessian that the last step has outdated.
func (r *newtonRule) canCorrect() bool {
	f := &r.factors
	return f.outdated && f.untouched && f.shift == 0 && f.isExact() && r.hessian.matrix != nil
}

// correction is direction with the Hessian as it was.
func (r *newtonRule) correction(p []float64) proposal {
	r.solve(p)
	return r.plan(p)
}

func (r *newtonRule) plan(p []float64) proposal {
	plan := proposal{first: 1, bend: &r.hessian}
	if r.hessian.matrix == nil {
		plan.bend = &r.factors.own
	}
	if r.model.F == nil {
		return plan
	}
	// Where the model is nearly flat its minimum is no guide for a general function,
	// and once it has shown itself not convex a long step may leave the start's valley for good.
	stride := (1 + dense.NormInf(r.x)) / r.curvedLength(p)
	if plan.first = min(1, firstStride*stride); r.factors.lastShift > 0 {
		plan.longest = nonconvexStride * stride
		plan.first = min(1, plan.longest)
	}
	return plan
}

// The limits on a step, relative to the size of x.
const firstStride, nonconvexStride = 10, 0.5

func (r *newtonRule) curvedLength(p []float64) float64 {
	length := 0.0
	for _, j := range r.model.F.Columns {
		length = max(length, math.Abs(p[j]))
	}
	return length
}

// forcing is the share of the reduced gradient that an inexact step may leave.
func (r *newtonRule) forcing(gradient float64) float64 {
	if r.model.F == nil {
		return 1e-4
	}
	return max(1e-4, min(0.1, math.Sqrt(gradient/max(r.unit, dense.NormInf(r.g)))))
}

// flatness is the curvature, against the preconditioner's, that counts as none.
const flatness = 1e-6

// solve sets p to an approximate Newton step. It returns false if it ran out of
// the iterations that the preconditioner was worth.
func (r *newtonRule) solve(p []float64) bool {
	r.residual = gather(r.residual, r.d, r.supers)
	dense.Scale(-1, r.residual)
	gradient := dense.NormInf(r.residual)
	target := max(r.forcing(gradient)*gradient, margin*margin*r.tol.Dual*min(r.unit, gradient))
	clear(p)
	weight := 0.0
	for k := range r.factors.budget() {
		var curvature float64
		if weight, curvature = r.conjugate(k == 0, weight); !(weight > 0) {
			return false
		}
		if curvature <= flatness*weight {
			// The model falls along this direction for as far as the bounds allow.
			if k == 0 || curvature >= 0 && r.model.F == nil {
				dense.Axpy(1/flatness, r.z, p)
			}
			return curvature >= -flatness*weight || r.factors.isFresh()
		}
		step := weight / curvature
		dense.Axpy(step, r.z, p)
		r.reduceResidual(step)
		if dense.NormInf(r.residual) <= target || r.monitor.Halted() {
			r.factors.charge(k)
			return true
		}
	}
	return false
}

// conjugate makes the next search direction, with z and hz as its images under Z
// and HZ. It returns the residual's squared size in the preconditioner's norm,
// given the last one, and the curvature along the direction.
func (r *newtonRule) conjugate(first bool, lastWeight float64) (weight, curvature float64) {
	r.preconditioned = append(r.preconditioned[:0], r.residual...)
	r.factors.solve(r.preconditioned)
	weight = dense.Dot(r.residual, r.preconditioned)
	if !first {
		dense.Axpy(weight/lastWeight, r.search, r.preconditioned)
	}
	r.search, r.preconditioned = r.preconditioned, r.search
	r.basis.MulZ(r.z, r.supers, r.search)
	r.mul(r.hz, r.z)
	return weight, dense.Dot(r.z, r.hz)
}

func (r *newtonRule) reduceResidual(step float64) {
	r.product = append(r.product[:0], r.residual...)
	r.basis.MulZTranspose(r.product, r.supers, r.hz)
	dense.Axpy(-step, r.product, r.residual)
}

func (r *newtonRule) learn(step, change []float64) {
	if r.model.F == nil {
		return
	}
	if r.hessian.matrix == nil {
		r.diagonal.learn(step, change)
	}
	r.factors.outdated = r.factors.outdated || r.curvedLength(step) > 0
}

func (r *newtonRule) released(j int)                 { r.factors.released(j) }
func (r *newtonRule) fixed(j int)                    { r.factors.fixed(j) }
func (r *newtonRule) swapped(j int, alpha []float64) { r.factors.swapped(j, alpha) }
func (r *newtonRule) repartitioned()                 { r.factors.dropDense() }
func (r *newtonRule) forget()                        { r.factors.forget() }
