// Package rgsolve minimizes a linear, quadratic, smooth, nonsmooth or
// values-only objective under sparse linear constraints, by the reduced-gradient
// method and its special case, the simplex method. With a smooth objective, rows
// may be nonlinear too; see [Builder.Constrain] and [RowFunctions]. Variables may be
// integer; see [Builder.Integer] and the field of that name in [Problem].
//
// Describe a [Problem], directly, with a [Builder] or through package modelfile,
// and call [Solve]. Package expr writes objectives and rows whose derivatives come for free.
// A [Solver] solves a sequence of related problems faster.
//
// Every answer is checked against the problem as it was given: Optimal comes
// with multipliers, Infeasible with a Farkas vector, and Unbounded with a
// feasible point and a ray. LocallyInfeasible, which only nonlinear rows lead to,
// is no proof. With integer variables the search itself may be the proof, and
// Feasible says that there is none. The same input gives the same result on
// any number of threads.
package rgsolve

import (
	"context"
	"errors"
	"time"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Solve solves p. Options may be nil.
//
// Infeasibility, unboundedness and limits are statuses of the result. The error
// is an [*InputError] or a [*MethodError], with no result, or else the failure of
// a callback or a [*DerivativeError], with the best point so far.
func Solve(ctx context.Context, p *Problem, options *Options) (*Result, error) {
	return new(Solver).solve(ctx, p, everything, options, false)
}

// Solver solves a problem again and again as it changes. Each solve starts from
// the partition and the point that the last one reached, and keeps its scaling,
// factors and curvature as far as they still hold. Anything may change in between.
// New rows and variables go after the old ones; for removed ones, see [Solver.RemoveRows].
// With integer variables each solve is a new search, which tries the last point as its first incumbent.
//
// The zero value is ready to use. A Solver must not be copied, or used by two
// goroutines at once.
type Solver struct {
	converter converter
	engine    engine.Engine
	last      ending
	warm      model.Solution // the start of the present solve
}

// Solve is like the function [Solve]. From the second call on, Problem.Start is
// ignored; Options.WarmStart still takes precedence.
func (s *Solver) Solve(ctx context.Context, p *Problem, options *Options) (*Result, error) {
	return s.Resolve(ctx, p, everything, options)
}

func (s *Solver) solve(ctx context.Context, p *Problem, changed Changes, options *Options, resolving bool) (*Result, error) {
	begun := time.Now()
	if p == nil {
		return nil, badField("Problem", "is nil")
	}
	opts, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	q, err := s.converter.convert(p, opts.Method, changed)
	if err != nil {
		return nil, err
	}
	if err := opts.checkFor(q); err != nil {
		return nil, err
	}
	settings := opts.settings(p)
	settings.Resolving = resolving
	if opts.WarmStart != nil {
		settings.Warm = opts.WarmStart.solution(q, nil, &s.warm)
		settings.Warm.D = opts.WarmStart.multipliers(q, p.sense())
	} else if resolving {
		settings.Warm = s.last.start(q, p.sense(), &s.warm)
	}
	monitor := &s.engine.Monitor
	*monitor = opts.monitor(ctx, &s.engine, p.sense(), q.Integer != nil, begun)

	out, err := s.engine.SolveFromMany(q, settings, p.multistart(&opts))
	if refusal, ok := errors.AsType[*engine.Refusal](err); ok {
		return nil, &MethodError{Method(refusal.Method), refusal.Reason}
	}
	res := newResult(q, out, p.sense(), monitor)
	explain(res, q, out.Solution, &opts, p.Maximize, monitor)
	res.takeMultipliers(out.D, p.sense())
	res.Elapsed = time.Since(begun)
	if resolving {
		s.last.set(res, q)
	}
	return res, p.callbackError(monitor.Err)
}

func (p *Problem) multistart(opts *Options) engine.Multistart {
	if opts.Multistart <= 1 {
		return engine.Multistart{}
	}
	method, f, g := opts.Method, (*expr.Function)(p.Expression), (*expr.Vector)(p.RowExpressions)
	hasCallbacks := p.Func != nil || p.FuncGrad != nil || p.RowFunctions != nil || f != nil && f.HasCalls() || g != nil && g.HasCalls()
	return engine.Multistart{Starts: opts.Multistart, Concurrent: !hasCallbacks, NewModel: func() *model.Model {
		q, _ := new(converter).convert(p, method, everything)
		return q
	}}
}

func newResult(q *model.Model, out *engine.Outcome, sense float64, monitor *model.Monitor) *Result {
	_, n := q.Size()
	res := &Result{
		Status: statuses[out.Status], Method: Method(out.Method), Objective: sense*out.Objective + 0,
		X: out.X[:n:n], Activities: out.X[n:], ColumnStates: out.State[:n:n], RowStates: out.State[n:],
		Certificate: out.Certificate, Certified: out.Certified,
		PrimalInfeasibility: out.Primal, DualInfeasibility: out.Dual,
		Iterations: monitor.Iterations, FunctionEvaluations: monitor.Values, GradientEvaluations: monitor.Gradients,
		HessianEvaluations: monitor.Hessians, Phases: publicPhases(monitor.EndPhases()),
	}
	if search := out.Search; search != nil {
		res.Bound, res.Gap, res.Nodes = sense*search.Bound+0, search.Gap, search.Nodes
	}
	for _, state := range out.State {
		if state == Superbasic {
			res.Superbasics++
		}
	}
	return res
}

// takeMultipliers takes over d, which holds those of the minimized model, or is nil.
func (r *Result) takeMultipliers(d []float64, sense float64) {
	if d == nil {
		return
	}
	for j := range d {
		d[j] = sense*d[j] + 0 // adding zero turns −0 into 0
	}
	n := len(r.X)
	r.ReducedCosts, r.Y = d[:n:n], d[n:]
}

var statuses = [...]Status{
	model.Optimal: Optimal, model.Infeasible: Infeasible, model.Unbounded: Unbounded,
	model.TimeLimit: TimeLimit, model.IterationLimit: IterationLimit, model.Interrupted: Interrupted,
	model.Stalled: Stalled, model.EvaluationError: EvaluationError, model.LocallyInfeasible: LocallyInfeasible,
	model.Unproved: Feasible, model.NodeLimit: NodeLimit,
}

// callbackError gives a failed derivative check its public form.
func (p *Problem) callbackError(err error) error {
	if wrong, ok := errors.AsType[*engine.WrongRowDerivative](err); ok {
		return p.rowDerivativeError(wrong)
	}
	wrong, ok := errors.AsType[*engine.WrongDerivative](err)
	if !ok {
		return err
	}
	public := &DerivativeError{Field: wrong.Callback, Variable: wrong.Argument, Given: wrong.Given, Estimate: wrong.Estimate, Row: -1}
	if public.Field == "Grad" && p.FuncGrad != nil {
		public.Field = "FuncGrad"
	}
	if p.Expression != nil {
		public.Field, public.Variable = "Expression.Grad", int((*expr.Function)(p.Expression).Columns()[wrong.Argument])
		if wrong.Callback != "Grad" {
			public.Field = "Expression.Hess"
		}
	} else if p.Nonlinear != nil {
		public.Variable = p.Nonlinear[wrong.Argument]
	}
	if p.ColumnNames != nil {
		public.Name = p.ColumnNames[public.Variable]
	}
	return public
}

func (p *Problem) rowDerivativeError(wrong *engine.WrongRowDerivative) *DerivativeError {
	public := &DerivativeError{Row: wrong.Row, Variable: wrong.Column, Given: wrong.Given, Estimate: wrong.Estimate}
	switch {
	case p.RowFunctions == nil && wrong.Second:
		public.Field = "RowExpressions.Hess"
	case p.RowFunctions == nil:
		public.Field = "RowExpressions.Grad"
	case wrong.Second:
		public.Field = "RowFunctions.Hessian"
	default:
		public.Field = "RowFunctions.Jacobian"
	}
	if p.RowFunctions != nil && wrong.Unlisted {
		public.Field += "Rows"
	}
	if p.ColumnNames != nil {
		public.Name = p.ColumnNames[wrong.Column]
	}
	if p.RowNames != nil && wrong.Row >= 0 {
		public.RowName = p.RowNames[wrong.Row]
	}
	return public
}
