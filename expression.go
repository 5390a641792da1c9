package rgsolve

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// Expr is an expression in the variables of a [Builder], as a program writes it with
// package expr. It never changes, so it may be used many times and by many goroutines;
// a part that is used again is computed only once. The zero value is the number 0.
type Expr expr.Tree

// Times returns c·e.
func (e Expr) Times(c float64) Expr { return Expr(expr.Tree(e).Times(c)) }

// Value returns the value at x, such as Result.X, or NaN if e is undefined there,
// is faulty, or has a variable that x lacks. As in Result.Objective, z·log z is 0 at 0.
func (e Expr) Value(x []float64) float64 { return expr.Tree(e).At(x) }

// Expression is a nonlinear objective compiled from a model file or a formula by
// package modelfile, or from an [Expr] by a [Builder].
// Unlike a callback it shows the solver its
// structure: exact sparse second derivatives, and where its kinks are. It is
// immutable, so any number of solves may share it.
type Expression expr.Function

// Eval returns the value at x, which has an entry for each of the problem's
// variables, and stores the gradient in grad unless that is nil. The value is
// NaN where the expression is undefined, and if x or grad is too short.
// Goroutines may call it at once. It allocates only a workspace for each call that
// is under way at one time, and keeps these for later calls.
//
// The problem's Constant, Cost and Q are no part of it. A nil Expression, as a
// linear or quadratic formula leaves, is zero.
func (e *Expression) Eval(grad, x []float64) float64 {
	if e == nil {
		clear(grad)
		return 0
	}
	f := (*expr.Function)(e)
	columns := f.Columns()
	if k := len(columns); k > 0 {
		if last := int(columns[k-1]); last >= len(x) || grad != nil && last >= len(grad) {
			return math.NaN()
		}
	}
	return f.Eval(grad, x)
}
