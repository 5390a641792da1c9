package expr

import (
	"gonum.org/v1/gonum/mat"

	tape "github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// Apply returns f(a), for a function of your own that gives its value and its
// first and second derivatives. It is called as a [Func] is.
func Apply[A Operand](f func(z float64) (value, slope, curvature float64), a A) Expr {
	if f == nil {
		return misuse("Apply has a nil function")
	}
	return Expr(tape.Call(scalar(f), []tape.Tree{tree(a)}))
}

// Func is a function of your own of a few arguments, with its derivatives, as in
// gonum's optimize.Problem. The chain rule does the rest.
//
// It has the promises of the callbacks of a [rgsolve.Problem]. The solving goroutine
// calls it, with finite arguments that belong to a point within the bounds and on the linear rows.
// NaN or Inf shortens the step, and a panic ends the solve with an error. Results arrive zeroed,
// and no argument may be kept. Options.CheckDerivatives checks it. If it has kinks, set Problem.Nonsmooth.
type Func struct {
	Func func(u []float64) float64
	Grad func(grad, u []float64)

	// Hess may be nil. Second derivatives are then estimated from gradients.
	Hess func(hess *mat.SymDense, u []float64)
}

// Call returns f at the given arguments. [Of] makes an Expr of a variable or a number.
// If all the arguments are numbers, f is called just once, as the problem is built.
func (f Func) Call(args ...Expr) Expr {
	switch {
	case f.Func == nil:
		return misuse("a Func's Func is nil")
	case f.Grad == nil:
		return misuse("a Func's Grad is nil")
	case len(args) == 0:
		return misuse("a Func is called with no arguments")
	}
	return Expr(tape.Call(vector(f), trees(args)))
}

// scalar and vector are the user's functions as the tape calls them.
type (
	scalar func(float64) (value, slope, curvature float64)
	vector Func
)

func (f scalar) HasHessian() bool { return true }

func (f scalar) Eval(grad, u []float64) (value float64) {
	value, grad[0], _ = f(u[0])
	return value
}

func (f scalar) Hessian(h *mat.SymDense, u []float64) {
	_, _, curvature := f(u[0])
	h.SetSym(0, 0, curvature)
}

func (f vector) HasHessian() bool { return f.Hess != nil }

// Eval lends grad to Func as its argument, so that Grad's is intact whatever Func does.
func (f vector) Eval(grad, u []float64) float64 {
	copy(grad, u)
	value := f.Func(grad)
	clear(grad)
	if value-value == 0 { // where it is undefined, Grad is not asked
		f.Grad(grad, u)
	}
	return value
}

func (f vector) Hessian(h *mat.SymDense, u []float64) { f.Hess(h, u) }
