// Package sparse holds the compressed-column matrix that the solver works on.
//
// Throughout the solver, i indexes rows, j columns and p positions in storage.
package sparse

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Matrix is stored by columns: column j has the rows Index[Start[j]:Start[j+1]],
// in rising order and without repeats, and their entries in the same part of Value.
type Matrix struct {
	Rows  int
	Start []int32
	Index []int32
	Value []float64
}

// Zero returns a matrix without entries.
func Zero(rows, cols int) *Matrix {
	return &Matrix{Rows: rows, Start: make([]int32, cols+1)}
}

// Cols returns the number of columns.
func (a *Matrix) Cols() int { return len(a.Start) - 1 }

// Nonzeros returns the number of stored entries.
func (a *Matrix) Nonzeros() int { return len(a.Index) }

// Column returns the rows and entries of column j, which share a's storage.
func (a *Matrix) Column(j int) ([]int32, []float64) {
	begin, end := a.Start[j], a.Start[j+1]
	return a.Index[begin:end], a.Value[begin:end]
}

// Find returns the position of entry (i, j), or -1 if it is not stored.
func (a *Matrix) Find(i, j int) int {
	const short = 8 // entries, which are quicker to scan
	begin, end := int(a.Start[j]), int(a.Start[j+1])
	for end-begin > short {
		if middle := (begin + end) / 2; int(a.Index[middle]) <= i {
			begin = middle
		} else {
			end = middle
		}
	}
	for p := begin; p < end; p++ {
		if int(a.Index[p]) == i {
			return p
		}
	}
	return -1
}

// At returns entry (i, j).
func (a *Matrix) At(i, j int) float64 {
	if p := a.Find(i, j); p >= 0 {
		return a.Value[p]
	}
	return 0
}

// ColumnDot returns the product of column j with y.
func (a *Matrix) ColumnDot(j int, y []float64) float64 {
	rows, values := a.Column(j)
	sum := 0.0
	for k, i := range rows {
		sum += values[k] * y[i]
	}
	return sum
}

// DominanceDeficit returns how far the diagonal entry of column j falls short of
// the sum of the other magnitudes in it, and the sum of them all.
func (a *Matrix) DominanceDeficit(j int) (deficit, size float64) {
	rows, values := a.Column(j)
	for k, i := range rows {
		if size += math.Abs(values[k]); int(i) == j {
			deficit -= values[k]
		} else {
			deficit += math.Abs(values[k])
		}
	}
	return deficit, size
}

// RowSizes returns the largest magnitude in each row.
func (a *Matrix) RowSizes() []float64 {
	largest := make([]float64, a.Rows)
	for p, i := range a.Index {
		if v := math.Abs(a.Value[p]); v > largest[i] {
			largest[i] = v
		}
	}
	return largest
}

// AddColumn adds alpha times column j to y.
func (a *Matrix) AddColumn(y []float64, alpha float64, j int) {
	rows, values := a.Column(j)
	for k, i := range rows {
		y[i] += alpha * values[k]
	}
}

// AddMul adds alpha·Ax to y. Entries of x beyond the last column are ignored.
func (a *Matrix) AddMul(y []float64, alpha float64, x []float64) {
	start, index, value := a.Start, a.Index, a.Value[:len(a.Index)]
	var block [blockLength]int32
	for begin, n := 0, a.Cols(); begin < n; begin += blockLength {
		for _, j := range nonzeros(&block, x[:n], begin) {
			factor := alpha * x[j]
			for p, end := int(start[j]), int(start[j+1]); p < end; p++ {
				y[index[p]] += factor * value[p]
			}
		}
	}
}

// AddMulWithTerms adds Ax to y and |A||x| to terms.
func (a *Matrix) AddMulWithTerms(y, terms, x []float64) {
	var block [blockLength]int32
	for begin, n := 0, a.Cols(); begin < n; begin += blockLength {
		for _, j := range nonzeros(&block, x[:n], begin) {
			rows, values := a.Column(int(j))
			for k, i := range rows {
				term := values[k] * x[j]
				y[i] += term
				terms[i] += math.Abs(term)
			}
		}
	}
}

const blockLength = 128

// nonzeros lists those of x in the block that starts at begin. It takes no branch, which
// at a vertex would be mispredicted half the time.
func nonzeros(block *[blockLength]int32, x []float64, begin int) []int32 {
	count := 0
	for k, v := range x[begin:min(len(x), begin+blockLength)] {
		block[count%blockLength] = int32(begin + k)
		count += int(-(math.Float64bits(v) &^ (1 << 63)) >> 63)
	}
	return block[:count]
}

// AddMulTrans adds alpha·Aᵀy to x.
func (a *Matrix) AddMulTrans(x []float64, alpha float64, y []float64) {
	for j := range a.Cols() {
		x[j] += alpha * a.ColumnDot(j, y)
	}
}

// Transpose returns Aᵀ, which is also a stored by rows. Its columns are sorted
// even if a's are not.
func (a *Matrix) Transpose() *Matrix {
	t, next := allocate(a.Cols(), a.Rows, a.Index)
	for j := range a.Cols() {
		rows, values := a.Column(j)
		for k, i := range rows {
			p := next[i]
			next[i]++
			t.Index[p], t.Value[p] = int32(j), values[k]
		}
	}
	return t
}

// allocate returns a matrix with room for one entry in each of the given
// columns, and the first free position of every column.
func allocate(rows, cols int, columnOf []int32) (a *Matrix, next []int32) {
	indices := make([]int32, 2*(cols+1)+len(columnOf))
	a = &Matrix{Rows: rows, Start: reuse.Carve(&indices, cols+1), Index: reuse.Carve(&indices, len(columnOf))}
	for _, j := range columnOf {
		a.Start[j+1]++
	}
	for j := range cols {
		a.Start[j+1] += a.Start[j]
	}
	a.Value = make([]float64, len(columnOf))
	return a, reuse.Copy(indices, a.Start)
}

// CopyValues returns a with values of its own. The two share their pattern.
func (a *Matrix) CopyValues() *Matrix {
	return &Matrix{a.Rows, a.Start, a.Index, slices.Clone(a.Value)}
}

// Equal reports whether a and b store the same entries.
func (a *Matrix) Equal(b *Matrix) bool {
	if a == b || a == nil || b == nil {
		return a == b
	}
	return a.HasPattern(b) && slices.Equal(a.Value, b.Value)
}
