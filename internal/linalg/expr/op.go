package expr

// Op is an operation on the tape.
type Op uint8

// Operations of one argument. On the tape the argument is an affine form
// z = shift + Σ coef·value, so that φ(aᵀx + b) takes a single node.
const (
	identity   Op = iota // z
	quotient             // z/param
	square               // z²
	intPower             // z^param, for a small whole param
	realPower            // z^param
	reciprocal           // param/z
	xLogX                // z·log z
	Sqrt
	Exp
	Log
	Log10
	Sin
	Cos
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Asinh
	Acosh
	Atanh
	Logistic    // 1/(1 + exp(−z))
	signedPower // sign(z)·|z|^param, for param > 0
	Abs

	// Steps, whose derivative is zero.
	Floor
	Ceil
	Round
	Trunc
	isNegative
	isNonpositive
	isZero

	// Operations of two arguments, each the plain value of a node.
	product
	ratio
	power
	atan2
	call // of a Callback, with any number of arguments
	remainder
	roundDecimal // steps, with the number of decimal places second
	truncDecimal

	// Choices, which take the value of one of their arguments.
	minimum
	maximum
	ifElse // condition, then, else
)

func (op Op) isLinear() bool { return op <= quotient }
func (op Op) isUnary() bool  { return op < product }
func (op Op) isChoice() bool { return op >= minimum }

func (op Op) isStep() bool {
	return op >= Floor && op <= isZero || op == roundDecimal || op == truncDecimal
}

// hasKink reports whether op or its derivative jumps.
func (op Op) hasKink() bool { return op == Abs || op.isStep() || op >= remainder }

// isCurved reports whether op has one argument and a second derivative.
func (op Op) isCurved() bool { return op >= square && op < Abs }

// isBrittle reports whether the last bit of an argument can decide the result:
// op jumps, or its domain has an edge on which it is still defined.
func (op Op) isBrittle() bool {
	switch op {
	case realPower, Sqrt, Asin, Acos, Acosh, power, call, remainder:
		return true
	}
	return op.isStep()
}

// couples reports whether an operation of several arguments has a second derivative
// with respect to its arguments a ≥ b, counted from 0.
func (op Op) couples(a, b int) bool {
	switch op {
	case product:
		return a != b
	case ratio:
		return a == 1
	}
	return op == power || op == atan2 || op == call
}
