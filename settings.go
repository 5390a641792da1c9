package rgsolve

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	defaultFeasibilityTolerance = 1e-7
	defaultOptimalityTolerance  = 1e-6
	defaultGap                  = 1e-4
)

// withDefaults validates o, which may be nil, and returns a completed copy.
func (o *Options) withDefaults() (Options, error) {
	opts := *cmp.Or(o, &Options{})
	opts.Method = cmp.Or(opts.Method, Auto)
	opts.FeasibilityTolerance = cmp.Or(opts.FeasibilityTolerance, defaultFeasibilityTolerance)
	opts.OptimalityTolerance = cmp.Or(opts.OptimalityTolerance, defaultOptimalityTolerance)
	opts.Gap = cmp.Or(opts.Gap, defaultGap)
	switch {
	case !slices.Contains(Methods(), opts.Method):
		return opts, badField("Method", fmt.Sprintf("%q is none of %v", opts.Method, Methods()))
	case opts.TimeLimit < 0:
		return opts, badField("TimeLimit", "is negative")
	case opts.IterationLimit < 0:
		return opts, badField("IterationLimit", "is negative")
	case opts.NodeLimit < 0:
		return opts, badField("NodeLimit", "is negative")
	case !(opts.Gap > 0 && opts.Gap < inf):
		return opts, badField("Gap", "is negative or not finite")
	case opts.Multistart < 0:
		return opts, badField("Multistart", "is negative")
	case !(opts.FeasibilityTolerance > 0 && opts.FeasibilityTolerance < 1):
		return opts, badField("FeasibilityTolerance", "is outside (0, 1)")
	case !(opts.OptimalityTolerance > 0 && opts.OptimalityTolerance < 1):
		return opts, badField("OptimalityTolerance", "is outside (0, 1)")
	}
	return opts, opts.WarmStart.validate()
}

// checkFor refuses what o asks for and q cannot give.
func (o *Options) checkFor(q *model.Model) error {
	switch {
	case o.Ranging && !q.IsLinear():
		return badField("Ranging", "needs a linear objective and linear rows")
	case o.Ranging && q.Integer != nil:
		return badField("Ranging", "needs a model without integer variables; fix or relax them first")
	case o.Multistart > 1 && q.Integer != nil:
		return badField("Multistart", "needs a model without integer variables; fix or relax them first")
	}
	return nil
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
		Gap:   o.Gap, NodeLimit: o.NodeLimit, AssumeConvex: o.AssumeConvex,
	}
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
