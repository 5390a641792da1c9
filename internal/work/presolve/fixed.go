package presolve

import "github.com/rgsolve/rgsolve/basis"

// fixColumn moves column j, held at value, into the bounds of its rows. A curved
// column keeps its place in the objective.
func (r *reducer) fixColumn(j int32, value float64, state basis.State) {
	s := r.fixedColumns.add(fixedColumn{column: j, state: state, value: value})
	if !r.curved[j] {
		s.cost = r.cost[j]
		r.constant += s.cost * value
	}
	r.steps = append(r.steps, s)
	r.lower[j], r.upper[j] = value, value
	if value != 0 {
		for _, e := range r.lines[j] {
			r.shiftRow(e.cross, e.value*value)
		}
	}
	r.remove(j)
}

// fixAtBound fixes column j at the given bound. An infinite one means that the
// objective has no bound either.
func (r *reducer) fixAtBound(j int32, side basis.State) {
	if value := r.bound(j, side); value < -huge || value > huge {
		r.failed = true
	} else {
		r.fixColumn(j, value, side)
	}
}

func (r *reducer) bound(v int32, side basis.State) float64 {
	if side == atUpper {
		return r.upper[v]
	}
	return r.lower[v]
}

type fixedColumn struct {
	column      int32
	state       basis.State
	value, cost float64
}

// undo adds to the reduced cost, which for a curved column is its gradient so far.
func (s *fixedColumn) undo(p *point) {
	j := s.column
	p.x[j], p.state[j] = s.value, s.state
	p.d[j] += p.cost(s.cost) - dot(p.lines[j], p.d)
	if s.value != 0 {
		for _, e := range p.lines[j] {
			p.x[e.cross] += e.value * s.value
		}
	}
}

// fixRow makes row i an equality at one of its bounds, which must be finite.
func (r *reducer) fixRow(i int32, side basis.State) {
	r.steps = append(r.steps, r.fixedRows.add(fixedRow{i, side}))
	r.setBounds(i, r.bound(i, side), r.bound(i, side))
}

type fixedRow struct {
	row  int32
	side basis.State
}

func (s *fixedRow) undo(p *point) {
	if p.state[s.row] != basic {
		p.state[s.row] = s.side
	}
}
