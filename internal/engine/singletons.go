package engine

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
)

// absorbViolations makes a point whose slacks are basic feasible without a phase 1, if
// every violated row has a column of its own with the room to make up for it. Of several
// it takes the largest entry, as the dual simplex method would. Otherwise it changes nothing.
func (s *starter) absorbViolations() bool {
	p, x, state := s.Model, s.Point.X, s.Point.State
	m, n := p.Size()
	type absorber struct {
		column       int
		entry, value float64
	}
	absorbers := make([]absorber, m)
	shortfall := func(i int) float64 { return p.Clip(n+i, x[n+i]) - x[n+i] }
	for j := range n {
		rows, values := p.A.Column(j)
		if len(rows) != 1 || math.Abs(values[0]) <= math.Abs(absorbers[rows[0]].entry) {
			continue
		}
		if value := x[j] + shortfall(int(rows[0]))/values[0]; value != x[j] && value == p.Clip(j, value) {
			absorbers[rows[0]] = absorber{j, values[0], value}
		}
	}
	for i, a := range absorbers {
		if a.entry == 0 && shortfall(i) != 0 {
			return false
		}
	}
	for i, a := range absorbers {
		if a.entry != 0 {
			x[a.column], state[a.column] = a.value, basis.Basic
			x[n+i] = p.Clip(n+i, x[n+i])
			state[n+i] = p.StateAt(n+i, x[n+i])
		}
	}
	return true
}
