package rgsolve

import (
	"fmt"
	"math"
	"reflect"

	jbsparse "github.com/james-bowman/sparse"
	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

func isNil(a mat.Matrix) bool {
	v := reflect.ValueOf(a)
	return a == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

// readMatrix copies a, which may be nil, with its entries sorted, repeats added
// up and zeros dropped. The sparse types check none of their indices, so a
// malformed one may panic as it is read.
func readMatrix(field string, a mat.Matrix, rows, cols int) (matrix *sparse.Matrix, err error) {
	if a == nil {
		return sparse.Zero(rows, cols), nil
	}
	defer func() {
		if cause := recover(); cause != nil {
			matrix, err = nil, badField(field, fmt.Sprint("is malformed: ", cause))
		}
	}()
	if r, c := a.Dims(); r != rows || c != cols {
		return nil, badField(field, fmt.Sprintf("is %d×%d, want %d×%d", r, c, rows, cols))
	}
	var entries sparse.Triplets
	if counted, ok := a.(jbsparse.Sparser); ok {
		entries.Reserve(counted.NNZ())
	}
	eachNonzero(a, func(i, j int, v float64) {
		switch {
		case err != nil:
		case i < 0 || i >= rows || j < 0 || j >= cols:
			err = badField(field, fmt.Sprintf("entry (%d, %d) is out of range", i, j))
		case !(math.Abs(v) <= math.MaxFloat64):
			err = badField(field, fmt.Sprintf("entry (%d, %d) is %v", i, j, v))
		case len(entries.Value) == maxIndex:
			err = badField(field, fmt.Sprintf("has more than %d entries", maxIndex))
		default:
			entries.Add(i, j, v)
		}
	})
	if err != nil {
		return nil, err
	}
	matrix = entries.Matrix(rows, cols)
	matrix.DropZeros()
	return matrix, nil
}

func eachNonzero(a mat.Matrix, visit func(i, j int, v float64)) {
	switch a := a.(type) {
	case mat.Transpose:
		eachNonzero(a.Matrix, func(i, j int, v float64) { visit(j, i, v) })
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

// readQuadratic returns factor·Q, exactly symmetric, or nil if it has no entries.
func readQuadratic(given mat.Matrix, n int, factor float64) (*sparse.Matrix, error) {
	if given == nil {
		return nil, nil
	}
	q, err := readMatrix("Q", given, n, n)
	if err != nil || q.Nonzeros() == 0 {
		return nil, err
	}
	transpose := q.Transpose()
	if q.Equal(transpose) {
		dense.Scale(factor, q.Value)
		return q, nil
	}
	for j := range n {
		rows, values := q.Column(j)
		for k, row := range rows {
			i, v := int(row), values[k]
			mirror, size := q.At(j, i), math.Sqrt(math.Abs(q.At(i, i)*q.At(j, j)))
			if math.Abs(v-mirror) > asymmetryTolerance*max(math.Abs(v), size) {
				return nil, badField("Q", fmt.Sprintf("is not symmetric: entry (%d, %d) is %v, but (%d, %d) is %v", i, j, v, j, i, mirror))
			}
		}
	}
	var mean sparse.Triplets
	mean.AddMatrix(q, factor/2)
	mean.AddMatrix(transpose, factor/2)
	return mean.Matrix(n, n), nil
}
