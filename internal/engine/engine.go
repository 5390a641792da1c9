// Package engine runs a whole solve: presolve, scaling, the choice of a method,
// and the final check on the original model, after which it goes on if need be.
package engine

import (
	"log/slog"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/presolve"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

// Settings is what a solve needs to know besides the model.
type Settings struct {
	Method     Method
	Tolerances model.Tolerances

	Presolve, ProductForm, Interpolate, CheckDerivatives bool

	// Resolving says that later solves will want this one's curvature.
	Resolving bool

	Nonsmooth  bool           // F is declared to have kinks
	Expression *expr.Function // the source of F, if it is compiled

	Start []float64       // by column, or nil
	Warm  *model.Solution // X and State to start from, or nil

	Logger *slog.Logger

	named bool // Method is the user's choice, so no other may run
}

// Outcome is a solution that has been through the final check.
type Outcome struct {
	*model.Solution
	Method       Method
	Objective    float64
	Primal, Dual float64 // the relative infeasibilities
	Certified    bool

	rough bool // Optimal, but its multipliers would not pass by the convention of other solvers
	spent bool // F has stalled the method in units that suit it, so no tolerance is to blame
}

// isFinal reports whether going on with tighter tolerances could not improve on a checked outcome.
func (o *Outcome) isFinal() bool { return o.spent || o.Status != model.Stalled && !o.rough }

// Engine solves one model after another, and keeps the scaling, the factors and
// the curvature for as long as the matrix stays the same. It must not be copied.
type Engine struct {
	// Monitor is set by the caller before each solve.
	Monitor model.Monitor

	settings Settings
	kept     *stage
}

// Refusal says why a method cannot take a model.
type Refusal struct {
	Method Method
	Reason string
}

func (r *Refusal) Error() string { return string(r.Method) + ": " + r.Reason }

// Solve returns a *Refusal or an outcome. A callback's failure is left in the monitor.
func (e *Engine) Solve(p *model.Model, settings Settings) (*Outcome, error) {
	if rewritten := restateKinks(p, settings); rewritten != nil {
		return e.solveRestated(p, rewritten)
	}
	p, err := resolveMethod(p, &settings)
	if err != nil {
		return nil, err
	}
	e.settings = settings
	if check.Crossed(p) {
		return e.crossed(p), nil
	}
	if p.F != nil && !p.F.Compiled {
		p.F.GuardRows(settings.Tolerances.Primal)
	}
	if units := scale.Natural(p, settings.Start); units != nil {
		return e.solveIn(units, p)
	}
	return e.solveOrdinary(p)
}

// solveIn solves and checks p in other units. They differ by powers of two, so
// that is the same as checking p itself, but for the floors of the tolerances.
func (e *Engine) solveIn(units *scale.Scaling, p *model.Model) (*Outcome, error) {
	e.log("the model's units are extreme; scaling it first")
	e.settings.Start = units.Point(e.settings.Start)
	if warm := e.settings.Warm; warm != nil {
		e.settings.Warm = &model.Solution{X: units.Point(warm.X), State: warm.State}
	}
	out, err := e.solveOrdinary(units.Apply(p))
	if err != nil {
		return nil, err
	}
	units.Undo(out.Solution)
	check.Normalize(out.Certificate)
	return out, nil
}

// solveOrdinary solves a model whose variables and rows are in units that suit the tolerances.
func (e *Engine) solveOrdinary(p *model.Model) (*Outcome, error) {
	warm := e.settings.Warm
	if warm == nil && e.wantsPresolve(p) {
		out, err := e.solvePresolved(p)
		if err != nil || out != nil && out.isFinal() {
			return out, err
		}
		if out != nil {
			warm = out.Solution
		}
	}
	return e.solveWhole(p, warm)
}

func (e *Engine) crossed(p *model.Model) *Outcome {
	e.log("a lower bound lies above its upper bound")
	sol := p.Origin(nil)
	clear(sol.X)
	sol.Status, sol.Certificate = model.Infeasible, make([]float64, p.A.Rows)
	method := e.settings.Method
	if method == eitherSimplex {
		method = Auto
	}
	return &Outcome{Solution: sol, Method: method, Objective: nan, Primal: nan, Dual: nan}
}

// wantsPresolve spares a model whose learnt curvature is to be kept, since that
// would belong to the presolved model, which the next solve does not see.
func (e *Engine) wantsPresolve(p *model.Model) bool {
	learns := e.settings.Method == BFGS || p.F != nil && p.F.Hessian == nil && p.F.HessVec == nil
	return e.settings.Presolve && !(e.settings.Resolving && learns)
}

// solvePresolved returns nil if there is nothing to show for it. Rays come from
// the whole model.
func (e *Engine) solvePresolved(p *model.Model) (*Outcome, error) {
	reduction := presolve.Reduce(p, &e.Monitor)
	if reduction == nil {
		return nil, nil
	}
	m, n := reduction.Model.Size()
	e.log("presolved", slog.Int("rows", m), slog.Int("columns", n), slog.Int("nonzeros", reduction.Model.A.Nonzeros()))
	var start []float64
	if e.settings.Start != nil {
		start = make([]float64, n)
		for k, j := range reduction.Columns {
			start[k] = e.settings.Start[j]
		}
	}
	e.kept = nil
	out, err := e.newStage(reduction.Model, true).solve(reduction.Model, start, nil, e.settings.Tolerances)
	if err != nil {
		return nil, err
	}
	status := out.Status
	if status == model.Unbounded {
		if !p.IsLinear() {
			return nil, nil
		}
		status = model.Stalled // the whole model goes on from this basis
	}
	out.Solution = reduction.Restore(out.Solution)
	out.Status = status
	e.judge(p, out)
	return out, nil
}

// attempts are tried in turn until the final check is passed.
var attempts = [...]struct {
	scaled  bool
	tighten float64
}{{true, 1}, {true, 1e-2}, {false, 1e-2}, {true, 1e-4}}

func (e *Engine) solveWhole(p *model.Model, warm *model.Solution) (out *Outcome, err error) {
	if e.kept == nil || !e.kept.fits(p) {
		e.kept = e.newStage(p, true)
	}
	for k, attempt := range attempts {
		s, tol := e.kept, e.settings.Tolerances
		if !attempt.scaled {
			s = e.newStage(p, false)
		}
		if k > 0 {
			e.log("going on with tighter tolerances", slog.Float64("primal", out.Primal), slog.Float64("dual", out.Dual))
		}
		tol.Primal, tol.Dual = attempt.tighten*tol.Primal, attempt.tighten*tol.Dual
		if out, err = s.solve(p, e.settings.Start, warm, tol); err != nil {
			return nil, err
		}
		e.judge(p, out)
		if out.isFinal() || out.Status == model.Optimal && k > 0 {
			break
		}
		warm = out.Solution
	}
	return out, nil
}

func (e *Engine) log(message string, attributes ...slog.Attr) {
	e.settings.log(&e.Monitor, message, attributes...)
}

func (s *Settings) log(monitor *model.Monitor, message string, attributes ...slog.Attr) {
	if s.Logger != nil {
		s.Logger.LogAttrs(monitor.Context, slog.LevelInfo, message, attributes...)
	}
}
