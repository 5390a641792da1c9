package cone

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

const (
	// remote is the reciprocal of the length, relative to the right-hand sides,
	// beyond which a solution cannot be told from rounding error.
	remote = 1e-9
	// minorWeight is the share of the largest weight below which a row plays no
	// part in a conflict.
	minorWeight = 1e-7
)

// Row is the constraint Normalᵀx ≥ RHS, or = RHS. The normal has unit length.
type Row struct {
	Normal   []float64
	RHS      float64
	Equality bool
}

// Shortest returns the shortest x of length n that satisfies the rows. If there
// is none it returns nil and the indices of rows that conflict. After a halt the
// results mean nothing.
func Shortest(n int, rows []Row, halted func() bool) (x []float64, conflict []int) {
	scale := 0.0
	for _, row := range rows {
		if scale = max(scale, row.RHS); row.Equality {
			scale = max(scale, -row.RHS)
		}
	}
	if scale == 0 {
		return make([]float64, n), nil
	}
	// Lawson and Hanson's least-distance problem: fit the last unit vector by the
	// rows (normal, rhs). The residual is a multiple of (−x, 1).
	target := make([]float64, n+1)
	target[n] = 1
	fit := NewFit(target, nil)
	var source []int
	for i, row := range rows {
		lifted := slices.Concat(row.Normal, []float64{row.RHS / scale})
		fit.Include(lifted)
		if source = append(source, i); row.Equality {
			opposite := slices.Clone(lifted)
			dense.Scale(-1, opposite)
			fit.Include(opposite)
			source = append(source, i)
		}
	}
	fit.Solve(halted)
	if length := dense.Norm2(fit.Residual); length > remote {
		x = fit.Residual[:n]
		dense.Scale(-scale/(length*length), x)
		return x, nil
	}
	least := minorWeight * dense.NormInf(fit.Weights)
	for k, generator := range fit.Support {
		if fit.Weights[k] > least {
			conflict = append(conflict, source[generator])
		}
	}
	return nil, conflict
}

// Inward returns a direction w with normalᵀw ≥ 1 for as many of the inequalities
// as any direction can leave, and normalᵀw = 0 for the other rows. It marks those
// as equalities and overwrites the right-hand sides. It returns nil after a halt.
func Inward(n int, rows []Row, halted func() bool) []float64 {
	for !halted() {
		for i := range rows {
			if rows[i].RHS = 1; rows[i].Equality {
				rows[i].RHS = 0
			}
		}
		w, conflict := Shortest(n, rows, halted)
		conflict = slices.DeleteFunc(conflict, func(i int) bool { return rows[i].Equality })
		if len(conflict) == 0 && !halted() {
			return w
		}
		for _, i := range conflict {
			rows[i].Equality = true
		}
	}
	return nil
}
