package netlib

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// noRow fills the place of the row in a record that has none. Clp expects one.
const noRow = "_dummy_"

// WriteBasis writes the partition of a warm start for p as an MPS basis file,
// under the names that Write uses. The format has no place for superbasic
// variables, which it gives as nonbasic.
func WriteBasis(w io.Writer, p *rgsolve.Problem, start *rgsolve.WarmStart) error {
	start, err := draft.CompleteStart(p, start)
	if err != nil {
		return err
	}
	columns, rows := mpsNames(p)
	out := cards{bufio.NewWriter(w)}
	out.title(text.OneLine(p.Name))
	i := 0 // the next row to pair with a basic column
	for j, state := range start.ColumnStates {
		for i < len(rows) && start.RowStates[i] == rgsolve.Basic {
			i++
		}
		switch {
		case state == rgsolve.AtUpper:
			out.record("UL", columns[j], noRow)
		case state != rgsolve.Basic:
		case i == len(rows):
			out.record("BS", columns[j], noRow)
		case start.RowStates[i] == rgsolve.AtUpper:
			out.record("XU", columns[j], rows[i])
			i++
		default:
			out.record("XL", columns[j], rows[i])
			i++
		}
	}
	out.WriteString("ENDATA\n")
	return out.Flush()
}

// ReadBasis reads an MPS basis file as a warm start for p. Records that name a
// row or column which p lacks are passed over with a warning, so that a basis
// outlives small changes to its model. The name stands for the file in messages.
func ReadBasis(r io.Reader, name string, p *rgsolve.Problem, opts *Options) (*rgsolve.WarmStart, error) {
	if p == nil {
		return nil, errors.New("the problem is nil")
	}
	source, err := text.Load(context.Background(), r, name)
	if err != nil {
		return nil, err
	}
	if err := source.CheckNotEmpty(); err != nil {
		return nil, err
	}
	b := newBasisReader(source, p)
	if err := b.read(); err != nil {
		return nil, b.lines.Locate(err)
	}
	if b.records > 0 && b.matched == 0 {
		return nil, text.Errorf(name, 0, "no record names a column and row of this model: the basis belongs to another")
	}
	preferFinite(b.start.ColumnStates, p.Lower, p.Upper)
	preferFinite(b.start.RowStates, p.RowLower, p.RowUpper)
	if opts != nil {
		b.warnings.Report(name, opts.Warn)
	}
	return b.start, nil
}

type basisReader struct {
	lines            *text.Lines
	columns, rows    *text.Matcher
	start            *rgsolve.WarmStart
	records, matched int
	hasValues        bool
	warnings         text.Warnings
}

func newBasisReader(source *text.Source, p *rgsolve.Problem) *basisReader {
	// A file in fixed format keeps the blanks that the written names lack.
	matcher := func(written, own []string) *text.Matcher {
		if len(own) != len(written) || slices.Equal(own, written) {
			return text.NewMatcher(written)
		}
		return text.NewMatcher(written, own)
	}
	columns, rows := mpsNames(p)
	return &basisReader{
		lines: source.Lines(context.Background()), start: draft.SlackStart(p),
		columns: matcher(columns, p.ColumnNames), rows: matcher(rows, p.RowNames),
	}
}

func (b *basisReader) read() error {
	for b.lines.Next() {
		var storage [maxFields]string
		fields := b.lines.Fields(storage[:])
		if len(fields) == 0 || fields[0][0] == '*' {
			continue
		}
		switch code := strings.ToUpper(fields[0]); code {
		case "ENDATA":
			return nil
		case "NAME":
			b.hasValues = strings.EqualFold(fields[len(fields)-1], "VALUES")
		case "XU", "XL", "UL", "LL", "BS", "SB":
			if err := b.record(code, b.operands(code, fields[1:])); err != nil {
				return err
			}
		default:
			return fmt.Errorf("expected a basis record (XU, XL, UL or LL), but found %s", text.Quote(fields[0]))
		}
	}
	return errors.New("the file ends without ENDATA, so it may have been cut short")
}

// operands returns the fields after a record's code: those of fixed format if
// that reveals a name with blanks, and otherwise the given ones.
func (b *basisReader) operands(code string, free []string) []string {
	fixed, err := splitFixed(b.lines.Text, func(string) bool { return false })
	hasBlank := func(name string, names *text.Matcher) bool { return strings.Contains(name, " ") && names.Knows(name) }
	if err != nil || !hasBlank(fixed[1], b.columns) && !(code[0] == 'X' && hasBlank(fixed[2], b.rows)) {
		return free
	}
	return slices.DeleteFunc(fixed[1:4], func(field string) bool { return field == "" })
}

// record applies a column, for XU and XL a row, and perhaps a value.
func (b *basisReader) record(code string, fields []string) error {
	paired := code[0] == 'X'
	if len(fields) == 0 || paired && len(fields) == 1 {
		return fmt.Errorf("the %s record lacks a name", code)
	}
	b.records++
	if !paired && !b.columns.Knows(fields[0]) && b.rows.Knows(fields[0]) {
		return b.setRow(fields[0], stateOf(code))
	}
	unknown := ""
	switch {
	case !b.columns.Knows(fields[0]):
		unknown = fields[0]
	case paired && !b.rows.Knows(fields[1]):
		unknown = fields[1]
	}
	if unknown != "" {
		b.warnings.Add(b.lines.Number, "%s is not in the model; the record is ignored", text.Quote(unknown))
		return nil
	}
	j, err := b.columns.Take(fields[0])
	if err != nil {
		return err
	}
	b.matched++
	b.start.ColumnStates[j] = stateOf(code)
	if last := fields[len(fields)-1]; b.hasValues && len(fields) == 3 || code == "SB" && len(fields) > 1 {
		if b.start.X[j], err = parseCoefficient(last); err != nil {
			return err
		}
	}
	if paired {
		return b.setRow(fields[1], stateOf(code[1:]+"L"))
	}
	return nil
}

func (b *basisReader) setRow(name string, state rgsolve.State) error {
	i, err := b.rows.Take(name)
	if err == nil {
		b.start.RowStates[i] = state
		b.matched++
	}
	return err
}

// stateOf returns the state that a record gives to the first variable it names.
func stateOf(code string) rgsolve.State {
	switch code {
	case "LL":
		return rgsolve.AtLower
	case "UL":
		return rgsolve.AtUpper
	case "SB":
		return rgsolve.Superbasic
	}
	return rgsolve.Basic
}

// preferFinite moves a variable from an infinite bound to its finite one. Many
// writers give XL for every row that has only one bound.
func preferFinite(states []rgsolve.State, lower, upper []float64) {
	finite := func(bounds []float64, k int) bool { return k < len(bounds) && math.Abs(bounds[k]) < text.Infinite }
	for k, state := range states {
		switch {
		case state == rgsolve.AtLower && !finite(lower, k) && finite(upper, k):
			states[k] = rgsolve.AtUpper
		case state == rgsolve.AtUpper && !finite(upper, k) && finite(lower, k):
			states[k] = rgsolve.AtLower
		}
	}
}
