// Package curvature holds what a workspace knows of the objective's second derivatives:
// the analysis of the Newton equations, their factors on a face, and the estimates that
// quasi-Newton steps have learnt. It also has the inertia correction.
package curvature

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// Hessian is a model of the second derivatives: Matrix + diag(Diagonal) + LowRank.
type Hessian struct {
	Matrix   *sparse.Matrix // over the columns, or nil
	Diagonal []float64      // over all variables
	LowRank  dense.LowRank  // over the columns
}

// Mul sets hv to the product with v, both over all variables.
func (h *Hessian) Mul(hv, v []float64) {
	hv, own := hv[:len(h.Diagonal)], v[:len(h.Diagonal)]
	for j, d := range h.Diagonal {
		hv[j] = d * own[j]
	}
	if h.Matrix != nil {
		h.Matrix.AddMul(hv, 1, v)
	}
	h.LowRank.AddMul(hv, v)
}

// Learnt is the curvature that quasi-Newton steps have found, in the units of one scaled
// model. The zero value knows nothing.
type Learnt struct {
	Diagonal Diagonal
	Reduced  Reduced // of BFGS

	// WasBasic marks, by variable, the basis that Reduced belongs to.
	WasBasic []bool
}
