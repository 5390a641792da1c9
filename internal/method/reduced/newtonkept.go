package reduced

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// keptFactors says what the factors of a quadratic program stood for at its optimum.
// They hold for any costs and bounds.
type keptFactors struct {
	a, q  *sparse.Matrix // a is nil if nothing is kept
	state []basis.State
}

// keep notes that a run has ended at an optimum.
func (f *newtonFactors) keep(at *point) {
	if at.model.F == nil && !f.outdated && f.inertia.Shift == 0 && f.monitor.Status == model.Running {
		f.kept = keptFactors{at.model.A, at.model.Q, append(f.kept.state[:0], at.state...)}
	}
}

// resume takes up the kept factors for the point's partition, and reports whether they hold for its model.
func (f *newtonFactors) resume(at *point) bool {
	a, q, p := f.kept.a, f.kept.q, at.model
	f.kept.a = nil
	if a != p.A || p.F != nil || q != p.Q && !q.Equal(p.Q) {
		return false
	}
	if f.face.System != nil && (!f.equations.IsAnalysed() || f.face.System != f.equations.Exact()) {
		return false
	}
	for j, now := range at.state {
		switch was := f.kept.state[j]; {
		case was == now, isNonbasic(was) && isNonbasic(now):
		case was == basis.Basic, now == basis.Basic:
			f.untouched = false
			f.dropDense()
		case now == basis.Superbasic:
			f.released(j)
		default:
			f.fixed(j)
		}
	}
	return true
}
