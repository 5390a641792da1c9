package curvature

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/lu"
	"github.com/rgsolve/rgsolve/superbasic"
)

// NullSpace is the part of a basis.Basis that leaves its partition as it is.
type NullSpace interface {
	MulZ(p []float64, superbasics []int32, step []float64)
	MulZTranspose(h []float64, superbasics []int32, g []float64)
	Column(j int, v *lu.Vector)
	Basics() []int32
}

// Reduced is a dense factor of the reduced Hessian ZᵀHZ, which follows the changes of the partition.
type Reduced struct {
	Matrix    superbasic.Hessian
	Variables []int32 // the superbasics that Matrix covers, in its order
	Pending   []int32 // released, and not yet in Matrix
	work      []float64
}

// roomy spares the lists of a small model their first doublings.
func roomy[T int32 | float64](list []T) []T { return slices.Grow(list, max(0, 8-len(list))) }

// Clear empties the matrix.
func (h *Reduced) Clear() {
	h.Matrix.Reset()
	h.Variables, h.Pending = h.Variables[:0], h.Pending[:0]
}

// Gather returns the entries of v that belong to the variables, in scratch space.
func (h *Reduced) Gather(v []float64) []float64 {
	h.work = dense.Gather(h.work, v, h.Variables)
	return h.work
}

// Release notes that j has become superbasic.
func (h *Reduced) Release(j int) { h.Pending = append(roomy(h.Pending), int32(j)) }

// Fix takes out j, which has become nonbasic.
func (h *Reduced) Fix(j int) {
	if k := slices.Index(h.Variables, int32(j)); k >= 0 {
		h.Matrix.Remove(k)
		h.Variables = slices.Delete(h.Variables, k, k+1)
		return
	}
	h.Pending = slices.DeleteFunc(h.Pending, func(k int32) bool { return int(k) == j })
}

// Exchange takes out j, which has replaced a basic variable whose row of B⁻¹Ā was alpha.
// It cannot if the matrix does not cover j.
func (h *Reduced) Exchange(j int, alpha []float64) (covered bool) {
	k := slices.Index(h.Variables, int32(j))
	if k >= 0 {
		h.Matrix.Restrict(k, h.Gather(alpha))
		h.Variables = slices.Delete(h.Variables, k, k+1)
	}
	return k >= 0
}

// pivotFloor is the least pivot, against its diagonal entry, that is more than rounding error.
const pivotFloor = 1e-11

// Extend adds superbasic j with its exact column of ZᵀHZ, where mul sets its first
// argument to H times the second. It returns the new pivot over the diagonal
// entry's magnitude. The vectors v and hv, over all variables, are scratch.
func (h *Reduced) Extend(z NullSpace, j int32, mul func(hv, v []float64), v, hv []float64) float64 {
	s := len(h.Variables)
	h.Variables = append(roomy(h.Variables), j)
	h.work = slices.Grow(roomy(h.work[:0]), s+1)[:s+1]
	h.work[s] = 1
	z.MulZ(v, h.Variables[s:], h.work[s:])
	mul(hv, v)
	z.MulZTranspose(h.work, h.Variables, hv)
	size := max(h.work[s], -h.work[s], 1e-100)
	return h.Matrix.Append(h.work[:s], h.work[s], pivotFloor*size) / size
}
