package convex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// reader turns a tape into forms, and notes where it is defined. It is an expr.Algebra.
type reader struct {
	*pool
	lower, upper []float64 // as given: a fixed column is a constant

	conditions  []condition // all hold exactly where the model's functions are defined
	isObscure   bool        // but for a pole within a range, or an operation whose domain is unknown
	hasBranches bool        // and some need not hold, since they belong to a branch
}

// condition is f ≥ 0, or f > 0 if it is strict.
type condition struct {
	f        form
	isStrict bool
}

func (r *reader) requireNonnegative(f form) {
	if f.span().lo < 0 {
		r.conditions = append(r.conditions, condition{f, false})
	}
}

func (r *reader) requirePositive(f form) {
	switch coef, factors := factorize(f); {
	case isPositive(f) || !r.spend(len(f.parts)):
	case f.isMultiple(monomial) && coef > 0 && allNonnegative(factors):
		for _, factor := range factors {
			r.requirePositive(factor.base)
		}
	default:
		r.conditions = append(r.conditions, condition{f, true})
	}
}

func (r *reader) requireNonzero(f form) {
	switch s := f.span(); {
	case s.lo >= 0:
		r.requirePositive(f)
	case s.hi <= 0:
		r.requirePositive(f.times(-1))
	default:
		r.isObscure = true
	}
}

func (r *reader) Column(j int32) form {
	if r.lower[j] == r.upper[j] {
		return number(r.lower[j])
	}
	return r.variable(j).form()
}

func (r *reader) Sum(constant float64, coefs []float64, args []form) form {
	if len(args) == 1 && r.spend(len(args[0].parts)) {
		return args[0].times(coefs[0]).plus(constant)
	}
	s := summation{constant: constant}
	for k, f := range args {
		if r.spend(len(f.parts)) {
			s.add(coefs[k], f)
		}
	}
	return s.form()
}

func (r *reader) Mul(a, b form) form {
	if r.gaveUp {
		return form{}
	}
	return r.mul(a, b)
}

func (r *reader) Pow(a form, p float64) form {
	switch {
	case p < 0 && isWhole(p):
		r.requireNonzero(a)
	case p < 0:
		r.requirePositive(a)
	case !isWhole(p):
		r.requireNonnegative(a)
	}
	return r.pow(a, p)
}

func (r *reader) VariablePow(o expr.Operation, a, b form) form {
	switch {
	case b.isConstant():
		return r.Pow(a, b.constant)
	case a.isConstant() && a.constant > 0:
		return r.exp(b.times(math.Log(a.constant)))
	case isPositive(a):
		return r.exp(r.mul(b, r.log(a)))
	}
	return r.Other(o, []form{a, b})
}

func (r *reader) Exp(a form) form { return r.exp(a) }

func (r *reader) Log(a form) form {
	r.requirePositive(a)
	return r.log(a)
}

func (r *reader) XLogX(a form) form {
	r.requireNonnegative(a)
	return r.xLogX(a)
}

func (r *reader) Abs(a form) form { return r.abs(a) }

func (r *reader) Max(args []form) form { return r.max(args) }

func (r *reader) Other(o expr.Operation, args []form) form {
	r.hasBranches = r.hasBranches || o.IsBranch()
	if !slices.ContainsFunc(args, func(f form) bool { return !f.isConstant() }) {
		return number(perform(o, args))
	}
	span, isKnown := sigmoidSpan(o, args[0].span())
	r.isObscure = r.isObscure || !isKnown
	return r.intern(atom{kind: other, operation: o, args: slices.Clone(args), span: span})
}

// perform returns an operation of constants.
func perform(o expr.Operation, args []form) float64 {
	values := make([]expr.Value, len(args))
	for k, f := range args {
		values[k] = expr.Const(f.constant)
	}
	c, _ := expr.NewGraph(0).Perform(o, values).Constant()
	return c
}
