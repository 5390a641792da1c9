package rgsolve

import (
	"github.com/rgsolve/rgsolve/internal/engine/conflict"
	"github.com/rgsolve/rgsolve/internal/engine/ranging"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// explain adds to res the ranges or the conflict that opts asks for. The model p
// is the one that was minimized, so its costs are negated if maximize is set.
func explain(res *Result, p *model.Model, sol *model.Solution, opts *Options, maximize bool, monitor *model.Monitor) {
	if !opts.Ranging && !opts.Conflict {
		return
	}
	// The time limit still holds, but these pivots are not the solve's.
	own := &model.Monitor{Context: monitor.Context, Deadline: monitor.Deadline}
	switch {
	case opts.Ranging && sol.Status == model.Optimal:
		if ranges := ranging.Compute(p, sol, own); ranges != nil {
			res.Ranging = &Ranging{Cost: publicRanges(ranges.Cost, maximize), RHS: publicRanges(ranges.RHS, false)}
		}
	case opts.Conflict && sol.Status == model.Infeasible && (p.Integer == nil || sol.Certificate != nil):
		tol := model.Tolerances{Primal: opts.FeasibilityTolerance, Dual: opts.OptimalityTolerance}
		set, irreducible := conflict.Find(p.LinearRows(), sol.Certificate, tol, own)
		res.Conflict = publicConflict(set, p.A.Cols())
		res.Conflict.Irreducible = irreducible
	}
}

func publicRanges(ranges []ranging.Range, negate bool) []Range {
	public := make([]Range, len(ranges))
	for k, r := range ranges {
		if public[k] = Range(r); negate {
			public[k] = Range{0 - r.Upper, 0 - r.Lower} // subtracting keeps zero positive
		}
	}
	return public
}

func publicConflict(set []conflict.Bound, columns int) *Conflict {
	c := new(Conflict)
	for _, b := range set {
		switch j := b.Variable; {
		case j >= columns && b.Upper:
			c.RowUpper = append(c.RowUpper, j-columns)
		case j >= columns:
			c.RowLower = append(c.RowLower, j-columns)
		case b.Upper:
			c.Upper = append(c.Upper, j)
		default:
			c.Lower = append(c.Lower, j)
		}
	}
	return c
}
