package model

import "time"

// Phase is a stretch of a solve in which one method ran.
type Phase struct {
	Name       string
	Iterations int
	Elapsed    time.Duration
}

// phases is the record of a solve's phases. The clock is read for the record alone.
type phases struct {
	list  []Phase   // of which the last is under way
	since time.Time // when that was last brought up to date,
	count int       // and the iterations until then

	auxiliary string // unless empty, the phase that an auxiliary problem is being solved under
}

// Begin counts iterations and time towards the named phase from now on, unless an
// auxiliary problem is being solved.
func (m *Monitor) Begin(name string) {
	p := &m.phases
	if p.auxiliary != "" || len(p.list) > 0 && p.list[len(p.list)-1].Name == name {
		return
	}
	m.tally()
	p.list = append(p.list, Phase{Name: name})
}

func (m *Monitor) tally() {
	p, now := &m.phases, time.Now()
	if len(p.list) > 0 {
		last := &p.list[len(p.list)-1]
		last.Iterations += m.Iterations - p.count
		last.Elapsed += now.Sub(p.since)
	}
	p.since, p.count = now, m.Iterations
}

// Auxiliary counts and reports the iterations on an auxiliary problem under one phase,
// and without their objective, until end is called.
func (m *Monitor) Auxiliary(name string) (end func()) {
	p := &m.phases
	outer, last := p.auxiliary, len(p.list)-1
	m.Begin(name)
	p.auxiliary = name
	return func() {
		p.auxiliary = outer
		if last >= 0 {
			m.Begin(p.list[last].Name)
		}
	}
}

// Phases returns the phases so far, in the order run.
func (m *Monitor) Phases() []Phase {
	m.tally()
	return m.phases.list
}
