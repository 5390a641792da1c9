package work

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// ChooseBasis picks and factorizes a basis among b's basic and superbasic
// variables. It prefers those far from their bounds and of little curvature, which
// leaves the reduced Hessian close to the superbasics' own.
func ChooseBasis(p *model.Model, b *basis.Basis, x, curvature []float64) error {
	if !hasChoice(p, b.States(), x) {
		_, err := b.Factorize()
		return err
	}
	typical := dense.TypicalSize(curvature)
	weight := make([]float64, len(x))
	for j, s := range b.States() {
		room := min(x[j]-p.Lower[j], p.Upper[j]-x[j]) / (0.01 * (1 + math.Abs(x[j])))
		if (s == basis.Basic || s == basis.Superbasic) && room > 0 {
			weight[j] = max(1e-4, min(1, room)/math.Sqrt(curvature[j]/typical+1e-4))
		}
	}
	if err := b.Choose(weight); err != nil || b.Reset(b.States()) {
		return err
	}
	_, err := b.Factorize()
	return err
}

// hasChoice reports whether some variable is superbasic, or some basic column is on a bound.
func hasChoice(p *model.Model, states []basis.State, x []float64) bool {
	for j, s := range states {
		if s == basis.Superbasic || s == basis.Basic && j < len(p.Cost) && p.StateAt(j, x[j]) != basis.Superbasic {
			return true
		}
	}
	return false
}

// AdoptPartition gives the point the states of the basis, and puts the nonbasic variables on their bounds.
func (w *Space) AdoptPartition() {
	copy(w.Point.State, w.Basis.States())
	w.Model.Place(w.Point.X, w.Point.State)
	w.Basis.Reset(w.Point.State)
}

// IsFeasible reports whether the columns of x are as feasible as iterates must be.
func (w *Space) IsFeasible(x []float64) bool {
	return w.Check(x).Primal() <= w.Tolerances.Drift()
}

// Check returns a copy of x's columns, ready to be checked. It holds until the next call.
func (w *Space) Check(x []float64) check.Point {
	w.checked = reuse.Copy(w.checked, x)
	return w.checker.At(w.Model, w.checked)
}
