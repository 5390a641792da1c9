package nl

import (
	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
)

// SuffixKind says what a suffix belongs to, and what its values are.
type SuffixKind int

const (
	OfVariables   SuffixKind = 0
	OfConstraints SuffixKind = 1
	RealValued    SuffixKind = 4 // a flag

	ownerMask SuffixKind = 3
)

// StatusSuffix names the suffix that carries a basis.
const StatusSuffix = "sstatus"

// Status is a value of that suffix, as in AMPL's sstatus_table.
type Status uint8

const (
	noStatus Status = iota
	basic
	superbasic
	atLower
	atUpper
	atEqualBounds
	betweenBounds // nonbasic
)

// StatusOf returns the status of a row or column with the given bounds.
func StatusOf(state rgsolve.State, lower, upper float64) Status {
	switch {
	case state == rgsolve.Basic:
		return basic
	case state == rgsolve.Superbasic:
		return superbasic
	case lower == upper:
		return atEqualBounds
	case state == rgsolve.AtUpper:
		return atUpper
	}
	return atLower
}

func (s Status) state() rgsolve.State {
	switch s {
	case atLower, atEqualBounds:
		return rgsolve.AtLower
	case atUpper:
		return rgsolve.AtUpper
	case superbasic, betweenBounds:
		return rgsolve.Superbasic
	}
	return rgsolve.Basic
}

// suffix keeps the statuses, refuses what adds constraints, and skips the rest.
func (r *reader) suffix() {
	kind, n, name := SuffixKind(r.integer()), r.count(), r.identifier()
	switch owner := kind & ownerMask; {
	case n > 0 && (name == "sosno" || name == "sos"):
		r.failf("SOS constraints (suffix %s) are not supported", name)
	case name == StatusSuffix && owner == OfVariables:
		r.statuses(&r.columnStatus, kind, n, r.head.Variables, "variable")
	case name == StatusSuffix && owner == OfConstraints:
		r.statuses(&r.rowStatus, kind, n, r.head.Constraints, "constraint")
	default:
		r.skipSuffix(kind, n)
	}
}

// statuses reads n records. A list stays nil until it gets a known status.
func (r *reader) statuses(list *[]Status, kind SuffixKind, n, size int, what string) {
	for ; n > 0 && r.record(); n-- {
		k, _ := r.index(size, what)
		var v float64
		if r.order == nil || kind&RealValued != 0 {
			v = r.number()
		} else {
			v = float64(r.integer())
		}
		if r.err != nil || v < float64(basic) || v > float64(betweenBounds) {
			continue
		}
		if *list == nil {
			*list = make([]Status, size)
		}
		(*list)[k] = Status(v)
	}
}

func (r *reader) skipSuffix(kind SuffixKind, n int) {
	for ; n > 0 && r.record(); n-- {
		r.count()
		switch {
		case r.order == nil:
			r.word()
		case kind&RealValued != 0:
			r.take(8)
		default:
			r.take(4)
		}
	}
}

// warmStart returns the partition that the statuses give, or nil if there are
// none. A row without a status is basic, and such a column stays at its start.
func (r *reader) warmStart() *rgsolve.WarmStart {
	if r.columnStatus == nil && r.rowStatus == nil {
		return nil
	}
	p := r.p
	w := draft.SlackStart(p)
	w.X = p.Start
	if p.RowExpressions != nil {
		w.Y = r.duals
	}
	for i, s := range r.rowStatus {
		w.RowStates[i] = s.state()
	}
	// The start may have been changed since the statuses were found. Where it can
	// decide between local minima, it prevails over a status at a bound.
	startPrevails := p.Start != nil && (p.Q != nil || p.Expression != nil || p.RowExpressions != nil)
	for j := range w.ColumnStates {
		s := noStatus
		if r.columnStatus != nil {
			s = r.columnStatus[j]
		}
		if s == noStatus || startPrevails && (s == atLower || s == atUpper) {
			w.ColumnStates[j] = stateAtStart(p, j)
		} else {
			w.ColumnStates[j] = s.state()
		}
	}
	return w
}

func stateAtStart(p *rgsolve.Problem, j int) rgsolve.State {
	x := 0.0
	if p.Start != nil {
		x = p.Start[j]
	}
	switch {
	case x <= p.Lower[j]:
		return rgsolve.AtLower
	case x >= p.Upper[j]:
		return rgsolve.AtUpper
	}
	return rgsolve.Superbasic
}
