package expr

import "math"

// Algebra gives the operations of a tape another meaning, such as a symbolic one. Its
// methods must not keep the slices that they are given.
type Algebra[T any] interface {
	Column(j int32) T
	// Sum returns constant + Σ coefs[k]·args[k].
	Sum(constant float64, coefs []float64, args []T) T
	Mul(a, b T) T
	Pow(a T, p float64) T
	// VariablePow returns a^b. It is given the operation, in case it can do no better than Other.
	VariablePow(o Operation, a, b T) T
	Exp(a T) T
	Log(a T) T
	XLogX(a T) T
	Abs(a T) T
	Max(args []T) T
	// Other returns any operation that cannot be written with the above.
	Other(o Operation, args []T) T
}

// Operation is an operation of a tape other than a call, which Graph.Perform can repeat.
type Operation struct {
	Op    Op
	Param float64
}

// IsBranch reports whether some arguments of o need not be defined.
func (o Operation) IsBranch() bool { return o.Op == ifElse }

// At returns the value and the derivative of an operation of one argument.
func (o Operation) At(z float64) (v, slope float64) { return unary(o.Op, z, o.Param) }

// Perform adds an operation to the graph.
func (g *Graph) Perform(o Operation, args []Value) Value {
	return g.replay(nil, &node{op: o.Op, param: o.Param}, args)
}

// Interpret returns f, which must have no calls, in the algebra.
func Interpret[T any](f *Function, algebra Algebra[T]) T {
	return newInterpreter(f, algebra).sum(0, f.terms)
}

// InterpretRows returns the outputs of v, which must have no calls, in the algebra.
func InterpretRows[T any](v *Vector, algebra Algebra[T]) []T {
	in, outputs := newInterpreter(v.sum, algebra), make([]T, len(v.rows))
	for r := range outputs {
		outputs[r] = in.sum(v.constants[r], v.terms(r))
	}
	return outputs
}

type interpreter[T any] struct {
	Algebra[T]
	values []T // by id
	coefs  []float64
	args   []T
}

// newInterpreter finds the value of every node of f.
func newInterpreter[T any](f *Function, algebra Algebra[T]) *interpreter[T] {
	t := &f.tape
	in := &interpreter[T]{Algebra: algebra, values: make([]T, 0, t.ids())}
	for _, j := range f.columns {
		in.values = append(in.values, algebra.Column(j))
	}
	for k := range t.nodes {
		if n := &t.nodes[k]; n.op.isUnary() {
			in.values = append(in.values, in.unary(Operation{n.op, n.param}, in.sum(n.shift, t.arguments(n))))
		} else {
			in.gather(t.arguments(n))
			in.values = append(in.values, in.several(Operation{n.op, n.param}, in.args))
		}
	}
	return in
}

func (in *interpreter[T]) gather(edges []edge) {
	in.coefs, in.args = in.coefs[:0], in.args[:0]
	for _, e := range edges {
		in.coefs, in.args = append(in.coefs, e.coef), append(in.args, in.values[e.id])
	}
}

func (in *interpreter[T]) sum(constant float64, edges []edge) T {
	in.gather(edges)
	return in.Sum(constant, in.coefs, in.args)
}

func (in *interpreter[T]) times(c float64, a T) T { return in.Sum(0, []float64{c}, []T{a}) }

func (in *interpreter[T]) unary(o Operation, z T) T {
	switch o.Op {
	case identity:
		return z
	case quotient:
		return in.times(1/o.Param, z)
	case square:
		return in.Pow(z, 2)
	case intPower, realPower:
		return in.Pow(z, o.Param)
	case reciprocal:
		return in.times(o.Param, in.Pow(z, -1))
	case Sqrt:
		return in.Pow(z, 0.5)
	case xLogX:
		return in.XLogX(z)
	case Exp:
		return in.Exp(z)
	case Log:
		return in.Log(z)
	case Log10:
		return in.times(1/math.Ln10, in.Log(z))
	case Abs:
		return in.Abs(z)
	case Cosh:
		return in.Sum(0, []float64{0.5, 0.5}, []T{in.Exp(z), in.Exp(in.times(-1, z))})
	}
	return in.Other(o, []T{z})
}

func (in *interpreter[T]) several(o Operation, args []T) T {
	switch o.Op {
	case product:
		return in.Mul(args[0], args[1])
	case ratio:
		return in.Mul(args[0], in.Pow(args[1], -1))
	case power:
		return in.VariablePow(o, args[0], args[1])
	case maximum:
		return in.Max(args)
	case minimum:
		for k, a := range args {
			args[k] = in.times(-1, a)
		}
		return in.times(-1, in.Max(args))
	}
	return in.Other(o, args)
}
