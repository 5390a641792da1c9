package miptest

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

const (
	// exact is the error allowed in a row. The problems' numbers are small, so it is far above rounding.
	exact = 1e-9
	// widest is the greatest range of an integer column that is enumerated. Others are branched on.
	widest = 8
)

// Optimum returns p's least objective and a point that has it. The objective is +∞ if p is
// infeasible and −∞ if it is unbounded, and the point then nil. Terms are ignored.
func Optimum(p *mip.Problem) (objective float64, x []float64) {
	objective = inf
	e := newEnumeration(p)
	e.each(0, func() {
		if f, point := e.complete(p.Cost); f < objective {
			objective, x = f, point
		}
	})
	return objective + p.Constant, x
}

// Points returns feasible points of p: for each feasible choice of the integers, the vertices that
// are best for p's costs and for two random ones, as far as those exist. Terms are ignored.
func Points(p *mip.Problem) [][]float64 {
	var points [][]float64
	e, random := newEnumeration(p), rand.New(rand.NewPCG(1, 15))
	e.each(0, func() {
		cost := slices.Clone(p.Cost)
		for range 3 {
			f, x := e.complete(cost)
			if x != nil {
				points = append(points, x)
			}
			if f == inf || slices.Equal(e.lower, e.upper) {
				return
			}
			for j := range cost {
				cost[j] = random.NormFloat64()
			}
		}
	})
	return points
}

// Violation returns how far x is from satisfying p's rows, bounds and integrality.
func Violation(p *mip.Problem, x []float64) float64 {
	worst := 0.0
	for j, v := range x {
		worst = max(worst, p.Lower[j]-v, v-p.Upper[j])
		if p.Integer[j] {
			worst = max(worst, mip.Fraction(v))
		}
	}
	for _, row := range p.Rows {
		worst = max(worst, row.Violation(x))
	}
	return worst
}

// enumeration walks through the values of the integer columns. It shares no deduction with the solver.
type enumeration struct {
	p            *mip.Problem
	lp           *model.Model
	lower, upper []float64 // the columns' part of lp's bounds
}

func newEnumeration(p *mip.Problem) *enumeration {
	lp := &model.Model{A: p.Matrix(), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper)}
	for _, row := range p.Rows {
		lp.Lower, lp.Upper = append(lp.Lower, row.Lower), append(lp.Upper, row.Upper)
	}
	return &enumeration{p, lp, lp.Lower[:len(p.Cost)], lp.Upper[:len(p.Cost)]}
}

// each calls visit for every way to fix the integer columns from j on that no single row excludes.
func (e *enumeration) each(j int, visit func()) {
	switch {
	case j == len(e.lower):
		if e.rowsMayHold() {
			visit()
		}
	case !e.p.Integer[j] || e.upper[j]-e.lower[j] > widest:
		e.each(j+1, visit)
	case e.rowsMayHold():
		lower, upper := e.lower[j], e.upper[j]
		for v := math.Ceil(lower); v <= upper; v++ {
			e.lower[j], e.upper[j] = v, v
			e.each(j+1, visit)
		}
		e.lower[j], e.upper[j] = lower, upper
	}
}

func (e *enumeration) rowsMayHold() bool {
	for _, row := range e.p.Rows {
		var least, greatest float64
		for k, j := range row.Index {
			low, high := row.Value[k]*e.lower[j], row.Value[k]*e.upper[j]
			least, greatest = least+min(low, high), greatest+max(low, high)
		}
		if least > row.Upper+exact || greatest < row.Lower-exact {
			return false
		}
	}
	return true
}

// complete minimizes costᵀx over the columns that are not fixed, by plain branch and bound.
func (e *enumeration) complete(cost []float64) (float64, []float64) {
	f, x := e.relax(cost)
	for j, v := range x {
		if !e.p.Integer[j] || mip.Fraction(v) <= exact {
			continue
		}
		lower, upper := e.lower[j], e.upper[j]
		e.upper[j] = math.Floor(v)
		f, x = e.complete(cost)
		e.lower[j], e.upper[j] = math.Ceil(v), upper
		if above, point := e.complete(cost); above < f {
			f, x = above, point
		}
		e.lower[j] = lower
		break
	}
	return f, x
}

// relax minimizes costᵀx without regard to integrality.
func (e *enumeration) relax(cost []float64) (f float64, x []float64) {
	if slices.Equal(e.lower, e.upper) && e.rowsMayHold() {
		x = append([]float64{}, e.lower...)
	} else {
		e.lp.Cost = cost
		sol, monitor := e.lp.Origin(nil), new(model.Monitor)
		simplex.Solve(e.lp, e.lp.NewBasis(false, monitor), sol, simplex.Primal, model.Tolerances{Primal: exact, Dual: exact}, monitor)
		switch sol.Status {
		case model.Optimal:
			x = sol.X[:len(cost)]
		case model.Infeasible:
			return inf, nil
		case model.Unbounded:
			return -inf, nil
		default:
			panic("miptest: the simplex method failed")
		}
	}
	for j, c := range cost {
		f += c * x[j]
	}
	return f, x
}
