package model

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Shift is a model whose variables are measured from another origin.
type Shift struct {
	*Model
	Origin []float64 // n+m: a variable of the given model is this plus the shifted one

	given *Model
}

// Shifted returns p with its columns measured from origin. The new bounds and costs are
// small differences of large sums, so those are formed in twice the precision.
func (p *Model) Shifted(origin []float64) *Shift {
	m, n := p.Size()
	q := &Model{A: p.A, Q: p.Q, Lower: make([]float64, n+m), Upper: make([]float64, n+m), Cost: slices.Clone(p.Cost)}
	s := &Shift{Model: q, Origin: make([]float64, n+m), given: p}
	for j, o := range origin {
		s.Origin[j], q.Lower[j], q.Upper[j] = o, p.Lower[j]-o, p.Upper[j]-o
	}
	for i, o := range wideProduct(p.A, origin) {
		s.Origin[n+i], q.Lower[n+i], q.Upper[n+i] = o.Value(), o.Below(p.Lower[n+i]), o.Below(p.Upper[n+i])
	}
	constant := Wide{High: p.Constant}
	for j, c := range p.Cost {
		constant.AddProduct(c, origin[j])
	}
	if p.Q != nil {
		for j, slope := range wideProduct(p.Q, origin) {
			constant.AddProduct(slope.High, origin[j]/2)
			constant.AddProduct(slope.Low, origin[j]/2)
			slope.Add(p.Cost[j])
			q.Cost[j] = slope.Value()
		}
	}
	q.Constant = constant.Value()
	if p.F != nil {
		q.F = q.NewNonlinear(p.F.Columns, p.F.Weight, s.oracle(p.F))
	}
	if p.G != nil {
		q.G = s.rows(p.G)
	}
	return s
}

// Widen moves the shifted bounds out by what the rounding of the data explains. That is the last digit of each
// variable's terms. Quantities in large units are often sums, or have been saved with twelve digits, so a row
// gets some more digits of each term as far as that differs from its largest, which terms from one origin do not.
func (s *Shift) Widen() {
	const lastDigit, dataDigits = 0x1p-52, 1e-10
	m, n := s.Size()
	origin := s.Origin[:n]
	largest, itsVariable := make([]float64, m), make([]float64, m)
	for j, o := range origin {
		s.widen(j, lastDigit*math.Abs(o))
		rows, values := s.A.Column(j)
		for k, i := range rows {
			if term := math.Abs(values[k] * o); term > largest[i] {
				largest[i], itsVariable[i] = term, o
			}
		}
	}
	for j, o := range origin {
		rows, values := s.A.Column(j)
		for k, i := range rows {
			term := math.Abs(values[k] * o)
			unlike := min(term, largest[i]-term, math.Abs(values[k]*(o-itsVariable[i])))
			s.widen(n+int(i), lastDigit*term+dataDigits*unlike)
		}
	}
}

func (s *Shift) widen(j int, amount float64) {
	s.Lower[j] -= amount
	s.Upper[j] += amount
}

func wideProduct(a *sparse.Matrix, x []float64) []Wide {
	sums := make([]Wide, a.Rows)
	for j, xj := range x {
		rows, values := a.Column(j)
		for k, i := range rows {
			sums[i].AddProduct(values[k], xj)
		}
	}
	return sums
}

// Into returns the point and the partition of a solution of the given model, for the shifted one.
func (s *Shift) Into(sol *Solution) *Solution {
	x := slices.Clone(sol.X)
	dense.Axpy(-1, s.Origin, x)
	return &Solution{X: x, State: sol.State, D: sol.D}
}

// Undo converts the first len(x) variables of the shifted model, in place.
func (s *Shift) Undo(x []float64) {
	for j, v := range x {
		if x[j] += s.Origin[j]; j < len(s.Cost) {
			x[j] = s.column(j, v)
		}
	}
}

