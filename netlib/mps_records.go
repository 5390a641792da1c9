package netlib

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

const (
	maxFields = 6
	cardWidth = 72 // in fixed format, what lies beyond is a serial number
)

// record reads a line of data.
func (r *mpsReader) record() error {
	fields := r.lines.Fields(r.storage[:])
	if len(fields) == 0 {
		return nil
	}
	if r.section == senseSection || r.section == objectiveNameSection {
		return r.setting(text.Trim(r.lines.Text))
	}
	if r.fixed {
		var err error
		if fields, err = r.fixedFields(); err != nil || len(fields) == 0 {
			return err
		}
	}
	err := r.dispatch(fields)
	if err != nil && fields[0][0] == '*' {
		return fmt.Errorf("%w; a comment must start in column 1", err)
	}
	return err
}

func (r *mpsReader) dispatch(fields []string) error {
	switch r.section {
	case columnsSection:
		return r.columnRecord(cutComment(fields, 1, r.rowNames))
	case rowsSection:
		return r.rowRecord(cutComment(fields, 2, nil))
	case rhsSection, rangesSection:
		return r.sideRecord(cutComment(fields, 1, r.rowNames))
	case boundsSection:
		return r.boundRecord(cutComment(fields, 2, r.columnNames))
	case triangleSection, squareSection, quadraticRowSection:
		return r.quadraticRecord(cutComment(fields, 3, nil))
	}
	return fmt.Errorf("%s lies outside any section; a section's name must start in column 1", text.Quote(fields[0]))
}

// cutComment ends the fields at the first one, from the given place on, that
// starts with $ and is not a declared name.
func cutComment(fields []string, from int, declared *text.Names) []string {
	for k := from; k < len(fields); k++ {
		if fields[k][0] == '$' && (declared == nil || declared.Find(fields[k]) < 0) {
			return fields[:k]
		}
	}
	return fields
}

// fixedFields returns the fields of the current line that are not blank. In
// COLUMNS a blank name repeats the column before.
func (r *mpsReader) fixedFields() ([]string, error) {
	all, err := splitFixed(r.lines.Text, func(field string) bool {
		return r.rowNames.Find(field) < 0 && r.columnNames.Find(field) < 0
	})
	if err != nil {
		return nil, err
	}
	if r.section == columnsSection && all[1] == "" {
		all[1] = r.currentName
	}
	fields := append(r.storage[:0], all[:]...)
	return slices.DeleteFunc(fields, func(field string) bool { return field == "" }), nil
}

// splitFixed cuts a line into the six fields of fixed format. A third or fifth
// field that starts with $ ends the line if isComment agrees.
func splitFixed(line string, isComment func(field string) bool) (fields [maxFields]string, err error) {
	clip := func(begin, end int) string { return text.Trim(line[min(begin, len(line)):min(end, len(line))]) }
	spans := [maxFields + 1][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}, {cardWidth, cardWidth}}
	done := 0
	for k, span := range spans {
		if stray := clip(done, span[0]); stray != "" {
			return fields, fmt.Errorf("%s lies outside the fields of fixed format", text.Quote(stray))
		}
		field := clip(span[0], span[1])
		if k == maxFields || (k == 2 || k == 4) && strings.HasPrefix(field, "$") && isComment(field) {
			break
		}
		fields[k], done = field, span[1]
	}
	return fields, nil
}

func (r *mpsReader) shapeError(want string) error {
	return fmt.Errorf("expected %s, but found %s", want, text.Quote(strings.Join(r.lines.Fields(r.storage[:]), " ")))
}

func (r *mpsReader) rowRecord(fields []string) error {
	if len(fields) != 2 {
		return r.shapeError("a row's type and name")
	}
	return r.addRow(fields[0], fields[1])
}

func (r *mpsReader) columnRecord(fields []string) error {
	if isMarker(fields) {
		return r.marker(fields)
	}
	if len(fields)%2 == 0 || len(fields) > 5 || len(fields) == 1 && !strings.Contains(r.lines.Text, "$") {
		return r.shapeError("a column, then one or two pairs of a row and a number")
	}
	if err := r.selectColumn(fields[0]); err != nil {
		return err
	}
	for k := 1; k < len(fields); k += 2 {
		if err := r.addEntry(fields[k], fields[k+1]); err != nil {
			return err
		}
	}
	return nil
}

func isMarker(fields []string) bool {
	return len(fields) >= 3 && len(fields[len(fields)-2]) == len("'MARKER'") && strings.EqualFold(fields[len(fields)-2], "'MARKER'")
}

func (r *mpsReader) marker(fields []string) error {
	switch kind := fields[len(fields)-1]; strings.ToUpper(kind) {
	case "'INTORG'":
		r.inIntegers = true
	case "'INTEND'":
		r.inIntegers = false
	case "'SOSORG'", "'SOSEND'":
		return errors.New("special ordered sets (SOS) are not supported")
	default:
		return fmt.Errorf("unknown marker %s", text.Quote(kind))
	}
	r.currentName = "" // so that the next column is looked at afresh
	return nil
}

// sideRecord reads a record of RHS or RANGES, which names its set if it has an
// odd number of fields.
func (r *mpsReader) sideRecord(fields []string) error {
	set := ""
	if len(fields)%2 == 1 {
		set, fields = fields[0], fields[1:]
	}
	if len(fields) > 4 || len(fields) == 0 && !strings.Contains(r.lines.Text, "$") {
		return r.shapeError("a set, then one or two pairs of a row and a number")
	}
	for k := 0; k < len(fields); k += 2 {
		if err := r.addSide(r.section, set, fields[k], fields[k+1]); err != nil {
			return err
		}
	}
	return nil
}

func (r *mpsReader) boundRecord(fields []string) error {
	kind := strings.ToUpper(fields[0])
	switch {
	case len(fields) == 4:
		return r.addBound(kind, fields[1], fields[2], fields[3])
	case len(fields) == 3 && r.omitsBoundSet(kind, fields[1], fields[2]):
		return r.addBound(kind, "", fields[1], fields[2])
	case len(fields) == 3:
		return r.addBound(kind, fields[1], fields[2], "")
	case len(fields) == 2:
		return r.addBound(kind, "", fields[1], "")
	}
	return r.shapeError("a bound's type, set, column and value")
}

// omitsBoundSet reports whether the two fields after a bound's type are a column
// and a value, rather than a set and a column.
func (r *mpsReader) omitsBoundSet(kind, first, second string) bool {
	firstIsColumn, secondIsColumn := r.columnNames.Find(first) >= 0, r.columnNames.Find(second) >= 0
	if needsValue(kind) {
		return firstIsColumn || !secondIsColumn
	}
	_, isNumber := text.ParseFloat(second)
	return firstIsColumn && !secondIsColumn && isNumber
}

func (r *mpsReader) quadraticRecord(fields []string) error {
	if len(fields) != 3 && len(fields) != 5 {
		return r.shapeError("two columns and a number")
	}
	for k := 1; k < len(fields); k += 2 {
		if err := r.addQuadratic(fields[0], fields[k], fields[k+1], r.section); err != nil {
			return err
		}
	}
	return nil
}
