package netlib

import (
	"context"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// readAhead reads the later part of a long COLUMNS section on another core. It takes only
// plain records of whole columns, and stops at anything else. The reader does the rest and
// finds every fault, so the outcome is the same with it and without.
type readAhead struct {
	lines    *text.Lines
	rowNames *text.Names
	rows     []row // a copy, since both readers mark them

	begin   int           // the offset of the first column
	columns []aheadColumn // the last may be incomplete, and only marks the end of the others
	index   []int32
	value   []float64

	cancel context.CancelFunc
	done   sync.WaitGroup
}

type aheadColumn struct {
	column
	name         string
	offset, line int32 // of its first record; lines count from 1 at begin
}

const (
	// leastAhead is the length of COLUMNS, in bytes, from which a second thread pays. Empirical.
	leastAhead = 128 << 10
	// aheadShare is more than half, since the reader alone looks up the names of columns.
	aheadShare = 0.55
)

// beginAhead starts to read ahead in the COLUMNS section that has just been opened, if that pays.
func (r *mpsReader) beginAhead(size columnsSize) {
	if r.fixed || size.bytes < leastAhead || runtime.GOMAXPROCS(0) == 1 {
		return
	}
	rest := r.lines.Rest()
	skipped := nextColumn(rest, int((1-aheadShare)*float64(size.bytes)))
	a := &readAhead{rowNames: r.rowNames, rows: slices.Clone(r.rows), begin: r.lines.Offset() + skipped}
	a.lines, a.cancel = r.lines.Fork(a.begin)
	a.done.Go(func() {
		entries := int(aheadShare * float64(size.entries))
		a.columns = make([]aheadColumn, 0, int(aheadShare*float64(size.columns)))
		a.index, a.value = make([]int32, 0, entries), make([]float64, 0, entries)
		a.read()
	})
	r.ahead = a
}

// nextColumn returns the offset of a line soon after from whose first field differs from that of the line before.
func nextColumn(s string, from int) int {
	const farthest = 1 << 20
	previous, count := "", 0
	for line := range strings.Lines(s[from:min(from+farthest, len(s))]) {
		name, _ := text.CutField(line)
		if count++; count > 2 && name != previous { // the first line is cut short
			return from
		}
		previous, from = name, from+len(line)
	}
	return len(s)
}

func (a *readAhead) read() {
	var storage [maxFields]string
	current := ""
	for offset := a.begin; a.lines.Next(); offset = a.lines.Offset() {
		fields := a.lines.Fields(storage[:])
		if len(fields) != 3 && len(fields) != 5 || a.lines.Text[0] > ' ' || isMarker(fields) {
			return
		}
		if fields[0] != current {
			current = fields[0]
			a.columns = append(a.columns, aheadColumn{column{start: int32(len(a.index))}, current, int32(offset), int32(a.lines.Number)})
		}
		if !a.addEntry(fields[1], fields[2]) || len(fields) == 5 && !a.addEntry(fields[3], fields[4]) {
			return
		}
	}
}

// addEntry gives the last column an entry, and reports whether it was a plain one.
func (a *readAhead) addEntry(rowName, value string) bool {
	k, j := a.rowNames.Find(rowName), int32(len(a.columns)-1)
	v, ok := text.ParseFloat(value)
	if k < 0 || !ok || math.Abs(v) >= text.Infinite {
		return false
	}
	r := &a.rows[k]
	if r.lastColumn == j || r.index == unusedRow {
		return false
	}
	r.lastColumn = j
	if r.index == objectiveRow {
		a.columns[j].cost, a.columns[j].hasCost = v, true
	} else {
		a.index, a.value = append(a.index, r.index), append(a.value, v)
	}
	return true
}

// endAhead drops what has been read ahead, if anything.
func (r *mpsReader) endAhead() {
	if r.ahead != nil {
		r.ahead.cancel()
		r.ahead.done.Wait()
		r.ahead = nil
	}
}

// takeAhead is called when the reader has come to where the reading ahead began. It takes
// over those columns, as long as they are new and within the limits, and skips their lines.
func (r *mpsReader) takeAhead() {
	defer r.endAhead()
	a := r.ahead
	if r.section != columnsSection || r.scattered != nil {
		return
	}
	a.done.Wait()
	if len(a.columns) == 0 || len(r.columns)+len(a.columns) > text.MaxColumns || len(r.index)+len(a.index) > text.MaxNonzeros {
		return
	}
	taken := 0
	for ; taken < len(a.columns)-1; taken++ {
		c := &a.columns[taken]
		j, added := r.columnNames.Add(c.name)
		if !added {
			break
		}
		r.columns = append(r.columns, column{cost: c.cost, hasCost: c.hasCost, start: int32(len(r.index)) + c.start, integer: r.inIntegers})
		r.current, r.currentName = int32(j), c.name
	}
	next := a.columns[taken]
	r.index, r.value = append(r.index, a.index[:next.start]...), append(r.value, a.value[:next.start]...)
	r.lines.Skip(int(next.offset), int(next.line)-1)
}
