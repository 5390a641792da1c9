package reduced

import (
	"math"
	"math/rand/v2"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// probeLength is the most iterations of a look for negative curvature.
const probeLength = 40

// negativeCurvature sets p to a feasible direction of negative curvature at a
// stationary point, if it finds one. If factored, the inertia settles the question
// on the face. Off the bounds that are weakly active it is NP-hard, so there it only probes.
func (r *newtonRule) negativeCurvature(p []float64, factored bool, isWeak func(j int) bool) bool {
	if r.objective.HasHessian() && isDominant(r.objective.Hessian(r.x)) {
		return false
	}
	r.loadHessian()
	f := &r.factors
	unconditioned := func([]float64) {}
	if !factored && r.probe(p, r.supers, unconditioned) {
		return true
	}
	if factored && !r.convex && len(r.supers) > 0 {
		if f.prepare(); f.shift > 0 || !f.isExact() {
			f.setShift(0)
			found := r.probe(p, r.supers, f.solve)
			if f.forget(); found {
				return true
			}
		}
	}
	movable := r.supers[:len(r.supers):len(r.supers)]
	for j, s := range r.state {
		if (s == basis.AtLower || s == basis.AtUpper) && isWeak(j) {
			movable = append(movable, int32(j))
		}
	}
	return len(movable) > len(r.supers) && r.probe(p, movable, unconditioned)
}

// isDominant reports whether h is positive semidefinite by diagonal dominance.
func isDominant(h *sparse.Matrix) bool {
	for j := range h.Cols() {
		if deficit, size := h.DominanceDeficit(j); deficit > roundoff*size {
			return false
		}
	}
	return true
}

// probe runs conjugate gradients over the given variables from a random vector,
// which soon meet negative curvature if there is any to speak of.
func (r *newtonRule) probe(p []float64, variables []int32, precondition func([]float64)) bool {
	random, s := rand.New(rand.NewPCG(3, 4)), len(variables)
	residual, next, search := make([]float64, s), make([]float64, s), make([]float64, s)
	for k := range residual {
		residual[k] = random.NormFloat64()
	}
	lastWeight, firstWeight := math.Inf(1), 0.0
	for range min(s, probeLength) {
		copy(next, residual)
		precondition(next)
		weight := dense.Dot(residual, next)
		if firstWeight = max(firstWeight, weight); !(weight > 1e-20*firstWeight) || r.monitor.Halted() {
			return false
		}
		dense.Scale(weight/lastWeight, search)
		dense.Axpy(1, next, search)
		curvature, negative := r.curvatureAlong(p, variables, search)
		if negative {
			return r.orient(p, variables, search)
		}
		if !(curvature > 0) {
			return false
		}
		r.basis.MulZTranspose(next, variables, r.hz)
		dense.Axpy(-weight/curvature, next, residual)
		lastWeight = weight
	}
	return false
}

// curvatureAlong sets p to Z·step and hz to Hp.
func (r *newtonRule) curvatureAlong(p []float64, variables []int32, step []float64) (curvature float64, negative bool) {
	r.basis.MulZ(p, variables, step)
	r.mul(r.hz, p)
	curvature = dense.Dot(p, r.hz)
	// Along a direction in H's null space, Hp is nothing but the rounding error of these terms.
	terms := 0.0
	for _, j := range r.diagonal.curved {
		terms += r.diagonal.values[j] * p[j] * p[j]
	}
	return curvature, curvature < min(indefinite*dense.Norm2(p)*dense.Norm2(r.hz), -100*roundoff*terms)
}

// orient tries both signs of step, less the components that point out of the
// bounds, and prefers the one that does not start uphill.
func (r *newtonRule) orient(p []float64, variables []int32, step []float64) bool {
	sign, inward := -math.Copysign(1, dense.Dot(r.d, p)), make([]float64, len(step))
	for range 2 {
		for k, j := range variables {
			inward[k] = sign * step[k]
			if s := r.state[j]; s == basis.AtLower && inward[k] < 0 || s == basis.AtUpper && inward[k] > 0 {
				inward[k] = 0
			}
		}
		if _, negative := r.curvatureAlong(p, variables, inward); negative {
			if limit, _ := r.ratioTest(p); limit > 0 {
				return true
			}
		}
		sign = -sign
	}
	return false
}
