package convex

import (
	"cmp"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// form is constant + Σ coef·atom, the normal form of an expression. It never changes.
type form struct {
	constant float64
	parts    []part // by rising id, without repeats or zeros
}

type part struct {
	*atom
	coef float64
}

// atom is an expression that is not a sum. A pool holds each only once, so equal atoms are identical.
type atom struct {
	kind      kind
	id        int32
	column    int32          // of a variable
	args      []form         // for a monomial its bases, in the order of compareForms
	powers    []float64      // of a monomial
	block     *block         // of a quadratic
	operation expr.Operation // of another operation
	span      interval

	seen   int        // the pool's stamp when a walk last came by
	proofs [2]verdict // that it is convex, and that its negative is
}

type kind uint8

const (
	variable    kind = iota
	monomial         // Π args[k]^powers[k]; a base with a fractional power is not negative
	exponential      // exp(args[0])
	logarithm        // log(args[0])
	entropy          // args[0]·log(args[0])
	maximum
	quadratic // a connected block of the model's Q
	other
)

func number(c float64) form { return form{constant: c} }

func (a *atom) form() form { return form{parts: []part{{a, 1}}} }

func (f form) isConstant() bool { return len(f.parts) == 0 }

func (f form) isAffine() bool {
	return !slices.ContainsFunc(f.parts, func(p part) bool { return p.kind != variable })
}

// isMultiple reports whether f is a multiple of one atom of the given kind.
func (f form) isMultiple(k kind) bool {
	return f.constant == 0 && len(f.parts) == 1 && f.parts[0].kind == k
}

func (f form) isDefined() bool {
	return isFinite(f.constant) && !slices.ContainsFunc(f.parts, func(p part) bool { return !isFinite(p.coef) })
}

func (f form) span() interval {
	s := point(f.constant)
	for _, p := range f.parts {
		s = s.plus(p.span.times(p.coef))
	}
	return s
}

func (f form) plus(c float64) form { return form{f.constant + c, f.parts} }

func (f form) times(c float64) form {
	if c == 1 {
		return f
	}
	var s summation
	s.add(c, f)
	return s.form()
}

// without returns f less its part k.
func (f form) without(k int) form { return form{f.constant, slices.Concat(f.parts[:k], f.parts[k+1:])} }

func difference(a, b form) form {
	var s summation
	s.add(1, a)
	s.add(-1, b)
	return s.form()
}

// summation collects the multiples of forms.
type summation form

func (s *summation) add(c float64, f form) {
	s.constant += c * f.constant
	for _, p := range f.parts {
		s.parts = append(s.parts, part{p.atom, c * p.coef})
	}
}

// form returns the total. It uses s up.
func (s *summation) form() form {
	slices.SortStableFunc(s.parts, func(a, b part) int { return cmp.Compare(a.id, b.id) })
	merged := s.parts[:0]
	for _, p := range s.parts {
		if last := len(merged) - 1; last >= 0 && merged[last].atom == p.atom {
			merged[last].coef += p.coef
		} else {
			merged = append(merged, p)
		}
	}
	return form{s.constant, slices.DeleteFunc(merged, func(p part) bool { return p.coef == 0 })}
}

func compareForms(a, b form) int {
	byPart := func(p, q part) int { return cmp.Or(cmp.Compare(p.id, q.id), cmp.Compare(p.coef, q.coef)) }
	return cmp.Or(slices.CompareFunc(a.parts, b.parts, byPart), cmp.Compare(a.constant, b.constant))
}
