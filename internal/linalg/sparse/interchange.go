package sparse

import (
	"fmt"
	"math"
	"reflect"
	"slices"

	matrices "github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// MaxSize bounds dimensions and entries, so that a matrix with its slacks keeps within 32-bit indices.
const MaxSize = math.MaxInt32 / 4

var errManyEntries = fmt.Errorf("has more than %d entries", MaxSize)

// CSC returns a in the form that users get. The two share their values.
func (a *Matrix) CSC() *matrices.CSC {
	widen := func(narrow []int32) []int {
		wide := make([]int, len(narrow))
		for k, v := range narrow {
			wide[k] = int(v)
		}
		return wide
	}
	return matrices.NewCSC(a.Rows, a.Cols(), widen(a.Start), widen(a.Index), a.Value)
}

// IsNil reports whether a is nil or holds a nil pointer.
func IsNil(a mat.Matrix) bool {
	v := reflect.ValueOf(a)
	return a == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

// Read copies a user's matrix, which may be nil, with its entries sorted, repeats added
// up and zeros dropped. The sparse types check none of their indices, so a
// malformed one may panic as it is read.
func Read(a mat.Matrix, rows, cols int) (matrix *Matrix, err error) {
	if IsNil(a) {
		return Zero(rows, cols), nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			matrix, err = nil, fmt.Errorf("is malformed: %v", cause)
		}
	}()
	if r, c := a.Dims(); r != rows || c != cols {
		return nil, fmt.Errorf("is %d×%d, want %d×%d", r, c, rows, cols)
	}
	if csc, ok := a.(*matrices.CSC); ok {
		if matrix = copyNormal(csc); matrix != nil {
			return matrix, nil
		}
	}
	c := &collector{rows: rows, cols: cols}
	c.entries = Triplets{c.few.row[:0], c.few.col[:0], c.few.value[:0]}
	if counted, ok := a.(matrices.Sparser); ok {
		if counted.NNZ() > MaxSize {
			return nil, errManyEntries
		}
		c.entries.Reserve(counted.NNZ())
	}
	eachNonzero(a, c.add)
	if c.err != nil {
		return nil, c.err
	}
	matrix = c.entries.Matrix(rows, cols)
	matrix.DropZeros()
	return matrix, nil
}

// collector validates and lists the entries of a matrix.
type collector struct {
	rows, cols int
	entries    Triplets
	err        error

	few struct { // the first storage of entries, which is enough for a tiny matrix
		row, col [16]int32
		value    [16]float64
	}
}

func (c *collector) add(i, j int, v float64) {
	switch {
	case c.err != nil:
	case i < 0 || i >= c.rows || j < 0 || j >= c.cols:
		c.err = fmt.Errorf("entry (%d, %d) is out of range", i, j)
	case !(math.Abs(v) <= math.MaxFloat64):
		c.err = fmt.Errorf("entry (%d, %d) is %v", i, j, v)
	case len(c.entries.Value) == MaxSize:
		c.err = errManyEntries
	default:
		c.entries.Add(i, j, v)
	}
}

func eachNonzero(a mat.Matrix, visit func(i, j int, v float64)) {
	switch a := a.(type) {
	case mat.Untransposer: // from T, TBand, TTri and the like
		eachNonzero(a.Untranspose(), func(i, j int, v float64) { visit(j, i, v) })
	case *mat.DiagDense:
		for i := range a.Diag() {
			visit(i, i, a.At(i, i))
		}
	case mat.NonZeroDoer:
		a.DoNonZero(visit)
	default:
		rows, cols := a.Dims()
		for j := range cols {
			for i := range rows {
				if v := a.At(i, j); v != 0 {
					visit(i, j, v)
				}
			}
		}
	}
}

// asymmetryTolerance lets the two halves of Q differ by rounding errors.
const asymmetryTolerance = 1e-12

// ReadSymmetric returns factor times a user's matrix, exactly symmetric, or nil if it has no entries.
func ReadSymmetric(given mat.Matrix, n int, factor float64) (*Matrix, error) {
	return new(SymmetricReader).Read(given, n, factor, false)
}

// symmetrize leaves q as it is.
func symmetrize(q *Matrix, factor float64) (*Matrix, error) {
	if q.Nonzeros() == 0 {
		return nil, nil
	}
	if q.isSymmetric() {
		if factor != 1 {
			q = q.CopyValues()
			dense.Scale(factor, q.Value)
		}
		return q, nil
	}
	n := q.Rows
	for j := range n {
		rows, values := q.Column(j)
		for k, row := range rows {
			i, v := int(row), values[k]
			mirror, size := q.At(j, i), math.Sqrt(math.Abs(q.At(i, i)*q.At(j, j)))
			if math.Abs(v-mirror) > asymmetryTolerance*max(math.Abs(v), size) {
				return nil, fmt.Errorf("is not symmetric: entry (%d, %d) is %v, but (%d, %d) is %v", i, j, v, j, i, mirror)
			}
		}
	}
	var mean Triplets
	mean.AddMatrix(q, factor/2)
	mean.AddMatrix(q.Transpose(), factor/2)
	return mean.Matrix(n, n), nil
}

// isSymmetric reports whether the square matrix a stores the same entries as its transpose.
func (a *Matrix) isSymmetric() bool {
	next := slices.Clone(a.Start) // by column: the mirror image of that row's next entry
	for j := range a.Cols() {
		rows, values := a.Column(j)
		for k, i := range rows {
			p := next[i]
			if p == a.Start[i+1] || int(a.Index[p]) != j || a.Value[p] != values[k] {
				return false
			}
			next[i]++
		}
	}
	return true
}
