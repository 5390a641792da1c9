package work

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// ChooseBasis picks and factorizes a basis among b's basic and superbasic
// variables. It prefers those far from their bounds and of little curvature, which
// leaves the reduced Hessian close to the superbasics' own.
func ChooseBasis(p *model.Model, b *basis.Basis, x, curvature []float64) error {
	typical := dense.TypicalSize(curvature)
	weight := make([]float64, len(x))
	for j, s := range b.States() {
		room := min(x[j]-p.Lower[j], p.Upper[j]-x[j]) / (0.01 * (1 + math.Abs(x[j])))
		if (s == basis.Basic || s == basis.Superbasic) && room > 0 {
			weight[j] = max(1e-4, min(1, room)/math.Sqrt(curvature[j]/typical+1e-4))
		}
	}
	if err := b.Choose(weight); err != nil {
		return err
	}
	_, err := b.Factorize()
	return err
}

// AdoptPartition gives the point the states of the basis, and puts the nonbasic variables on their bounds.
func (w *Space) AdoptPartition() {
	copy(w.Point.State, w.Basis.States())
	w.Model.Place(w.Point.X, w.Point.State)
	w.Basis.Reset(w.Point.State)
}

// IsFeasible reports whether the columns of x are as feasible as iterates must be.
func (w *Space) IsFeasible(x []float64) bool {
	return check.At(w.Model, slices.Clone(x)).Primal() <= w.Tolerances.Drift()
}
