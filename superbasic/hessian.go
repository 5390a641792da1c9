// Package superbasic gives search directions for the subproblem of a
// reduced-gradient method, in which only the superbasic variables move, and a
// line search along them. That subproblem is unconstrained, so each piece also
// serves for plain minimization.
//
// Throughout, h is the gradient of the subproblem and p a direction.
package superbasic

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Hessian is a dense positive definite matrix H, kept as LDLᵀ. It learns by BFGS
// updates or takes exact columns, and it keeps its curvature when variables come
// and go. Every operation costs O(s²) for s variables. The zero value is empty.
type Hessian struct {
	factor factor
	work   []float64
}

// Len returns the number of variables.
func (b *Hessian) Len() int { return b.factor.size() }

// Reset removes all variables.
func (b *Hessian) Reset() { b.factor.resize(0) }

// Scale multiplies H by a positive number.
func (b *Hessian) Scale(by float64) { dense.Scale(by, b.factor.d) }

// Solve overwrites x with H⁻¹x. The quasi-Newton direction is −H⁻¹h.
func (b *Hessian) Solve(x []float64) { b.factor.solve(x) }

// Mul overwrites x with Hx.
func (b *Hessian) Mul(x []float64) { b.factor.mul(x) }

// Append adds a variable with the given diagonal entry and, unless column is nil,
// its coupling to the others. It returns the curvature that the variable has of
// its own, which is the new pivot of D. If that is less than the positive floor, H
// takes the larger of its magnitude and floor instead, and so stays positive definite.
func (b *Hessian) Append(column []float64, diagonal, floor float64) float64 {
	pivot := b.factor.border(column, diagonal)
	if !(pivot >= floor) {
		if b.factor.d[b.Len()-1] = floor; -pivot > floor {
			b.factor.d[b.Len()-1] = -pivot
		}
	}
	return pivot
}

// Remove takes variable k out; those after it move down by one.
func (b *Hessian) Remove(k int) { b.factor.eliminate(k, nil) }

// Restrict confines H to the directions with wᵀp = 0, and removes variable k,
// which the others then determine. It follows the exchange of superbasic k with a
// basic variable whose row of B⁻¹S is w. The entry w[k] must not be small.
func (b *Hessian) Restrict(k int, w []float64) {
	b.work = append(append(b.work[:0], w[:k]...), w[k+1:]...)
	dense.Scale(-1/w[k], b.work)
	b.factor.eliminate(k, b.work)
}

// cancellation is the share of its terms below which a curvature is rounding error.
const cancellation = 1e-12

func showsCurvature(step, change []float64) (curvature float64, ok bool) {
	terms := 0.0
	for k, y := range change {
		terms += math.Abs(step[k] * y)
	}
	curvature = dense.Dot(step, change)
	return curvature, curvature > cancellation*terms && !math.IsInf(1/curvature, 0)
}

// Update makes the BFGS update, after which H·step = change. It returns false,
// and leaves H alone, if the step shows no positive curvature.
func (b *Hessian) Update(step, change []float64) bool {
	curvature, ok := showsCurvature(step, change)
	if !ok {
		return false
	}
	b.work = append(b.work[:0], step...)
	b.factor.mul(b.work)
	predicted := dense.Dot(step, b.work)
	if !(predicted > 0) || math.IsInf(1/predicted, 0) {
		return false
	}
	// The positive term goes first, so that the matrix in between is definite.
	b.factor.addRankOne(1/curvature, change)
	b.factor.addRankOne(-1/predicted, b.work)
	return true
}
