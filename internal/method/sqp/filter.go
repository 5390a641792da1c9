package sqp

import "slices"

// merit is what a point is judged by.
type merit struct {
	violation float64 // the sum over the rows
	f         float64
}

// The margins by which a point must improve on another, relative to a violation.
const violationMargin, objectiveMargin = 1e-3, 1e-5

// improvesOn reports whether m is clearly better than other in one respect.
func (m merit) improvesOn(other merit) bool {
	return m.violation <= (1-violationMargin)*other.violation || m.f+objectiveMargin*m.violation <= other.f
}

// filter holds merits that later iterates must improve on (Fletcher and Leyffer,
// "Nonlinear programming without a penalty function").
type filter struct {
	entries []merit
	ceiling float64 // of the violation
}

// reset empties the filter, for a descent that sets out with the given violation.
func (f *filter) reset(violation float64) {
	const leastCeiling, growth = 1e4, 1.25
	f.entries, f.ceiling = f.entries[:0], max(leastCeiling, growth*violation)
}

func (f *filter) accepts(m merit) bool {
	return m.violation <= f.ceiling && !slices.ContainsFunc(f.entries, func(e merit) bool { return !m.improvesOn(e) })
}

func (f *filter) add(m merit) {
	f.entries = slices.DeleteFunc(f.entries, func(e merit) bool { return e.violation >= m.violation && e.f >= m.f })
	f.entries = append(f.entries, m)
}
