package presolve

// dropSingletonRow turns a row with one entry into bounds on its column.
func (r *reducer) dropSingletonRow(i int32) {
	e := r.lines[i][0]
	r.transferBounds(transfer{from: i, to: e.cross, slope: e.value, row: -1}, 0)
	r.dropRow(i)
}

// transfer records that variable `to` took over bounds of `from`, which the rows
// tie to it by x[from] = slope·x[to] + offset. The step that follows removes `from`,
// and undoing that step makes it basic.
type transfer struct {
	from, to int32
	slope    float64

	// If the tie is an equation between two columns, its row and the entry of `to`.
	row   int32
	entry float64

	tookLower, tookUpper, fixed bool
}

// transferBounds tightens the bounds of t.to until they imply those of t.from.
func (r *reducer) transferBounds(t transfer, offset float64) {
	lower, upper := difference(r.lower[t.from], offset)/t.slope, difference(r.upper[t.from], offset)/t.slope
	if t.slope < 0 {
		lower, upper = upper, lower
	}
	oldLower, oldUpper := r.lower[t.to], r.upper[t.to]
	t.tookLower, t.tookUpper = difference(oldLower, lower) < 0, difference(oldUpper, upper) > 0
	if !t.tookLower {
		lower = oldLower
	}
	if !t.tookUpper {
		upper = oldUpper
	}
	if !t.tookLower && !t.tookUpper {
		return
	}
	if difference(upper, lower) <= 0 {
		if (lower-upper)*max(1, t.slope, -t.slope) > slack(lower) {
			r.failed = true
			return
		}
		if t.fixed = true; t.tookLower {
			lower = upper
		} else {
			upper = lower
		}
	}
	r.steps = append(r.steps, r.transfers.add(t))
	r.setBounds(t.to, lower, upper)
}

// undo exchanges the two variables if `to` rests on a bound that is not its own.
func (t *transfer) undo(p *point) {
	side := p.state[t.to]
	if !atBound(side) && !p.farkas {
		return
	}
	if t.fixed || p.farkas {
		side = pressed(p.d[t.to])
		p.state[t.to] = side
	}
	if side == atLower && !t.tookLower || side == atUpper && !t.tookUpper {
		return
	}
	if t.row >= 0 {
		p.d[t.row] += p.d[t.to] / t.entry
	}
	p.d[t.from], p.state[t.from] = p.d[t.to]/t.slope, mirrored(side, t.slope)
	p.d[t.to], p.state[t.to] = 0, basic
}
