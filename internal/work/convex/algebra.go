package convex

import (
	"math"
	"slices"
)

// The operations here simplify as they go. A result equals the plain one wherever that is
// defined, but may be defined at more points, as x/x is; the reader keeps track of the domain.

// factor is base^power.
type factor struct {
	base  form
	power float64
}

// isNonnegative reports whether the base is, wherever the factor is defined.
func (f factor) isNonnegative() bool { return !isWhole(f.power) || f.base.span().lo >= 0 }

func allNonnegative(factors []factor) bool {
	return !slices.ContainsFunc(factors, func(f factor) bool { return !f.isNonnegative() })
}

func (a *atom) factors() []factor {
	factors := make([]factor, len(a.args))
	for k, base := range a.args {
		factors[k] = factor{base, a.powers[k]}
	}
	return factors
}

// factorize writes f as coef·Π factors. A base that cannot be positive is negated.
func factorize(f form) (coef float64, factors []factor) {
	coef = 1
	switch {
	case f.isConstant():
		return f.constant, nil
	case f.isMultiple(monomial):
		return f.parts[0].coef, f.parts[0].factors()
	case f.constant == 0 && len(f.parts) == 1 && f.parts[0].coef != 1:
		coef, f = f.parts[0].coef, f.parts[0].form()
	}
	if s := f.span(); s.lo < 0 && s.hi <= 0 {
		coef, f = -coef, f.times(-1)
	}
	return coef, []factor{{f, 1}}
}

// product returns the product of the factors, which it uses up.
func (p *pool) product(factors []factor) form {
	factors = mergeFactors(factors)
	switch {
	case len(factors) == 0:
		return number(1)
	case len(factors) == 1 && factors[0].power == 1:
		return factors[0].base
	}
	a := atom{kind: monomial, span: point(1), args: make([]form, len(factors)), powers: make([]float64, len(factors))}
	for k, f := range factors {
		a.args[k], a.powers[k], a.span = f.base, f.power, a.span.mul(f.base.span().pow(f.power))
	}
	return p.intern(a)
}

func mergeFactors(factors []factor) []factor {
	slices.SortStableFunc(factors, func(a, b factor) int { return compareForms(a.base, b.base) })
	merged := factors[:0]
	for _, f := range factors {
		if last := len(merged) - 1; last >= 0 && compareForms(merged[last].base, f.base) == 0 {
			merged[last].power += f.power
		} else {
			merged = append(merged, f)
		}
	}
	return slices.DeleteFunc(merged, func(f factor) bool { return f.power == 0 })
}

func (p *pool) mul(a, b form) form {
	coefA, factorsA := factorize(a)
	coefB, factorsB := factorize(b)
	return p.product(append(factorsA, factorsB...)).times(coefA * coefB)
}

// distribute returns sum·f, multiplied out part by part.
func (p *pool) distribute(sum, f form) form {
	var s summation
	s.add(sum.constant, f)
	for _, a := range sum.parts {
		if p.spend(len(f.parts)) {
			s.add(a.coef, p.mul(a.form(), f))
		}
	}
	return s.form()
}

func (p *pool) pow(f form, power float64) form {
	if f.isConstant() {
		return number(math.Pow(f.constant, power))
	}
	coef, factors := factorize(f)
	if !isWhole(power) && (coef < 0 || !allNonnegative(factors)) {
		coef, factors = 1, []factor{{f, 1}}
	}
	for k := range factors {
		factors[k].power *= power
	}
	return p.product(factors).times(math.Pow(coef, power))
}

func (p *pool) exp(f form) form {
	if f.isConstant() {
		return number(math.Exp(f.constant))
	}
	return p.intern(atom{kind: exponential, args: []form{f}, span: f.span().through(math.Exp)})
}

func (p *pool) log(f form) form {
	switch {
	case f.isConstant():
		return number(math.Log(f.constant))
	case f.isMultiple(exponential):
		return f.parts[0].args[0].plus(math.Log(f.parts[0].coef))
	}
	return p.intern(atom{kind: logarithm, args: []form{f}, span: f.span().positivePart().through(math.Log)})
}

// logOfProduct returns Σ power·log(base), for bases that are positive.
func (p *pool) logOfProduct(factors []factor) form {
	var s summation
	for _, f := range factors {
		s.add(f.power, p.log(f.base))
	}
	return s.form()
}

func (p *pool) xLogX(f form) form {
	if f.isConstant() {
		return number(xLogX(f.constant))
	}
	return p.intern(atom{kind: entropy, args: []form{f}, span: f.span().xLogX()})
}

func (p *pool) abs(f form) form {
	switch s := f.span(); {
	case s.lo >= 0:
		return f
	case s.hi <= 0:
		return f.times(-1)
	default:
		return p.intern(atom{kind: maximum, args: []form{f, f.times(-1)}, span: s.abs()})
	}
}

func (p *pool) max(args []form) form {
	span := point(-inf)
	for _, f := range args {
		s := f.span()
		span = interval{max(span.lo, s.lo), max(span.hi, s.hi)}
	}
	if span.lo == span.hi {
		return number(span.lo)
	}
	return p.intern(atom{kind: maximum, args: slices.Clone(args), span: span})
}

// isPositive reports whether f is positive wherever it is defined, even if its span reaches 0.
func isPositive(f form) bool {
	if f.span().lo > 0 {
		return true
	}
	mayBeNegative := func(p part) bool { return p.coef < 0 || p.span.lo < 0 }
	return f.constant >= 0 && !slices.ContainsFunc(f.parts, mayBeNegative) && slices.ContainsFunc(f.parts, part.neverVanishes)
}

func (p part) neverVanishes() bool {
	mayVanish := func(f factor) bool { return f.power > 0 && !f.base.isMultiple(exponential) && f.base.span().lo <= 0 }
	return p.kind == exponential || p.kind == monomial && !slices.ContainsFunc(p.factors(), mayVanish)
}
