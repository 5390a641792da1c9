package netlib

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// builder gives the records of an MPS or packed file their meaning. Its methods
// return bare causes, to which the caller adds the line.
type builder struct {
	file     string
	lines    *text.Lines
	warnings text.Warnings

	name                string
	maximize            bool
	maximizeCommentLine int

	rowSet
	columnSet
	quadratic     quadraticTerms
	quadraticRows quadraticRows
	firstSet      [boundsSection + 1]string // the name of the set in use, by section
}

func newBuilder(file string, lines *text.Lines) *builder {
	b := &builder{file: file, lines: lines}
	b.rowNames, b.columnNames = text.NewNames(0), text.NewNames(0)
	return b
}

// inUse reports whether a set of right-hand sides, ranges or bounds is the one
// that counts, which is the first. A record without a set's name always counts.
func (b *builder) inUse(s section, set string) bool {
	if b.firstSet[s] == "" {
		b.firstSet[s] = set
	}
	if set != "" && set != b.firstSet[s] {
		b.warnings.Add(b.lines.Number, "the set %s is ignored; only the first, %s, is used", text.Quote(set), text.Quote(b.firstSet[s]))
		return false
	}
	return true
}

// parseCoefficient reads a number that has to be finite.
func parseCoefficient(word string) (float64, error) {
	v, ok := text.ParseFloat(word)
	if !ok {
		return 0, text.NumberError(word)
	}
	if math.Abs(v) >= text.Infinite {
		return 0, text.InfiniteError(word)
	}
	return v, nil
}

// parseBound reads a number that may be infinite.
func parseBound(word string) (float64, error) {
	v, ok := text.ParseFloat(word)
	if !ok {
		return 0, text.NumberError(word)
	}
	return text.Bound(v), nil
}

func (b *builder) nameObjective(name string) error {
	if b.rowsClosed {
		return errors.New("OBJNAME must come before COLUMNS")
	}
	b.objectiveName = name
	return nil
}

// checkQuadraticRow checks the row that a QSECTION names.
func (b *builder) checkQuadraticRow(name string) error {
	if name == "" {
		return nil
	}
	r, err := b.findRow(name)
	if err == nil && r.index != objectiveRow {
		return fmt.Errorf("QSECTION on row %s, which is not the objective: quadratic constraints go in QCMATRIX, with both triangles and no factor of a half", text.Quote(name))
	}
	return err
}

// finish returns the model that the records describe.
func (b *builder) finish() (*draft.Model, error) {
	if err := b.lines.Err(); err != nil {
		return nil, err
	}
	if b.maximizeCommentLine > 0 && !b.maximize {
		b.warnings.Add(b.maximizeCommentLine, "the comment *SENSE:Maximize has no effect and the objective is minimized; to maximize, add the line OBJSENSE MAX")
	}
	m := &draft.Model{Name: strings.Clone(b.name), Maximize: b.maximize}
	b.finishRows(m)
	b.finishColumns(m)
	var err error
	if m.Products, err = b.quadraticRows.products(b.file, m); err != nil {
		return nil, err
	}
	m.Q, err = b.quadratic.matrix(b.file, m.ColumnNames)
	return m, err
}
