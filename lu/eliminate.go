package lu

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// eliminator carries out Gaussian elimination in three stages: singletons, then
// Markowitz pivoting on the nucleus, then a dense finish. A slot is a place in
// the list of columns. It writes L by columns and U by rows, each line under its
// pivot row; U's entries are indexed by slot.
type eliminator struct {
	a       *sparse.Matrix
	columns []int32
	options Options

	boundMultipliers bool // apply the threshold to row singletons too

	lower, upper *termFile
	order        []int32   // the pivot rows so far
	pivots       []float64 // by row
	slotOfRow    []int32   // -1 until pivoted
	rowOfSlot    []int32
	negligible   []float64 // by slot: the size below which the column counts as zero
	work         int

	byRow              lines   // the chosen columns, as given
	rowCount, colCount []int32 // entries not yet eliminated
	stack              []int32

	nucleus nucleus
	block   denseBlock
}

func (e *eliminator) run(a *sparse.Matrix, columns []int32, options Options, lower, upper *termFile) error {
	if options.PivotThreshold == 0 {
		options.PivotThreshold = defaultPivotThreshold
	}
	if options.RankTolerance == 0 {
		options.RankTolerance = defaultRankTolerance
	}
	e.a, e.options, e.lower, e.upper = a, options, lower, upper
	e.columns = append(e.columns[:0], columns...)
	if e.interruptedBetweenStages() {
		return ErrInterrupted
	}
	e.load()
	e.takeColumnSingletons()
	if !e.boundMultipliers {
		e.takeRowSingletons()
	}
	if len(e.order) == min(a.Rows, len(columns)) {
		return nil
	}
	return e.eliminateNucleus()
}

func (e *eliminator) column(slot int32) ([]int32, []float64) {
	return e.a.Column(int(e.columns[slot]))
}

func (e *eliminator) load() {
	m, slots := e.a.Rows, len(e.columns)
	e.lower.reset(m)
	e.upper.reset(m)
	e.byRow.reset(m)
	e.order, e.pivots = e.order[:0], resize(e.pivots, m)
	e.slotOfRow, e.rowOfSlot = filled(e.slotOfRow, m, -1), filled(e.rowOfSlot, slots, -1)
	e.negligible = resize(e.negligible, slots)
	e.rowCount, e.colCount = resize(e.rowCount, m), resize(e.colCount, slots)
	for slot := range int32(slots) {
		rows, values := e.column(slot)
		for _, i := range rows {
			e.byRow.spans[i].limit++
		}
		e.colCount[slot] = int32(len(rows))
		e.negligible[slot] = e.options.RankTolerance * largest(values)
	}
	e.byRow.layOut()
	for slot := range int32(slots) {
		rows, values := e.column(slot)
		for k, i := range rows {
			e.byRow.insert(i, slot, values[k])
		}
	}
	for i := range int32(m) {
		e.rowCount[i] = e.byRow.length(i)
	}
	e.work = 6*len(e.byRow.index) + 12*m
}

func largest(values []float64) float64 {
	size := 0.0
	for _, x := range values {
		if x = math.Abs(x); x > size {
			size = x
		}
	}
	return size
}

func (e *eliminator) accept(row, slot int32, pivot float64) {
	e.order = append(e.order, row)
	e.slotOfRow[row], e.rowOfSlot[slot], e.pivots[row] = slot, row, pivot
}

// takeColumnSingletons pivots on columns with one active entry. Their rows go to
// U as they stand.
func (e *eliminator) takeColumnSingletons() {
	e.stack = e.stack[:0]
	for slot, count := range e.colCount {
		if count == 1 {
			e.stack = append(e.stack, int32(slot))
		}
	}
	for next := 0; next < len(e.stack); next++ {
		slot := e.stack[next]
		rows, values := e.column(slot)
		k := firstActive(rows, e.slotOfRow)
		if k < 0 || math.Abs(values[k]) <= e.negligible[slot] {
			continue
		}
		row := rows[k]
		e.accept(row, slot, values[k])
		e.upper.open(row)
		others, entries := e.byRow.line(row)
		for k, other := range others {
			if other == slot {
				continue
			}
			e.upper.push(other, entries[k])
			if e.colCount[other]--; e.colCount[other] == 1 {
				e.stack = append(e.stack, other)
			}
		}
		e.upper.seal()
	}
}

// takeRowSingletons pivots on rows with one active entry. Their columns go to L.
// Nothing is updated, so nothing can grow and no threshold applies.
func (e *eliminator) takeRowSingletons() {
	e.stack = e.stack[:0]
	for i, count := range e.rowCount {
		if count == 1 && e.slotOfRow[i] < 0 {
			e.stack = append(e.stack, int32(i))
		}
	}
	for next := 0; next < len(e.stack); next++ {
		row := e.stack[next]
		slots, entries := e.byRow.line(row)
		k := firstActive(slots, e.rowOfSlot)
		if k < 0 || math.Abs(entries[k]) <= e.negligible[slots[k]] {
			continue
		}
		e.accept(row, slots[k], entries[k])
		e.lower.open(row)
		inverse := 1 / entries[k]
		rows, values := e.column(slots[k])
		for k, i := range rows {
			if e.slotOfRow[i] >= 0 {
				continue
			}
			e.lower.push(i, values[k]*inverse)
			if e.rowCount[i]--; e.rowCount[i] == 1 {
				e.stack = append(e.stack, i)
			}
		}
		e.lower.seal()
	}
}

// firstActive returns the place of the first member of list that has no partner yet, or -1.
func firstActive(list, partner []int32) int {
	for k, i := range list {
		if partner[i] < 0 {
			return k
		}
	}
	return -1
}

// pollInterval is the work between two calls of Options.Interrupt: a few milliseconds.
const pollInterval = 1 << 20

// interrupted polls once the work has passed *due.
func (e *eliminator) interrupted(due *int) bool {
	if e.work < *due || e.options.Interrupt == nil {
		return false
	}
	*due = e.work + pollInterval
	return e.options.Interrupt()
}

// leastPolledLines is the rows and columns from which a stage that counts no work, such as loading, takes a millisecond.
const leastPolledLines = 1 << 15

func (e *eliminator) interruptedBetweenStages() bool {
	return e.a.Rows+len(e.columns) >= leastPolledLines && e.options.Interrupt != nil && e.options.Interrupt()
}

func (e *eliminator) eliminateNucleus() error {
	if e.interruptedBetweenStages() {
		return ErrInterrupted
	}
	n := &e.nucleus
	n.load(e)
	if e.interruptedBetweenStages() {
		return ErrInterrupted
	}
	due := e.work + pollInterval
	for !n.isDense() {
		row, slot, found := n.findPivot(e)
		if !found {
			return nil
		}
		n.eliminate(e, row, slot)
		if e.interrupted(&due) {
			return ErrInterrupted
		}
	}
	return e.block.eliminate(e, &due)
}
