package model

import (
	"cmp"
	"log/slog"
	"time"
)

// Phase is a stretch of a solve in which one method ran.
type Phase struct {
	Name       string
	Iterations int
	Elapsed    time.Duration
}

// phases is the record of a solve's phases. Every iteration and every moment belongs
// to one of them, and no two neighbours have one name. The clock is read for the record alone.
type phases struct {
	ended   []Phase
	storage [5]Phase // of ended, in most solves

	current   opening
	tentative opening // takes over from current at its first iteration
	auxiliary string  // the phase of the auxiliary problem that is being solved, if any
}

// opening is the beginning of a phase, or of none if it has no name.
type opening struct {
	name       string
	at         time.Time
	iterations int
}

// Begin counts iterations and time towards the named phase from now on, unless an
// auxiliary problem is being solved.
func (m *Monitor) Begin(name string) {
	m.BeginTentative(name)
	if m.phases.auxiliary == "" {
		m.confirmPhase()
	}
}

// BeginTentative is Begin for work that seldom iterates. If another phase begins before
// it has done so, it is not listed, and its time goes to the phase before it.
func (m *Monitor) BeginTentative(name string) {
	switch p := &m.phases; {
	case p.auxiliary != "", name == p.tentative.name:
	case name == p.current.name:
		p.tentative = opening{}
	case p.current.name == "" && !m.Began.IsZero():
		p.tentative = opening{name, m.Began, 0}
	default:
		p.tentative = opening{name, time.Now(), m.Iterations}
	}
}

// Auxiliary counts and reports the iterations on an auxiliary problem under one tentative
// phase, and without their objective, until end is called.
func (m *Monitor) Auxiliary(name string) (end func()) {
	p := &m.phases
	if p.auxiliary != "" {
		return func() {} // it is part of the outer problem
	}
	outer := m.phaseName()
	m.BeginTentative(name)
	p.auxiliary = name
	return func() {
		p.auxiliary = ""
		m.BeginTentative(outer)
	}
}

// EndPhases ends the last phase, even a tentative one, and returns them all in the
// order run. The list is the monitor's own.
func (m *Monitor) EndPhases() []Phase {
	m.confirmPhase()
	m.openPhase(opening{at: time.Now(), iterations: m.Iterations})
	return m.phases.ended
}

func (m *Monitor) phaseName() string {
	return cmp.Or(m.phases.tentative.name, m.phases.current.name)
}

// confirmPhase makes the tentative phase, if there is one, the current one.
func (m *Monitor) confirmPhase() {
	if m.phases.tentative.name != "" {
		m.openPhase(m.phases.tentative)
	}
}

// openPhase ends the current phase where next begins.
func (m *Monitor) openPhase(next opening) {
	p := &m.phases
	last := p.current
	p.current, p.tentative = next, opening{}
	if last.name == "" {
		return
	}
	if p.ended == nil {
		p.ended = p.storage[:0]
	}
	phase := Phase{last.name, next.iterations - last.iterations, next.at.Sub(last.at)}
	p.ended = append(p.ended, phase)
	if m.Logger != nil {
		m.Log("phase ended", slog.String("name", phase.Name), slog.Int("iterations", phase.Iterations),
			slog.Duration("time", phase.Elapsed.Round(time.Microsecond)))
	}
}
