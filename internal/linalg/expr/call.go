package expr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/mat"
)

// Callback is a function of a few arguments that the user has written.
type Callback interface {
	// Eval returns the value at u and stores the gradient. It may overwrite u.
	Eval(grad, u []float64) float64

	// Hessian stores the second derivatives at u, if HasHessian says that there are any.
	Hessian(h *mat.SymDense, u []float64)
	HasHessian() bool
}

// callSite belongs to one call on a tape, whose param is its index.
type callSite struct {
	Callback
	block int // where its k×k second derivatives begin in secondOrder.blocks
}

// Call returns c at the arguments. If they are all constant, it calls c at once.
func (g *Graph) Call(c Callback, args ...Value) Value {
	if slices.ContainsFunc(args, func(v Value) bool { return !v.isConst() }) {
		v := g.over(call, args...)
		g.node(v.id).param = float64(len(g.calls))
		g.calls = appendDoubling(g.calls, callSite{Callback: c})
		return v
	}
	u := make([]float64, len(args))
	for k, v := range args {
		u[k] = v.shift
	}
	if slices.ContainsFunc(u, notFinite) {
		return Const(math.NaN())
	}
	return Const(defined(c.Eval(make([]float64, len(u)), u)))
}

func notFinite(v float64) bool { return v-v != 0 }

// adoptCall lists a call of k arguments, and returns the param of its node.
func (f *Function) adoptCall(c Callback, k int) float64 {
	f.tape.calls = appendDoubling(f.tape.calls, callSite{c, f.blockSize})
	f.blockSize += k * k
	f.arity = max(f.arity, k)
	f.lacksHessian = f.lacksHessian || !c.HasHessian()
	return float64(len(f.tape.calls) - 1)
}

// callArguments returns the values of a call's arguments, or nil if one is undefined.
func (e *Evaluator) callArguments(args []edge) []float64 {
	u := e.scratch[:len(args):len(args)]
	for p, a := range args {
		if u[p] = e.value[a.id]; notFinite(u[p]) {
			return nil
		}
	}
	return u
}

// call returns the value of a call, and writes its partial derivatives in args.
func (e *Evaluator) call(n *node, args []edge) float64 {
	grad, v := e.scratch[e.f.arity:][:len(args):len(args)], math.NaN()
	clear(grad)
	if u := e.callArguments(args); u != nil && !e.skipsCalls {
		v = defined(e.f.tape.calls[int(n.param)].Eval(grad, u))
	}
	for p := range args {
		args[p].coef = grad[p]
	}
	return v
}

// block returns a call's second derivatives times its adjoint, by rows. Only the upper triangle counts.
func (e *Evaluator) block(n *node) []float64 {
	k := int(n.end - n.begin)
	return e.second.blocks[e.f.tape.calls[int(n.param)].block:][: k*k : k*k]
}

func (e *Evaluator) findBlock(n *node, args []edge, adjoint float64) {
	block, symmetric := e.block(n), &e.second.symmetric
	u := e.callArguments(args)
	if u == nil {
		return
	}
	raw := symmetric.RawSymmetric()
	raw.N, raw.Stride, raw.Data, raw.Uplo = len(args), len(args), block, blas.Upper
	symmetric.SetRawSymmetric(raw)
	e.f.tape.calls[int(n.param)].Hessian(symmetric, u)
	for p := range block {
		block[p] *= adjoint
	}
}

// addBlock adds the curvature of a call and returns the targets that are left.
func addBlock(w []float64, target []int32, block []float64, args []edge) []int32 {
	for p, a := range args {
		for q, b := range args[:p+1] {
			w[target[q]] += mirrored(block[q*len(args)+p], p != q && a.id == b.id)
		}
		target = target[p+1:]
	}
	return target
}

// addBlockProduct adds the curvature of a call times the tangents to change.
func addBlockProduct(change, tangent, block []float64, args []edge) {
	for p, a := range args {
		for q, b := range args {
			change[a.id] += block[min(p, q)*len(args)+max(p, q)] * tangent[b.id]
		}
	}
}
