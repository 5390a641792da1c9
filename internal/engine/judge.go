package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var nan = math.NaN()

// activeFactor times the feasibility tolerance is the distance within which a
// bound may carry a multiplier.
const activeFactor = 5

// roundoff is the share of its scale up to which a basic column's reduced cost is reported as zero.
const roundoff = 1e-9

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
	if out.Status != model.Optimal && !objective.HasGradient() {
		out.D = nil // differences that did not settle
	}
	out.Objective = nan
	if out.Status != model.Infeasible && (feasible || p.F == nil) {
		out.Objective = land(p, objective, out.Solution)
	}
	if e.Monitor.Err != nil {
		out.Status = model.EvaluationError
	}
	out.Certified = out.Certified && out.Status == model.Optimal
	out.spent = out.spent && !math.IsNaN(out.Objective)
}

// land returns the objective's value at sol, which it keeps a hair inside the bounds where F is undefined.
func land(p *model.Model, objective *model.Objective, sol *model.Solution) float64 {
	f, _ := objective.Land(sol.X)
	if p.F != nil && p.F.IsOpen() {
		p.SetActivities(sol.X)
	}
	if p.F != nil && sol.D != nil {
		p.F.HideSlopeless(sol.D)
	}
	return f
}

func (e *Engine) confirmOptimal(p *model.Model, objective *model.Objective, at check.Point, out *Outcome) bool {
	// No single gradient can confirm what was shown at a kink, or by differences.
	if out.Method == RAlgorithm && !p.IsSmooth() || !objective.HasGradient() {
		out.Certified = out.Certified && objective.HasGradient()
		return out.Status == model.Optimal && !math.IsNaN(objective.Eval(nil, out.X))
	}
	if out.D == nil || slices.ContainsFunc(out.D, math.IsNaN) {
		return false
	}
	tol, g := e.settings.Tolerances, make([]float64, len(p.Cost))
	f := objective.Eval(g, out.X)
	if math.IsNaN(f) {
		return false
	}
	slopes := at.Slopes(f, g, out.D, out.Floor, activeFactor*tol.Primal)
	out.Dual = slopes.Error(tol.Dual)
	out.Certified, out.rough = out.Dual <= tol.Dual, slopes.PlainError() > tol.Dual
	for j, state := range out.State[:len(g)] {
		if state == basis.Basic && math.Abs(out.D[j]) <= roundoff*slopes.Scale[j] {
			out.D[j] = 0
		}
	}
	if p.F != nil && out.Status != model.Optimal {
		return false // the review may have had grounds that slopes do not show
	}
	return out.Certified || out.Method.isDifferenced() && out.Status == model.Optimal && !out.rough
}
