package netlib

import (
	"fmt"
	"math"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// rowSet holds what ROWS, RHS and RANGES say.
type rowSet struct {
	rowNames      *text.Names
	rows          []row // by number in rowNames
	constraints   int
	objectiveName string
	rowsClosed    bool

	sides  []float64 // by index
	ranges []string  // by index, as written; nil without RANGES
	offset float64   // the objective's right-hand side
}

type row struct {
	index      int32 // among the constraints, or objectiveRow or unusedRow
	lastColumn int32 // the latest column with an entry here
	kind       byte  // N, E, G or L
	hasSide    bool
}

const (
	objectiveRow = -1
	unusedRow    = -2 // any other N row
)

func (s *rowSet) addRow(kind, name string) error {
	r := row{index: int32(s.constraints), lastColumn: -1, kind: kind[0] &^ 0x20}
	if len(kind) != 1 || strings.IndexByte("NEGL", r.kind) < 0 {
		return fmt.Errorf("unknown row type %s; expected N, E, G or L", text.Quote(kind))
	}
	if _, added := s.rowNames.Add(name); !added {
		return fmt.Errorf("row %s is declared twice", text.Quote(name))
	}
	if r.kind == 'N' {
		r.index = unusedRow
	} else {
		s.constraints++
	}
	s.rows = append(s.rows, r)
	if max(s.constraints, len(s.rows)-1) > text.MaxRows { // the objective does not count
		return text.LimitError(text.MaxRows, "rows")
	}
	return nil
}

// closeRows picks the objective, once all rows are known.
func (s *rowSet) closeRows() error {
	if s.rowsClosed {
		return nil
	}
	s.rowsClosed, s.sides = true, make([]float64, s.constraints)
	for k := range s.rows {
		if s.rows[k].kind == 'N' && (s.objectiveName == "" || s.objectiveName == s.rowNames.Name(k)) {
			s.rows[k].index = objectiveRow
			return nil
		}
	}
	if s.objectiveName != "" {
		return fmt.Errorf("OBJNAME names %s, which ROWS does not declare as an N row", text.Quote(s.objectiveName))
	}
	return nil
}

func (s *rowSet) findRow(name string) (*row, error) {
	k := s.rowNames.Find(name)
	if k < 0 {
		return nil, fmt.Errorf("row %s is not declared in ROWS", text.Quote(name))
	}
	return &s.rows[k], nil
}

// addSide takes an entry of RHS or RANGES.
func (b *builder) addSide(s section, set, name, value string) error {
	r, err := b.findRow(name)
	if err != nil {
		return err
	}
	v, err := parseBound(value)
	if err != nil || !b.inUse(s, set) {
		return err
	}
	if s == rangesSection {
		return b.setRange(r, name, value)
	}
	if r.hasSide {
		return fmt.Errorf("the right-hand side of row %s is given twice", text.Quote(name))
	}
	r.hasSide = true
	switch {
	case r.index == unusedRow:
	case math.IsInf(v, 1) && r.kind != 'L', math.IsInf(v, -1) && r.kind != 'G':
		return fmt.Errorf("the %c row %s cannot have the infinite right-hand side %s", r.kind, text.Quote(name), text.Quote(value))
	case r.index == objectiveRow:
		b.offset = v
	default:
		b.sides[r.index] = v
	}
	return nil
}

func (b *builder) setRange(r *row, name, value string) error {
	if r.kind == 'N' {
		b.warnings.Add(b.lines.Number, "the range on the N row %s is ignored", text.Quote(name))
		return nil
	}
	if b.ranges == nil {
		b.ranges = make([]string, b.constraints)
	}
	if b.ranges[r.index] != "" {
		return fmt.Errorf("the range of row %s is given twice", text.Quote(name))
	}
	b.ranges[r.index] = value
	return nil
}

func (s *rowSet) finishRows(m *draft.Model) {
	m.Constant = 0 - s.offset // not -0
	m.RowNames = make([]string, s.constraints)
	m.RowLower, m.RowUpper = s.sides, make([]float64, s.constraints)
	for k, r := range s.rows {
		if i := r.index; i >= 0 {
			width := ""
			if s.ranges != nil {
				width = s.ranges[i]
			}
			m.RowNames[i] = s.rowNames.Name(k)
			m.RowLower[i], m.RowUpper[i] = rowBounds(r.kind, s.sides[i], width)
		}
	}
}
