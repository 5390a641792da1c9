package lu

import (
	"math"
	"slices"
)

// nucleus is the active submatrix during Markowitz elimination, after Suhl and
// Suhl, "Computing sparse LU factorizations for large-scale linear programming
// bases". Values are kept by columns; rows hold the pattern only.
type nucleus struct {
	rows                   pattern
	cols                   lines
	rowBuckets, colBuckets buckets
	colMax                 []float64

	activeRows, activeCols, entries int

	multiplier []float64 // by row: the pivot column over the pivot, else zero
	seen       []int32   // by row: equals stamp if the column being updated has it
	stamp      int32
}

const (
	searchLimit = 4     // lines examined once a pivot is known; Zlatev's restricted search
	cancelLimit = 1e-15 // a difference this small against its terms is rounding error
	denseShare  = 0.35  // the density from which dense elimination is quicker; empirical
	spareRoom   = 2     // entries by which a line can grow before it has to move
	denseSize   = 24    // but not for fewer columns than this
)

func (n *nucleus) load(e *eliminator) {
	m, slots := e.a.Rows, len(e.columns)
	n.rows.reset(m)
	n.cols.reset(slots)
	n.rowBuckets.reset(m, slots)
	n.colBuckets.reset(slots, m)
	n.colMax, n.multiplier = resize(n.colMax, slots), filled(n.multiplier, m, 0)
	n.seen, n.stamp = filled(n.seen, m, 0), 0
	n.activeRows, n.activeCols, n.entries = 0, 0, 0
	for i := range int32(m) {
		if count := e.rowCount[i]; e.slotOfRow[i] < 0 && count > 0 {
			n.rows.spans[i].limit = count + spareRoom
			n.rowBuckets.move(i, count)
			n.activeRows++
		}
	}
	for slot, count := range e.colCount {
		if e.rowOfSlot[slot] < 0 {
			n.cols.spans[slot].limit = count + spareRoom
		}
	}
	n.rows.layOut()
	n.cols.layOut()
	for slot := range int32(slots) {
		if e.rowOfSlot[slot] >= 0 {
			continue
		}
		rows, values := e.column(slot)
		for k, i := range rows {
			if e.slotOfRow[i] < 0 {
				n.cols.insert(slot, i, values[k])
				n.rows.insert(i, slot)
			}
		}
		n.activeCols++
		_, active := n.cols.line(slot)
		n.entries += len(active)
		n.colMax[slot] = largest(active)
		n.colBuckets.move(slot, n.cols.length(slot))
	}
	for slot := range int32(slots) {
		if e.rowOfSlot[slot] < 0 {
			n.discardIfNegligible(e, slot)
		}
	}
}

func (n *nucleus) isDense() bool {
	return min(n.activeRows, n.activeCols) >= denseSize &&
		float64(n.entries) > denseShare*float64(n.activeRows)*float64(n.activeCols)
}

// discardIfNegligible removes a dependent column.
func (n *nucleus) discardIfNegligible(e *eliminator, slot int32) {
	if n.colMax[slot] > e.negligible[slot] {
		return
	}
	for _, i := range n.cols.indices(slot) {
		n.rows.remove(i, slot)
		n.rowBuckets.move(i, n.rows.length(i))
	}
	n.retire(slot)
}

func (n *nucleus) retire(slot int32) {
	n.entries -= int(n.cols.length(slot))
	n.cols.spans[slot].end = n.cols.spans[slot].begin
	n.colBuckets.drop(slot)
	n.activeCols--
}

// candidate is the best pivot found so far.
type candidate struct {
	row, slot int32
	cost      int // (row count − 1)(column count − 1)
}

// findPivot looks among the shortest columns and rows for a stable pivot of least fill.
func (n *nucleus) findPivot(e *eliminator) (row, slot int32, found bool) {
	best := candidate{row: -1, cost: math.MaxInt}
	threshold, examined := e.options.PivotThreshold, 0
	for count := int32(1); n.activeCols > 0 && int(count) <= max(n.activeRows, n.activeCols); count++ {
		least := int(count-1) * int(count-1)
		for j := n.colBuckets.first(count); j < n.colBuckets.size; j = n.colBuckets.next[j] {
			n.searchColumn(&best, j, threshold)
			if examined++; best.row >= 0 && (best.cost <= least || examined >= searchLimit) {
				return best.row, best.slot, true
			}
		}
		// A tall matrix has long columns, in which a row's entries are slow to find.
		for i := n.rowBuckets.first(count); i < n.rowBuckets.size && !e.boundMultipliers; {
			next := n.rowBuckets.next[i]
			if !n.searchRow(&best, i, threshold) {
				n.rowBuckets.drop(i) // not worth another look until it changes
			} else if examined++; best.row >= 0 && (best.cost <= least+int(count-1) || examined >= searchLimit) {
				return best.row, best.slot, true
			}
			i = next
		}
	}
	return best.row, best.slot, best.row >= 0
}