// column returns the given model's column j where the shifted one is v. It is on a bound
// only if v is, since a function may be undefined there.
func (s *Shift) column(j int, v float64) float64 {
	lower, upper := s.given.Lower[j], s.given.Upper[j]
	switch x := s.Origin[j] + v; {
	case v <= s.Lower[j]:
		return lower
	case v >= s.Upper[j]:
		return upper
	case x <= lower:
		return math.Nextafter(lower, upper)
	case x >= upper:
		return math.Nextafter(upper, lower)
	default:
		return x
	}
}

// arguments are those of a function of the given model. Far from 0 they are coarser than the shifted
// ones, so the function would seem to rise in steps. Its derivatives carry it over what is lost.
type arguments struct {
	shift   *Shift
	columns []int32
	u, lost []float64
}

func (s *Shift) arguments(columns []int32) *arguments {
	return &arguments{s, columns, make([]float64, len(columns)), make([]float64, len(columns))}
}

// at returns the arguments nearest to the shifted ones. The caller may overwrite them.
func (a *arguments) at(shifted []float64) []float64 {
	for k, j := range a.columns {
		a.u[k] = a.shift.column(int(j), shifted[k])
		a.lost[k] = shifted[k] - (a.u[k] - a.shift.Origin[j])
	}
	return a.u
}

func (s *Shift) oracle(f *Nonlinear) *Oracle {
	a, bent, own := s.arguments(f.Columns), make([]float64, len(f.Columns)), make([]float64, len(f.Columns))
	o := &Oracle{HasGradient: f.HasGradient, Compiled: f.Compiled, DefinedOnBox: f.DefinedOnBox, Smooth: f.Smooth, Rank: f.Rank}
	o.Eval = func(grad, u []float64) (float64, error) {
		if !f.guard.allows(a.at(u)) {
			return math.NaN(), nil
		}
		slopes := grad
		if grad == nil && f.HasGradient {
			slopes = own
			clear(own)
		}
		value, err := f.Eval(slopes, a.u)
		if slopes == nil || err != nil || !allFinite(slopes) {
			return value, err
		}
		value += dense.Dot(slopes, a.lost)
		if grad != nil && f.HessVec != nil {
			clear(bent)
			if f.HessVec(bent, a.at(u), a.lost); allFinite(bent) {
				dense.Axpy(1, bent, grad)
			}
		}
		return value, nil
	}
	if f.HessVec != nil {
		o.HessVec = func(hv, u, v []float64) { f.HessVec(hv, a.at(u), v) }
	}
	if f.LowRank != nil {
		o.LowRank = func(weights []float64, vectors [][]float64, u []float64) { f.LowRank(weights, vectors, a.at(u)) }
	}
	if o.PatternDeclared = f.PatternDeclared; f.PatternDeclared || !f.IsEstimated() {
		o.HessianRows, o.HessianCols = f.HessianRows, f.HessianCols
	}
	if f.Hessian != nil {
		o.Hessian = func(values, u []float64) { f.Hessian(values, a.at(u)) }
	}
	return o
}

func (s *Shift) rows(g *NonlinearRows) *NonlinearRows {
	a, own := s.arguments(g.Columns), make([]float64, len(g.JacobianRows))
	h := *g
	h.Eval = func(values, jacobian, u []float64) error {
		if jacobian == nil {
			jacobian = own
			clear(own)
		}
		err := g.Eval(values, jacobian, a.at(u))
		for e, slope := range jacobian {
			if isFinite(slope) {
				values[g.JacobianRows[e]] += slope * a.lost[g.JacobianCols[e]]
			}
		}
		return err
	}
	if g.Hessian != nil {
		h.Hessian = func(values, u, weights []float64) { g.Hessian(values, a.at(u), weights) }
	}
	if g.HessVec != nil {
		h.HessVec = func(hv, u, weights, v []float64) { g.HessVec(hv, a.at(u), weights, v) }
	}
	return &h
}
