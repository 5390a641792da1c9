package convex

import (
	"math"
	"slices"
)

// Each rule here shows that sign·a is convex, for a monomial a, or returns nil.

// rounding is the relative error of a few operations, by which a sum of
// exponents may miss 1, or two affine forms miss being parallel.
const rounding = 4 * epsilon

// powerOfNorm is the rule for (Σ squares)^q = ‖·‖^2q, with q ≥ ½.
func (p *pool) powerOfNorm(a *atom, sign float64) *proof {
	if sign < 0 || len(a.args) > 1 || a.powers[0] < 0.5 {
		return nil
	}
	squares, ok := p.sumOfSquares(a.args[0])
	if !ok {
		return nil
	}
	root := p.normOf(squares)
	if root == nil || a.powers[0] == 0.5 {
		return root
	}
	arg := argument{proof: root, sign: 1, span: squares.span().pow(0.5)}
	return (&piece{kernel: powerCurve(2 * a.powers[0]).kernel(), args: []argument{arg}, span: a.span}).asProof()
}

// normOf shows that the root of what sumOfSquares has returned is convex.
func (p *pool) normOf(squares form) *proof {
	var entries []form
	for _, s := range squares.parts {
		entries = append(entries, p.rootOf(s))
	}
	if squares.constant > 0 {
		entries = append(entries, number(math.Sqrt(squares.constant)))
	}
	if len(entries) == 1 {
		return p.prove(p.abs(entries[0]))
	}
	c := &piece{shape: norm, span: squares.span().pow(0.5)}
	for _, f := range entries {
		c.args = append(c.args, p.argument(f, squareCurve.direction(f.span()), false))
	}
	return c.asProof()
}

// rootOf returns a form whose square is s, for which isSquare holds.
func (p *pool) rootOf(s part) form {
	if s.kind == exponential {
		return p.exp(s.args[0].times(0.5)).times(math.Sqrt(s.coef))
	}
	return p.pow(s.args[0], s.powers[0]/2).times(math.Sqrt(s.coef))
}

// fraction divides out the quotient of parallel affine forms: (αd + β)/d = α + β/d.
func (p *pool) fraction(a *atom, sign float64) *proof {
	top, bottom := slices.Index(a.powers, 1), slices.Index(a.powers, -1)
	if len(a.args) != 2 || top < 0 || bottom < 0 {
		return nil
	}
	n, d := a.args[top], a.args[bottom]
	alpha := n.parts[0].coef / d.parts[0].coef
	isParallel := func(s, t part) bool {
		return s.atom == t.atom && math.Abs(s.coef-alpha*t.coef) <= rounding*math.Abs(s.coef)
	}
	if !slices.EqualFunc(n.parts, d.parts, isParallel) {
		return nil
	}
	return p.prove(p.pow(d, -1).times(n.constant - alpha*d.constant).plus(alpha).times(sign))
}

// geometricMean is the rule that a product of positive powers, which add up to at most 1, is concave.
func (p *pool) geometricMean(a *atom, sign float64) *proof {
	if sign > 0 || len(a.args) == 1 || slices.Min(a.powers) < 0 || degree(a) > 1+rounding {
		return nil
	}
	c := &piece{kernel: monomialKernel(-1, a.powers), span: a.span.times(-1)}
	for _, base := range a.args {
		c.args = append(c.args, p.argument(base, -1, true))
	}
	return c.asProof()
}

func degree(a *atom) float64 {
	sum := 0.0
	for _, power := range a.powers {
		sum += power
	}
	return sum
}

// powerOverProduct is the rule that |x|^p/Π y^q is convex if p − Σq ≥ 1, as x²/y is.
func (p *pool) powerOverProduct(a *atom, sign float64) *proof {
	top := slices.Index(a.powers, slices.Max(a.powers))
	if sign < 0 || len(a.args) == 1 || a.powers[top] <= 1 || degree(a) < 1-rounding {
		return nil
	}
	c := &piece{kernel: monomialKernel(1, a.powers), span: a.span}
	for k, f := range a.factors() {
		switch {
		case k == top && (f.isNonnegative() || isEven(f.power)):
			c.args = append(c.args, p.argument(f.base, squareCurve.direction(f.base.span()), false))
		case f.power < 0 && f.isNonnegative():
			c.args = append(c.args, p.argument(f.base, -1, true))
		default:
			return nil
		}
	}
	return c.asProof()
}

// perspective is the rule for d·φ(u/d), with u and d affine and d positive.
func (p *pool) perspective(a *atom, sign float64) *proof {
	for k, d := range a.args {
		if len(a.args) != 2 || a.powers[k] != 1 || !d.isAffine() || d.span().lo < 0 {
			continue
		}
		phi := p.product([]factor{{a.args[1-k], a.powers[1-k]}})
		if len(phi.parts) != 1 || phi.constant != 0 || phi.parts[0].coef != 1 {
			continue
		}
		if c, u, ok := p.perspectiveOf(phi.parts[0].atom, d, sign); ok {
			args := []argument{p.argument(u, 0, c.isNonnegative), p.argument(d, 0, true)}
			return (&piece{kernel: c.perspective(), args: args, span: a.span.times(sign)}).asProof()
		}
	}
	return nil
}

// perspectiveOf finds an affine u for which sign·phi is the kernel of c at u/d.
func (p *pool) perspectiveOf(phi *atom, d form, sign float64) (c curve, u form, ok bool) {
	c, ok = curveOf(phi)
	switch {
	case !ok:
		return c, u, false
	case c.curvature == sign:
		u = p.distribute(phi.args[0], d)
	case phi.kind == logarithm: // the relative entropy: log(d/u) = −log(u/d)
		u = p.mul(d, p.pow(phi.args[0], -1))
	default:
		return c, u, false
	}
	return c, u, u.isAffine()
}

// logConvex writes a product of positive factors as exp Σ power·log(base), which is
// convex for negative powers of concave bases, and for exponentials.
func (p *pool) logConvex(a *atom, sign float64) *proof {
	factors := a.factors()
	mayVanish := func(f factor) bool { return f.power > 0 && !isPositive(f.base) }
	if sign < 0 || !allNonnegative(factors) || slices.ContainsFunc(factors, mayVanish) {
		return nil
	}
	return p.prove(p.exp(p.logOfProduct(factors)))
}

// distributed multiplies out a factor that is a nonlinear sum, as in (x² + y²)/z.
func (p *pool) distributed(a *atom, sign float64) *proof {
	for k, sum := range a.args {
		isSum := len(sum.parts) > 1 || sum.constant != 0
		if a.powers[k] != 1 || !isSum || sum.isAffine() {
			continue
		}
		if squares, ok := p.sumOfSquares(sum); ok {
			sum = squares
		}
		rest := p.product(slices.Delete(a.factors(), k, k+1))
		// Only the first sum is tried, since a product of many would have as many orders.
		return p.prove(p.distribute(sum, rest).times(sign))
	}
	return nil
}
