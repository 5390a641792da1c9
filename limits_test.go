package rgsolve_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// declared is a sparse matrix that has only its sizes.
type declared struct {
	mat.Matrix
	rows, cols, entries int
}

func (d declared) Dims() (int, int)                    { return d.rows, d.cols }
func (d declared) NNZ() int                            { return d.entries }
func (d declared) DoNonZero(func(i, j int, v float64)) {}

func TestSizeLimits(t *testing.T) {
	const most = sparse.MaxSize
	for _, c := range []struct {
		p    rgsolve.Problem
		want string
	}{
		{rgsolve.Problem{A: declared{rows: most, cols: 1}}, "A: has more than 536870911 rows and columns"},
		{rgsolve.Problem{A: declared{rows: 1, cols: most}}, "A: has more than 536870911 rows and columns"},
		{rgsolve.Problem{A: declared{rows: math.MaxInt, cols: math.MaxInt}}, "A: has more than 536870911 rows and columns"},
		{rgsolve.Problem{Q: declared{rows: most + 1, cols: most + 1}}, "Q: has more than 536870911 rows and columns"},
		{rgsolve.Problem{A: declared{rows: 9, cols: 9, entries: most + 1}}, "A: has more than 536870911 entries"},
		{rgsolve.Problem{Q: declared{rows: 9, cols: 9, entries: most + 1}}, "Q: has more than 536870911 entries"},
		{rgsolve.Problem{Cost: make([]float64, 7072), RowUpper: make([]float64, 7072), RowFunctions: &rgsolve.RowFunctions{
			Func: func(_, _ []float64) error { return nil }, Jacobian: func(_, _ []float64) {},
		}}, "more than 50000000 entries"},
	} {
		_, err := rgsolve.Solve(t.Context(), &c.p, nil)
		if _, ok := errors.AsType[*rgsolve.InputError](err); !ok || !strings.HasSuffix(err.Error(), c.want) {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}
