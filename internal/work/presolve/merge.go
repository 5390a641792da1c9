package presolve

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
)

// merge removes column j and lets the variable v stand for x[v] + factor·x[j].
func (r *reducer) merge(j, v int32, factor float64) {
	r.steps = append(r.steps, r.mergers.add(merger{
		column: j, into: v, factor: factor,
		columnBounds: [2]float64{r.lower[j], r.upper[j]},
		intoBounds:   [2]float64{r.lower[v], r.upper[v]},
	}))
	low, high := scaled(-factor, r.lower[j], r.upper[j])
	r.remove(j)
	r.setBounds(v, difference(r.lower[v], high), difference(r.upper[v], low))
}

type merger struct {
	column, into             int32
	factor                   float64
	columnBounds, intoBounds [2]float64 // by bound state
}

// undo splits the sum. Off its bounds, one of the two goes to a bound and the
// other inherits its state.
func (s *merger) undo(p *point) {
	j, v := s.column, s.into
	sum, state := p.x[v], p.state[v]
	p.d[j] = s.factor * p.d[v]
	if atBound(state) {
		p.state[j] = mirrored(state, s.factor)
		p.x[j], p.x[v] = s.columnBounds[p.state[j]], s.intoBounds[state]
		return
	}
	p.x[j], p.state[j] = 0, superbasic // stands if both are free
	least := inf
	try := func(xj, xv float64, stateJ, stateV basis.State) {
		violation := max(0, math.Abs(s.factor)*max(s.columnBounds[0]-xj, xj-s.columnBounds[1]),
			s.intoBounds[0]-xv, xv-s.intoBounds[1])
		if violation < least { // false for the NaN that an infinite bound gives
			least = violation
			p.x[j], p.x[v], p.state[j], p.state[v] = xj, xv, stateJ, stateV
		}
	}
	for side := atLower; side <= atUpper; side++ {
		try((sum-s.intoBounds[side])/s.factor, s.intoBounds[side], state, side)
		if s.intoBounds[0] < s.intoBounds[1] { // an equation may have been priced, and must stay nonbasic
			try(s.columnBounds[side], sum-s.factor*s.columnBounds[side], side, state)
		}
	}
}
