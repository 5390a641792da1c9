package tighten

import "math"

// mix scrambles the bits of a number, by multiplying with 2⁶⁴ over the golden ratio and folding.
func mix(v uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	v = (v + 1) * golden
	return (v ^ v>>32) * golden
}

// fingerprint returns a hash of a line that is the same for its multiples, and the entry that it
// is relative to. The function gives an entry's place in the line, which must not be empty.
func fingerprint(entries []*entry, place func(*entry) int32) (hash uint64, lead *entry) {
	lead = entries[0]
	for _, e := range entries {
		if place(e) < place(lead) {
			lead = e
		}
	}
	for _, e := range entries {
		hash += mix(uint64(place(e))<<32 | uint64(math.Float32bits(float32(e.value/lead.value))))
	}
	return hash, lead
}

// mergeParallelRows keeps one of the rows that are multiples of each other, with the tightest of their bounds.
func (s *presolver) mergeParallelRows() {
	leads, values := make(map[uint64]*entry, min(len(s.rows), s.lines)), make([]float64, len(s.columns))
	for i := range int32(len(s.rows)) {
		if s.rows[i].size < 2 || s.stopped() {
			continue
		}
		hash, lead := fingerprint(s.row(i), func(e *entry) int32 { return e.column })
		if kept := leads[hash]; kept == nil {
			leads[hash] = lead
		} else if ratio := kept.value / lead.value; s.isMultipleOfRow(kept.row, i, ratio, values) {
			s.mergeRows(kept.row, i, ratio)
		}
	}
}

// isMultipleOfRow reports whether row i is ratio times another. It takes and leaves values zero.
func (m *matrix) isMultipleOfRow(i, other int32, ratio float64, values []float64) bool {
	for _, e := range m.row(other) {
		values[e.column] = ratio * e.value
	}
	same := m.rows[i].size == m.rows[other].size
	for _, e := range m.row(i) {
		same = same && math.Abs(e.value-values[e.column]) <= roundoff*math.Abs(e.value)
	}
	for _, e := range m.row(other) {
		values[e.column] = 0
	}
	return same
}

// mergeRows moves the bounds of another row to row i, which is ratio times it.
func (s *presolver) mergeRows(i, other int32, ratio float64) {
	r, given := &s.rows[i], s.rows[other].limit
	if ratio < 0 {
		given = limits{given[lower], given[upper]}
	}
	s.removeRow(other)
	for _, d := range bothSides {
		if limit := math.Abs(ratio) * given[d]; limit < r.limit[d] {
			s.setSide(i, d, limit)
		}
	}
	if width := r.limit.width(); width > 0 && width <= roundoff {
		r.limit[lower] = -r.limit[upper]
	}
	s.uncross(&r.limit)
}
