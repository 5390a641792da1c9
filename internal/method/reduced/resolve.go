package reduced

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// keptFactors says what the Newton factors of a quadratic program stood for at its
// optimum. They hold for any costs and bounds.
type keptFactors struct {
	a, q  *sparse.Matrix // a is nil if nothing is kept
	state []basis.State
}

func (k *keptFactors) holdFor(p *model.Model) bool {
	return k.a == p.A && p.F == nil && k.q.Equal(p.Q)
}

// keep notes the partition that the factors stand for, if they can serve a later run.
func (f *newtonFactors) keep(at *point) {
	if at.model.F == nil && !f.outdated && f.inertia.Shift == 0 && f.monitor.Status == model.Running {
		f.kept = keptFactors{at.model.A, at.model.Q, reuse.Copy(f.kept.state, at.state)}
	}
}

// resume takes up the kept factors for the point's partition, and reports whether they hold for its model.
func (f *newtonFactors) resume(at *point) bool {
	hold := f.kept.holdFor(at.model)
	f.kept.a = nil
	if !hold || f.face.System != nil && !(f.equations.IsAnalysed() && f.face.System == f.equations.Exact()) {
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

// StepIntoBounds serves a point that is on the rows, but whose basic variables a changed
// right-hand side has pushed past their bounds. If the last run has left factors that hold for
// the model, and the minimum on the point's face is within the bounds, it goes there and returns true.
func (s *Solver) StepIntoBounds(w *work.Space) bool {
	l := s.loop
	if l == nil || !l.newton.factors.kept.holdFor(w.Model) {
		return false
	}
	l.reset(w, Options{Method: Newton})
	l.chooseRule()
	if !l.evaluate() { // a quadratic, so no callback sees this point
		return false
	}
	l.reduce()
	l.direction()
	l.newton.factors.keep(&l.at)
	x := l.at.x
	dense.Axpy(1, l.p, x)
	// Along a flat direction the step is arbitrarily long, and so is its error in the rows.
	isShort := dense.NormInf(l.p) <= firstStride*(1+dense.NormInf(w.Point.X))
	if !isShort || w.Model.Violation(x) > w.Tolerances.Drift() {
		return false
	}
	copy(w.Point.X, x)
	return true
}

// leavesCheck reports whether a run that has converged can end without fresh values and
// without its own check. A few steps on a quadratic have gathered no error to speak of.
func (l *loop) leavesCheck(prices prices) bool {
	resolves := l.options.CheckFollows && l.method == Newton && l.newton.factors.resumed
	return (resolves || l.options.Subproblem) && prices.converged()
}
