package reduced

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// probeLength is the most iterations of a look for negative curvature.
const probeLength = 40

// negativeCurvature sets p to a feasible direction of negative curvature at a
// stationary point, if it finds one. If factored, the inertia settles the question
// on the face. Off the bounds that are weakly active it is NP-hard, so there it only probes.
func (r *newtonRule) negativeCurvature(p []float64, at *point, factored bool, isWeak func(j int) bool) bool {
	f := &r.factors
	if f.isPlainlyConvex(at) {
		return false
	}
	f.loadHessian(at)
	unconditioned := func([]float64) {}
	if !factored && r.probe(p, at, at.supers, unconditioned) {
		return true
	}
	if factored && !at.convex && len(at.supers) > 0 && r.probeFace(p, at) {
		return true
	}
	movable := slices.Clip(at.supers)
	for j, s := range at.state {
		if isNonbasic(s) && isWeak(j) {
			movable = append(movable, int32(j))
		}
	}
	return len(movable) > len(at.supers) && r.probe(p, at, movable, unconditioned)
}

// probeFace probes over the superbasics, unless exact factors show the face to be convex.
func (r *newtonRule) probeFace(p []float64, at *point) bool {
	f := &r.factors
	f.prepare(at)
	if f.inertia.Shift == 0 && f.isExact() {
		return false
	}
	f.setShift(at, 0)
	found := r.probe(p, at, at.supers, func(h []float64) { f.solve(at, h) })
	f.forget()
	return found
}

// isPlainlyConvex reports whether the Hessian at the point is diagonally dominant.
func (f *newtonFactors) isPlainlyConvex(at *point) bool {
	if !f.objective.HasHessian() {
		return false
	}
	h := f.objective.Hessian(at.x)
	isNegative := func(t dense.RankOne) bool { return t.Weight < 0 }
	if h != f.dominant && !isDominant(h) || slices.ContainsFunc(f.objective.LowRank(), isNegative) {
		return false
	}
	if at.model.F == nil {
		f.dominant = h
	}
	return true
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
func (r *newtonRule) probe(p []float64, at *point, variables []int32, precondition func([]float64)) bool {
	random, s := rand.New(rand.NewPCG(3, 4)), len(variables)
	residual, next, search := make([]float64, s), make([]float64, s), make([]float64, s)
	for k := range residual {
		residual[k] = random.NormFloat64()
	}
	lastRZ, largestRZ := math.Inf(1), 0.0
	for range min(s, probeLength) {
		copy(next, residual)
		precondition(next)
		rz := dense.Dot(residual, next)
		largestRZ = max(largestRZ, rz)
		if !(rz > 1e-20*largestRZ) || r.monitor.Halted() {
			return false
		}
		dense.Scale(rz/lastRZ, search)
		dense.Axpy(1, next, search)
		pHp := r.curvatureAlong(at, p, variables, search)
		if r.isNegative(at, p, pHp) {
			return r.orient(p, at, variables, search)
		}
		if !(pHp > 0) {
			return false
		}
		at.z.MulZTranspose(next, variables, r.hv)
		dense.Axpy(-rz/pHp, next, residual)
		lastRZ = rz
	}
	return false
}

// isNegative reports whether pHp, from the latest curvatureAlong, is below zero by more than rounding error.
func (r *newtonRule) isNegative(at *point, p []float64, pHp float64) bool {
	// Along a direction in H's null space, Hp is nothing but the rounding error of these terms.
	terms := 0.0
	for _, j := range at.diagonal.Curved {
		terms += at.diagonal.Values[j] * p[j] * p[j]
	}
	return pHp < min(indefinite*dense.Norm2(p)*dense.Norm2(r.hv), -100*roundoff*terms)
}

// orient tries both signs of step, less the components that point out of the
// bounds, and prefers the one that does not start uphill.
func (r *newtonRule) orient(p []float64, at *point, variables []int32, step []float64) bool {
	sign, inward := -math.Copysign(1, dense.Dot(at.d, p)), make([]float64, len(step))
	for range 2 {
		for k, j := range variables {
			inward[k] = sign * step[k]
			if s := at.state[j]; s == basis.AtLower && inward[k] < 0 || s == basis.AtUpper && inward[k] > 0 {
				inward[k] = 0
			}
		}
		if r.isNegative(at, p, r.curvatureAlong(at, p, variables, inward)) {
			if limit, _ := at.ratioTest(p); limit > 0 {
				return true
			}
		}
		sign = -sign
	}
	return false
}
