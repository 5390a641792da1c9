package nonsmooth

import (
	"context"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// free returns a model with the rows Ax = 0, and no bounds or objective.
func free(a *sparse.Matrix) *model.Model {
	bounds := func(sign int) []float64 {
		return append(slices.Repeat([]float64{math.Inf(sign)}, a.Cols()), make([]float64, a.Rows)...)
	}
	return &model.Model{A: a, Cost: make([]float64, a.Cols()), Lower: bounds(-1), Upper: bounds(1)}
}

func TestAnInterruptEndsTheCalibration(t *testing.T) {
	const n, interruptAt, allowed = 200, 5, 30
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	p, columns, calls := free(sparse.Zero(0, n)), make([]int32, n), 0
	for j := range columns {
		columns[j] = int32(j)
	}
	p.F = p.NewNonlinear(columns, 1, &model.Oracle{Eval: func(_, u []float64) (float64, error) {
		if calls++; calls == interruptAt {
			cancel()
		}
		return sumNorm(make([]float64, n), u), nil
	}})
	sol := p.Origin(slices.Repeat([]float64{1}, n))
	_, err := Solve(p, Options{}, sol, model.Tolerances{Primal: 1e-7, Dual: 1e-6}, &model.Monitor{Context: ctx})
	if err != nil || sol.Status != model.Interrupted || calls > allowed {
		t.Errorf("status %v and error %v after %d values", sol.Status, err, calls)
	}
}

// Only the first variable of xⱼ = xⱼ₊₁ has a slope, so its size spreads by one row at a time.
func TestSizesSpreadAlongAChainInLinearTime(t *testing.T) {
	const n, size = 30_000, 1e6
	var a sparse.Triplets
	for i := range n - 1 {
		a.Add(i, i, 1)
		a.Add(i, i+1, -1)
	}
	x := make([]float64, 2*n-1)
	u := newUnits(free(a.Matrix(n-1, n)), x, slices.Repeat([]float64{1}, n))
	u.slope[0], u.size[0] = 1, size
	began := time.Now()
	u.spreadAlongRows(x)
	if took := time.Since(began); took > 500*time.Millisecond {
		t.Errorf("it took %v", took)
	}
	if want := []float64{size, size / rowSpread, size / rowSpread / rowSpread, 1, 1}; !slices.Equal(u.size[:5], want) {
		t.Errorf("sizes %v, want %v", u.size[:5], want)
	}
}
