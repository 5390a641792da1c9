package netlib

import (
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// columnSet holds what COLUMNS and BOUNDS say.
type columnSet struct {
	columnNames  *text.Names
	columns      []column
	lower, upper []float64 // filled up on demand
	inIntegers   bool      // between the markers INTORG and INTEND

	current     int32
	currentName string
	lastUsed    int // by BOUNDS or Q

	// The entries in the file's order. Those of a column normally stand together,
	// so that start locates them. Once a column comes back, scattered takes over.
	index     []int32
	value     []float64
	scattered *scatteredEntries
}

type column struct {
	cost     float64
	start    int32
	hasCost  bool
	integer  bool // by the markers, or by the kind of a bound
	hasLower bool
	hasBound bool
}

// scatteredEntries is the slower bookkeeping for entries in any order.
type scatteredEntries struct {
	columnOf []int32
	seen     map[[2]int32]bool
}

// addColumn returns the number of a column, and whether it is new.
func (s *columnSet) addColumn(name string) (j int, added bool, err error) {
	if j, added = s.columnNames.Add(name); added {
		if j == text.MaxColumns {
			return 0, false, text.LimitError(text.MaxColumns, "columns")
		}
		s.columns = append(s.columns, column{start: int32(len(s.index))})
	}
	return j, added, nil
}

// selectColumn names the column that the next entries belong to.
func (b *builder) selectColumn(name string) error {
	if name == b.currentName {
		return nil
	}
	j, _, err := b.addColumn(name)
	if err != nil {
		return err
	}
	if j != len(b.columns)-1 && b.scattered == nil {
		b.scatter()
	}
	b.current, b.currentName = int32(j), name
	b.columns[j].integer = b.columns[j].integer || b.inIntegers
	return nil
}

func (s *columnSet) scatter() {
	s.scattered = &scatteredEntries{seen: make(map[[2]int32]bool)}
	j := 0
	for p, i := range s.index {
		for j+1 < len(s.columns) && int(s.columns[j+1].start) <= p {
			j++
		}
		s.scattered.add(i, int32(j))
	}
}

// add notes an entry and reports whether it is a repeat.
func (s *scatteredEntries) add(i, j int32) (repeated bool) {
	repeated = s.seen[[2]int32{i, j}]
	s.seen[[2]int32{i, j}] = true
	s.columnOf = append(s.columnOf, j)
	return repeated
}

// addEntry gives the current column an entry in a row.
func (b *builder) addEntry(rowName, value string) error {
	r, err := b.findRow(rowName)
	if err != nil {
		return err
	}
	v, err := parseCoefficient(value)
	if err != nil {
		return err
	}
	repeated := r.lastColumn == b.current
	r.lastColumn = b.current
	switch {
	case r.index == objectiveRow:
		c := &b.columns[b.current]
		repeated, c.hasCost, c.cost = c.hasCost, true, v
	case r.index == unusedRow:
	case len(b.index) == text.MaxNonzeros:
		return text.LimitError(text.MaxNonzeros, "nonzeros")
	default:
		b.index, b.value = append(b.index, r.index), append(b.value, v)
		if b.scattered != nil {
			repeated = b.scattered.add(r.index, b.current)
		}
	}
	if repeated {
		return fmt.Errorf("the entry in row %s of column %s is given twice", text.Quote(rowName), text.Quote(b.currentName))
	}
	return nil
}

// useColumn returns the number of a column that a later section names. Some
// writers leave columns without entries out of COLUMNS.
func (b *builder) useColumn(name string) (int, error) {
	// These sections mostly follow the order of the columns, which spares the hashing.
	for _, j := range [...]int{b.lastUsed + 1, b.lastUsed} {
		if j < len(b.columns) && b.columnNames.Name(j) == name {
			b.lastUsed = j
			return j, nil
		}
	}
	j, added, err := b.addColumn(name)
	if b.lastUsed = j; added {
		b.warnings.Add(b.lines.Number, "column %s is not in COLUMNS; it is added without entries", text.Quote(name))
	}
	return j, err
}

func needsValue(boundKind string) bool {
	return boundKind != "FR" && boundKind != "MI" && boundKind != "PL" && boundKind != "BV"
}

// addBound takes a record of BOUNDS, whose kind is in upper case. The value is
// "" if there is none.
func (b *builder) addBound(kind, set, name, value string) error {
	v, err := checkBound(kind, name, value)
	if err != nil || !b.inUse(boundsSection, set) {
		return err
	}
	j, err := b.useColumn(name)
	if err != nil {
		return err
	}
	b.fillBounds()
	c, lower, upper := &b.columns[j], &b.lower[j], &b.upper[j]
	c.hasBound = true
	c.integer = c.integer || kind == "BV" || kind == "LI" || kind == "UI"
	switch kind {
	case "UP", "UI":
		*upper = v
		if v < 0 && !c.hasLower && *lower == 0 {
			*lower = math.Inf(-1)
			b.warnings.Add(b.lines.Number, "column %s has a negative upper bound and no lower bound, which is taken as -infinity", text.Quote(name))
		}
	case "PL":
		*upper = math.Inf(1)
	case "LO", "LI":
		*lower, c.hasLower = v, true
	case "MI":
		*lower, c.hasLower = math.Inf(-1), true
	case "FX":
		*lower, *upper, c.hasLower = v, v, true
	case "FR":
		*lower, *upper, c.hasLower = math.Inf(-1), math.Inf(1), true
	case "BV":
		*lower, *upper, c.hasLower = 0, 1, true
	}
	if math.IsInf(*lower, 1) || math.IsInf(*upper, -1) {
		return fmt.Errorf("column %s cannot have the infinite %s bound %s", text.Quote(name), kind, text.Quote(value))
	}
	return nil
}

// checkBound returns the value of a bound, if its kind can be honoured.
func checkBound(kind, name, value string) (float64, error) {
	switch kind {
	case "UP", "LO", "FX", "FR", "MI", "PL", "BV", "LI", "UI":
	case "SC", "SI":
		return 0, fmt.Errorf("bound type %s on column %s: semi-continuous variables are not supported", kind, text.Quote(name))
	default:
		return 0, fmt.Errorf("unknown bound type %s", text.Quote(kind))
	}
	switch {
	case value != "":
		return parseBound(value)
	case needsValue(kind):
		return 0, fmt.Errorf("the %s bound of column %s has no value", kind, text.Quote(name))
	}
	return 0, nil
}

// fillBounds gives the default bounds to the columns that have none yet.
func (s *columnSet) fillBounds() {
	if missing := len(s.columns) - len(s.lower); missing > 0 {
		s.lower = append(s.lower, make([]float64, missing)...)
		for s.upper = slices.Grow(s.upper, missing); missing > 0; missing-- {
			s.upper = append(s.upper, math.Inf(1))
		}
	}
}

func (b *builder) finishColumns(m *draft.Model) {
	b.fillBounds()
	n := len(b.columns)
	m.ColumnNames, m.Lower, m.Upper, m.Cost = b.columnNames.All(), b.lower, b.upper, make([]float64, n)
	start := make([]int32, n+1)
	start[n] = int32(len(b.index))
	for j, c := range b.columns {
		m.Cost[j], start[j] = c.cost, c.start
		if c.integer {
			m.MarkInteger(j)
		}
		if c.integer && !c.hasBound {
			m.Upper[j] = 1
			b.warnings.Add(0, "the integer column %s has no bounds, which by convention makes them 0 and 1", text.Quote(m.ColumnNames[j]))
		}
	}
	if b.scattered != nil {
		entries := sparse.Triplets{Row: b.index, Col: b.scattered.columnOf, Value: b.value}
		m.A = entries.Matrix(b.constraints, n)
		return
	}
	m.A = &sparse.Matrix{Rows: b.constraints, Start: start, Index: b.index, Value: b.value}
	sortColumns(m.A)
}

// sortColumns puts each column of a in order of row, in place.
func sortColumns(a *sparse.Matrix) {
	const short = 32 // up to here, insertion is the fastest way
	var byRow []float64
	for j := range a.Cols() {
		rows, values := a.Column(j)
		switch {
		case len(rows) <= short:
			for k := 1; k < len(rows); k++ {
				for p := k; p > 0 && rows[p] < rows[p-1]; p-- {
					rows[p], rows[p-1] = rows[p-1], rows[p]
					values[p], values[p-1] = values[p-1], values[p]
				}
			}
		case !slices.IsSorted(rows):
			if byRow == nil {
				byRow = make([]float64, a.Rows)
			}
			for k, i := range rows {
				byRow[i] = values[k]
			}
			slices.Sort(rows)
			for k, i := range rows {
				values[k] = byRow[i]
			}
		}
	}
}
