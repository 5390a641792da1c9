package expr

import (
	"fmt"
	"math"

	tape "github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// These functions take slices and are not variadic: in Sum(x, 1), Go would read the 1 as a Var.

// Each returns the list f(0), …, f(n−1). It serves for the variables of a model and the
// terms of a row as well as for expressions.
func Each[A Operand](n int, f func(i int) A) []A {
	list := make([]A, max(0, n))
	for i := range list {
		list[i] = f(i)
	}
	return list
}

func trees[A Operand](list []A) []tape.Tree {
	ts := make([]tape.Tree, len(list))
	for k, a := range list {
		ts[k] = tree(a)
	}
	return ts
}

func misuse(reason string) Expr { return Expr(tape.Misuse(reason)) }

// Sum returns the sum of a list, which is 0 for an empty one.
func Sum[A Operand](list []A) Expr { return Expr(tape.Sum(trees(list))) }

// Prod returns the product of a list, which is 1 for an empty one.
func Prod[A Operand](list []A) Expr {
	product := Of(1)
	for _, a := range list {
		product = Mul(product, a)
	}
	return product
}

// Dot returns Σ a[i]·b[i], for lists of one length.
func Dot[A, B Operand](a []A, b []B) Expr {
	if len(a) != len(b) {
		return misuse(fmt.Sprintf("Dot has lists of lengths %d and %d", len(a), len(b)))
	}
	terms := trees(a)
	for k, t := range terms {
		terms[k] = t.Mul(tree(b[k]))
	}
	return Expr(tape.Sum(terms))
}

// MaxOf returns the greatest of a list, which must not be empty.
func MaxOf[A Operand](list []A) Expr {
	if len(list) == 0 {
		return misuse("MaxOf has an empty list")
	}
	return Expr(tape.Max(trees(list)))
}

// MinOf returns the least of a list, which must not be empty.
func MinOf[A Operand](list []A) Expr {
	if len(list) == 0 {
		return misuse("MinOf has an empty list")
	}
	return Expr(tape.Min(trees(list)))
}

// Norm returns (Σ |list[i]|ᵖ)^(1/p) for p ≥ 1, or the greatest magnitude for p = +Inf.
// Pow(Norm(list, 2), 2) is the plain sum of squares.
func Norm[A Operand](list []A, p float64) Expr {
	switch {
	case !(p >= 1):
		return misuse(fmt.Sprintf("Norm has p = %v, which must be at least 1", p))
	case len(list) == 0:
		return Expr{}
	case p == 2:
		return Expr(tape.Norm(trees(list)))
	}
	sizes := Each(len(list), func(i int) Expr { return Abs(list[i]) })
	switch p {
	case 1:
		return Sum(sizes)
	case math.Inf(1):
		return MaxOf(sizes)
	}
	return Pow(Sum(Each(len(sizes), func(i int) Expr { return Pow(sizes[i], p) })), 1/p)
}
