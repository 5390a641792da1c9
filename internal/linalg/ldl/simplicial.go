package ldl

import "github.com/rgsolve/rgsolve/internal/linalg/sparse"

// simplicial stores L by columns and computes it entry by entry, which is the
// quicker way when the columns are short.
type simplicial struct {
	parent       []int32
	start, index []int32
	value        []float64
	flops        float64

	rowStart []int32
	row      []rowEntry // L's pattern by rows, left to right
	target   []int32    // where each entry of the matrix goes in value
	column   []float64  // zero between factorizations
}

// rowEntry is value[at], in a column that ends at end.
type rowEntry struct{ column, at, end int32 }

func newSimplicial(pattern *sparse.Matrix, t *tree) *simplicial {
	n, fill := len(t.order), int(t.fill)
	s := &simplicial{
		parent: t.parent, start: make([]int32, n+1), index: make([]int32, fill), value: make([]float64, fill), flops: t.flops,
		rowStart: make([]int32, n+1), row: make([]rowEntry, fill), target: make([]int32, len(pattern.Index)), column: make([]float64, n),
	}
	copy(s.start[1:], t.count)
	next := accumulate(s.start)
	rows := groupEntries(pattern, n, func(i, j int32) (group, other int32) {
		return max(t.place[i], t.place[j]), min(t.place[i], t.place[j])
	})
	seen := filled(n, none)
	for i := range int32(n) {
		seen[i] = i
		for _, e := range rows.of(i) {
			// Row i has the columns on the path from each of its entries up to i.
			for j := e.other; seen[j] != i; j = t.parent[j] {
				seen[j], s.index[next[j]] = i, i
				next[j]++
				s.rowStart[i+1]++
			}
			s.target[e.source] = next[e.other] - 1
		}
	}
	next = accumulate(s.rowStart)
	for j := range int32(n) {
		for p := s.start[j]; p < s.start[j+1]; p++ {
			i := s.index[p]
			s.row[next[i]] = rowEntry{j, p, s.start[j+1]}
			next[i]++
		}
	}
	return s
}

func (s *simplicial) work() (factor, solve float64) {
	entries, n := float64(len(s.value)), float64(len(s.parent))
	return s.flops/2 + 5*entries + 10*n, 2*entries + 6*n
}

// factor looks left: column k takes an update from each column in row k.
func (s *simplicial) factor(diagonal, values []float64, pivots *pivots, halted func() bool) bool {
	value, index, column := s.value, s.index, s.column
	clear(value)
	for e, p := range s.target {
		value[p] = values[e]
	}
	pacer := pacer{halted: halted}
	for k, d := range diagonal {
		row := s.row[s.rowStart[k]:s.rowStart[k+1]]
		if len(row) > 0 {
			d = gatherUpdates(d, column, row, index, value, pivots.d)
		}
		pivots.set(k, d)
		begin, end, inverse := int(s.start[k]), int(s.start[k+1]), pivots.inverse[k]
		for p := begin; p < end; p++ {
			i := index[p]
			value[p], column[i] = (value[p]-column[i])*inverse, 0
		}
		if pivots.indefinite[k] && s.parent[k] != none {
			pivots.indefinite[s.parent[k]] = true
		}
		if pacer.spend(len(row) * (end - begin + 1)) {
			return false
		}
	}
	return true
}

// gatherUpdates adds to column what the columns in a row owe it, and returns its updated pivot.
func gatherUpdates(pivot float64, column []float64, row []rowEntry, index []int32, value, d []float64) float64 {
	value = value[:len(index)]
	for _, e := range row {
		l := value[e.at]
		if l == 0 { // as throughout the column of a variable that is held
			continue
		}
		ld := l * d[e.column]
		pivot -= l * ld
		for p, end := int(e.at)+1, int(e.end); p < end; p++ {
			column[index[p]] += ld * value[p]
		}
	}
	return pivot
}

func (s *simplicial) solve(x, inverse []float64) {
	index, start := s.index, s.start[:len(x)+1]
	value, inverse := s.value[:len(index)], inverse[:len(x)]
	p := 0
	for j, xj := range x {
		for end := int(start[j+1]); p < end; p++ {
			x[index[p]] -= value[p] * xj
		}
	}
	p--
	for j := len(x) - 1; j >= 0; j-- {
		xj := x[j] * inverse[j]
		for begin := int(start[j]); p >= begin; p-- {
			xj -= value[p] * x[index[p]]
		}
		x[j] = xj
	}
}
