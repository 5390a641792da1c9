package lpfile

import (
	"bufio"
	"errors"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// lineWidth is where long expressions wrap; some readers take no more than 255.
const lineWidth = 80

type writer struct {
	*bufio.Writer // remembers a failed write until Flush
	*draft.Model
	columns, rows []string
	width         int // of the current line
}

// Write writes a model so that Read gives back every number exactly.
func Write(w io.Writer, m *draft.Model) error {
	if m.Q != nil && slices.ContainsFunc(m.Q.Value, func(v float64) bool { return 2*math.Abs(v) >= text.Infinite }) {
		return errors.New("an entry of Q is too large for the LP format, which doubles it")
	}
	out := writer{
		Writer: bufio.NewWriter(w), Model: m,
		columns: text.DistinctColumnNames(m.ColumnNames, m.A.Cols(), mendName),
		rows:    text.DistinctRowNames(m.RowNames, m.A.Rows, mendName),
	}
	if m.Name != "" {
		out.line(nameComment, m.Name)
	}
	out.writeObjective()
	out.writeRows()
	out.writeBounds()
	out.writeIntegers()
	out.line("End")
	return out.Flush()
}

// mendName returns a name that reads as one, and as nothing else, in HiGHS too.
func mendName(name string) string {
	name = strings.ReplaceAll(name, "[", "(")
	name = strings.ReplaceAll(name, "]", ")")
	name = text.ReplaceBytes(name, func(c byte) bool { return endsName(c) || c == '/' })
	if lookalike(name) {
		name = text.ReplaceBytes(name, func(c byte) bool { return c > '~' })
	}
	if isReserved(name) {
		return "_" + name
	}
	return name
}

// isReserved reports whether a name is a keyword, or starts as something else does.
func isReserved(name string) bool {
	if c := name[0]; isDigit(c) || c == '.' || c == ';' { // to HiGHS, a semicolon starts a comment
		return true
	}
	lower := strings.ToLower(name)
	if strings.HasPrefix(lower, "inf") || strings.HasPrefix(lower, "nan") { // C's strtod takes these for numbers
		return true
	}
	return keyword(name) != noSection || strings.HasPrefix(name, rangePrefix) ||
		slices.Contains([]string{"free", "subject", "such", "lazy", "user"}, lower)
}

// words writes words that stay together, on a new line if this one is full.
func (w *writer) words(words ...string) {
	length := len(words)
	for _, word := range words {
		length += len(word)
	}
	if w.width > 0 && w.width+length > lineWidth {
		w.endLine()
	}
	for _, word := range words {
		w.WriteByte(' ')
		w.WriteString(word)
	}
	w.width += length
}

func (w *writer) endLine() {
	w.WriteByte('\n')
	w.width = 0
}

func (w *writer) line(words ...string) {
	w.WriteString(strings.Join(words, " "))
	w.endLine()
}

func (w *writer) term(coefficient float64, variable string) {
	if size := math.Abs(coefficient); size != 1 {
		w.words(signOf(coefficient), text.FormatFloat(size), variable)
	} else {
		w.words(signOf(coefficient), variable)
	}
}

func signOf(v float64) string {
	if v < 0 {
		return "-"
	}
	return "+"
}

func (w *writer) writeObjective() {
	if w.Maximize {
		w.line("Maximize")
	} else {
		w.line("Minimize")
	}
	label := "obj"
	for slices.Contains(w.rows, label) {
		label += "_"
	}
	w.words(label + ":")
	for j, name := range w.columns {
		w.term(w.Cost[j], name) // zeros too, since first mention sets the order of the columns
	}
	if w.Q != nil {
		w.writeQuadratic()
	}
	if w.Constant != 0 {
		w.words(signOf(w.Constant), text.FormatFloat(math.Abs(w.Constant)))
	}
	w.endLine()
}

func (w *writer) writeQuadratic() {
	w.words("+", "[")
	for j, name := range w.columns {
		rows, values := w.Q.Column(j)
		for k, i := range rows {
			if int(i) == j {
				w.term(values[k], name+" ^2")
			} else if int(i) > j {
				w.term(2*values[k], name+" * "+w.columns[i])
			}
		}
	}
	w.words("]", "/", "2")
}

func (w *writer) writeProducts(products []draft.Product) {
	w.words("+", "[")
	for _, p := range products {
		if p.First == p.Second {
			w.term(p.Value, w.columns[p.First]+" ^2")
		} else {
			w.term(p.Value, w.columns[p.First]+" * "+w.columns[p.Second])
		}
	}
	w.words("]")
}

func (w *writer) isRange(i int) bool {
	return w.RowLower[i] != w.RowUpper[i] && !math.IsInf(w.RowLower[i], 0) && !math.IsInf(w.RowUpper[i], 0)
}

func (w *writer) writeRows() {
	w.line("Subject To")
	byRows := w.A.Transpose()
	for i, name := range w.rows {
		w.words(name + ":")
		columns, values := byRows.Column(i)
		for k, j := range columns {
			w.term(values[k], w.columns[j])
		}
		if products := w.RowProducts(i); len(products) > 0 {
			w.writeProducts(products)
		} else if len(columns) == 0 && len(w.columns) > 0 {
			w.term(0, w.columns[0]) // other readers need a term
		}
		switch lower, upper := w.RowLower[i], w.RowUpper[i]; {
		case w.isRange(i):
			w.words("-", rangeName(i), "=", "0")
		case lower == upper:
			w.words("=", text.FormatFloat(lower))
		case math.IsInf(lower, -1):
			w.words("<=", text.FormatFloat(min(upper, 1e30)))
		default:
			w.words(">=", text.FormatFloat(lower))
		}
		w.endLine()
	}
}

func (w *writer) writeBounds() {
	w.line("Bounds")
	for j, name := range w.columns {
		w.bound(name, w.Lower[j], w.Upper[j])
	}
	for i := range w.rows {
		if w.isRange(i) {
			w.bound(rangeName(i), w.RowLower[i], w.RowUpper[i])
		}
	}
}

// writeIntegers lists binary variables as general ones too, since Bounds has said the rest.
func (w *writer) writeIntegers() {
	if w.Integer == nil {
		return
	}
	w.line("Generals")
	for j, name := range w.columns {
		if w.Integer[j] {
			w.words(name)
		}
	}
	w.endLine()
}

func (w *writer) bound(name string, lower, upper float64) {
	noLower, noUpper := math.IsInf(lower, -1), math.IsInf(upper, 1)
	switch {
	case lower == 0 && noUpper:
		return
	case lower == upper:
		w.words(name, "=", text.FormatFloat(lower))
	case noLower && noUpper:
		w.words(name, "free")
	case noUpper:
		w.words(name, ">=", text.FormatFloat(lower))
	case noLower:
		w.words("-inf", "<=", name, "<=", text.FormatFloat(upper))
	default:
		w.words(text.FormatFloat(lower), "<=", name, "<=", text.FormatFloat(upper))
	}
	w.endLine()
}
