package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// The figures are empirical.
const (
	leastRadius, mostRadius = 1e-12, 8
	// resetRadius is the least that an iteration begins with.
	resetRadius = 1e-5
	// leastShare of a step is the shortest that is tried before the elastic mode.
	leastShare = 1.0 / 16
	// sufficient is the share of the predicted fall that a step must achieve.
	sufficient = 0.01
	// valueNoise is the relative error that values are suspected of.
	valueNoise = 1e-13
)

// verdict is what has become of a trial point.
type verdict uint8

const (
	accepted verdict = iota
	rejected
	undefined
)

// advance takes a step that lowers the objective or the violation.
func (r *run) advance(h secondOrder, feasible bool) outcome {
	r.radius = max(r.radius, resetRadius)
	if !r.estimated {
		h = r.estimateMultipliers(h)
	}
	r.qp.load(r.Space, r.at, objective{gradient: r.at.G, hessian: h}, &r.edges, nil)
	if !r.beginSubproblem(feasible) {
		return blocked
	}
	if feasible && r.settled && r.hasBetterMultipliers(h) {
		return stationary
	}
	for begun := true; r.radius >= leastRadius; {
		if !begun && !r.beginSubproblem(feasible) || !r.qp.minimize(&r.step) {
			return blocked
		}
		if feasible && r.isNegligible(&r.step) {
			return r.rest()
		}
		found := r.try(&r.step, 1, -r.step.change)
		normal := r.qp.length(r.qp.anchor)
		begun = true
		switch {
		case found == accepted:
			return moved
		case found == undefined && r.edges.blame(r.trial.X, r.at.X):
			r.qp.loadBounds(&r.edges)
			begun = false
			continue
		case found == rejected && r.mayCorrect():
			if r.tryCorrections() {
				return moved
			}
			r.qp.loadBounds(&r.edges)
			copy(r.state, r.step.state)
			begun = false
		}
		r.radius = min(r.radius, r.step.length) / 2
		if r.radius < normal && !feasible {
			return r.backtrack()
		}
		if begun {
			r.qp.shrink(r.radius)
		}
	}
	return stuck
}

// beginSubproblem gives the subproblem a feasible point. Dependent rows that hold to within the
// tolerance may have a linearization without one, and are then left as they are.
func (r *run) beginSubproblem(feasible bool) bool {
	if r.qp.begin(r.state, r.radius) && (!feasible || r.qp.length(r.qp.anchor) <= r.radius) {
		return true
	}
	if !feasible {
		return false
	}
	r.qp.relax()
	return r.qp.begin(r.state, r.radius)
}

// hasBetterMultipliers takes those of the subproblem's first basis, if they show the iterate to be
// optimal and its own do not. Near a minimum without multipliers, those from the last step always lag behind.
func (r *run) hasBetterMultipliers(h secondOrder) bool {
	y := r.d[len(r.at.G):]
	r.qp.firstOrder(y)
	if !r.Check(r.at, y, r.exact(h)).Within(r.aim()) || r.Check(r.at, r.y, r.exact(h)).Within(r.aim()) {
		return false
	}
	copy(r.y, y)
	r.qp.exportStates(r.state)
	return true
}

// estimateMultipliers takes them from a subproblem whose Hessian is a multiple of I, and returns
// the Lagrangian's for them. Without multipliers that would lack the curvature of the rows.
func (r *run) estimateMultipliers(h secondOrder) secondOrder {
	r.estimated = true
	slope := 0.0
	for j, g := range r.at.G {
		slope = max(slope, math.Abs(g)*size(r.at.X[j]))
	}
	if slope == 0 {
		return h
	}
	r.qp.load(r.Space, r.at, objective{gradient: r.at.G, hessian: r.hessian.zero(), proximal: slope}, &r.edges, nil)
	if r.qp.begin(r.state, r.radius) && r.qp.minimize(&r.step) {
		copy(r.y, r.step.y)
		copy(r.state, r.step.state)
	}
	return r.hessian.at(r.at, 1, r.y)
}

// noise estimates the rounding error of the objective.
func (r *run) noise() float64 {
	terms := math.Abs(r.at.F)
	for j, g := range r.at.G {
		terms += math.Abs(g * r.at.X[j])
	}
	return valueNoise * terms
}

// isNegligible reports whether a step leaves the iterate as it is, or has nothing to gain at an optimum.
func (r *run) isNegligible(s *step) bool {
	if dense.NormInf(s.p) == 0 {
		return true
	}
	return !r.settled && math.Abs(s.change) <= r.noise() && r.Check(r.at, s.y, nil).Within(r.aim())
}

