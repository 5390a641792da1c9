package reduced

import (
	"slices"

	"github.com/rgsolve/rgsolve/superbasic"
)

// denseHessian is a factored reduced Hessian together with the superbasic
// variables that it covers, in its own order.
type denseHessian struct {
	matrix    superbasic.Hessian
	variables []int32
	pending   []int32 // released, and not yet in the matrix
	wasBasic  []bool  // the basis that it belongs to, for a matrix that may outlive it
	work      []float64
}

func (h *denseHessian) clear() {
	h.matrix.Reset()
	h.variables = h.variables[:0]
}

// gather returns the entries of v that belong to the variables, in scratch space.
func (h *denseHessian) gather(v []float64) []float64 {
	h.work = gather(h.work, v, h.variables)
	return h.work
}

func gather(into, v []float64, variables []int32) []float64 {
	into = slices.Grow(into[:0], len(variables))[:len(variables)]
	for k, j := range variables {
		into[k] = v[j]
	}
	return into
}

func (h *denseHessian) released(j int) { h.pending = append(h.pending, int32(j)) }

func (h *denseHessian) fixed(j int) {
	if k := slices.Index(h.variables, int32(j)); k >= 0 {
		h.matrix.Remove(k)
		h.variables = slices.Delete(h.variables, k, k+1)
		return
	}
	h.pending = slices.DeleteFunc(h.pending, func(k int32) bool { return int(k) == j })
}

// swapped returns false if j is not covered.
func (h *denseHessian) swapped(j int, alpha []float64) bool {
	k := slices.Index(h.variables, int32(j))
	if k >= 0 {
		h.matrix.Restrict(k, h.gather(alpha))
		h.variables = slices.Delete(h.variables, k, k+1)
	}
	return k >= 0
}

// pivotFloor is the least pivot, against its diagonal entry, that is more than rounding error.
const pivotFloor = 1e-11

// extend adds superbasic j with its exact column of ZᵀHZ, where mul sets its first
// argument to H times the second. It returns the new pivot over the diagonal
// entry's magnitude; z and hz are scratch.
func (h *denseHessian) extend(it *iterate, j int32, mul func(hv, v []float64), z, hz []float64) float64 {
	s := len(h.variables)
	h.variables = append(h.variables, j)
	h.work = append(h.work[:0], 1)
	it.basis.MulZ(z, h.variables[s:], h.work)
	mul(hz, z)
	h.work = slices.Grow(h.work, s)[:s+1]
	it.basis.MulZTranspose(h.work, h.variables, hz)
	size := max(h.work[s], -h.work[s], 1e-100)
	return h.matrix.Append(h.work[:s], h.work[s], pivotFloor*size) / size
}