func (n *nucleus) searchColumn(best *candidate, slot int32, threshold float64) {
	rows, values := n.cols.line(slot)
	least := threshold * n.colMax[slot]
	for k, i := range rows {
		if cost := int(n.rows.length(i)-1) * (len(rows) - 1); cost < best.cost && math.Abs(values[k]) >= least {
			*best = candidate{i, slot, cost}
		}
	}
}

// searchRow returns false if no entry of the row can be a pivot.
func (n *nucleus) searchRow(best *candidate, row int32, threshold float64) (usable bool) {
	slots := n.rows.indices(row)
	for _, slot := range slots {
		cost := (len(slots) - 1) * int(n.cols.length(slot)-1)
		if cost >= best.cost {
			usable = true
			continue
		}
		rows, values := n.cols.line(slot)
		if math.Abs(values[slices.Index(rows, row)]) >= threshold*n.colMax[slot] {
			*best, usable = candidate{row, slot, cost}, true
		}
	}
	return usable
}

func (n *nucleus) eliminate(e *eliminator, row, slot int32) {
	pivot := n.cols.remove(slot, row)
	e.accept(row, slot, pivot)
	n.rows.remove(row, slot)
	n.rowBuckets.drop(row)
	n.activeRows--
	n.entries -= 1 + int(n.rows.length(row))

	e.lower.open(row)
	rows, values := n.cols.line(slot)
	for k, i := range rows {
		n.rows.remove(i, slot)
		if multiplier := values[k] / pivot; multiplier != 0 {
			n.multiplier[i] = multiplier
			e.lower.push(i, multiplier)
		} else {
			n.rowBuckets.move(i, n.rows.length(i))
		}
	}
	below := e.lower.seal()
	n.retire(slot)

	e.upper.open(row)
	for _, other := range n.rows.indices(row) {
		e.upper.push(other, n.cols.remove(other, row))
	}
	for _, t := range e.upper.seal() {
		other := t.to
		n.updateColumn(other, t.value, below)
		e.work += 8 + 3*int(n.cols.length(other)) + 2*len(below)
		n.discardIfNegligible(e, other)
	}
	for _, t := range below {
		n.multiplier[t.to] = 0
		n.rowBuckets.move(t.to, n.rows.length(t.to))
	}
	e.work += 40 + 10*len(below)
}

// updateColumn subtracts entry times the multipliers in below from a column.
func (n *nucleus) updateColumn(slot int32, entry float64, below []term) {
	n.stamp++
	rows, values := n.cols.line(slot)
	kept, met, size := 0, 0, 0.0
	for k, i := range rows {
		x := values[k]
		if multiplier := n.multiplier[i]; multiplier != 0 {
			n.seen[i] = n.stamp
			met++
			old := x
			if x -= multiplier * entry; math.Abs(x) <= cancelLimit*math.Abs(old) {
				n.rows.remove(i, slot)
				continue
			}
		}
		rows[kept], values[kept] = i, x
		kept++
		if x = math.Abs(x); x > size {
			size = x
		}
	}
	n.cols.spans[slot].end -= int32(len(rows) - kept)
	fill := len(below) - met
	n.entries += kept + fill - len(rows)
	if fill > 0 {
		n.cols.reserve(slot, int32(fill))
		for _, t := range below {
			i := t.to
			if n.seen[i] == n.stamp {
				continue
			}
			x := -t.value * entry
			n.cols.insert(slot, i, x)
			n.rows.reserve(i, 1)
			n.rows.insert(i, slot)
			if x = math.Abs(x); x > size {
				size = x
			}
		}
	}
	n.colMax[slot] = size
	n.colBuckets.move(slot, int32(kept+fill))
}
