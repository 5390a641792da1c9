package expr

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Evaluator is the workspace for one goroutine's calls of a Function. It keeps
// what it knows of the last point, so further calls there are cheap.
//
// Where the function or a derivative is undefined, the result is NaN or Inf.
// A branch that is not taken has no effect.
type Evaluator struct {
	f     *Function
	known stage
	sum   float64

	// The derivative of a node with respect to an argument is the node's slope
	// times the edge's coef, so the sweeps need not know the operations.
	edges   []edge
	terms   []edge    // those of f, unless a VectorEvaluator weighs them
	slope   []float64 // by node
	value   []float64 // by id
	adjoint []float64 // by id: the function's derivative with respect to the value
	live    []bool    // by id: the derivatives pass through it; nil without branches

	scratch    []float64 // the arguments of a call, and its gradient
	skipsCalls bool      // they count as undefined

	second secondOrder
	plan   *hessianPlan
}

// stage says how much is known at the present point.
type stage uint8

const (
	nothing stage = iota
	values
	adjoints
	curvatures
	pushed // the slots of the Hessian's plan
)

// NewEvaluator returns a new workspace.
func (f *Function) NewEvaluator() *Evaluator {
	t := &f.tape
	e := &Evaluator{
		f: f, edges: t.edges, terms: f.terms, slope: make([]float64, len(t.nodes)),
		value: make([]float64, t.ids()), adjoint: make([]float64, t.ids()),
		scratch: make([]float64, 2*f.arity),
	}
	if slices.ContainsFunc(t.nodes, func(n node) bool { return !n.op.isUnary() }) {
		e.edges = slices.Clone(t.edges) // these write their partial derivatives there
	}
	if f.hasBranches {
		e.live = make([]bool, t.ids())
	}
	return e
}

// Eval returns the value at u and, unless grad is nil, stores the gradient: at
// a kink, that of one of the pieces that meet there. It does not allocate.
func (e *Evaluator) Eval(grad, u []float64) float64 {
	if grad == nil {
		e.reach(values, u)
	} else {
		e.reach(adjoints, u)
		copy(grad, e.adjoint[:e.f.tape.vars])
	}
	return e.sum
}

// reach moves to u and computes what is missing up to the given stage.
func (e *Evaluator) reach(want stage, u []float64) {
	e.moveTo(u)
	e.advance(want)
}

func (e *Evaluator) moveTo(u []float64) {
	if point := e.value[:e.f.tape.vars]; !slices.Equal(point, u) {
		copy(point, u)
		e.known = nothing
	}
}

// advance computes what is missing at the present point up to the given stage.
func (e *Evaluator) advance(want stage) {
	if e.known == nothing {
		e.forward()
		e.sum, e.known = e.sumTerms(), values
	}
	if want >= adjoints && e.known < adjoints {
		e.prune()
		e.reverse()
		e.known = adjoints
	}
	if want >= curvatures && e.known < curvatures {
		e.findCurvatures()
		e.known = curvatures
	}
	if want >= pushed && e.known < pushed {
		e.pushEdges()
		e.known = pushed
	}
}

// affine returns shift + Σ coef·value.
func affine(shift float64, args []edge, value []float64) float64 {
	if len(args) == 1 { // as most are
		return shift + float64(args[0].coef*value[args[0].id])
	}
	for _, a := range args {
		// The conversion forbids a fused multiply-add, after which 0.1·(x − 3)
		// would not be 0 at x = 3.
		shift += float64(a.coef * value[a.id])
	}
	return shift
}

// forward computes the value and the local derivatives of every node.
func (e *Evaluator) forward() {
	nodes, edges, value := e.f.tape.nodes, e.edges, e.value
	out, slope := value[e.f.tape.vars:][:len(nodes)], e.slope[:len(nodes)]
	for k := range nodes {
		n := &nodes[k]
		args := edges[n.begin:n.end]
		switch op := n.op; {
		case op == square:
			z := affine(n.shift, args, value)
			out[k], slope[k] = z*z, 2*z
		case op == identity:
			out[k], slope[k] = affine(n.shift, args, value), 1
		case op.isUnary():
			out[k], slope[k] = unary(op, affine(n.shift, args, value), n.param)
		case op == product:
			a, b := value[args[0].id], value[args[1].id]
			out[k], slope[k], args[0].coef, args[1].coef = a*b, 1, b, a
		case op.isChoice():
			out[k], slope[k] = choose(op, args, value), 1
		case op == call:
			out[k], slope[k] = e.call(n, args), 1
		default:
			out[k], args[0].coef, args[1].coef = binary(op, value[args[0].id], value[args[1].id])
			slope[k] = 1
		}
	}
}

// choose returns the value of a choice, and sets the coefficient of the chosen
// argument to 1 and the others to 0.
func choose(op Op, args []edge, value []float64) float64 {
	best, v := 0, value[args[0].id]
	for k := range args {
		args[k].coef = 0
		if w := value[args[k].id]; op == maximum && w > v || op == minimum && w < v || op != ifElse && math.IsNaN(w) {
			best, v = k, w
		}
	}
	if op == ifElse && !math.IsNaN(v) {
		if best = 1; v == 0 {
			best = 2
		}
	}
	args[best].coef = 1
	return value[args[best].id]
}

// sumTerms adds up the terms with Knuth's error-free sum, since a line search
// compares values that differ in their last digits.
func (e *Evaluator) sumTerms() float64 {
	sum, lost, value := 0.0, 0.0, e.value
	for _, t := range e.f.terms {
		sum, lost = dense.AddExactly(sum, lost, float64(t.coef*value[t.id]))
	}
	return sum + lost
}

// prune zeroes the local derivatives in branches that are not taken. To skip
// every zero adjoint instead would be wrong: it gives √x·√y a zero gradient at 0.
func (e *Evaluator) prune() {
	if e.live == nil {
		return
	}
	t := &e.f.tape
	clear(e.live)
	for _, term := range e.terms {
		e.live[term.id] = true
	}
	for k := len(t.nodes) - 1; k >= 0; k-- {
		n := &t.nodes[k]
		args := e.edges[n.begin:n.end]
		if e.live[int(t.vars)+k] && !n.op.isStep() {
			for _, a := range args {
				e.live[a.id] = e.live[a.id] || a.coef != 0 || !n.op.isChoice()
			}
			continue
		}
		if e.slope[k] = 0; !n.op.isUnary() {
			for p := range args {
				args[p].coef = 0
			}
		}
	}
}

// reverse computes the adjoints.
func (e *Evaluator) reverse() {
	clear(e.adjoint)
	for _, t := range e.terms {
		e.adjoint[t.id] += t.coef
	}
	e.sweepBack(e.adjoint)
}

// sweepBack takes weights of the first so many values, and leaves the gradient of their weighted sum in the variables' places.
func (e *Evaluator) sweepBack(adjoint []float64) {
	nodes, edges := e.f.tape.nodes[:len(adjoint)-int(e.f.tape.vars)], e.edges
	own, slope := adjoint[e.f.tape.vars:][:len(nodes)], e.slope[:len(nodes)]
	for k := len(nodes) - 1; k >= 0; k-- {
		n, w := &nodes[k], own[k]*slope[k]
		if n.end-n.begin == 1 {
			a := &edges[n.begin]
			adjoint[a.id] += w * a.coef
			continue
		}
		for _, a := range edges[n.begin:n.end] {
			adjoint[a.id] += w * a.coef
		}
	}
}
