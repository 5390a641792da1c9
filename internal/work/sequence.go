package work

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
	"github.com/rgsolve/rgsolve/lu"
)

// LoadNext makes p the model, in its own units. It is the next in a sequence whose matrices
// A all have one pattern, so the analysis of the Newton equations stays. A matrix with new values
// must have a new address, and then the basis is one of slacks. The point is left to the caller.
func (w *Space) LoadNext(p *model.Model, monitor *model.Monitor) {
	switch {
	case w.Model == nil:
		size := len(p.Lower)
		w.scaling, w.Basis = scale.None(p), p.NewBasis(false, monitor)
		w.Point = &model.Solution{X: make([]float64, size), State: make([]basis.State, size)}
	case w.Model.A != p.A:
		w.Basis.SetMatrix((*lu.Matrix)(p.A))
		w.Equations.SetMatrix(p.A)
	}
	w.given, w.Model, w.Monitor, w.Source = p, p, monitor, Resumed
	w.Objective, w.Extent = model.NewObjective(p, monitor), reuse.Zeroed(w.Extent, len(p.Lower))
	w.Equations.Attach(p.A, w.Objective, monitor)
}
