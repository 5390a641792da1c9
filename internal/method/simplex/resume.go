package simplex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// This file carries the primal and dual values over from one solve to the next.

// carryDual makes d the reduced costs of p at the last solve's multipliers, with zero for any
// new row. It returns false if p has done more than add to that solve's matrix and costs.
// Other tolerances may be the answer to a failed check, so they get fresh values.
func (t *tableau) carryDual(p *model.Model, tol model.Tolerances) bool {
	if !t.solved || t.primalTol != tol.Primal || !p.A.Extends(t.model.A) {
		return false
	}
	n, oldN := len(p.Cost), len(t.model.Cost)
	if !reuse.Same(p.Cost, t.model.Cost) && !slices.Equal(p.Cost[:oldN], t.model.Cost) {
		return false
	}
	t.d = sparse.Spread(t.d, t.model.A, p.A, 0)
	for j := oldN; j < n; j++ {
		t.d[j] = p.Cost[j] - p.A.ColumnDot(j, t.d[n:])
	}
	return true
}

// isPriced reports whether d, the reduced costs at some multipliers, are those of the basis.
func (t *tableau) isPriced() bool {
	return !slices.ContainsFunc(t.basis.Basics(), func(j int32) bool { return t.d[j] != 0 })
}

// slightMove is a relative move that is left to the refinement at the end of the solve.
const slightMove = 1e-14

// carryPrimal is computePrimal where Ā·unplaced = 0. It solves for the moves from there alone.
func (t *tableau) carryPrimal() {
	change, unplaced := t.column, t.unplaced[:len(t.x)]
	for j, x := range t.x {
		if move := x - unplaced[j]; math.Abs(move) > slightMove*math.Abs(x) {
			t.basis.AddColumn(change, -move, j)
		}
	}
	t.basis.Factors().Solve(change)
	for _, p := range change.Pattern {
		t.x[t.basis.Basics()[p]] += change.Values[p]
	}
	t.loadBasics()
	t.refined = false
}
