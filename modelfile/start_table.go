package modelfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// table is a CSV file with the headings name and value. If it also has the
// heading kind, it is a solution file.
type table struct {
	*csv.Reader
	width             int
	kind, name, value int // places in a record; kind may be -1
}

// openTable reads the headings of a table, with whichever separator a spreadsheet
// has chosen. It returns nil if the file is not one.
func openTable(file string) *table {
	t := &table{Reader: csv.NewReader(strings.NewReader(file))}
	t.FieldsPerRecord = -1
	if k := strings.IndexAny(file, ",;\t"); k >= 0 {
		t.Comma = rune(file[k])
	}
	headings, err := t.Read()
	if err == nil && strings.HasPrefix(file, "sep=") {
		headings, err = t.Read()
	}
	place := func(heading string) int {
		return slices.IndexFunc(headings, func(cell string) bool { return strings.EqualFold(text.Trim(cell), heading) })
	}
	t.width, t.kind, t.name, t.value = len(headings), place("kind"), place("name"), place("value")
	if err != nil || t.name < 0 || t.value < 0 {
		return nil
	}
	return t
}

func (s *startReader) readTable(t *table) error {
	if t.kind >= 0 {
		s.columns = text.NewMatcher(s.printable)
	}
	for {
		record, err := t.Read()
		if fault, ok := errors.AsType[*csv.ParseError](err); ok {
			return &Error{File: s.source.Name, Line: fault.Line, Err: fault.Err}
		}
		if err == io.EOF {
			return nil
		}
		if err := s.tableRecord(t, record); err != nil {
			line, _ := t.FieldPos(0)
			return &Error{File: s.source.Name, Line: line, Err: err}
		}
	}
}

func (s *startReader) tableRecord(t *table, record []string) error {
	for len(record) > 0 && text.Trim(record[len(record)-1]) == "" {
		record = record[:len(record)-1]
	}
	if len(record) == 0 {
		return nil
	}
	if len(record) > t.width {
		return fmt.Errorf("the record has %d cells, but there are %d headings; numbers take a decimal point, not a comma", len(record), t.width)
	}
	record = append(record, make([]string, t.width-len(record))...)
	name, value := record[t.name], text.Trim(record[t.value])
	if !s.columns.Knows(name) {
		name = text.Trim(name)
	}
	if t.kind < 0 {
		return s.setKnown(name, value)
	}
	switch kind := strings.ToLower(text.Trim(record[t.kind])); kind {
	case "format":
		return checkVersion(value, solutionVersion)
	case "objective", "bound", "gap", "nodes", "row", "conflict-row", "conflict-column":
		return nil
	case "column":
		if value == "" {
			return nil
		}
		return s.set(strings.TrimPrefix(name, "'"), value) // the apostrophe keeps a name from being a formula
	default:
		return fmt.Errorf("unknown kind %s; expected column or row", text.Quote(kind))
	}
}
