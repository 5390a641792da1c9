package engine

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/check"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/simplex"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

// findRay settles whether a run that diverged or stalled is unbounded. The point
// that goes with the ray is first, a feasible one of modest size, where that will do.
func (d *descent) findRay(first []float64) {
	out := d.out
	proves := func(ray []float64) bool {
		if check.Ray(d.model, d.objective, first, ray) {
			out.X, out.State = first, d.model.Origin(first).State
		} else if !check.Ray(d.model, d.objective, out.X, ray) {
			return false
		}
		out.Status, out.Certificate, out.D = model.Unbounded, ray, nil
		return true
	}
	if !proves(d.linearRay()) && !proves(out.Certificate) {
		out.Status, out.Certificate = model.Stalled, nil
	}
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
	cone := &model.Model{A: a.Matrix(m+n, n), Cost: p.Cost, Lower: make([]float64, 2*n+m), Upper: make([]float64, 2*n+m)}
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
			cone.Lower[j], cone.Upper[j] = 0, 0
		}
	}
	defer d.monitor.Rename("seeking a ray")()
	sol, tol := cone.Origin(nil), d.tol
	tol.Primal *= 1e-3
	simplex.Solve(cone, cone.NewBasis(false, d.monitor), sol, simplex.Dual, tol, d.monitor)
	d.ray = sol.X[:n]
	return d.ray
}
