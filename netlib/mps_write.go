package netlib

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// Write writes a linear or quadratic program in free MPS format, so that Read
// gives back every number exactly. Names lose their blanks, and repeated ones
// get a suffix. An objective or a row that is neither linear nor quadratic is refused, as is a
// row whose lower bound lies above its upper, which MPS cannot express.
func Write(w io.Writer, p *rgsolve.Problem) error {
	m, err := draft.FromProblem(p)
	if err != nil {
		return err
	}
	out := mpsWriter{cards: cards{bufio.NewWriter(w)}, Model: m}
	out.columns, out.rows = mpsNames(p)
	out.objective = "OBJ"
	for slices.Contains(out.rows, out.objective) {
		out.objective += "_"
	}
	out.forms = make([]rowForm, len(out.rows))
	for i, name := range out.rows {
		if out.forms[i], err = formOf(m.RowLower[i], m.RowUpper[i]); err != nil {
			return fmt.Errorf("row %s: %w", text.Quote(name), err)
		}
	}
	out.writeRows()
	out.writeColumns()
	out.writeSides()
	out.writeBounds()
	out.writeQuadratic()
	out.writeQuadraticRows()
	out.WriteString("ENDATA\n")
	return out.Flush()
}

// mpsNames returns the names that model and basis files use for p.
func mpsNames(p *rgsolve.Problem) (columns, rows []string) {
	mend := func(name string) string {
		// Clp drops the blanks from the names that it reads, so a basis for it must too.
		name = text.ReplaceBytes(strings.ReplaceAll(name, " ", ""), func(c byte) bool { return c < ' ' })
		if name == "" || name[0] == '$' || name[0] == '*' || strings.EqualFold(name, "'MARKER'") {
			return "_" + name
		}
		return name
	}
	m, n := p.Dims()
	return text.DistinctColumnNames(p.ColumnNames, n, mend), text.DistinctRowNames(p.RowNames, m, mend)
}

// cards writes the lines of an MPS file. A failed write is remembered until Flush.
type cards struct {
	*bufio.Writer
}

func (c cards) title(name string) {
	c.WriteString(strings.TrimRight("NAME          "+name, " ") + "\n")
}

// record writes a line whose fields start in the columns of fixed format as long
// as they fit, since some readers guess the format from that.
func (c cards) record(code string, fields ...string) {
	const codeWidth, nameWidth = 2, 8
	line := append(append(c.AvailableBuffer(), ' '), code...)
	line = append(line, "   "[:codeWidth+1-len(code)]...)
	for k, field := range fields {
		line = append(line, field...)
		if k+1 < len(fields) {
			line = append(line, "          "[min(len(field), nameWidth):]...)
		}
	}
	c.Write(append(line, '\n'))
}

type mpsWriter struct {
	cards
	*draft.Model
	columns, rows []string
	objective     string
	forms         []rowForm
}

func (w *mpsWriter) writeRows() {
	w.title(w.Name)
	if w.Maximize {
		w.WriteString("OBJSENSE\n    MAX\n")
	}
	w.WriteString("ROWS\n")
	w.record("N", w.objective)
	for i, name := range w.rows {
		w.record(w.forms[i].kind, name)
	}
}

func (w *mpsWriter) writeColumns() {
	w.WriteString("COLUMNS\n")
	for j, name := range w.columns {
		if w.IsInteger(j) && (j == 0 || !w.IsInteger(j-1)) {
			w.marker("'INTORG'")
		}
		rows, values := w.A.Column(j)
		if w.Cost[j] != 0 || len(rows) == 0 {
			w.record("", name, w.objective, text.FormatFloat(w.Cost[j]))
		}
		for k, i := range rows {
			w.record("", name, w.rows[i], text.FormatFloat(values[k]))
		}
		if w.IsInteger(j) && (j+1 == len(w.columns) || !w.IsInteger(j+1)) {
			w.marker("'INTEND'")
		}
	}
}

// marker opens or closes a run of integer columns. Fixed format has the word in the fifth field.
func (w *mpsWriter) marker(word string) {
	w.WriteString("    MARKER    'MARKER'                 " + word + "\n")
}

func (w *mpsWriter) writeSides() {
	w.WriteString("RHS\n")
	if w.Constant != 0 {
		w.record("", "RHS", w.objective, text.FormatFloat(-w.Constant))
	}
	for i, form := range w.forms {
		if form.side != 0 {
			w.record("", "RHS", w.rows[i], text.FormatFloat(form.side))
		}
	}
	header := "RANGES\n"
	for i, form := range w.forms {
		if form.width != "" {
			w.WriteString(header)
			w.record("", "RNG", w.rows[i], form.width)
			header = ""
		}
	}
}

func (w *mpsWriter) writeBounds() {
	header := "BOUNDS\n"
	bound := func(kind string, fields ...string) {
		w.WriteString(header)
		w.record(kind, fields...)
		header = ""
	}
	for j, name := range w.columns {
		lower, upper := w.Lower[j], w.Upper[j]
		switch {
		case lower == upper:
			bound("FX", "BND", name, text.FormatFloat(lower))
			continue
		case math.IsInf(lower, -1) && math.IsInf(upper, 1):
			bound("FR", "BND", name)
			continue
		case math.IsInf(lower, -1):
			bound("MI", "BND", name)
		case lower != 0 || upper < 0:
			bound("LO", "BND", name, text.FormatFloat(lower))
		}
		if !math.IsInf(upper, 1) {
			bound("UP", "BND", name, text.FormatFloat(upper))
		} else if w.IsInteger(j) { // or else readers would take it for 1
			bound("PL", "BND", name)
		}
	}
}

func (w *mpsWriter) writeQuadratic() {
	if w.Q == nil {
		return
	}
	w.WriteString("QUADOBJ\n")
	for j, name := range w.columns {
		rows, values := w.Q.Column(j)
		for k, i := range rows {
			if int(i) >= j {
				w.record("", name, w.columns[i], text.FormatFloat(values[k]))
			}
		}
	}
}
