package netlib

import (
	"errors"
	"fmt"
	"slices"

	"github.com/rgsolve/rgsolve/internal/format/draft"
	"github.com/rgsolve/rgsolve/internal/format/text"
)

// quadraticRows holds the entries of the QCMATRIX sections, each of which adds xᵀQx to a row.
type quadraticRows struct {
	row     int32 // of the present section
	entries []rowEntry
}

type rowEntry struct {
	draft.Product
	line int32
}

// openQuadraticRow takes the row that a QCMATRIX names.
func (b *builder) openQuadraticRow(name string) error {
	if name == "" {
		return errors.New("QCMATRIX must be followed by the name of its row")
	}
	r, err := b.findRow(name)
	if err != nil {
		return err
	}
	if r.index == objectiveRow {
		return fmt.Errorf("QCMATRIX on the objective %s, whose section is QMATRIX", text.Quote(name))
	}
	b.quadraticRows.row = r.index
	return nil
}

func (q *quadraticRows) add(i, j int, v float64, line int) error {
	if len(q.entries) == draft.MaxProducts {
		return text.LimitError(draft.MaxProducts, "quadratic terms in rows")
	}
	if q.row != unusedRow {
		q.entries = append(q.entries, rowEntry{draft.Product{Row: q.row, First: int32(j), Second: int32(i), Value: v}, int32(line)})
	}
	return nil
}

// products checks that each matrix is symmetric, and returns their terms.
func (q *quadraticRows) products(file string, m *draft.Model) ([]draft.Product, error) {
	byPlace := func(a, b rowEntry) int { return draft.ComparePlaces(a.Product, b.Product) }
	slices.SortStableFunc(q.entries, byPlace)
	fail := func(e rowEntry, fault string) error {
		return text.Errorf(file, int(e.line), "the quadratic entry for %s and %s in row %s %s",
			text.Quote(m.ColumnNames[e.First]), text.Quote(m.ColumnNames[e.Second]), text.Quote(m.RowNames[e.Row]), fault)
	}
	products := make([]draft.Product, len(q.entries))
	for k, e := range q.entries {
		if k > 0 && byPlace(q.entries[k-1], e) == 0 {
			return nil, fail(e, "is given twice")
		}
		mirror := rowEntry{Product: draft.Product{Row: e.Row, First: e.Second, Second: e.First}}
		if l, found := slices.BinarySearchFunc(q.entries, mirror, byPlace); found && q.entries[l].Value != e.Value || !found && e.Value != 0 {
			return nil, fail(e, "has no equal in the other triangle; QCMATRIX lists both")
		}
		products[k] = e.Product
	}
	return draft.Normalize(products), nil
}

func (w *mpsWriter) writeQuadraticRows() {
	for k, p := range w.Products {
		if k == 0 || p.Row != w.Products[k-1].Row {
			w.WriteString("QCMATRIX      " + w.rows[p.Row] + "\n")
		}
		first, second := w.columns[p.First], w.columns[p.Second]
		if p.First == p.Second {
			w.record("", first, first, text.FormatFloat(p.Value))
			continue
		}
		w.record("", first, second, text.FormatFloat(p.Value/2))
		w.record("", second, first, text.FormatFloat(p.Value/2))
	}
}
