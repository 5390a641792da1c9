package feasible

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// exactly are the tolerances of the linear program, whose numbers are near 1.
var exactly = model.Tolerances{Primal: 1e-10, Dual: 1e-9}

// Interior tells which of the bounds near a point can be left together.
type Interior struct {
	// Inward keeps the rows, and leaves each of those bounds at a rate of at least 1.
	Inward []float64
	// Stuck lists the variables that no such direction moves off their bounds.
	Stuck []int
	// Proof holds reduced costs for a zero gradient that are at least 1, with the
	// right sign, on the stuck variables.
	Proof []float64
}

// Interior examines the bounds within a relative distance of the point. It
// returns nil if its linear program fails.
func (at *Point) Interior(distance float64) *Interior {
	m, n := at.Model.Size()
	lp, near, signs := at.coneProgram(distance)
	// Its iterations are no part of the run's.
	sol, aside := lp.Origin(nil), &model.Monitor{Context: at.monitor.Context, Deadline: at.monitor.Deadline}
	simplex.Solve(lp, lp.NewBasis(false, aside), sol, simplex.Dual, exactly, aside)
	if sol.Status != model.Optimal {
		return nil
	}
	in := &Interior{Inward: make([]float64, n+m), Proof: slices.Concat(sol.D[:n], sol.D[n+len(near):])}
	copy(in.Inward, sol.X[:n])
	copy(in.Inward[n:], sol.X[n+len(near):])
	for k, j := range near {
		if rate := sol.X[n+k]; rate > 0.5 {
			in.Inward[j] += signs[k] * rate
		} else {
			in.Inward[j], in.Stuck = 0, append(in.Stuck, j)
		}
	}
	return in
}

// coneProgram splits the rate at which each near variable leaves its bound into
// t in [0, 1], a new column, and a rest ≥ 0. It maximizes Σt, which makes every t
// either 0 or 1 (Freund, Roundy and Todd).
func (at *Point) coneProgram(distance float64) (lp *model.Model, near []int, signs []float64) {
	p := at.Model
	m, n := p.Size()
	a := &sparse.Matrix{Rows: m, Start: slices.Clone(p.A.Start), Index: slices.Clone(p.A.Index), Value: slices.Clone(p.A.Value)}
	lower, upper := slices.Repeat([]float64{math.Inf(-1)}, n+m), slices.Repeat([]float64{math.Inf(1)}, n+m)
	for j, x := range at.X {
		sign := 1.0
		switch below, above := at.Gap(j, -1), at.Gap(j, 1); {
		case at.Fixed(j):
			lower[j], upper[j] = 0, 0
			continue
		case min(below, above) > distance*(1+math.Abs(x)):
			continue
		case below <= above:
			lower[j] = 0
		default:
			upper[j], sign = 0, -1
		}
		rows, values := []int32{int32(j - n)}, []float64{-1}
		if j < n {
			rows, values = p.A.Column(j)
		}
		for k, i := range rows {
			a.Index, a.Value = append(a.Index, i), append(a.Value, sign*values[k])
		}
		a.Start, near, signs = append(a.Start, int32(len(a.Index))), append(near, j), append(signs, sign)
	}
	each := func(v float64) []float64 { return slices.Repeat([]float64{v}, len(near)) }
	return &model.Model{
		A: a, Cost: append(make([]float64, n), each(-1)...),
		Lower: slices.Insert(lower, n, each(0)...), Upper: slices.Insert(upper, n, each(1)...),
	}, near, signs
}

// FixImplied gives Model equal bounds for the variables that have one value at
// every feasible point, and takes them out of the basis. It returns what it found.
func (at *Point) FixImplied() *Interior {
	in := at.Interior(0)
	if in != nil && len(in.Stuck) > 0 {
		p := *at.Model
		p.Lower, p.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
		for _, j := range in.Stuck {
			p.Lower[j] = p.Clip(j, at.X[j])
			p.Upper[j] = p.Lower[j]
		}
		at.Model = &p
	}
	at.EvictFixed()
	return in
}
