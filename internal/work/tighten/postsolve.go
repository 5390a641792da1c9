package tighten

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// postsolve holds what gives values to the columns that have been removed.
type postsolve struct {
	values []float64 // by column: its value if fixed, and otherwise one within its bounds for the steps to start from
	steps  []step
	terms  []stepTerm // of all steps
}

// step moves a column as little as will satisfy a row, as that was when the column was removed.
type step struct {
	pivot    stepTerm
	limit    limits
	from, to int // the row's other entries in postsolve.terms
}

type stepTerm struct {
	column  int32
	integer bool
	value   float64
}

// record notes that the pivot's column is to be found from its row.
func (s *presolver) record(pivot *entry) {
	term := func(e *entry) stepTerm { return stepTerm{e.column, s.columns[e.column].integer, e.value} }
	from := len(s.terms)
	for _, e := range s.row(pivot.row) {
		if e != pivot {
			s.terms = append(s.terms, term(e))
		}
	}
	s.steps = append(s.steps, step{term(pivot), s.rows[pivot.row].limit, from, len(s.terms)})
	s.values[pivot.column] = s.columns[pivot.column].nearestToZero()
}

// Restore returns the point of the given problem that belongs to a feasible point x of Problem,
// and has the same objective. It is safe for concurrent use.
func (r *Reduction) Restore(x []float64) []float64 {
	full := slices.Clone(r.values)
	for k, j := range r.Columns {
		full[j] = x[k]
	}
	for _, st := range slices.Backward(r.steps) {
		st.apply(full, r.terms[st.from:st.to])
	}
	return full
}

func (st *step) apply(x []float64, others []stepTerm) {
	sum := 0.0
	for _, t := range others {
		if st.pivot.integer && t.integer {
			sum += t.value * math.Round(x[t.column]) // or their errors could add up to a whole step
		} else {
			sum += t.value * x[t.column]
		}
	}
	low, high := (st.limit.bound(lower)-sum)/st.pivot.value, (st.limit.bound(upper)-sum)/st.pivot.value
	if st.pivot.value < 0 {
		low, high = high, low
	}
	if st.pivot.integer {
		slack := mip.Tolerance / max(1, math.Abs(st.pivot.value))
		low, high = math.Ceil(low-slack), math.Floor(high+slack)
	}
	x[st.pivot.column] = min(max(x[st.pivot.column], low), high) + 0
}
