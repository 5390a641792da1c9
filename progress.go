package rgsolve

import (
	"context"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/rgsolve/rgsolve/internal/engine"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Progress is the state of a running solve. Figures that a phase does not have are NaN.
type Progress struct {
	Phase           string // a Phase's name, or a part of it such as "dual phase 1"; the wording may change
	Iteration       int
	Objective       float64
	Infeasibility   float64 // of the scaled model
	ReducedGradient float64 // of the scaled model
	Superbasics     int
	Elapsed         time.Duration

	// With integer variables, Objective is that of the incumbent, which is the best feasible point
	// so far, and these are as in Result. Without any, they are zero.
	Bound, Gap   float64
	Nodes        int
	NewIncumbent bool // the incumbent, which X returns, has not been reported before

	source *progressSource
	report int // its number among the source's
}

// X returns the current point in a new slice, by the problem's columns and in its units.
// It costs nothing unless it is called, which only Options.Progress may do, for the
// Progress that it has been given. At any other time it returns nil.
//
// It is also nil while the solver is at work on another problem, as in phase 1 or in a
// crossover. The point is within the bounds, but those of the simplex and interior-point
// methods may break rows. A method without gradients gives the lowest point that it has tried.
//
// With integer variables it is the incumbent, or nil while there is none.
func (p Progress) X() []float64 {
	switch s := p.source; {
	case s == nil || p.report != s.report:
		return nil
	case s.search != nil:
		return slices.Clone(s.search.X)
	case s.iterate != nil:
		return s.engine.Locate(s.iterate)
	}
	return nil
}

// progressSource turns the reports of one solve into Progress, and is where Progress.X finds its point.
type progressSource struct {
	engine  *engine.Engine
	report  int           // the number of the one that is under way, or of the next
	iterate model.Iterate // of that report, or nil
	search  *searchState  // nil without integer variables
}

// searchState is the latest that a search has said. It stands through the reports
// of the methods that solve its relaxations, whose points are no incumbents.
type searchState struct {
	model.Tree
	objective float64
}

func newProgressSource(e *engine.Engine, hasIntegers bool) *progressSource {
	s := &progressSource{engine: e}
	if nan := math.NaN(); hasIntegers {
		s.search = &searchState{model.Tree{Bound: nan, Gap: nan}, nan}
	}
	return s
}

// begin returns the public form of r, whose point s holds until end.
func (s *progressSource) begin(r model.Report) Progress {
	p := Progress{
		Phase: r.Phase, Iteration: s.engine.Monitor.Iterations, Objective: r.Objective, Infeasibility: r.Infeasibility,
		ReducedGradient: r.ReducedGradient, Superbasics: r.Superbasics, source: s, report: s.report,
	}
	s.iterate = r.Iterate
	if search := s.search; search != nil {
		if r.Tree != nil {
			*search, p.NewIncumbent = searchState{*r.Tree, r.Objective}, r.Tree.IsNew
		}
		p.Objective, p.Bound, p.Gap, p.Nodes = search.objective, search.Bound, search.Gap, search.Nodes
	}
	return p
}

func (s *progressSource) end() {
	s.iterate = nil
	s.report++
}

func (s *progressSource) attributes(p Progress) []slog.Attr {
	iteration, objective := slog.Int("iteration", p.Iteration), slog.Float64("objective", p.Objective)
	if s.search != nil {
		return []slog.Attr{iteration, objective, slog.Float64("bound", p.Bound), slog.Float64("gap", p.Gap), slog.Int("nodes", p.Nodes)}
	}
	return []slog.Attr{iteration, objective, slog.Float64("infeasibility", p.Infeasibility),
		slog.Float64("reduced_gradient", p.ReducedGradient), slog.Int("superbasics", p.Superbasics)}
}

// monitor returns the monitor for a solve, which is to be stored in e.
func (o *Options) monitor(ctx context.Context, e *engine.Engine, sense float64, hasIntegers bool, begun time.Time) model.Monitor {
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
	source := newProgressSource(e, hasIntegers)
	m.Observer = func(r model.Report) bool {
		p := source.begin(r)
		defer source.end()
		p.Elapsed = time.Since(begun)
		if logging {
			logger.LogAttrs(ctx, slog.LevelDebug, p.Phase, source.attributes(p)...)
		}
		return progress == nil || progress(p)
	}
	return m
}
