package draft

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/format/text"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// MaxProducts limits the quadratic terms of all rows, so that their tape stays within its own limit.
// It is a variable only so that tests can lower it.
var MaxProducts = expr.MaxSize / 4

// Product is the term Value·x[First]·x[Second] of a row.
type Product struct {
	Row, First, Second int32
	Value              float64
}

// Normalize sorts products by row and columns, with First ≤ Second. It adds up repeats and drops zeros.
func Normalize(products []Product) []Product {
	for k, p := range products {
		products[k].First, products[k].Second = min(p.First, p.Second), max(p.First, p.Second)
	}
	slices.SortStableFunc(products, ComparePlaces)
	kept := products[:0]
	for _, p := range products {
		if last := len(kept) - 1; last >= 0 && ComparePlaces(kept[last], p) == 0 {
			kept[last].Value += p.Value
		} else {
			kept = append(kept, p)
		}
	}
	return slices.DeleteFunc(kept, func(p Product) bool { return p.Value == 0 })
}

// ComparePlaces orders products by row, and then by columns.
func ComparePlaces(p, q Product) int {
	return cmp.Or(cmp.Compare(p.Row, q.Row), cmp.Compare(p.First, q.First), cmp.Compare(p.Second, q.Second))
}

// RowProducts returns the products of row i.
func (m *Model) RowProducts(i int) []Product {
	byRow := func(p Product, row int) int { return cmp.Compare(int(p.Row), row) }
	begin, _ := slices.BinarySearchFunc(m.Products, i, byRow)
	end, _ := slices.BinarySearchFunc(m.Products, i+1, byRow)
	return m.Products[begin:end]
}

// compileProducts cannot fail, since the products are finite and their number is limited.
func (m *Model) compileProducts() *rgsolve.RowExpressions {
	if len(m.Products) == 0 {
		return nil
	}
	g := expr.NewGraph(m.A.Cols())
	g.Reserve(len(m.Products), 3*len(m.Products))
	rows := g.NewRows()
	var terms []expr.Value
	for i := range m.A.Rows {
		terms = terms[:0]
		for _, p := range m.RowProducts(i) {
			terms = append(terms, g.Mul(expr.Var(int(p.First)), expr.Var(int(p.Second))).Times(p.Value))
		}
		rows.Add(i, g.Sum(terms...), nil)
	}
	v, _ := rows.Compile(context.Background())
	return (*rgsolve.RowExpressions)(v)
}

// takeRows multiplies out the nonlinear rows of p, whose other parts m has.
func (m *Model) takeRows(p *rgsolve.Problem) error {
	v := (*expr.Vector)(p.RowExpressions)
	if v == nil {
		return nil
	}
	if !v.Fits(m.A.Rows, m.A.Cols()) {
		return &rgsolve.InputError{Field: "RowExpressions", Index: -1, Reason: "was not compiled for this problem's rows and variables"}
	}
	var linear sparse.Triplets
	linear.AddMatrix(m.A, 1)
	row, err := v.Products(MaxProducts, func(row, a, b int32, coef float64) {
		switch {
		case a != expr.One && b != expr.One:
			m.Products = append(m.Products, Product{row, a, b, coef})
		case a != b:
			linear.Add(int(row), int(max(a, b)), coef)
		default:
			m.RowLower[row] -= coef
			m.RowUpper[row] -= coef
		}
	})
	if err != nil {
		return m.refuseRow(row, err.Error())
	}
	m.A, m.Products = linear.Matrix(m.A.Rows, m.A.Cols()), Normalize(m.Products)
	return m.checkSizes()
}

// checkSizes refuses a coefficient that multiplying out has made too large for a file.
func (m *Model) checkSizes() error {
	const reason = "multiplied out, it has a coefficient of 1e20 or more"
	tooLarge := func(v float64) bool { return !(math.Abs(v) < text.Infinite) }
	if k := slices.IndexFunc(m.A.Value, tooLarge); k >= 0 {
		return m.refuseRow(m.A.Index[k], reason)
	}
	if k := slices.IndexFunc(m.Products, func(p Product) bool { return tooLarge(p.Value) }); k >= 0 {
		return m.refuseRow(m.Products[k].Row, reason)
	}
	return nil
}

func (m *Model) refuseRow(i int32, reason string) error {
	return fmt.Errorf("MPS and LP files cannot hold row %s: %s", text.Quote(text.RowNames(m.RowNames, m.A.Rows)[i]), reason)
}
