package modelfile

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/solfile"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// ReadStart reads a starting point for p, to be used as its Start. The file holds
// lines of a name and a value, or one number for each column in order, or a CSV
// table with the headings name and value, or is a solution or state file that
// rgsolve wrote. A column that it leaves out keeps its value in p.Start, or else
// 0. The name stands for the file in messages.
func ReadStart(r io.Reader, name string, p *rgsolve.Problem) ([]float64, error) {
	if p == nil {
		return nil, errNilProblem
	}
	source, err := text.Load(context.Background(), r, name)
	if err != nil {
		return nil, err
	}
	s := newStartReader(source, p)
	table := openTable(source.Text)
	switch first, _ := text.CutField(source.Text); {
	case hasSignature(source, stateSignature):
		err = s.readState(p)
	case hasSignature(source, solutionSignature):
		err = s.readSolutionText()
	case strings.HasPrefix(first, "{") && !s.columns.Knows(first):
		err = s.readSolutionJSON()
	case table != nil:
		err = s.readTable(table)
	case s.isList():
		err = s.readList()
	default:
		err = s.readPairs()
	}
	switch {
	case err != nil:
		return nil, s.lines.Locate(err)
	case s.given == 0 && len(s.x) > 0:
		return nil, text.Errorf(name, 0, "the file gives no value for any column of this model")
	case s.stranger != "" && s.given < len(s.x):
		// A model may have lost columns or gained some. Both at once looks like a slip in a name.
		return nil, text.Errorf(name, 0, "the model has no column %s, while %d of its own get no value", text.Quote(s.stranger), len(s.x)-s.given)
	}
	return s.x, nil
}

type startReader struct {
	source    *text.Source
	lines     *text.Lines
	columns   *text.Matcher
	printable []string // the columns' names as solution files spell them
	x         []float64
	given     int
	stranger  string // the first name that the model lacks
}

func newStartReader(source *text.Source, p *rgsolve.Problem) *startReader {
	_, n := p.Dims()
	names := text.ColumnNames(p.ColumnNames, n)
	s := &startReader{
		source: source, lines: source.Lines(context.Background()), x: make([]float64, n),
		printable: text.Respell(names, solfile.Printable),
	}
	s.columns = text.NewMatcher(names, s.printable)
	copy(s.x, p.Start)
	return s
}

// set gives a column its value, if the model has that column.
func (s *startReader) set(name, value string) error {
	v, err := parseValue(value)
	if err != nil {
		return err
	}
	j, err := s.columns.Take(name)
	if j < 0 {
		s.stranger = cmp.Or(s.stranger, name)
		return err
	}
	s.x[j] = v
	s.given++
	return nil
}

// setKnown is set for the files that people write, where a name that the model
// lacks is taken for a slip.
func (s *startReader) setKnown(name, value string) error {
	if !s.columns.Knows(name) {
		return fmt.Errorf("the model has no column %s", text.Quote(name))
	}
	return s.set(name, value)
}

func (s *startReader) readState(p *rgsolve.Problem) error {
	state, err := readState(s.source, p)
	if err != nil {
		return err
	}
	s.stranger = state.strangeColumn
	for j, v := range state.start.X {
		if !math.IsNaN(v) {
			s.x[j] = v
			s.given++
		}
	}
	return nil
}

// isList reports whether the file starts with a number that is not the name in a pair.
func (s *startReader) isList() bool {
	lines := s.source.Lines(context.Background())
	if !nextContent(lines) {
		return false
	}
	if name, _ := s.splitPair(lines.Text); s.columns.Knows(name) {
		return false
	}
	words := listWords(lines.Text, true)
	if len(words) == 0 {
		return true
	}
	_, isNumber := text.ParseFloat(words[0])
	return isNumber
}

// listWords splits a line of numbers. A comma without a blank behind it could be
// a decimal one, so it separates only on request.
func listWords(line string, atCommas bool) []string {
	line, _, _ = strings.Cut(line, "#")
	line = strings.ReplaceAll(text.Trim(line)+" ", ", ", " ")
	return strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == ';' || r == '[' || r == ']' || r == ',' && atCommas })
}

// readList reads one number for each column.
func (s *startReader) readList() error {
	for nextContent(s.lines) {
		words := listWords(s.lines.Text, false)
		if len(words) == 1 && strings.Count(words[0], ",") == len(s.x)-1 && s.given == 0 {
			words = listWords(s.lines.Text, true) // the whole point, as one record of CSV
		}
		for _, word := range words {
			v, err := parseValue(word)
			if err != nil {
				return err
			}
			if s.given == len(s.x) {
				return fmt.Errorf("there are more numbers than the model's %d columns", len(s.x))
			}
			s.x[s.given] = v
			s.given++
		}
	}
	if s.given < len(s.x) {
		return fmt.Errorf("there are %d numbers for %d columns; to give only some, write a name and a value on each line", s.given, len(s.x))
	}
	return nil
}

// readPairs reads lines of a name and a value.
func (s *startReader) readPairs() error {
	for first := true; s.nextPair(); first = false {
		name, value := s.splitPair(s.lines.Text)
		if name == "" {
			return fmt.Errorf("expected a column's name and its value, but found %s", text.Quote(value))
		}
		if first && strings.EqualFold(value, "value") {
			continue // a heading
		}
		if err := s.setKnown(name, value); err != nil {
			return err
		}
	}
	return nil
}

// nextPair moves past blank lines, comments and a spreadsheet's empty records.
func (s *startReader) nextPair() bool {
	for s.lines.Next() {
		line := strings.Trim(s.lines.Text, " \t,;")
		if name, _ := s.splitPair(line); line != "" && (line[0] != '#' || s.columns.Knows(name)) {
			return true
		}
	}
	return false
}

// splitPair cuts a line at a blank, comma, semicolon or equals sign. Names may
// hold any of these, so it takes the last cut that leaves a known name, if it is
// among the last few, and otherwise the last.
func (s *startReader) splitPair(line string) (name, value string) {
	const separators, tries = " \t,;=", 4
	unquote := func(word string) string {
		if len(word) > 1 && word[0] == '"' && word[len(word)-1] == '"' && !s.columns.Knows(word) {
			return strings.ReplaceAll(word[1:len(word)-1], `""`, `"`)
		}
		return word
	}
	line, _, _ = strings.Cut(line, " #")
	line = strings.TrimRight(text.Trim(line), ",;")
	value = line
	for try, end := 0, len(line); try < tries; try++ {
		cut := strings.LastIndexAny(line[:end], separators)
		if cut < 0 {
			break
		}
		end = len(strings.TrimRight(line[:cut], separators))
		left, right := unquote(line[:end]), unquote(line[cut+1:])
		if s.columns.Knows(left) {
			return left, right
		}
		if try == 0 {
			name, value = left, right
		}
	}
	return name, value
}
