package lpfile

import (
	"fmt"
	"math"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// builder gathers the parts of a model as the parser finds them.
type builder struct {
	maximize  bool
	cost      sum
	quadratic sparse.Triplets

	columnNames *text.Names
	columns     []column

	entries  sum     // of all rows; the constant is that of the latest
	rowStart []int32 // in entries
	products []draft.Product
	labels   *text.Names
	rows     []row
}

type column struct {
	interval
	upperLine       int
	integer, binary bool
}

type row struct {
	interval
	label int // in labels, or -1
}

func newBuilder() builder {
	return builder{columnNames: text.NewNames(0), labels: text.NewNames(0), rowStart: []int32{0}}
}

// column returns the number of a variable, which it adds if it is new.
func (b *builder) column(name string) (int, error) {
	j, added := b.columnNames.Add(name)
	if !added {
		return j, nil
	}
	b.columns = append(b.columns, column{interval: unsaid()})
	switch {
	case j == text.MaxColumns:
		return 0, text.LimitError(text.MaxColumns, "columns")
	case lookalike(name):
		return 0, fmt.Errorf("%+q holds a typographic blank or operator; write the plain ASCII one", name[:min(len(name), 120)])
	}
	return j, nil
}

// addQuadratic adds value·xᵢxⱼ/2 to the objective.
func (b *builder) addQuadratic(i, j int, value float64) error {
	if i == j {
		b.quadratic.Add(i, i, value)
	} else {
		b.quadratic.Add(i, j, value/2)
		b.quadratic.Add(j, i, value/2)
	}
	if len(b.quadratic.Value) > text.MaxNonzeros {
		return text.LimitError(text.MaxNonzeros, "nonzeros")
	}
	return nil
}

// addProduct adds value·xᵢxⱼ to the row that is being read.
func (b *builder) addProduct(i, j int, value float64) error {
	if len(b.products) == draft.MaxProducts {
		return text.LimitError(draft.MaxProducts, "quadratic terms in rows")
	}
	b.products = append(b.products, draft.Product{Row: int32(len(b.rows)), First: int32(i), Second: int32(j), Value: value})
	return nil
}

// addRow makes a row of the entries since the last one.
func (b *builder) addRow(label string, sides interval, line int, warnings *text.Warnings) error {
	if len(b.rows) == text.MaxRows {
		return text.LimitError(text.MaxRows, "rows")
	}
	r := row{interval{sides.lower - b.entries.constant, sides.upper - b.entries.constant}, -1}
	if label != "" {
		var added bool
		if r.label, added = b.labels.Add(label); !added {
			warnings.Add(line, "more than one row is named %s", text.Quote(label))
		}
	}
	b.rows, b.rowStart = append(b.rows, r), append(b.rowStart, int32(len(b.entries.columns)))
	return nil
}

func (b *builder) setBounds(j int, sides interval, line int) {
	c := &b.columns[j]
	if !math.IsNaN(sides.upper) {
		c.upperLine = line
	}
	c.lower, c.upper = sides.or(c.lower, c.upper)
}

// or returns the sides, with the given values for those left unsaid.
func (v interval) or(lower, upper float64) (float64, float64) {
	if !math.IsNaN(v.lower) {
		lower = v.lower
	}
	if !math.IsNaN(v.upper) {
		upper = v.upper
	}
	return lower, upper
}

func (b *builder) finish(warnings *text.Warnings) *draft.Model {
	n := len(b.columns)
	byRows := sparse.Matrix{Rows: n, Start: b.rowStart, Index: b.entries.columns, Value: b.entries.values}
	m := &draft.Model{
		Maximize: b.maximize, Constant: b.cost.constant, Cost: make([]float64, n),
		A: byRows.Transpose().Normalize(), Products: draft.Normalize(b.products),
	}
	for k, j := range b.cost.columns {
		m.Cost[j] += b.cost.values[k]
	}
	b.finishRows(m)
	b.finishColumns(m, warnings)
	foldRanges(m, b.quadratic.Col)
	if n = len(m.Cost); len(b.quadratic.Value) > 0 {
		m.Q = b.quadratic.Matrix(n, n)
	}
	return m
}

func (b *builder) finishRows(m *draft.Model) {
	count := len(b.rows)
	m.RowNames, m.RowLower, m.RowUpper = make([]string, count), make([]float64, count), make([]float64, count)
	for i, r := range b.rows {
		m.RowLower[i], m.RowUpper[i] = r.or(math.Inf(-1), math.Inf(1))
		if r.label >= 0 {
			m.RowNames[i] = b.labels.Name(r.label)
		}
	}
	if b.labels.Len() < count {
		m.RowNames = text.DistinctRowNames(m.RowNames, count, nil)
	}
}

func (b *builder) finishColumns(m *draft.Model, warnings *text.Warnings) {
	n := len(b.columns)
	m.ColumnNames, m.Lower, m.Upper = b.columnNames.All(), make([]float64, n), make([]float64, n)
	for j, c := range b.columns {
		m.Lower[j], m.Upper[j] = c.or(0, math.Inf(1))
		if c.integer {
			m.MarkInteger(j)
		}
		if c.binary {
			m.Lower[j], m.Upper[j] = max(m.Lower[j], 0), min(m.Upper[j], 1)
		}
		if c.upper < 0 && math.IsNaN(c.lower) {
			warnings.Add(c.upperLine, "the variable %s has a negative upper bound but keeps the lower bound 0, so the model is infeasible", text.Quote(m.ColumnNames[j]))
		}
	}
}
