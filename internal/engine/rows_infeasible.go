package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// proveInfeasible returns an outcome if the linear rows alone have no point, or else nil.
func (r *rowSolve) proveInfeasible(end *Outcome) *Outcome {
	w := r.w
	if r.triedProof || !math.IsNaN(end.Objective) || r.Monitor.Halted() {
		return nil
	}
	r.triedProof = true
	w.Point = w.Given().Origin(end.X)
	if r.meetLinearRows() != model.Infeasible || !check.Farkas(w.LinearPart(), w.Point.Certificate) {
		return nil
	}
	return &Outcome{Solution: w.Point, Method: end.Method, Objective: nan, Primal: end.Primal, Dual: nan}
}

// approachRows reviews a run that has given up off the rows. Their violation may only seem level because
// the variables are decades too small to change it. So it follows the steepest descent of the violation
// for decades, until that rises, and reports whether it has moved the point to a markedly lower one.
func (r *rowSolve) approachRows() bool {
	const decades, marked, rounding = 20, 0.99, 1e-12
	w, end := r.w, r.w.Point
	if end.Status != model.LocallyInfeasible && end.Status != model.Stalled || !r.differentiate() || w.Infeasibility(r.at) <= r.Tolerances.Primal {
		return false
	}
	_, first := w.Violation(r.at)
	direction, best, least := w.TowardsRows(r.at), end.X, first
	for decade := 1; decade <= decades && !r.Monitor.Halted(); decade++ {
		w.Point = &model.Solution{X: slices.Clone(end.X)}
		dense.Axpy(math.Pow10(decade), direction, w.Point.X[:len(direction)])
		for j := range direction {
			w.Point.X[j] = w.Clip(j, w.Point.X[j])
		}
		if r.meetLinearRows() != model.Feasible || !r.differentiate() {
			break
		}
		_, violation := w.Violation(r.at)
		if violation > (1+rounding)*least || least == 0 {
			break
		}
		best, least = w.Point.X, violation
	}
	if least > marked*first {
		w.Point = end
		return false
	}
	w.Point = &model.Solution{Status: model.Stalled, X: best}
	return true
}
