package work

import (
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

// follow carries the scaling, the basis and the edge weights over to p from the model
// that was loaded last. It returns false if p's matrix is too different for that.
func (w *Space) follow(p *model.Model) bool {
	old := w.given.A
	if old.Equal(p.A) {
		return true
	}
	if !w.scaling.Adapt(old, p) {
		return false
	}
	if len(w.EdgeWeights) > 0 {
		w.EdgeWeights = sparse.Spread(w.EdgeWeights, old, p.A, 0)
	}
	return true
}

// fitBasis gives the basis the scaled matrix, if that is not the one that it has.
func (w *Space) fitBasis(old *model.Model) {
	switch {
	case w.Basis == nil:
		w.Basis, w.EdgeWeights = w.Model.NewBasis(w.productForm, w.Monitor), nil
	case w.Model.A != old.A:
		w.Basis.SetMatrix((*lu.Matrix)(w.Model.A))
	default:
		return
	}
	w.Learnt = curvature.Learnt{}
}

// Remove takes rows and columns out of the loaded matrix, if it has the size that the
// removals are for, so that the rest keep their units and edge weights. Load must follow.
func (w *Space) Remove(rows, cols sparse.Removal) {
	if w.given == nil || w.given.A.Rows != len(rows) || w.given.A.Cols() != len(cols) {
		return
	}
	variables := slices.Concat(cols, rows)
	w.given = &model.Model{A: w.given.A.Without(rows, cols)}
	if !w.scaling.Remove(variables, w.given.A) {
		w.given = nil
	}
	w.EdgeWeights = sparse.Without(w.EdgeWeights, variables)
}
