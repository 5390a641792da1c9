package rgsolve

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	defaultFeasibilityTolerance = 1e-7
	defaultOptimalityTolerance  = 1e-6
)

// withDefaults validates o, which may be nil, and returns a completed copy.
func (o *Options) withDefaults() (Options, error) {
	opts := *cmp.Or(o, &Options{})
	opts.Method = cmp.Or(opts.Method, Auto)
	opts.FeasibilityTolerance = cmp.Or(opts.FeasibilityTolerance, defaultFeasibilityTolerance)
	opts.OptimalityTolerance = cmp.Or(opts.OptimalityTolerance, defaultOptimalityTolerance)
	switch {
	case !slices.Contains(Methods(), opts.Method):
		return opts, badField("Method", fmt.Sprintf("%q is none of %v", opts.Method, Methods()))
	case opts.TimeLimit < 0:
		return opts, badField("TimeLimit", "is negative")
	case opts.IterationLimit < 0:
		return opts, badField("IterationLimit", "is negative")
	case opts.Multistart < 0:
		return opts, badField("Multistart", "is negative")
	case !(opts.FeasibilityTolerance > 0 && opts.FeasibilityTolerance < 1):
		return opts, badField("FeasibilityTolerance", "is outside (0, 1)")
	case !(opts.OptimalityTolerance > 0 && opts.OptimalityTolerance < 1):
		return opts, badField("OptimalityTolerance", "is outside (0, 1)")
	}
	return opts, opts.WarmStart.validate()
}

func (o *Options) settings(p *Problem) engine.Settings {
	return engine.Settings{
		Method:     engine.Method(o.Method),
		Tolerances: model.Tolerances{Primal: o.FeasibilityTolerance, Dual: o.OptimalityTolerance},
		Presolve:   !o.NoPresolve, ProductForm: o.ProductForm, Interpolate: o.Interpolate,
		CheckDerivatives: o.CheckDerivatives,
		Nonsmooth:        p.Nonsmooth, Expression: (*expr.Function)(p.Expression),
		Rows:  (*expr.Vector)(p.RowExpressions),
		Start: p.Start,
	}
}

// pointSource is where Progress.X finds the point of one solve.
type pointSource struct {
	engine  *engine.Engine
	iterate model.Iterate // nil between reports
}

// monitor returns the monitor for a solve, which is to be stored in e.
func (o *Options) monitor(ctx context.Context, e *engine.Engine, sense float64, begun time.Time) model.Monitor {
	if ctx == nil {
		ctx = context.Background()
	}
	m := model.Monitor{Context: ctx, Began: begun, IterationLimit: o.IterationLimit, Sense: sense, Logger: o.Logger}
	if o.TimeLimit > 0 {
		m.Deadline = begun.Add(o.TimeLimit)
	}
	logging := o.Logger != nil && o.Logger.Enabled(ctx, slog.LevelDebug)
	if o.Progress == nil && !logging {
		return m
	}
	logger, progress := o.Logger, o.Progress // so that o need not outlive the call
	home, source := &e.Monitor, &pointSource{engine: e}
	m.Observer = func(r model.Report) bool {
		source.iterate = r.Iterate
		defer func() { source.iterate = nil }()
		if logging {
			logger.LogAttrs(ctx, slog.LevelDebug, r.Phase, slog.Int("iteration", home.Iterations),
				slog.Float64("objective", r.Objective), slog.Float64("infeasibility", r.Infeasibility),
				slog.Float64("reduced_gradient", r.ReducedGradient), slog.Int("superbasics", r.Superbasics))
		}
		return progress == nil || progress(Progress{
			Phase: r.Phase, Iteration: home.Iterations, Objective: r.Objective, Infeasibility: r.Infeasibility,
			ReducedGradient: r.ReducedGradient, Superbasics: r.Superbasics, Elapsed: time.Since(begun), source: source,
		})
	}
	return m
}

func (w *WarmStart) validate() error {
	if w == nil {
		return nil
	}
	unknown := func(s State) bool { return s > Basic }
	if k := slices.IndexFunc(w.ColumnStates, unknown); k >= 0 {
		return &InputError{"WarmStart.ColumnStates", k, "is no state"}
	}
	if k := slices.IndexFunc(w.RowStates, unknown); k >= 0 {
		return &InputError{"WarmStart.RowStates", k, "is no state"}
	}
	return nil
}

// solution fits w to the size of q and returns it in sol.
// What w lacks is as at the origin: columns nearest to 0, and slacks basic. Activities,
// unless nil, are those of w.X in q.
func (w *WarmStart) solution(q *model.Model, activities []float64, sol *model.Solution) *model.Solution {
	m, n := q.Size()
	sol.X, sol.State = reuse.Sized(sol.X, n+m), reuse.Sized(sol.State, n+m)
	for j := copy(sol.State[:n], w.ColumnStates); j < n; j++ {
		sol.State[j] = q.StateAt(j, q.Clip(j, 0))
	}
	for i := copy(sol.State[n:], w.RowStates); i < m; i++ {
		sol.State[n+i] = Basic
	}
	for j := range n {
		if j < len(w.X) && math.Abs(w.X[j]) < infinite {
			sol.X[j] = w.X[j]
		} else {
			sol.X[j], activities = q.Clip(j, 0), nil
		}
	}
	if copy(sol.X[n:], activities) < m {
		q.SetActivities(sol.X)
	}
	return sol
}

// multipliers returns the n+m reduced costs to start q from, or nil if there are none or
// it has no use for them. Those of the columns, and of rows that w lacks, are zero.
func (w *WarmStart) multipliers(q *model.Model, sense float64) []float64 {
	if q.G == nil || len(w.Y) == 0 {
		return nil
	}
	m, n := q.Size()
	d := make([]float64, n+m)
	for i, y := range w.Y[:min(m, len(w.Y))] {
		if math.Abs(y) < inf {
			d[n+i] = sense * y
		}
	}
	return d
}