// rest takes the multipliers and the partition of a step that is not worth taking.
func (r *run) rest() outcome {
	copy(r.y, r.step.y)
	copy(r.state, r.step.state)
	r.settled = true
	return stationary
}

// try moves by a share of the step, if the filter allows that. The objective is predicted to fall by so much.
func (r *run) try(s *step, share, predicted float64) verdict {
	if !r.evaluate(s, share) {
		return undefined
	}
	now, next := r.merit(r.at), r.merit(r.trial)
	fall, noise := now.f-next.f, r.noise()
	descends := predicted > 0 && fall+noise >= sufficient*predicted
	switch {
	case r.isWithinNoise(s, now, next):
	case !r.filter.accepts(next) || !next.improvesOn(now) || !r.isModelled(now, next):
		return rejected
	case !descends && !r.servesFeasibility(s, now, next, predicted):
		return rejected
	}
	if !r.Differentiate(r.trial) {
		return undefined
	}
	if !descends && now.violation > r.aim().Primal {
		r.filter.add(now)
	}
	if share < 1 {
		r.estimated = false
	}
	for i, y := range s.y {
		r.y[i] += share * (y - r.y[i])
	}
	r.settled = share == 1 && !s.limited
	if share < 1 {
		r.radius = share * s.length
	} else if s.limited && (!descends && next.violation <= now.violation/2 || descends && fall >= predicted/4) {
		r.radius = min(2*r.radius, mostRadius)
	}
	r.move(s, 1, r.y)
	return accepted
}

// isWithinNoise reports whether a step is one of the last, whose merit the values are too coarse to show.
func (r *run) isWithinNoise(s *step, now, next merit) bool {
	const short, coarse = 1e-6, 1e3
	noise := coarse * r.noise()
	for i, y := range s.y {
		noise += math.Abs(y) * (valueNoise*size(r.at.C[i]) + math.Abs(r.at.C[i]-r.Clip(len(s.p)+i, r.at.C[i])))
	}
	isSmall := s.length <= short || math.Abs(s.change) <= noise
	return !s.limited && isSmall && next.f <= now.f+noise && r.Infeasibility(r.withJacobian(r.trial)) <= r.aim().Primal
}

// servesFeasibility reports whether a step may leave the objective aside: because it was not
// predicted to lower that much, or because it has done much for the violation.
func (r *run) servesFeasibility(s *step, now, next merit, predicted float64) bool {
	if now.violation <= r.aim().Primal {
		return predicted <= 0 && next.violation < now.violation/2
	}
	worth := 0.0
	for i, c := range r.at.C {
		worth += math.Abs(s.y[i] * (c - r.Clip(len(s.p)+i, c)))
	}
	if next.f-now.f > 2*(worth+max(0, -predicted))+r.noise() {
		return false
	}
	return predicted <= now.violation*now.violation || next.violation <= now.violation/2
}

// isModelled reports whether the violation at the trial point is small beside the changes that the
// step has made in the rows' nonlinear terms. Otherwise the linearization has been no guide to it.
func (r *run) isModelled(now, next merit) bool {
	const harmless, share = 0.1, 0.25 // empirical
	allowed := now.violation + harmless
	for j, curved := range r.Curved {
		rows, values := r.at.J.Column(j)
		for k := 0; k < len(rows) && curved; k++ {
			if r.Nonlinear[rows[k]] {
				allowed += share * math.Abs(values[k]*(r.trial.X[j]-r.at.X[j]))
			}
		}
	}
	return next.violation <= allowed
}

// mayCorrect reports whether the curvature of the rows may be what has spoilt the trial point.
func (r *run) mayCorrect() bool {
	return r.merit(r.trial).violation > max(r.merit(r.at).violation/2, r.aim().Primal)
}

// tryCorrections follows the rejected step with second-order corrections while they lower the violation fast.
func (r *run) tryCorrections() bool {
	const most, contraction = 3, 0.25
	last := &r.step
	for range most {
		violation := r.merit(r.trial).violation
		if !r.qp.correct(&r.correction, last, r.trial.C) {
			return false
		}
		last = &r.correction
		last.limited = r.step.limited
		found := r.try(last, 1, -r.step.change)
		if next := r.merit(r.trial).violation; found != rejected || next > contraction*violation || next <= r.aim().Primal {
			return found == accepted
		}
	}
	return false
}

// backtrack shortens a step of which most is needed to meet the linearized rows.
func (r *run) backtrack() outcome {
	slope := dense.Dot(r.at.G, r.step.p)
	for share := 0.5; share >= leastShare; share /= 2 {
		predicted := -share * (slope + share*(r.step.change-slope))
		found := r.try(&r.step, share, predicted)
		if found == accepted {
			return moved
		}
	}
	return blocked
}
