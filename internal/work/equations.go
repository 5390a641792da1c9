package work

import (
	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Equations are the Newton equations of a model, analysed on first use.
type Equations struct {
	Model     *model.Model
	Objective *model.Objective
	Monitor   *model.Monitor

	exact, separable analysis
}

type analysis struct {
	system *kkt.System
	tried  bool
}

func (a *analysis) get(e *Equations, pattern func() *sparse.Matrix) *kkt.System {
	if !a.tried {
		a.tried = true
		a.system, _ = kkt.New(e.Model.A, pattern(), e.Monitor.Halted) // nil is all that callers need to know
	}
	return a.system
}

// Exact returns the equations for the objective's Hessian, or nil if it has none
// or their factors would be too large. F is not called at x.
func (e *Equations) Exact() *kkt.System {
	if !e.Objective.HasHessian() {
		return nil
	}
	return e.exact.get(e, e.Objective.HessianPattern)
}

// IsAnalysed reports whether Exact has equations to return at no further cost.
func (e *Equations) IsAnalysed() bool { return e.exact.system != nil }

// Separable returns the equations for a diagonal Hessian, or nil.
func (e *Equations) Separable() *kkt.System {
	_, n := e.Model.Size()
	return e.separable.get(e, func() *sparse.Matrix { return sparse.Zero(n, n) })
}
