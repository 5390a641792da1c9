// Package lu factorizes a sparse square matrix B, solves with B and Bᵀ, and
// follows the replacement of one column at a time, as a simplex or
// reduced-gradient method needs.
//
// B is a choice of columns from a larger matrix. Factorizing puts each column at
// the position of its pivot row, so rows and positions share one index space and
// a solve needs no permutation. Dependent columns are detected and left out.
package lu

import (
	"errors"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Matrix is stored by columns: column j has the rows Index[Start[j]:Start[j+1]],
// none twice, and their entries in the same part of Value.
type Matrix struct {
	Rows  int
	Start []int32
	Index []int32
	Value []float64
}

// Options adjusts a factorization. The zero value gives the defaults.
type Options struct {
	// ProductForm keeps updates as column etas, the classical product form of
	// the inverse. The default is Forrest and Tomlin's update with row etas.
	ProductForm bool

	// PivotThreshold, in (0, 1], is the least ratio of a pivot to the largest
	// active entry of its column. The default of 0.1 trades some stability for sparsity.
	PivotThreshold float64

	// RankTolerance declares a column dependent when elimination has left no
	// more than this share of its largest entry. The default is 1e-11.
	RankTolerance float64

	// Interrupt, unless nil, is polled during a long factorization.
	Interrupt func() bool
}

const (
	defaultPivotThreshold = 0.1
	defaultRankTolerance  = 1e-11
)

var (
	// ErrInterrupted says that Options.Interrupt ended a factorization.
	ErrInterrupted = errors.New("lu: interrupted")
	// ErrUnstable says that an update was refused, and the factors are unchanged.
	ErrUnstable = errors.New("lu: unstable update")
)

// Factors represents B⁻¹ as U⁻¹·R·L⁻¹, where R holds the row etas, or as
// E·U⁻¹·L⁻¹ in product form. The zero value is ready for Factorize.
type Factors struct {
	// Options may be changed before any call of Factorize.
	Options Options

	columns     []int32
	productForm bool
	lower       factor
	upper       factor    // U with each column divided by its pivot
	inverse     []float64 // by position: one over the pivot
	etas        etaFile
	pending     pendingUpdate
	work        workCount

	queue      rankQueue
	eliminator eliminator
}

// Factorize factorizes the listed columns of a, of which there may be any
// number, and returns their rank. Columns tells the order that they end up in.
// After an error the factors must not be used.
func (f *Factors) Factorize(a *Matrix, columns []int32) (rank int, err error) {
	e := &f.eliminator
	if f.inverse == nil && a.Rows <= smallOrder {
		f.carve(a)
	}
	f.inverse = f.inverse[:0] // so that no solve runs on unfinished factors
	f.lower.reserve(expectedTerms(a), a.Rows/2)
	f.upper.reserve(expectedTerms(a), 3*a.Rows)
	if err := e.run((*sparse.Matrix)(a), columns, f.Options, &f.lower.columns, &f.upper.rows); err != nil {
		return 0, err
	}
	m := a.Rows
	rank = len(e.order)
	f.columns = resize(f.columns, m)
	for i, slot := range e.slotOfRow {
		if f.columns[i] = -1; slot >= 0 {
			f.columns[i] = e.columns[slot]
			continue
		}
		e.order, e.pivots[i] = append(e.order, int32(i)), 1
	}
	if rank < len(columns) {
		f.upper.rows.dropUnlabelled(e.rowOfSlot, e.order[:rank])
	}
	f.inverse = resize(f.inverse, m)
	for i, pivot := range e.pivots {
		f.inverse[i] = 1 / pivot
	}
	for p := range f.upper.rows.terms {
		t := &f.upper.rows.terms[p]
		t.to = e.rowOfSlot[t.to]
		t.value *= f.inverse[t.to]
	}
	f.upper.columns.setTranspose(&f.upper.rows, e.order)
	f.lower.rows.setTranspose(&f.lower.columns, e.order)
	f.lower.setOrder(e.order)
	f.upper.setOrder(e.order)
	f.lower.findLead()
	f.productForm = f.Options.ProductForm
	f.etas.reset(m)
	f.pending.reset(m)
	f.queue.reset(m)
	f.work = newWorkCount(e.work, m, len(a.Index), len(f.upper.columns.terms))
	return rank, nil
}

// Columns returns, for each position, the column that Factorize put there. Where
// the rank fell short it holds -1, and B has the unit vector of that row. The
// slice is valid until the next Factorize and does not follow updates.
func (f *Factors) Columns() []int32 { return f.columns }

// ChooseRows returns a well-conditioned choice of rows of the tall matrix a: for
// each column its pivot row, or -1 if it is dependent. Unlike Factorize it applies
// the threshold to singletons too, so no multiplier exceeds 1/PivotThreshold.
func ChooseRows(a *Matrix, options Options) ([]int32, error) {
	columns := make([]int32, len(a.Start)-1)
	for j := range columns {
		columns[j] = int32(j)
	}
	e, room := eliminator{boundMultipliers: true}, expectedTerms(a)
	lower, upper := termFile{terms: make([]term, 0, room)}, termFile{terms: make([]term, 0, room)}
	err := e.run((*sparse.Matrix)(a), columns, options, &lower, &upper)
	return e.rowOfSlot, err
}

func expectedTerms(a *Matrix) int {
	return 2*min(len(a.Index), 8*a.Rows, a.Rows*a.Rows) + min(64, a.Rows)
}

// withRoom returns s with room for n entries in all. Unlike slices.Grow it leaves
// fresh memory untouched, so room that is never used costs nothing.
func withRoom[T int32 | float64 | uint64 | span | term](s []T, n int) []T {
	if n <= cap(s) {
		return s
	}
	return append(make([]T, 0, max(n, 2*cap(s))), s...)
}

// resize returns a slice of length n with unspecified contents.
func resize[T int32 | float64 | uint64 | span](s []T, n int) []T { return withRoom(s[:0], n)[:n] }

// filled returns a slice of n copies of v.
func filled[T int32 | float64 | uint64 | span](s []T, n int, v T) []T {
	s = resize(s, n)
	for i := range s {
		s[i] = v
	}
	return s
}
