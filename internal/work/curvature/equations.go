package curvature

import (
	"errors"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/ldl"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Equations are the Newton equations of a model, analysed on first use. The analysis lasts
// as long as A and the Hessian's pattern do. The zero value needs Attach.
type Equations struct {
	a         *sparse.Matrix
	objective *model.Objective
	monitor   *model.Monitor

	exact, separable analysis
}

type analysis struct {
	system  *kkt.System    // nil if the factors would be too large
	pattern *sparse.Matrix // nil until analysed
}

// Attach makes these the equations of the matrix a and the objective.
func (e *Equations) Attach(a *sparse.Matrix, objective *model.Objective, monitor *model.Monitor) {
	if a != e.a || monitor != e.monitor {
		*e = Equations{a: a, monitor: monitor}
	}
	e.objective = objective
}

// SetMatrix replaces the attached matrix by a, which has the same pattern, and keeps the analyses.
func (e *Equations) SetMatrix(a *sparse.Matrix) {
	e.a = a
	for _, system := range []*kkt.System{e.exact.system, e.separable.system} {
		if system != nil {
			system.SetMatrix(a)
		}
	}
}

func (e *Equations) analyse(pattern *sparse.Matrix) analysis {
	system, err := kkt.New(e.a, pattern, e.monitor.Halted)
	if errors.Is(err, ldl.ErrHalted) {
		return analysis{} // a later solve may have the time
	}
	return analysis{system, pattern}
}

// confirm drops the exact analysis unless it is for the present objective's pattern.
func (e *Equations) confirm() {
	switch {
	case e.exact.pattern == nil:
	case e.objective.HasHessian() && samePattern(e.exact.pattern, e.objective.HessianPattern()):
		e.exact.pattern = e.objective.HessianPattern() // so that the next comparison is quick
	default:
		e.exact = analysis{}
	}
}

func samePattern(a, b *sparse.Matrix) bool {
	return a == b || slices.Equal(a.Start, b.Start) && slices.Equal(a.Index, b.Index)
}

// Exact returns the equations for the objective's Hessian, or nil if it has none
// or their factors would be too large, or if a limit ends their analysis. It does not call F.
func (e *Equations) Exact() *kkt.System {
	e.confirm()
	if e.exact.pattern == nil && e.objective.HasHessian() && !e.monitor.Halted() {
		e.exact = e.analyse(e.objective.HessianPattern())
	}
	return e.exact.system
}

// IsAnalysed reports whether Exact has equations to return at no further cost.
func (e *Equations) IsAnalysed() bool {
	e.confirm()
	return e.exact.system != nil
}

// Separable returns the equations for a diagonal Hessian, or nil.
func (e *Equations) Separable() *kkt.System {
	if e.separable.pattern == nil {
		e.separable = e.analyse(sparse.Zero(e.a.Cols(), e.a.Cols()))
	}
	return e.separable.system
}
