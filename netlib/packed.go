package netlib

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// NETLIB's packed form, due to D. Gay, holds a NAME line, two lines of counts,
// a table of frequent numbers, a line for each row, and then the entries of
// COLUMNS, RHS, RANGES and BOUNDS. An entry refers to its row or column by
// number. The number 0 says that the rest of the line names a new column or set.

// packedHeader holds the counts that reading needs.
type packedHeader struct {
	name                           string
	rows, tableSize                int
	entries, sides, ranges, bounds int
}

// readPackedHeader moves past any preamble, the NAME line and the counts. It
// fails if the file is not in packed form.
func readPackedHeader(lines *text.Lines) (h packedHeader, ok bool) {
	const longestPreamble = 200 // lines; files were once sent by mail
	for !strings.HasPrefix(lines.Text, "NAME") {
		if !lines.Next() || lines.Number > longestPreamble {
			return h, false
		}
	}
	name := text.Trim(lines.Text[len("NAME"):])
	var counts []int
	for _, want := range []int{8, 3} {
		var storage [9]string
		if !nextFilled(lines) || len(lines.Fields(storage[:])) != want {
			return h, false
		}
		for _, field := range storage[:want] {
			count, err := strconv.ParseUint(field, 10, 31)
			if err != nil {
				return h, false
			}
			counts = append(counts, int(count))
		}
	}
	return packedHeader{name: name, rows: counts[0], entries: counts[3], sides: counts[5],
		ranges: counts[7], bounds: counts[9], tableSize: counts[10]}, true
}

// nextFilled moves to the next line that is not blank.
func nextFilled(lines *text.Lines) bool {
	for lines.Next() {
		if text.Trim(lines.Text) != "" {
			return true
		}
	}
	return false
}

// packedReader hands the records of a packed file to a builder.
type packedReader struct {
	*builder
	stream packedStream
}

// readPacked reads a file in packed form. It returns nil if source is not one.
func readPacked(ctx context.Context, source *text.Source) (*builder, error) {
	lines := source.Lines(ctx)
	header, ok := readPackedHeader(lines)
	if !ok {
		return nil, nil
	}
	r := packedReader{builder: newBuilder(source.Name, lines), stream: packedStream{lines: lines}}
	r.name = header.name
	if err := r.read(header); err != nil {
		return nil, lines.Locate(err)
	}
	nextFilled(lines) // past the last checksums
	if nextFilled(lines) {
		r.warnings.Add(lines.Number, "the text after the first model is ignored")
	}
	return r.builder, nil
}

func (r *packedReader) read(h packedHeader) error {
	for range h.tableSize {
		number, err := r.stream.number()
		if err != nil {
			return err
		}
		r.stream.table = append(r.stream.table, number)
	}
	for range h.rows {
		if err := r.stream.nextLine(); err != nil {
			return err
		}
		line := r.stream.restOfLine()
		if len(line) < 2 {
			return errors.New("a row has no name")
		}
		if err := r.addRow(line[:1], line[1:]); err != nil {
			return err
		}
	}
	if err := r.closeRows(); err != nil {
		return err
	}
	for k, count := range []int{h.entries, h.sides, h.ranges, h.bounds} {
		if err := r.readSection(columnsSection+section(k), count); err != nil {
			return err
		}
	}
	if r.stream.unread > 0 || r.stream.rest != "" {
		return errors.New("the data goes on beyond the counts at the top of the file")
	}
	return nil
}

func (r *packedReader) readSection(s section, count int) error {
	r.stream.restOfLine() // every section starts on a new line
	set := ""
	for count > 0 {
		k, err := r.stream.index()
		switch {
		case err != nil:
		case k == 0 && s == columnsSection:
			err = r.selectColumn(r.stream.restOfLine())
		case k == 0:
			set = r.stream.restOfLine()
		case s == boundsSection:
			err = r.readBound(set, k)
		default:
			err = r.readEntry(s, set, k)
		}
		if err != nil {
			return err
		}
		if k > 0 {
			count--
		}
	}
	return nil
}

// readEntry reads the value in a row, which is numbered from 1.
func (r *packedReader) readEntry(s section, set string, row int) error {
	if row > r.rowNames.Len() {
		return fmt.Errorf("there is no row number %d", row)
	}
	value, err := r.stream.number()
	switch {
	case err != nil:
		return err
	case s != columnsSection:
		return r.addSide(s, set, r.rowNames.Name(row-1), value)
	case len(r.columns) == 0:
		return errors.New("an entry comes before the first column")
	}
	return r.addEntry(r.rowNames.Name(row-1), value)
}

// readBound reads the column and value of a bound whose kind is numbered from 1.
func (r *packedReader) readBound(set string, code int) error {
	kinds := [...]string{"UP", "LO", "FX", "FR", "MI", "PL"}
	if code > len(kinds) {
		return fmt.Errorf("unknown bound type %d", code)
	}
	column, err := r.stream.index()
	if err != nil {
		return err
	}
	if column < 1 || column > r.columnNames.Len() {
		return fmt.Errorf("there is no column number %d", column)
	}
	kind, value := kinds[code-1], ""
	if needsValue(kind) {
		if value, err = r.stream.number(); err != nil {
			return err
		}
	}
	return r.addBound(kind, set, r.columnNames.Name(column-1), value)
}
