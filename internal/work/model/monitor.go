package model

import (
	"context"
	"errors"
	"math"
	"time"
)

// Report is the state of a run at one iteration, in the units of the model that
// is being iterated on. Figures that a phase does not have are NaN.
type Report struct {
	Phase           string
	Objective       float64
	Infeasibility   float64
	ReducedGradient float64
	Superbasics     int
}

// Monitor counts the work of one solve and says when it must stop. The zero
// value has no limits.
type Monitor struct {
	Context        context.Context
	Deadline       time.Time
	IterationLimit int

	// Observer, unless nil, sees reports and returns false to interrupt the run.
	Observer func(Report) bool
	// Unit converts the objective now being iterated on to the user's; 0 means 1.
	Unit float64

	phase string // unless empty, replaces the phase of reports

	Iterations, Values, Gradients int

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
	case !m.Deadline.IsZero() && time.Now().After(m.Deadline):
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
	m.Iterations++
	return true
}

// Observed reports whether reports are wanted, so that nobody pays for them otherwise.
func (m *Monitor) Observed() bool { return m.Observer != nil }

// Report passes r to the observer.
func (m *Monitor) Report(r Report) {
	if m.Observer == nil || m.Status != Running {
		return
	}
	if m.phase != "" {
		r.Phase, r.Objective = m.phase, math.NaN()
	}
	if m.Unit != 0 {
		r.Objective *= m.Unit
	}
	defer m.catch("progress callback")
	if !m.Observer(r) {
		m.Status = Interrupted
	}
}

// Rename reports the iterations on an auxiliary problem under one phase, and
// without their objective, until restore is called.
func (m *Monitor) Rename(phase string) (restore func()) {
	old := m.phase
	m.phase = phase
	return func() { m.phase = old }
}

// Fail stops the run because a callback failed. The first failure is kept.
func (m *Monitor) Fail(err error) {
	if m.Err == nil {
		m.Status, m.Err = EvaluationError, err
	}
}
