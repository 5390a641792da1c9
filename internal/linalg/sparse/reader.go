package sparse

import (
	"math"
	"slices"

	matrices "github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Reader reads a user's matrix again and again. While the entries stay the same it
// returns the same Matrix, and allocates nothing. It must not be copied.
type Reader struct {
	last *Matrix

	// A comparison adds up the user's entries in last's pattern.
	sums    []float64
	places  []int32 // the positions of the entries, in the order in which they came last time
	count   int     // of the entries so far
	outside bool    // an entry is not in the pattern
	visit   func(i, j int, v float64)
}

// Read is like the function Read. If the caller vouches that a is unchanged, only its size is compared.
func (r *Reader) Read(a mat.Matrix, rows, cols int, unchanged bool) (matrix *Matrix, err error) {
	if r.last == nil || r.last.Rows != rows || r.last.Cols() != cols || !r.matches(a, unchanged) {
		r.last, err = Read(a, rows, cols)
	}
	return r.last, err
}

// Forget makes the next Read read its matrix.
func (r *Reader) Forget() { r.last = nil }

func (r *Reader) matches(a mat.Matrix, unchanged bool) (same bool) {
	if IsNil(a) {
		return r.last.Nonzeros() == 0
	}
	defer func() { same = recover() == nil && same }() // Read reports a malformed matrix
	if rows, cols := a.Dims(); rows != r.last.Rows || cols != r.last.Cols() {
		return false
	}
	if csc, ok := a.(*matrices.CSC); unchanged || ok && r.last.IsStoredAs(csc) {
		return true
	}
	if r.visit == nil {
		r.visit = r.add
	}
	r.sums, r.count, r.outside = reuse.Zeroed(r.sums, r.last.Nonzeros()), 0, false
	eachNonzero(a, r.visit)
	return !r.outside && slices.Equal(r.sums, r.last.Value)
}

func (r *Reader) add(i, j int, v float64) {
	a := r.last
	if r.outside = r.outside || i < 0 || i >= a.Rows || j < 0 || j >= a.Cols(); r.outside || v == 0 {
		return
	}
	if r.count == len(r.places) {
		r.places = append(r.places, int32(r.count))
	}
	p := r.places[r.count]
	if p < a.Start[j] || p >= a.Start[j+1] || int(a.Index[p]) != i {
		p = int32(a.Find(i, j))
		r.places[r.count] = p
	}
	if p < 0 {
		r.outside = true
		return
	}
	r.sums[p] += v
	r.count++
}

// IsStoredAs reports whether csc stores the entries of a, in the same order.
func (a *Matrix) IsStoredAs(csc *matrices.CSC) bool {
	raw, same := csc.RawMatrix(), func(narrow int32, wide int) bool { return int(narrow) == wide }
	return slices.Equal(a.Value, raw.Data) && slices.EqualFunc(a.Index, raw.Ind, same) && slices.EqualFunc(a.Start, raw.Indptr, same)
}

// copyNormal returns a copy of csc, or nil unless it is sorted, without repeats or zeros, and finite.
func copyNormal(csc *matrices.CSC) *Matrix {
	raw := csc.RawMatrix()
	rows, cols := csc.Dims()
	entries := len(raw.Ind)
	if len(raw.Indptr) != cols+1 || raw.Indptr[0] != 0 || raw.Indptr[cols] != entries || len(raw.Data) != entries || entries > MaxSize {
		return nil
	}
	a := Zero(rows, cols)
	a.Index = make([]int32, entries)
	for j := range cols {
		begin, end, above := raw.Indptr[j], raw.Indptr[j+1], -1
		if end < begin || end > entries {
			return nil
		}
		for p := begin; p < end; p++ {
			i, size := raw.Ind[p], math.Abs(raw.Data[p])
			if i <= above || i >= rows || !(size > 0 && size <= math.MaxFloat64) {
				return nil
			}
			a.Index[p], above = int32(i), i
		}
		a.Start[j+1] = int32(end)
	}
	a.Value = slices.Clone(raw.Data)
	return a
}

// SymmetricReader is to ReadSymmetric what Reader is to Read.
type SymmetricReader struct {
	Reader
	given, symmetric *Matrix
	factor           float64
}

// Read is like ReadSymmetric.
func (r *SymmetricReader) Read(a mat.Matrix, n int, factor float64, unchanged bool) (*Matrix, error) {
	if IsNil(a) {
		r.Forget()
		return nil, nil
	}
	given, err := r.Reader.Read(a, n, n, unchanged)
	if err != nil {
		return nil, err
	}
	if given != r.given || factor != r.factor {
		symmetric, err := symmetrize(given, factor)
		if err != nil {
			return nil, err
		}
		r.given, r.symmetric, r.factor = given, symmetric, factor
	}
	return r.symmetric, nil
}
