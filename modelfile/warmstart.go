package modelfile

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/netlib"
)

const (
	stateSignature = "rgsolve-state"
	stateVersion   = "1"
)

var errNilProblem = errors.New("the problem is nil")

// ReadWarmStart reads an MPS basis file or a state file, told apart by content.
// Entries are matched to p by name. Those that p lacks draw a warning, new rows
// start basic and new columns at a bound, so a file outlives small changes to its
// model. The name stands for the file in messages.
func ReadWarmStart(r io.Reader, name string, p *rgsolve.Problem, opts *Options) (*rgsolve.WarmStart, error) {
	if p == nil {
		return nil, errNilProblem
	}
	source, err := text.Load(context.Background(), r, name)
	if err != nil {
		return nil, err
	}
	if !hasSignature(source, stateSignature) {
		return netlib.ReadBasis(source, name, p, (*netlib.Options)(opts))
	}
	state, err := readState(source, p)
	if err != nil {
		return nil, err
	}
	state.warnings.Report(name, opts.orDefault().Warn)
	return state.start, nil
}

// WriteBasis writes a standard MPS basis file. It holds no values, so for a
// nonlinear model [WriteState] serves better.
func WriteBasis(w io.Writer, p *rgsolve.Problem, start *rgsolve.WarmStart) error {
	return netlib.WriteBasis(w, p, start)
}

// WriteState writes a state file, from which [ReadWarmStart] gives back every
// state and value of a warm start exactly, and its multipliers if p has nonlinear rows.
func WriteState(w io.Writer, p *rgsolve.Problem, start *rgsolve.WarmStart) error {
	start, err := draft.CompleteStart(p, start)
	if err != nil {
		return err
	}
	m, n := p.Dims()
	out := bufio.NewWriter(w) // remembers a failed write until Flush
	record := func(kind, name string, state rgsolve.State, value float64) {
		line := strconv.AppendQuoteToASCII(append(out.AvailableBuffer(), kind+" "...), name)
		line = append(append(line, ' '), state.String()...)
		if !math.IsNaN(value) && !math.IsInf(value, 0) {
			line = text.AppendFloat(append(line, ' '), value)
		}
		out.Write(append(line, '\n'))
	}
	fmt.Fprintln(out, stateSignature, stateVersion)
	for j, name := range text.ColumnNames(p.ColumnNames, n) {
		record("column", name, start.ColumnStates[j], start.X[j])
	}
	for i, name := range text.RowNames(p.RowNames, m) {
		multiplier := math.NaN()
		if start.Y != nil {
			multiplier = start.Y[i]
		}
		record("row", name, start.RowStates[i], multiplier)
	}
	fmt.Fprintln(out, "end")
	return out.Flush()
}

// hasSignature reports whether the first word outside comments is the given one.
func hasSignature(source *text.Source, signature string) bool {
	lines := source.Lines(context.Background())
	if !nextContent(lines) {
		return false
	}
	first, _ := text.CutField(lines.Text)
	return strings.EqualFold(first, signature)
}

// nextContent moves to the next line that is neither blank nor a # comment.
func nextContent(lines *text.Lines) bool {
	for lines.Next() {
		if first, _ := text.CutField(lines.Text); first != "" && first[0] != '#' {
			return true
		}
	}
	return false
}

// checkVersion refuses any version of one of our formats but the known one.
func checkVersion(have, known string) error {
	if strings.TrimSuffix(have, ".0") != known { // as a spreadsheet may save it
		return fmt.Errorf("version %s of this format is not supported; this release reads version %s", text.Quote(have), known)
	}
	return nil
}

type stateReader struct {
	lines            *text.Lines
	columns, rows    *text.Matcher
	start            *rgsolve.WarmStart
	records, matched int
	warnings         text.Warnings
	strangeColumn    string // the first that the model lacks
}

func readState(source *text.Source, p *rgsolve.Problem) (*stateReader, error) {
	m, n := p.Dims()
	s := stateReader{
		lines: source.Lines(context.Background()), start: draft.SlackStart(p),
		columns: text.NewMatcher(text.ColumnNames(p.ColumnNames, n)), rows: text.NewMatcher(text.RowNames(p.RowNames, m)),
	}
	if draft.HasNonlinearRows(p) {
		s.start.Y = slices.Repeat([]float64{math.NaN()}, m)
	}
	if err := s.read(); err != nil {
		return nil, s.lines.Locate(err)
	}
	if !slices.ContainsFunc(s.start.Y, func(y float64) bool { return !math.IsNaN(y) }) {
		s.start.Y = nil
	}
	if s.records > 0 && s.matched == 0 {
		return nil, text.Errorf(source.Name, 0, "no record names a column or row of this model: the state belongs to another")
	}
	return &s, nil
}

func (s *stateReader) read() error {
	nextContent(s.lines)
	_, version := text.CutField(s.lines.Text)
	if err := checkVersion(text.Trim(version), stateVersion); err != nil {
		return err
	}
	for nextContent(s.lines) {
		var err error
		switch kind, rest := text.CutField(s.lines.Text); strings.ToLower(kind) {
		case "end":
			return nil
		case "column":
			err = s.record(text.Trim(rest), s.columns, s.start.ColumnStates, s.start.X)
		case "row":
			err = s.record(text.Trim(rest), s.rows, s.start.RowStates, s.start.Y)
		default:
			err = fmt.Errorf("expected column, row or end, but found %s", text.Quote(kind))
		}
		if err != nil {
			return err
		}
	}
	return errors.New("the file ends without the line end, so it may have been cut short")
}

// record reads a quoted name, a state and, if there is a place for it, a value.
func (s *stateReader) record(line string, names *text.Matcher, states []rgsolve.State, values []float64) error {
	quoted, err := strconv.QuotedPrefix(line)
	var storage [3]string
	fields := text.Fields(line[len(quoted):], storage[:])
	if err != nil || len(fields) == 0 || len(fields) > 2 {
		return fmt.Errorf("expected a name in quotes, a state and perhaps a value, but found %s", text.Quote(line))
	}
	state, err := parseState(fields[0])
	if err != nil {
		return err
	}
	value := math.NaN()
	if len(fields) == 2 {
		if value, err = parseValue(fields[1]); err != nil {
			return err
		}
	}
	s.records++
	name, _ := strconv.Unquote(quoted)
	k, err := names.Take(name)
	switch {
	case err != nil:
		return err
	case k < 0:
		s.warnings.Add(s.lines.Number, "%s is not in the model; the record is ignored", text.Quote(name))
		if names == s.columns {
			s.strangeColumn = cmp.Or(s.strangeColumn, name)
		}
		return nil
	case values != nil:
		values[k] = value
	}
	states[k] = state
	s.matched++
	return nil
}

func parseState(word string) (rgsolve.State, error) {
	for _, state := range []rgsolve.State{rgsolve.AtLower, rgsolve.AtUpper, rgsolve.Superbasic, rgsolve.Basic} {
		if strings.EqualFold(word, state.String()) {
			return state, nil
		}
	}
	return 0, fmt.Errorf("unknown state %s; expected lower, upper, superbasic or basic", text.Quote(word))
}

// parseValue reads the value of a variable.
func parseValue(word string) (float64, error) {
	v, ok := text.ParseFloat(word)
	switch {
	case !ok:
		return 0, text.NumberError(word)
	case math.IsInf(v, 0):
		return 0, fmt.Errorf("a variable cannot have the infinite value %s", text.Quote(word))
	}
	return v, nil
}
