package expr

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// Pushing the row of a node with many arguments, such as the sum in log Σ exp, fills the
// Hessian. That row can be left where it is. With a the gradient of the node's argument, d its
// entry on the diagonal, and z the gradients of the other values in the row times their
// entries, the Hessian then lacks
//
//	d·aaᵀ + azᵀ + zaᵀ,
//
// which has rank 1 if z is zero, and 2 otherwise.

// shortestCut is the least number of arguments for which a row is left. The figure is empirical.
const shortestCut = 400

// cut is a node whose row is left.
type cut struct {
	id      int32
	coupled bool // its row has entries off the diagonal
}

// cuts decides whether a node's row is left, given its number of entries off the diagonal.
func (p *planner) cuts(id int32, op Op, others int, hasDiagonal bool, args []edge) bool {
	if p.maxRank == 0 || op == call || len(args) < shortestCut || !hasDiagonal && others < shortestCut {
		return false
	}
	p.left = append(p.left, cut{id, others > 0})
	p.rank += 1 + min(1, others)
	return true
}

// SplitHessian is HessianPattern for a caller that can take the Hessian as a sparse matrix plus at
// most maxRank terms of rank one. Hessian then gives that matrix, and LowRank the terms.
func (e *Evaluator) SplitHessian(maxRank int) (rows, cols []int32, rank int, ok bool) {
	e.plan = planHessian(&e.f.tape, e.f.tape.hessianLimits(maxRank))
	if !e.plan.ok && e.plan.rank > maxRank {
		e.plan = nil // the blocks may be small enough to be formed
	}
	rows, cols, ok = e.HessianPattern()
	return rows, cols, e.plan.rank, ok
}

// LowRank stores the terms weights[k]·vectors[k]·vectors[k]ᵀ that Hessian leaves out at u.
func (e *Evaluator) LowRank(weights []float64, vectors [][]float64, u []float64) {
	e.reach(pushed, u)
	for _, c := range e.plan.left {
		a := vectors[0]
		d := e.argumentGradient(a, c.id)
		if !c.coupled {
			weights[0], weights, vectors = d, weights[1:], vectors[1:]
			continue
		}
		z := vectors[1]
		e.rowGradient(z, c.id)
		dense.Axpy(d/2, a, z)
		// azᵀ + zaᵀ = ½(ppᵀ − qqᵀ) for p, q = αa ± z/α, which cancel least when the two are equally long.
		alpha := math.Sqrt(dense.Norm2(z) / dense.Norm2(a))
		weights[0], weights[1] = 0.5, -0.5
		if !(alpha > 0 && alpha <= math.MaxFloat64) {
			alpha, weights[0], weights[1] = 1, 0, 0
		}
		for k := range a {
			a[k], z[k] = alpha*a[k]+z[k]/alpha, alpha*a[k]-z[k]/alpha
		}
		weights, vectors = weights[2:], vectors[2:]
	}
}

// argumentGradient stores a for a cut, and returns d.
func (e *Evaluator) argumentGradient(a []float64, id int32) (d float64) {
	t, p, k := &e.f.tape, e.plan, id-e.f.tape.vars
	n, seed := t.node(id), e.newSeed(id)
	for _, arg := range e.edges[n.begin:n.end] {
		seed[arg.id] += arg.coef
	}
	e.sweepBack(seed)
	copy(a, seed[:t.vars])
	if n.op.isCurved() {
		d = e.second.curvature[k][0]
	}
	for s := p.rowEnd[id+1]; s < p.rowEnd[id]; s++ {
		if p.column[s] == id {
			d += e.second.slots[s] * e.slope[k] * e.slope[k]
		}
	}
	return d
}

// rowGradient stores z for a cut.
func (e *Evaluator) rowGradient(z []float64, id int32) {
	t, p, seed := &e.f.tape, e.plan, e.newSeed(id)
	for s := p.rowEnd[id+1]; s < p.rowEnd[id]; s++ {
		if other := p.column[s]; other != id {
			seed[other] = e.second.slots[s] * e.slope[id-t.vars]
		}
	}
	e.sweepBack(seed)
	copy(z, seed[:t.vars])
}

// newSeed returns zero weights for the values before id.
func (e *Evaluator) newSeed(id int32) []float64 {
	if e.second.change == nil {
		e.second.change = make([]float64, e.f.tape.ids())
	}
	seed := e.second.change[:id]
	clear(seed)
	return seed
}
