// Package mip holds what the parts of branch and cut pass to each other: an integer
// program by rows, what is known about its binary variables, and the propagation of its bounds.
package mip

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Tolerance is the violation of a row, a bound or integrality that no deduction may rest on.
// It is absolute, and so is meant for a problem that has been scaled.
const Tolerance = 1e-6

// Problem is
//
//	minimize    Constant + Costᵀx
//	subject to  the Rows and the Terms,  Lower ≤ x ≤ Upper,  x[j] whole where Integer[j].
//
// It is not changed once made, so problems and goroutines may share its parts.
type Problem struct {
	Rows               []*Row
	Lower, Upper, Cost []float64 // by column; a bound may be infinite
	Constant           float64
	Integer            []bool
	Terms              []Term
}

// Row is Lower ≤ Σ Value[k]·x[Index[k]] ≤ Upper. Index has no repeats, and Value no zeros.
// A cut is a Row whose Lower is −∞.
type Row struct {
	Index        []int32
	Value        []float64
	Lower, Upper float64
}

// Term is the constraint f(u) ≤ Unit·x[Epigraph], where u[k] = Scale[k]·x[Columns[k]] and f is convex.
// A presolve renumbers its columns, and a scaling changes Scale and Unit, which are positive.
type Term struct {
	Epigraph int32
	Unit     float64
	Columns  []int32
	Scale    []float64
	*Convex
}

// Convex is a function of its own arguments.
type Convex struct {
	// Lower and Upper bound the box on which the function is convex.
	Lower, Upper []float64
	// Centre is a point of the box, near the optimum of the relaxation, at which the gradient is finite.
	Centre []float64
	// NewEval returns the function for one goroutine. That stores the gradient unless grad
	// is nil, and gives NaN or Inf for what is undefined.
	NewEval func() func(grad, u []float64) float64
}

// IsBinary reports whether column j is an integer with the bounds 0 and 1.
func (p *Problem) IsBinary(j int32) bool { return p.Integer[j] && p.Lower[j] == 0 && p.Upper[j] == 1 }

// Objective returns the objective at x.
func (p *Problem) Objective(x []float64) float64 {
	f := p.Constant
	for j, c := range p.Cost {
		f += c * x[j]
	}
	return f
}

// Matrix returns the rows' coefficients by column.
func (p *Problem) Matrix() *sparse.Matrix {
	entries := Nonzeros(p.Rows)
	byRow := &sparse.Matrix{
		Rows: len(p.Cost), Start: make([]int32, 1, len(p.Rows)+1), Index: make([]int32, 0, entries), Value: make([]float64, 0, entries),
	}
	for _, r := range p.Rows {
		byRow.Index, byRow.Value = append(byRow.Index, r.Index...), append(byRow.Value, r.Value...)
		byRow.Start = append(byRow.Start, int32(len(byRow.Index)))
	}
	return byRow.Transpose()
}

// RowsOf returns the rows of a with the given bounds, without any stored zeros.
func RowsOf(a *sparse.Matrix, lower, upper []float64) []*Row {
	byRow := a.Transpose()
	byRow.DropZeros()
	rows, storage := make([]*Row, a.Rows), make([]Row, a.Rows)
	for i := range rows {
		index, value := byRow.Column(i)
		storage[i] = Row{index[:len(index):len(index)], value[:len(value):len(value)], lower[i], upper[i]}
		rows[i] = &storage[i]
	}
	return rows
}

// Nonzeros returns the number of entries in the rows.
func Nonzeros(rows []*Row) int {
	count := 0
	for _, r := range rows {
		count += len(r.Index)
	}
	return count
}

// Activity returns the row's sum at x.
func (r *Row) Activity(x []float64) float64 {
	sum, value := 0.0, r.Value[:len(r.Index)]
	for k, j := range r.Index {
		sum += value[k] * x[j]
	}
	return sum
}

// Violation returns how far the row's sum at x lies outside its bounds. It is negative inside them.
func (r *Row) Violation(x []float64) float64 {
	sum := r.Activity(x)
	return max(r.Lower-sum, sum-r.Upper)
}

// Fraction returns the distance of v from the nearest whole number.
func Fraction(v float64) float64 { return math.Abs(v - math.RoundToEven(v)) }
