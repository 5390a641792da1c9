package engine

import (
	"cmp"
	"context"
	"log/slog"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/simplify"
)

// solveWithRows is Solve for a model with nonlinear rows. It solves a simplified model in its place
// if there is one, and the model as it is given if the end of that says nothing about it.
func (e *Engine) solveWithRows(p *model.Model, settings Settings) (*Outcome, error) {
	if q := e.smoothRows(p, &settings); q != nil {
		out, err := e.Solve(q, settings)
		if err == nil {
			e.hideSmoothing(p, len(q.Cost), out)
		}
		return out, err
	}
	r := e.simplify(p, &settings)
	if r == nil {
		return e.solveNonlinearRows(p, settings)
	}
	first, stands, err := e.solveSimplified(r, settings)
	if err != nil || stands || e.Monitor.Halted() {
		return first, err
	}
	e.Monitor.Log("the simplified model does not settle the given one; going on with that")
	if !slices.Contains([]Method{Auto, Interior, SQP}, settings.Method) {
		return first, nil
	}
	return e.solveNonlinearRows(p, settings)
}

// simplify returns nil if p is to be solved as it is. A warm start belongs to the given
// model, as do the analyses of an earlier solve, so it is left only for linear rows.
func (e *Engine) simplify(p *model.Model, s *Settings) *simplify.Reduction {
	if !s.Presolve || !isCompiled(p, s) || check.Crossed(p) || s.Warm != nil && (s.keepsToRowMethods() || s.Rows == e.keptRows) {
		return nil
	}
	e.Monitor.Begin("preparation")
	if e.Monitor.Halted() {
		return nil
	}
	given := simplify.Source{Model: p, Objective: s.Expression, Rows: s.Rows}
	ctx, cancel := e.limitedContext()
	defer cancel()
	r := simplify.Reduce(ctx, given, s.Warm != nil)
	if ctx.Err() != nil {
		return nil // a later solve may have the time
	}
	if r == nil || r.Rows != nil {
		e.keptRows = s.Rows
	}
	if r == nil || len(r.Cost) == 0 && s.keepsToRowMethods() {
		return nil
	}
	return r
}

// limitedContext returns a context that also ends at the time limit, for work that does not see the monitor.
func (e *Engine) limitedContext() (context.Context, context.CancelFunc) {
	ctx := cmp.Or(e.Monitor.Context, context.Background())
	if e.Monitor.Deadline.IsZero() {
		return ctx, func() {}
	}
	return context.WithDeadline(ctx, e.Monitor.Deadline)
}

// isCompiled reports whether the nonlinear rows and the objective are expressions that call none of the user's code.
func isCompiled(p *model.Model, s *Settings) bool {
	return s.Rows != nil && !s.Rows.HasCalls() && (p.F == nil || p.F.Compiled)
}

// keepsToRowMethods reports whether a model whose rows have all become linear still goes to solveNonlinearRows.
func (s *Settings) keepsToRowMethods() bool { return s.Method == SQP }

// solveSimplified returns an outcome in the terms of the given model, and whether it stands for that.
func (e *Engine) solveSimplified(r *simplify.Reduction, s Settings) (out *Outcome, stands bool, err error) {
	q := simplifiedModel(r, &s)
	if e.Monitor.Logger != nil {
		m, n := q.Size()
		e.Monitor.Log("simplified", slog.Int("rows", m), slog.Int("columns", n), slog.Bool("linear_rows", r.Rows == nil))
	}
	e.simplified = r
	defer func() { e.simplified = nil }()
	if q.G == nil {
		out, err = e.Solve(q, s)
	} else {
		out, err = e.solveNonlinearRows(q, s)
	}
	if err != nil {
		return nil, false, err
	}
	failed := out.Status == model.Stalled || out.Status == model.EvaluationError
	return out, e.restoreSimplified(r, out, s.Tolerances) && !(failed && q.G == nil), nil
}

// simplifiedModel compiles the expressions of r, and fits s to the result.
func simplifiedModel(r *simplify.Reduction, s *Settings) *model.Model {
	q := new(*r.Model)
	s.Start, s.Warm = r.Start(s.Start), r.Warm(s.Warm)
	s.compile(q, r.Objective, r.Rows)
	return q
}

// compile gives q the nonlinear parts of its objective and its rows, either of which may be nil.
func (s *Settings) compile(q *model.Model, objective *expr.Function, rows *expr.Vector) {
	s.Expression, s.Rows = objective, rows
	switch {
	case rows != nil:
		q.G = CompileRows(rows)
	case s.keepsToRowMethods():
		q.G = noRows()
	}
	if objective != nil {
		q.F = Compile(q, objective, 1, s.Method)
	}
}

// restoreSimplified takes out to the given model, and checks the rows and bounds that the simplified
// one lacks. A status that does not carry over becomes Stalled, and the result is then false.
func (e *Engine) restoreSimplified(r *simplify.Reduction, out *Outcome, tol model.Tolerances) bool {
	var violation float64
	out.Solution, violation = r.Restore(out.Solution, &e.Monitor)
	wasFeasible := out.Primal <= tol.Primal
	out.Primal = max(out.Primal, violation)
	broken := wasFeasible && !(violation <= tol.Primal)
	if broken {
		out.Objective = nan
	}
	if !broken && out.Status != model.Infeasible && !(out.Status == model.Unbounded && r.Relaxed) {
		check.Normalize(out.Certificate)
		return true
	}
	out.Status, out.Certificate, out.Certified = cmp.Or(e.Monitor.Status, model.Stalled), nil, false
	return false
}
