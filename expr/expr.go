// Package expr writes objectives and rows from the variables of a [rgsolve.Builder],
// with ordinary Go loops:
//
//	for j, v := range x {
//		b.AddObjective(expr.Pow(expr.Div(v, capacity[j]), 4).Times(price[j]))
//	}
//	b.Constrain("size", 0, 100, expr.Dot(x, x))
//
// The solver gets exact gradients and sparse Hessians from an expression, sees whether
// it is linear or quadratic, and restates an objective's convex nests of [Abs], [Max] and
// [Min] as rows, if the other rows are linear.
//
// The functions take any [Operand], so variables, numbers and expressions mix freely.
// They return no errors and do not panic: misuse yields an expression that makes
// [rgsolve.Builder.Problem] fail with the reason. Where an expression is undefined, as a
// logarithm of a negative number is, the solver takes a shorter step.
package expr

import (
	"github.com/rgsolve/rgsolve"
	tape "github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// Expr is an expression. The zero value is the number 0.
type Expr = rgsolve.Expr

// Operand is an expression, a variable, a multiple of one, or a number.
// An int is a number; the variable in column j is rgsolve.Var(j).
type Operand interface {
	Expr | rgsolve.Var | rgsolve.Term | float64 | int
}

// Of returns a as an expression.
func Of[A Operand](a A) Expr { return Expr(tree(a)) }

func tree[A Operand](a A) (t tape.Tree) {
	switch a := any(a).(type) {
	case Expr:
		t = tape.Tree(a)
	case rgsolve.Var:
		t = tape.Column(1, int(a))
	case rgsolve.Term:
		t = tape.Column(a.Coefficient, int(a.Var))
	case float64:
		t = tape.Number(a)
	case int:
		t = tape.Number(float64(a))
	}
	return t
}

// Add returns a + b.
func Add[A, B Operand](a A, b B) Expr { return Expr(tree(a).Add(tree(b))) }

// Sub returns a − b.
func Sub[A, B Operand](a A, b B) Expr { return Expr(tree(a).Add(tree(b).Times(-1))) }

// Mul returns a·b.
func Mul[A, B Operand](a A, b B) Expr { return Expr(tree(a).Mul(tree(b))) }

// Div returns a/b.
func Div[A, B Operand](a A, b B) Expr { return Expr(tree(a).Div(tree(b))) }

// Pow returns a to the power b. A negative a needs a whole number for b.
func Pow[A, B Operand](a A, b B) Expr { return Expr(tree(a).Pow(tree(b))) }

// Sqrt returns the square root of a.
func Sqrt[A Operand](a A) Expr { return Expr(tree(a).Apply(tape.Sqrt)) }

// Exp returns e to the power a.
func Exp[A Operand](a A) Expr { return Expr(tree(a).Apply(tape.Exp)) }

// Log returns the natural logarithm of a. It needs no guard for a variable's bound of 0.
func Log[A Operand](a A) Expr { return Expr(tree(a).Apply(tape.Log)) }

// Sin returns the sine of a, in radians.
func Sin[A Operand](a A) Expr { return Expr(tree(a).Apply(tape.Sin)) }

// Cos returns the cosine of a, in radians.
func Cos[A Operand](a A) Expr { return Expr(tree(a).Apply(tape.Cos)) }

// Abs returns |a|.
func Abs[A Operand](a A) Expr { return Expr(tree(a).Apply(tape.Abs)) }

// Max returns the greater of a and b. [MaxOf] takes a list.
func Max[A, B Operand](a A, b B) Expr { return Expr(tape.Max([]tape.Tree{tree(a), tree(b)})) }

// Min returns the lesser of a and b. [MinOf] takes a list.
func Min[A, B Operand](a A, b B) Expr { return Expr(tape.Min([]tape.Tree{tree(a), tree(b)})) }
