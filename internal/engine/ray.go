package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/method/survey"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// findRay settles whether a run that diverged or stalled is unbounded.
func (d *descent) findRay() {
	if !d.provesUnbounded(d.linearRay()) && !d.provesUnbounded(d.out.Certificate) {
		d.out.Status, d.out.Certificate = model.Stalled, nil
	}
}

// provesUnbounded makes the outcome Unbounded if the ray holds. The point that goes
// with it is the first feasible one, of modest size, where that will do.
func (d *descent) provesUnbounded(ray []float64) bool {
	out := d.out
	if check.Ray(d.model, d.objective, d.first, ray) {
		out.X, out.State = d.first, d.model.Origin(d.first).State
	} else if !check.Ray(d.model, d.objective, out.X, ray) {
		return false
	}
	out.Status, out.Certificate, out.D, out.Floor = model.Unbounded, ray, nil, nil
	return true
}

// reviewGrowth takes over from the other reviews if the point has grown by many
// decades and the objective still falls that way. So far out, no slope looks large.
// It reports whether it did.
func (d *descent) reviewGrowth() bool {
	const far, divergence, worthwhile = 1e6, 1e25, 1e-7
	n := len(d.model.Cost)
	size := dense.NormInf(d.scaling.Original(d.out.X[:n]))
	if size < far*(1+dense.NormInf(d.scaling.Original(d.first[:n]))) {
		return false
	}
	move := slices.Clone(d.out.X)
	dense.Axpy(-1, d.first, move)
	site := d.site()
	switch f := d.objective.Eval(nil, d.out.X); {
	case d.provesUnbounded(d.linearRay()), d.provesUnbounded(slices.Clone(move[:n])):
	case size > divergence:
		d.out.Status = model.Stalled
	case d.out.Status == model.Optimal && site.Extrapolate(move, worthwhile*math.Abs(f)):
		copy(d.out.State, site.Basis.States())
		d.goOn(survey.Units{})
	default:
		return false
	}
	return true
}

func (d *descent) hasLinearRay() bool { return check.Ray(d.model, d.objective, d.out.X, d.linearRay()) }

// linearRay returns the direction of recession, among those that leave Qx and
// F's variables alone, along which the cost falls fastest. A convex quadratic is
// unbounded in no other way.
func (d *descent) linearRay() []float64 {
	if d.ray != nil {
		return d.ray
	}
	p := d.model
	m, n := p.Size()
	var a sparse.Triplets
	a.AddMatrix(p.Q, 1)
	for k := range a.Row {
		a.Row[k] += int32(m)
	}
	a.AddMatrix(p.A, 1)
	cone := &model.Model{A: a.Matrix(m+n, n), Cost: slices.Clone(p.Cost), Lower: make([]float64, 2*n+m), Upper: make([]float64, 2*n+m)}
	for j := range n + m {
		reach := 1.0
		if j >= n {
			reach = math.Inf(1)
		}
		if math.IsInf(p.Lower[j], 0) {
			cone.Lower[j] = -reach
		}
		if math.IsInf(p.Upper[j], 0) {
			cone.Upper[j] = reach
		}
	}
	if p.F != nil {
		for _, j := range p.F.Columns {
			cone.Lower[j], cone.Upper[j], cone.Cost[j] = 0, 0, 0
		}
	}
	check.Normalize(cone.Cost)
	defer d.monitor.Rename("seeking a ray")()
	sol, tol := cone.Origin(nil), d.tol
	tol.Primal *= 1e-3
	simplex.Solve(cone, cone.NewBasis(false, d.monitor), sol, simplex.Dual, tol, d.monitor)
	d.ray = sol.X[:n]
	return d.ray
}
