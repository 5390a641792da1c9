// Package draft holds a linear or quadratic program in plain arrays: the form
// in which readers build one up and writers take one apart.
package draft

import (
	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Model is a [rgsolve.Problem] whose rows and objective are at most quadratic. Every slice that
// is not nil has its full length, and an absent bound is an infinity.
type Model struct {
	Name                  string
	ColumnNames, RowNames []string

	A                  *sparse.Matrix
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	Integer            []bool    // nil if no column is
	Products           []Product // of the rows; normalized, and at most MaxProducts

	Cost     []float64
	Q        *sparse.Matrix // both triangles; nil in a linear program
	Constant float64
	Maximize bool
}

// MarkInteger makes column j integer. The costs must have their full length.
func (m *Model) MarkInteger(j int) {
	if m.Integer == nil {
		m.Integer = make([]bool, len(m.Cost))
	}
	m.Integer[j] = true
}

// IsInteger reports whether column j must be whole.
func (m *Model) IsInteger(j int) bool { return m.Integer != nil && m.Integer[j] }

// Problem returns the model in its public form, which takes over its storage.
func (m *Model) Problem() *rgsolve.Problem {
	m.A.DropZeros()
	p := &rgsolve.Problem{
		Name: m.Name, ColumnNames: m.ColumnNames, RowNames: m.RowNames,
		A: m.A.CSC(), RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper,
		Cost: m.Cost, Constant: m.Constant, Maximize: m.Maximize, Integer: m.Integer,
		RowExpressions: m.compileProducts(),
	}
	if m.Q != nil {
		if m.Q.DropZeros(); m.Q.Nonzeros() > 0 {
			p.Q = m.Q.CSC()
		}
	}
	return p
}
