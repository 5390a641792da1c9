package modelfile

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/solfile"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

const (
	solutionSignature = "rgsolve-solution"
	solutionVersion   = "1"
	noValue           = "-"
)

// readSolutionText reads the table of columns. Names may hold blanks, so the
// cells of a line are counted from its end.
func (s *startReader) readSolutionText() error {
	s.columns = text.NewMatcher(s.printable)
	nextContent(s.lines)
	_, version := text.CutField(s.lines.Text)
	if err := checkVersion(text.Trim(version), solutionVersion); err != nil {
		return err
	}
	var headings []string
	for s.lines.Next() {
		cells := strings.Fields(s.lines.Text)
		isHeading := len(cells) > 2 && cells[1] == "state" && cells[2] == "value"
		switch {
		case isHeading && cells[0] == "column" && headings == nil:
			headings = cells
		case len(cells) == 0 || headings == nil:
		case isHeading && cells[0] == "row" && len(cells) == len(headings):
			return nil
		case len(cells) < len(headings)-1:
			return fmt.Errorf("expected %d cells, but found %d", len(headings), len(cells))
		default:
			name, cells := s.lines.Text, cells[len(cells)-len(headings)+1:]
			for _, cell := range slices.Backward(cells) {
				name = name[:strings.LastIndex(name, cell)]
			}
			if value := cells[1]; value != noValue {
				if err := s.set(text.Trim(name), value); err != nil {
					return err
				}
			}
		}
	}
	return errors.New("the file ends before its table of rows, so it may have been cut short")
}

// readSolutionJSON reads a solution file, or a result as the command prints it.
func (s *startReader) readSolutionJSON() error {
	s.columns = text.NewMatcher(s.printable)
	var solution struct {
		Version json.Number   `json:"version"`
		X       []json.Number `json:"x"`
		Names   []string      `json:"column_names"`
	}
	if err := json.Unmarshal(s.source.Bytes(), &solution); err != nil {
		line := 0
		if fault, ok := errors.AsType[*json.SyntaxError](err); ok {
			line = 1 + strings.Count(s.source.Text[:fault.Offset], "\n")
		}
		return &Error{File: s.source.Name, Line: line, Err: err}
	}
	if err := checkVersion(cmp.Or(string(solution.Version), solutionVersion), solutionVersion); err != nil {
		return err
	}
	if len(solution.X) == 0 || len(solution.X) != len(solution.Names) {
		return errors.New(`the solution needs a point "x", and as many "column_names"`)
	}
	for j, value := range solution.X {
		if value == "" {
			continue
		}
		if err := s.set(solfile.Printable(solution.Names[j]), string(value)); err != nil {
			return err
		}
	}
	return nil
}
