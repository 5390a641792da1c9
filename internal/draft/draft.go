// Package draft holds a linear or quadratic program in plain arrays: the form
// in which readers build one up and writers take one apart.
package draft

import (
	csc "github.com/james-bowman/sparse"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

// Model is a [rgsolve.Problem] without a nonlinear part. Every slice has its
// full length, and an absent bound is an infinity.
type Model struct {
	Name                  string
	ColumnNames, RowNames []string

	A                  *sparse.Matrix
	RowLower, RowUpper []float64
	Lower, Upper       []float64

	Cost     []float64
	Q        *sparse.Matrix // both triangles; nil in a linear program
	Constant float64
	Maximize bool
}

// Problem returns the model in its public form, which takes over its storage.
func (m *Model) Problem() *rgsolve.Problem {
	p := &rgsolve.Problem{
		Name: m.Name, ColumnNames: m.ColumnNames, RowNames: m.RowNames,
		A: publish(m.A), RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper,
		Cost: m.Cost, Constant: m.Constant, Maximize: m.Maximize,
	}
	if m.Q != nil {
		if q := publish(m.Q); q.NNZ() > 0 {
			p.Q = q
		}
	}
	return p
}

func publish(a *sparse.Matrix) *csc.CSC {
	a.DropZeros()
	return csc.NewCSC(a.Rows, a.Cols(), widen(a.Start), widen(a.Index), a.Value)
}

func widen(narrow []int32) []int {
	wide := make([]int, len(narrow))
	for k, v := range narrow {
		wide[k] = int(v)
	}
	return wide
}
