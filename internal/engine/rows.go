package engine

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// solveNonlinearRows is Solve for a model with nonlinear rows.
func (e *Engine) solveNonlinearRows(p *model.Model, settings Settings) (*Outcome, error) {
	_, n := p.Size()
	w := &nlp.Space{Problem: nlp.New(p, settings.Tolerances.Primal, &e.Monitor), Tolerances: settings.Tolerances, Point: p.Origin(settings.Start)}
	origin := w.Point.State
	w.Point.State = nil
	if warm := settings.Warm; warm != nil {
		w.Point = &model.Solution{X: slices.Clone(warm.X), State: slices.Clone(warm.State), D: slices.Clone(warm.D)}
	}
	it := w.NewIterate()
	copy(it.X, w.Point.X)
	w.Point.Status = model.EvaluationError
	if w.Differentiate(it) {
		e.Monitor.Begin(string(SQP))
		e.sqp.Run(w)
	}
	out := &Outcome{Solution: w.Point, Method: SQP, Objective: nan, Primal: nan, Dual: nan}
	if out.State == nil {
		out.State = origin
	}
	copy(it.X, out.X)
	if w.Differentiate(it) && out.D != nil {
		errors := w.Check(it, out.D[n:], nil)
		out.Objective, out.Primal, out.Dual, out.Certified = it.F, errors.Primal, errors.Dual, errors.Within(w.Tolerances)
	}
	if out.Status == model.Optimal && !out.Certified {
		out.Status = model.Stalled
	}
	return out, nil
}
