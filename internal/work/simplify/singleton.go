package simplify

import (
	"context"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// removeSingletons turns rows with one unknown into bounds on it. Where that fixes the
// unknown, further rows follow. A row that the bounds would not allow stays for a method to judge.
func (p *plan) removeSingletons(ctx context.Context) {
	unknowns := make([]int32, len(p.removed))
	var queue []int32
	for i := range int32(len(unknowns)) {
		columns, _ := p.byRow.Column(int(i))
		for _, j := range columns {
			if !p.isFixed(j) {
				unknowns[i]++
			}
		}
		if unknowns[i] == 1 {
			queue = append(queue, i)
		}
	}
	replay := p.given.Rows.NewReplay()
	for k := 0; k < len(queue) && ctx.Err() == nil; k++ {
		i := queue[k]
		if unknowns[i] != 1 {
			continue
		}
		columns, _ := p.byRow.Column(int(i))
		j := columns[slices.IndexFunc(columns, func(j int32) bool { return !p.isFixed(j) })]
		lower, upper, ok := p.solve(replay, i, j)
		if !ok || !p.tighten(i, j, lower, upper) || !p.isFixed(j) {
			continue
		}
		rows, _ := p.byColumn.Column(int(j))
		for _, other := range rows {
			unknowns[other]--
			if unknowns[other] == 1 {
				queue = append(queue, other)
			}
		}
	}
}

// solve returns the values of j, the only unknown of row i, that satisfy the row. It takes a row
// that is linear in j, or an equation that has one root within the bounds: a choice might lose the optimum.
func (p *plan) solve(replay *expr.Replay, i, j int32) (lower, upper float64, ok bool) {
	g := expr.NewGraph(1)
	v := p.activity(g, replay, i, func(column int32) expr.Value {
		if column == j {
			return expr.Var(0)
		}
		return expr.Const(p.lower[column])
	})
	replay.Forget()
	lower, upper = p.rowBounds(i)
	slope := 0.0
	if constant, linear := g.Affine(v, func(_ int, a float64) { slope = a }); linear {
		a, b := (lower-constant)/slope, (upper-constant)/slope
		return min(a, b), max(a, b), slope != 0 && isFinite(slope) && isFinite(constant)
	}
	if lower != upper {
		return 0, 0, false
	}
	roots, ok := g.Roots(v, lower)
	const margin = 1e-6 // a root so near may be within the bounds but for rounding
	roots = slices.DeleteFunc(roots, func(x float64) bool { return max(p.lower[j]-x, x-p.upper[j]) > margin*math.Abs(x) })
	if !ok || len(roots) != 1 {
		return 0, 0, false
	}
	return roots[0], roots[0], true
}

// tighten replaces row i by bounds on column j, unless they would cross.
func (p *plan) tighten(i, j int32, lower, upper float64) bool {
	s := step{row: i, column: j, lower: lower > p.lower[j], upper: upper < p.upper[j]}
	lower, upper = max(lower, p.lower[j]), min(upper, p.upper[j])
	if !(lower <= upper) || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		return false
	}
	p.lower[j], p.upper[j], p.removed[i] = lower, upper, true
	p.singletons = append(p.singletons, s)
	return true
}

func isFinite(v float64) bool { return v-v == 0 }
