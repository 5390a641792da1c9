package convex

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/work/mip"
)

// A term that is infinite on a bound of its column, as 1/x and −log x are at 0, makes that bound strict.
// No tangent says so, and a point within the rows' tolerance of the pole would pass for feasible.
// But a strict inequality moves the bound of an integer by a whole step.

// poles says which ends of a column's box are excluded.
type poles struct{ lo, hi bool }

// excludePoles tightens the bounds of the integer columns that could put a term on a pole.
func (f *formulation) excludePoles() {
	excluded := make([]poles, len(f.box))
	for _, t := range f.terms {
		if len(t.columns) != 1 {
			continue
		}
		j, eval := t.columns[0], t.newEval()
		isPole := func(x float64) bool { return isFinite(x) && eval(nil, []float64{x}) == inf }
		if isPole(f.box[j].lo) {
			excluded[j].lo = true
			f.boundStrictly(j, -1, -f.box[j].lo)
		}
		if isPole(f.box[j].hi) {
			excluded[j].hi = true
			f.boundStrictly(j, 1, f.box[j].hi)
		}
	}
	for _, r := range f.problem.Rows {
		f.passOnPoles(r, 1, r.Upper, excluded)
		f.passOnPoles(r, -1, -r.Lower, excluded)
	}
}

// passOnPoles bounds the one integer column of sign·r ≤ limit, if the other terms cannot reach their least sum.
func (f *formulation) passOnPoles(r *mip.Row, sign, limit float64, excluded []poles) {
	integer, isStrict := -1, false
	for k, j := range r.Index {
		switch a := sign * r.Value[k]; {
		case f.problem.Integer[j] && integer >= 0:
			return
		case f.problem.Integer[j]:
			integer = k
		default:
			limit -= f.box[j].times(a).lo
			isStrict = isStrict || a > 0 && excluded[j].lo || a < 0 && excluded[j].hi
		}
	}
	if isStrict && integer >= 0 {
		f.boundStrictly(r.Index[integer], sign*r.Value[integer], limit)
	}
}

// boundStrictly imposes a·x[j] < limit on an integer column, unless that would cross its bounds.
func (f *formulation) boundStrictly(j int32, a, limit float64) {
	p, end := &f.problem, limit/a
	switch {
	case !p.Integer[j] || !isWhole(end) || math.Abs(end) >= vast:
	case a > 0 && end > p.Lower[j]:
		p.Upper[j] = min(p.Upper[j], end-1)
	case a < 0 && end < p.Upper[j]:
		p.Lower[j] = max(p.Lower[j], end+1)
	}
}
