package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/check"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
)

var nan = math.NaN()

// activeFactor times the feasibility tolerance is the distance within which a
// bound may carry a multiplier.
const activeFactor = 5

// roundoff is the relative size up to which a basic column's reduced cost is reported as zero.
const roundoff = 1e-11

// judge measures out against the original model p. A status that it cannot
// confirm becomes Stalled, and a stall at a point that passes becomes Optimal.
func (e *Engine) judge(p *model.Model, out *Outcome) {
	_, n := p.Size()
	tol := e.settings.Tolerances
	for j := range n {
		out.X[j] = p.Clip(j, out.X[j])
	}
	at := check.At(p, out.X)
	out.Primal, out.Dual = at.Primal(), nan
	if e.Monitor.Err != nil { // F is not called again, so its last value has to do
		out.Status, out.Certificate, out.Certified = model.EvaluationError, nil, false
		return
	}
	feasible := out.Primal <= tol.Primal
	objective := model.NewObjective(p, &e.Monitor)

	confirmed := true
	switch out.Status {
	case model.Infeasible:
		confirmed = check.Farkas(p, out.Certificate)
	case model.Unbounded:
		confirmed = feasible && check.Ray(p, objective, out.X, out.Certificate)
	case model.Optimal, model.Stalled:
		if confirmed = feasible && e.confirmOptimal(p, objective, at, out); confirmed {
			out.Status = model.Optimal
		}
	}
	if !confirmed {
		out.Status, out.Certificate = model.Stalled, nil
	}
	if out.Objective = nan; out.Status != model.Infeasible && (feasible || p.F == nil) {
		out.Objective = objective.Eval(nil, out.X)
	}
	if e.Monitor.Err != nil {
		out.Status = model.EvaluationError
	}
	out.Certified = out.Certified && out.Status == model.Optimal
}

func (e *Engine) confirmOptimal(p *model.Model, objective *model.Objective, at check.Point, out *Outcome) bool {
	// No single gradient can confirm what was shown at a kink, or by differences.
	smooth := p.F == nil || e.settings.Expression != nil && !e.settings.Expression.HasKinks()
	if out.Method == RAlgorithm && !smooth || !objective.HasGradient() {
		out.Certified = out.Certified || out.Method != RAlgorithm
		return out.Status == model.Optimal && !math.IsNaN(objective.Eval(nil, out.X))
	}
	tol, g := e.settings.Tolerances, make([]float64, len(p.Cost))
	if out.D == nil || slices.ContainsFunc(out.D, math.IsNaN) || math.IsNaN(objective.Eval(g, out.X)) {
		return false
	}
	out.Dual = at.Dual(out.D, g, nil, activeFactor*tol.Primal)
	if out.Dual > tol.Dual && !p.IsLinear() && objective.HasHessian() {
		out.Dual = at.Dual(out.D, g, objective.GradientNoise(out.X), activeFactor*tol.Primal)
	}
	largest := dense.NormInf(g)
	for j, state := range out.State[:len(g)] {
		if state == basis.Basic && math.Abs(out.D[j]) <= roundoff*max(1, largest) {
			out.D[j] = 0
		}
	}
	out.Certified = out.Dual <= tol.Dual
	return out.Certified
}
