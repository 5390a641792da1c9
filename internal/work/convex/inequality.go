package convex

import (
	"math"
	"slices"
)

// proveInequality returns a convex function that is at most 0 exactly where g is. That
// need not be g, which may be only quasiconvex, or less fit for tangents.
func (p *pool) proveInequality(g form) *proof {
	if simpler, ok := p.invert(g); ok && p.spend(len(simpler.parts)) {
		if s := p.proveInequality(simpler); s != nil {
			p.rewroteRow = true
			return s
		}
	}
	if s := p.prove(g); s != nil {
		return s
	}
	p.rewroteRow = true
	return p.secondOrderCone(g)
}

// invert removes a monotone function h from an inequality g ≤ 0 that compares h(f) with a constant.
func (p *pool) invert(g form) (simpler form, ok bool) {
	if len(g.parts) != 1 {
		return g, false
	}
	a := g.parts[0]
	level, sign := -g.constant/a.coef, math.Copysign(1, a.coef) // sign·(a − level) ≤ 0
	switch {
	case a.kind == logarithm:
		simpler = a.args[0].plus(-math.Exp(level))
	case level <= 0:
		return g, false
	case a.kind == exponential:
		simpler = a.args[0].plus(-math.Log(level))
	case a.kind != monomial || !allNonnegative(a.factors()):
		return g, false
	case len(a.args) == 1:
		simpler = a.args[0].plus(-math.Pow(level, 1/a.powers[0])).times(math.Copysign(1, a.powers[0]))
	case sign > 0 && !a.neverVanishes(): // the logarithms would lose the points where it does
		return g, false
	default:
		simpler = p.logOfProduct(a.factors()).plus(-math.Log(level))
	}
	return simpler.times(sign), math.Abs(simpler.constant) < vast
}

// secondOrderCone takes roots in Σ squares ≤ y², or in Σ squares ≤ y·z, where y and z are not negative.
func (p *pool) secondOrderCone(g form) *proof {
	isSide := func(a part) bool {
		return a.coef < 0 && a.kind == monomial && a.isQuadratic() && allNonnegative(a.factors())
	}
	k := slices.IndexFunc(g.parts, isSide)
	if k < 0 {
		return nil
	}
	squares, ok := p.sumOfSquares(g.without(k))
	if !ok {
		return nil
	}
	side := p.pow(g.parts[k].form(), 0.5).times(math.Sqrt(-g.parts[k].coef))
	if s := new(proof); s.add(1, p.normOf(squares)) && s.add(1, p.prove(side.times(-1))) {
		return s
	}
	return nil
}
