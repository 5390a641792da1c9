package presolve

import "math"

const (
	// A pivot must reach pivotThreshold times the largest entry of its row or of
	// its column, and 1/maxSlope of the row's in any case.
	pivotThreshold = 0.01
	// maxFill is how many entries a substitution may add, net. Empirical.
	maxFill = 3
	// maxUpdates limits the entries that a substitution may change, so that
	// looking for the fill stays cheap.
	maxUpdates = 400
	// longRow is the length from which a row is measured once a sweep only.
	longRow = 64
)

// substituteFree eliminates column j by one of its equations, if the rows keep
// j within its bounds anyway and the matrix gains few entries.
func (r *reducer) substituteFree(j int32) bool {
	column := r.lines[j]
	if len(column) == 1 {
		return r.dropFreeSingleton(j)
	}
	if !r.hasShortEquation(j) || !r.isImpliedFree(j) {
		return false
	}
	var best entry
	bestFill, columnSize := maxFill+1, largest(column)
	for _, e := range column {
		if !r.isShortEquation(e.cross, j) {
			continue
		}
		size, rowSize := math.Abs(e.value), largest(r.lines[e.cross])
		if size < pivotThreshold*min(rowSize, columnSize) || size*maxSlope < rowSize {
			continue
		}
		if fill := r.fill(j, e.cross, bestFill); fill < bestFill {
			best, bestFill = e, fill
		}
	}
	if bestFill > maxFill {
		return false
	}
	r.substitute(j, best.cross, best.value)
	return true
}

func (r *reducer) hasShortEquation(j int32) bool {
	for _, e := range r.lines[j] {
		if r.isShortEquation(e.cross, j) {
			return true
		}
	}
	return false
}

func (r *reducer) isShortEquation(i, j int32) bool {
	return r.isFixed(i) && (len(r.lines[i])-1)*(len(r.lines[j])-1) <= maxUpdates
}

// isImpliedFree reports whether the bounds of column j follow from its rows and
// the bounds of the other columns.
func (r *reducer) isImpliedFree(j int32) bool {
	lower, upper := r.lower[j], r.upper[j]
	hasLower, hasUpper := lower == -inf, upper == inf
	for _, e := range r.lines[j] {
		if hasLower && hasUpper {
			break
		}
		i := e.cross
		if !r.activities[i-r.n].current && len(r.lines[i]) > longRow {
			continue
		}
		a := r.measure(i)
		low, high := scaled(e.value, lower, upper)
		margin := slackTolerance * math.Abs(e.value)
		rest, finite := a.most.without(high)
		holdsLow := finite && r.lower[i]-rest-a.most.noise() >= low-margin
		rest, finite = a.least.without(low)
		holdsHigh := finite && r.upper[i]-rest+a.least.noise() <= high+margin
		if e.value < 0 {
			holdsLow, holdsHigh = holdsHigh, holdsLow
		}
		hasLower, hasUpper = hasLower || holdsLow, hasUpper || holdsHigh
	}
	return hasLower && hasUpper
}

// fill returns the net gain in entries if row i eliminates column j, or some
// number no less than limit.
func (r *reducer) fill(j, i int32, limit int) int {
	row, column := r.lines[i], r.lines[j]
	fill := 1 - len(row) - len(column)
	for _, e := range row {
		if e.cross == j {
			continue
		}
		for _, f := range column {
			if f.cross != i && r.find(e.cross, f.cross) < 0 {
				fill++
			}
		}
		if r.work += len(column); fill >= limit {
			break
		}
	}
	return fill
}

// substitute eliminates column j, whose bounds must not matter, by equation i.
func (r *reducer) substitute(j, i int32, pivot float64) {
	rhs := r.lower[i]
	r.steps = append(r.steps, &substitution{column: j, row: i, pivot: pivot, rhs: rhs, cost: r.cost[j]})
	r.remove(j)
	r.remove(i)
	r.priceRow(i, r.cost[j]/pivot)
	for _, f := range r.lines[j] {
		if f.cross == i {
			continue
		}
		factor := f.value / pivot
		r.shiftRow(f.cross, factor*rhs)
		for _, e := range r.lines[i] {
			r.subtract(f.cross, e.cross, factor*e.value)
		}
		r.touch(f.cross)
		r.work += len(r.lines[i])
	}
	for _, e := range r.lines[i] {
		r.touch(e.cross)
	}
}

// priceRow subtracts y times the equation i from the objective.
func (r *reducer) priceRow(i int32, y float64) {
	if y == 0 {
		return
	}
	r.constant += y * r.lower[i]
	for _, e := range r.lines[i] {
		r.cost[e.cross] = difference(r.cost[e.cross], y*e.value)
		r.dirty[e.cross] = true
	}
	r.work += len(r.lines[i])
}

type substitution struct {
	column, row      int32
	pivot, rhs, cost float64
}

// undo makes the column basic. The other columns' reduced costs do not change.
func (s *substitution) undo(p *point) {
	j, i := s.column, s.row
	p.d[i] = (p.cost(s.cost) - dot(p.lines[j], p.d)) / s.pivot // d[i] is still zero
	for _, e := range p.lines[j] {
		p.x[e.cross] += e.value / s.pivot * s.rhs
	}
	p.x[i], p.state[i] = s.rhs, atLower
	p.x[j], p.d[j], p.state[j] = (s.rhs-dot(p.lines[i], p.x))/s.pivot, 0, basic
}
