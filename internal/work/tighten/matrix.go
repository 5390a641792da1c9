package tighten

import (
	"math"
	"slices"
)

// side is one end of the range of a column's value or a row's sum v. It stands for the inequality
// sign·v ≤ limit, which lets each reduction be written once for both ends.
type side uint8

const (
	upper side = iota
	lower
)

var bothSides = [2]side{upper, lower}

func (d side) opposite() side { return d ^ 1 }
func (d side) sign() float64  { return float64(1 - 2*int(d)) }

// limits holds by side the upper bound and the negated lower bound. Either is +∞ if there is none.
type limits [2]float64

func (l *limits) width() float64 { return l[upper] + l[lower] }

// bound returns the bound on side d in the usual sense, and never −0.
func (l *limits) bound(d side) float64 { return d.sign()*l[d] + 0 }

// entry is a coefficient. One that has been deleted has the value 0, and stays in the lists until they are next read.
type entry struct {
	row, column int32
	value       float64
}

// toward returns the side of its column that takes the row to side d, and equally the reverse.
func (e *entry) toward(d side) side {
	if e.value < 0 {
		return d.opposite()
	}
	return d
}

// line is what rows and columns have in common.
type line struct {
	entries []*entry
	limit   limits
	size    int32 // the entries that have not been deleted
	removed bool
}

// live returns the entries that have not been deleted. It moves them, so no loop over an
// earlier result may be under way if one has been.
func (l *line) live() []*entry {
	if len(l.entries) != int(l.size) {
		l.entries = slices.DeleteFunc(l.entries, func(e *entry) bool { return e.value == 0 })
	}
	return l.entries
}

type row struct {
	line
	least      [2]activity // by side, of the signed sum
	largest    float64     // no entry is larger
	continuous int32       // entries in continuous columns
	magnified  int16       // the binary exponent by which it has been rescaled
	edited     bool        // since it was last scaled
}

func (r *row) isEquation() bool { return r.limit.width() == 0 }

// onlySide returns the finite side of a row that has just one.
func (r *row) onlySide() (d side, ok bool) {
	if r.limit[upper] == inf {
		return lower, r.limit[lower] < inf
	}
	return upper, r.limit[lower] == inf
}

// shift adds delta to both bounds.
func (r *row) shift(delta float64) {
	r.limit = limits{sumOrZero(r.limit[upper], delta), sumOrZero(r.limit[lower], -delta)}
}

// sumOrZero returns a + b, or 0 if that is only what rounding has left of them.
func sumOrZero(a, b float64) float64 {
	if math.Abs(a+b) <= min(roundoff*math.Abs(b), negligible) {
		return 0
	}
	return a + b
}

type column struct {
	line
	cost      float64
	integer   bool
	protected bool // by a Term
}

func (c *column) isFixed() bool  { return c.limit.width() == 0 }
func (c *column) isBinary() bool { return c.integer && c.limit == limits{1, 0} && !c.removed }

// isMovable reports whether an argument about optimal points may change the column's value.
func (c *column) isMovable() bool { return !c.removed && !c.protected && !c.isFixed() }

// costToward returns the cost of a unit step to side d.
func (c *column) costToward(d side) float64 { return d.sign() * c.cost }

// matrix holds the rows and columns. Its edits keep the activities right, and queue the lines they affect.
type matrix struct {
	rows                  []row
	columns               []column
	rowQueue, columnQueue queue

	lines         int // rows and columns that have not been removed
	changes, work int
}

func (m *matrix) row(i int32) []*entry {
	m.work += len(m.rows[i].entries) + 1
	return m.rows[i].live()
}

func (m *matrix) column(j int32) []*entry {
	m.work += len(m.columns[j].entries) + 1
	return m.columns[j].live()
}

// find returns entry (i, j), or nil.
func (m *matrix) find(i, j int32) *entry {
	list := m.rows[i].entries
	if other := m.columns[j].entries; len(other) < len(list) {
		list = other
	}
	m.work += len(list)
	for _, e := range list {
		if e.row == i && e.column == j && e.value != 0 {
			return e
		}
	}
	return nil
}

// isLocked reports whether e's row may stop its column on the way to side d.
func (m *matrix) isLocked(e *entry, d side) bool { return m.rows[e.row].limit[e.toward(d)] < inf }

// setLimit replaces a bound of column j.
func (m *matrix) setLimit(j int32, d side, limit float64) {
	c := &m.columns[j]
	for _, e := range m.column(j) {
		sum := &m.rows[e.row].least[e.toward(d).opposite()]
		sum.add(e, c.limit[d], -1)
		sum.add(e, limit, 1)
		m.rowQueue.push(e.row)
	}
	c.limit[d] = limit
	m.columnQueue.push(j)
	m.changes++
}

// fixAt fixes column j at its bound on side d.
func (m *matrix) fixAt(j int32, d side) { m.setLimit(j, d.opposite(), -m.columns[j].limit[d]) }

// setSide replaces a bound of row i.
func (m *matrix) setSide(i int32, d side, limit float64) {
	m.rows[i].limit[d] = limit
	m.rowQueue.push(i)
	m.changes++
	for _, e := range m.row(i) {
		m.columnQueue.push(e.column)
	}
}

// setValue changes a coefficient, or with 0 deletes it.
func (m *matrix) setValue(e *entry, value float64) {
	m.account(e, -1)
	e.value = value
	if value != 0 {
		m.account(e, 1)
	}
}

// insert adds a coefficient where there is none.
func (m *matrix) insert(i, j int32, value float64) {
	e, r, c := &entry{i, j, value}, &m.rows[i], &m.columns[j]
	r.entries, c.entries = append(r.entries, e), append(c.entries, e)
	m.account(e, 1)
}

// account adds e to the sums and counts of its row and column, or with the count −1 takes it out.
func (m *matrix) account(e *entry, count int32) {
	r, c := &m.rows[e.row], &m.columns[e.column]
	r.include(e, c, count)
	r.size, c.size, r.edited = r.size+count, c.size+count, true
	m.rowQueue.push(e.row)
	m.columnQueue.push(e.column)
}

// addRow appends a row without entries. Pointers to rows do not survive it.
func (m *matrix) addRow(limit limits) int32 {
	m.rows = append(m.rows, row{line: line{limit: limit}})
	m.rowQueue.grow()
	m.lines++
	m.changes++
	return int32(len(m.rows) - 1)
}

func (m *matrix) removeRow(i int32) {
	for _, e := range m.row(i) {
		e.value = 0
		m.columns[e.column].size--
		m.columnQueue.push(e.column)
	}
	m.rows[i] = row{line: line{removed: true, limit: limits{inf, inf}}}
	m.lines--
	m.changes++
}

// removeColumn removes a column that has no entries left.
func (m *matrix) removeColumn(j int32) {
	m.columns[j].removed = true
	m.lines--
	m.changes++
}
