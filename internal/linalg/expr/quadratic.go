package expr

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

const (
	// maxCancellation bounds the numbers that cancel in an expanded quadratic.
	// Its value is then good to about 1e-10.
	maxCancellation = 1e6

	// Terms that all weigh less than this are measured as if they did not, since the value is then small too.
	lightWeight = 1e-2

	// Unasked, Q may have this many entries, and so many more for each node and
	// edge of the tape, which keeps a product with Q as cheap as the tape.
	freeEntries, entriesPerElement = 20_000, 4
)

// IsQuadratic reports whether f is a sum of products of two affine forms.
func (f *Function) IsQuadratic() bool {
	t := &f.tape
	// Terms are not linear, so f is quadratic if they are the only such nodes,
	// each is a product, and none is an argument.
	for k := range t.nodes {
		n := &t.nodes[k]
		if !n.op.isLinear() && n.op != square && n.op != product {
			return false
		}
		for _, e := range t.arguments(n) {
			if arg := t.node(e.id); arg != nil && !arg.op.isLinear() {
				return false
			}
		}
	}
	return true
}

// Quadratic multiplies f out over the problem's n columns; the result has no F.
// It fails if f is not quadratic, or if Q would have many millions of entries.
func (f *Function) Quadratic(n int) (*Objective, bool) {
	if !f.IsQuadratic() {
		return nil, false
	}
	e := f.NewEvaluator()
	e.plan = planHessian(&f.tape, limits{maxUpdates: maxHessianUpdates, maxEntries: maxHessianUpdates})
	return e.taylor(n)
}

// taylor returns the expansion to second order about 0.
func (e *Evaluator) taylor(n int) (*Objective, bool) {
	rows, cols, ok := e.HessianPattern()
	if !ok {
		return nil, false
	}
	columns := e.f.columns
	zero, grad := make([]float64, len(columns)), make([]float64, len(columns))
	o := &Objective{Constant: e.Eval(grad, zero), Cost: make([]float64, n)}
	for k, j := range columns {
		o.Cost[j] = grad[k]
	}
	hessian := make([]float64, len(rows))
	e.Hessian(hessian, zero)
	room := 2 * len(rows)
	q := sparse.Triplets{Row: make([]int32, 0, room), Col: make([]int32, 0, room), Value: make([]float64, 0, room)}
	for p := len(rows) - 1; p >= 0; p-- { // by rising row, which leaves little to sort
		if i, j, h := int(columns[rows[p]]), int(columns[cols[p]]), hessian[p]; h != 0 {
			if q.Add(i, j, h); i != j {
				q.Add(j, i, h)
			}
		}
	}
	o.Q = q.Matrix(n, n)
	return o, true
}

// PreferQ moves F into the other parts of o, which has no Q yet, if F is
// quadratic and that costs neither sparsity nor accuracy. The bounds on x may
// be nil.
func (o *Objective) PreferQ(lower, upper []float64) {
	f := o.F
	if f == nil || !f.IsQuadratic() || !(f.cancellation(lower, upper) <= maxCancellation) {
		return
	}
	e, size := f.NewEvaluator(), int64(f.tape.size())
	updates := min(maxHessianUpdates, freeEntries+updatesPerElement*size)
	if f.HasLongSums() { // lifting them is then quicker than multiplying them out
		updates = min(updates, freeUpdates)
	}
	e.plan = planHessian(&f.tape, limits{maxUpdates: int(updates), maxEntries: int(freeEntries + entriesPerElement*size)})
	q, ok := e.taylor(len(o.Cost))
	if !ok {
		return
	}
	o.Constant += q.Constant
	for _, j := range f.columns {
		o.Cost[j] += q.Cost[j]
	}
	if o.F = nil; q.Q.Nonzeros() > 0 {
		o.Q = q.Q
	}
}

// cancellation returns the size of the numbers that a quadratic f adds up once
// it is multiplied out, at the point within the bounds that is nearest to 0.
func (f *Function) cancellation(lower, upper []float64) float64 {
	t := &f.tape
	size := make([]float64, t.ids())
	for k, j := range f.columns {
		if int(j) < len(lower) {
			size[k] = max(0, lower[j])
		}
		if int(j) < len(upper) {
			size[k] = max(size[k], -upper[j])
		}
	}
	for k := range t.nodes {
		n := &t.nodes[k]
		args, z := t.arguments(n), math.Abs(n.shift)
		for _, a := range args {
			z += math.Abs(a.coef) * size[a.id]
		}
		switch n.op {
		case quotient:
			z /= math.Abs(n.param)
		case square:
			z *= z
		case product:
			z = size[args[0].id] * size[args[1].id]
		}
		size[int(t.vars)+k] = z
	}
	sum, heaviest := 0.0, 0.0
	for _, term := range f.terms {
		sum, heaviest = sum+math.Abs(term.coef)*size[term.id], max(heaviest, math.Abs(term.coef))
	}
	return sum / min(1, heaviest/lightWeight)
}
