package netlib

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/text"
)

// section is the part of an MPS file that a record belongs to.
type section uint8

const (
	noSection section = iota
	senseSection
	objectiveNameSection
	rowsSection
	columnsSection
	rhsSection
	rangesSection
	boundsSection
	triangleSection // of Q
	squareSection   // of Q
	quadraticRowSection
	endSection
)

// mpsReader takes an MPS file apart into records, which it hands to a builder.
type mpsReader struct {
	*builder
	fixed   bool // fields lie in fixed columns, rather than between blanks
	section section
	opened  [endSection + 1]bool
	storage [maxFields + 1]string
	ahead   *readAhead // or nil
}

// readMPS tries free format and then fixed. If both fail it reports the attempt
// that got further.
func readMPS(ctx context.Context, source *text.Source) (*builder, error) {
	free := mpsReader{builder: newBuilder(source.Name, source.Lines(ctx))}
	freeErr := free.read()
	if freeErr == nil || ctx.Err() != nil {
		return free.builder, freeErr
	}
	freeReach := free.lines.Number
	fixed := mpsReader{builder: newBuilder(source.Name, source.Lines(ctx)), fixed: true}
	if err := fixed.read(); err == nil || ctx.Err() != nil || fixed.lines.Number > freeReach {
		return fixed.builder, err
	}
	return nil, freeErr
}

func (r *mpsReader) read() error {
	defer r.endAhead()
	for r.lines.Next() {
		var err error
		switch line := r.lines.Text; {
		case line == "":
		case line[0] == '*':
			r.comment(line)
		case line[0] <= ' ':
			err = r.record()
		default:
			err = r.header()
		}
		if err != nil {
			return r.lines.Locate(err)
		}
		if r.section == endSection && !r.continues() {
			return nil
		}
		if r.ahead != nil && r.lines.Offset() == r.ahead.begin {
			r.takeAhead()
		}
	}
	return r.lines.Errorf("the file ends without ENDATA, so it may have been cut short")
}

// comment notes PuLP's mark for a maximum, which no solver obeys.
func (r *mpsReader) comment(line string) {
	if strings.EqualFold(text.Trim(line), "*SENSE:Maximize") {
		r.maximizeCommentLine = r.lines.Number
	}
}

// header reads a line that starts in column 1.
func (r *mpsReader) header() error {
	line := r.lines.Text
	if r.fixed {
		line = line[:min(len(line), cardWidth)]
	}
	word, rest := text.CutField(line)
	keyword, argument := strings.ToUpper(word), text.Trim(rest)
	if r.section == senseSection || r.section == objectiveNameSection {
		return r.record() // their one value may start in column 1
	}
	switch keyword {
	case "NAME":
		if r.section != noSection {
			return errors.New("NAME must come before ROWS; a record must be indented")
		}
		r.name = argument
		return nil
	case "OBJSENSE", "OBJSENS":
		return r.openSetting(senseSection, argument)
	case "OBJNAME":
		return r.openSetting(objectiveNameSection, argument)
	case "QSECTION":
		if err := r.open(triangleSection); err != nil {
			return err
		}
		return r.checkQuadraticRow(argument)
	case "QCMATRIX":
		if err := r.open(quadraticRowSection); err != nil {
			return err
		}
		return r.openQuadraticRow(argument)
	}
	if what := unsupportedSection(keyword); what != "" {
		return fmt.Errorf("section %s: %s are not supported", keyword, what)
	}
	if next := plainSection(keyword); next != noSection {
		if argument != "" && argument[0] != '$' && argument[0] != '*' {
			return fmt.Errorf("unexpected %s after %s; a record must be indented", text.Quote(argument), keyword)
		}
		return r.open(next)
	}
	// Some writers of free format do not indent their records.
	if r.section != noSection && !r.fixed && argument != "" {
		if err := r.record(); err != nil {
			return fmt.Errorf("unknown section %s, or a faulty record: %w", text.Quote(word), err)
		}
		return nil
	}
	return fmt.Errorf("unknown section %s", text.Quote(word))
}

// plainSection returns the section of a keyword that takes no argument.
func plainSection(keyword string) section {
	switch keyword {
	case "ROWS":
		return rowsSection
	case "COLUMNS":
		return columnsSection
	case "RHS":
		return rhsSection
	case "RANGES":
		return rangesSection
	case "BOUNDS":
		return boundsSection
	case "QUADOBJ":
		return triangleSection
	case "QMATRIX":
		return squareSection
	case "ENDATA":
		return endSection
	}
	return noSection
}

// unsupportedSection says what a section holds that cannot be honoured.
func unsupportedSection(keyword string) string {
	switch keyword {
	case "SOS", "SETS":
		return "special ordered sets (SOS)"
	case "CSECTION":
		return "cones"
	case "INDICATORS":
		return "indicator constraints"
	case "GENCONS":
		return "general constraints"
	case "PWLOBJ":
		return "piecewise-linear objectives"
	case "LAZYCONS", "USERCUTS":
		return "lazy constraints and cuts"
	}
	return ""
}

func (r *mpsReader) open(next section) error {
	again := r.opened[next]
	r.section, r.opened[next] = next, true
	switch {
	case next == rowsSection && (again || r.rowsClosed):
		return errors.New("ROWS must come once, before the sections that use them")
	case next == rowsSection:
		r.expectRows(r.lines.Rest())
		return nil
	}
	err := r.closeRows()
	if err == nil && next == columnsSection && !again {
		size := r.guessColumns(r.lines.Rest())
		r.beginAhead(size)
		r.reserve(size)
	}
	return err
}

// openSetting opens a section whose value is on the same line or the next.
func (r *mpsReader) openSetting(next section, argument string) error {
	r.section = next
	if argument == "" {
		return nil
	}
	return r.setting(argument)
}

func (r *mpsReader) setting(value string) error {
	isSense := r.section == senseSection
	r.section = noSection
	if !isSense {
		return r.nameObjective(value)
	}
	switch strings.ToUpper(value) {
	case "MAX", "MAXIMIZE", "MAXIMISE":
		r.maximize = true
	case "MIN", "MINIMIZE", "MINIMISE":
		r.maximize = false
	default:
		return fmt.Errorf("OBJSENSE must be MAX or MIN, not %s", text.Quote(value))
	}
	return nil
}

// continues reports whether Q follows ENDATA as a part with its own NAME and
// ENDATA, as older QP files have it. Other text there draws a warning.
func (r *mpsReader) continues() bool {
	first := 0
	for r.lines.Next() {
		word, _ := text.CutField(r.lines.Text)
		if word == "" || word[0] == '*' {
			continue
		}
		keyword := strings.ToUpper(word)
		if next := plainSection(keyword); next == triangleSection || next == squareSection {
			r.section = next
			return true
		}
		if first == 0 {
			first = r.lines.Number
			if keyword == "NAME" {
				continue
			}
		}
		break
	}
	if first > 0 {
		r.warnings.Add(first, "the text after ENDATA is ignored")
	}
	return false
}
