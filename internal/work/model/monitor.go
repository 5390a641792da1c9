package model

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"math"
	"time"
)

// Report is the state of a run at one iteration, in the units of the model that
// is being iterated on. Figures that a phase does not have are NaN.
type Report struct {
	Phase           string // a part of the current phase, or empty for the phase itself
	Objective       float64
	Infeasibility   float64
	ReducedGradient float64
	Superbasics     int
	Iterate         Iterate // or nil
	Tree            *Tree   // or nil, outside the search of an integer model
}

// Tree is the state of the search of an integer model. The report's objective is the incumbent's, or NaN.
type Tree struct {
	Bound float64   // in the user's units and sense; NaN if none is proved
	Gap   float64   // NaN without a bound or an incumbent
	Nodes int       // solved so far
	X     []float64 // the incumbent by the given model's columns, or nil; it must not be changed
	IsNew bool      // this is the incumbent's first report
}

// Iterate is a method that can say, while it reports, where it is.
type Iterate interface {
	// Columns returns the point, which may be the method's own storage and have more entries than
	// columns. It returns nil if the method is now at work on another model than the workspace's p.
	Columns(p *Model) []float64
}

// Monitor counts the work of one solve and says when it must stop. The zero
// value has no limits.
type Monitor struct {
	Context        context.Context
	Began          time.Time // unless zero, when the first phase is taken to begin
	Deadline       time.Time
	IterationLimit int

	// Observer, unless nil, sees reports and returns false to interrupt the run.
	Observer func(Report) bool
	// Sense is −1 if the user maximizes. The objective now being iterated on is Factor
	// times the one that is minimized. In both, 0 means 1.
	Sense, Factor float64
	// Logger, unless nil, is told the stages of the solve.
	Logger *slog.Logger

	Iterations, Values, Gradients, Hessians int
	phases                                  phases

	// Status is why the run must stop, or Running. Err is a callback's failure.
	Status Status
	Err    error
}

// Halted reports whether the run must stop. It costs a reading of the clock.
func (m *Monitor) Halted() bool {
	switch {
	case m.Status != Running:
	case m.Context != nil && m.Context.Err() != nil:
		m.Status = Interrupted
		if errors.Is(m.Context.Err(), context.DeadlineExceeded) {
			m.Status = TimeLimit
		}
	case !m.Deadline.IsZero() && time.Until(m.Deadline) < 0: // which reads one clock, where Now reads two
		m.Status = TimeLimit
	}
	return m.Status != Running
}

// Step counts an iteration that is about to be taken, or returns false if the
// run must stop instead.
func (m *Monitor) Step() bool {
	if m.Status == Running && m.IterationLimit > 0 && m.Iterations >= m.IterationLimit {
		m.Status = IterationLimit
	}
	if m.Halted() {
		return false
	}
	m.confirmPhase()
	m.Iterations++
	return true
}

// Absorb adds the counts of a separate solve, and takes over its failure.
func (m *Monitor) Absorb(other *Monitor) {
	m.Iterations += other.Iterations
	m.Values += other.Values
	m.Gradients += other.Gradients
	m.Hessians += other.Hessians
	if other.Err != nil {
		m.Fail(other.Err)
	}
}

// Observed reports whether reports are wanted, so that nobody pays for them otherwise.
func (m *Monitor) Observed() bool { return m.Observer != nil }

// Report passes r to the observer.
func (m *Monitor) Report(r Report) {
	if m.Observer == nil || m.Status != Running {
		return
	}
	if m.phases.auxiliary != "" {
		r.Phase, r.Objective, r.Iterate = "", math.NaN(), nil
	}
	r.Phase = cmp.Or(r.Phase, m.phaseName())
	r.Objective *= cmp.Or(m.Sense, 1) / cmp.Or(m.Factor, 1)
	defer m.catch("progress callback")
	if !m.Observer(r) {
		m.Status = Interrupted
	}
}

// Log notes a stage of the solve.
func (m *Monitor) Log(message string, attributes ...slog.Attr) {
	if m.Logger != nil {
		m.Logger.LogAttrs(m.Context, slog.LevelInfo, message, attributes...)
	}
}

// Fail stops the run because a callback failed. The first failure is kept.
func (m *Monitor) Fail(err error) {
	if m.Err == nil {
		m.Status, m.Err = EvaluationError, err
	}
}
