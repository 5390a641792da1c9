package reduced

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// evaluate computes the objective and its gradient, and reports whether they are defined.
func (l *loop) evaluate() bool {
	l.at.f = l.space.Objective.Eval(l.at.g, l.at.x)
	return !math.IsNaN(l.at.f)
}

// reduce computes the reduced costs and lists the superbasics.
func (l *loop) reduce() {
	l.space.Basis.ReducedCosts(l.at.d, l.at.g)
	if l.pricing.tightened && l.pricing.refines {
		l.at.model.RefineReducedCosts(l.space.Basis, l.at.d, l.at.g)
	}
	l.listSuperbasics()
}

func (l *loop) listSuperbasics() {
	supers := l.at.supers[:0]
	for j, s := range l.at.state {
		if s == basis.Superbasic {
			supers = append(supers, int32(j))
		}
	}
	l.at.supers = supers
}

// refreshInterval is the most steps between two corrections of x for rounding errors.
const refreshInterval = 100

// maintain refreshes if that is due. It returns false if the run cannot go on.
func (l *loop) maintain() bool {
	return l.steps < refreshInterval && !l.space.Basis.Factors().Stale() || l.refresh()
}

// refresh renews stale factors, clears the residual that the steps have left in Āx = 0,
// and evaluates afresh. It returns false if the run cannot go on.
func (l *loop) refresh() bool {
	if l.space.Basis.Factors().Stale() && !l.factorize() {
		return false
	}
	l.steps, l.fresh = 0, true
	if !l.restoreRows() {
		return false
	}
	defined := l.evaluate()
	l.reduce()
	l.pricing.calibrate(&l.at)
	return defined
}

// restoreRows corrects the basic variables, unless that would break their bounds or
// leave the objective's domain. Only a large residual is then worth a phase 1.
func (l *loop) restoreRows() bool {
	p, x, refined := l.at.model, l.at.x, l.scratch
	residual, allowed := l.space.Check(x).Distance(x), l.at.tol.Drift()
	if !(residual > roundoff) {
		return true
	}
	copy(refined, x)
	l.space.Basis.Refine(refined)
	harmless := p.Violation(refined) <= max(allowed, p.Violation(x))
	if harmless && !math.IsNaN(l.space.Objective.Eval(l.at.g, refined)) {
		copy(x, refined)
		return true
	}
	return residual <= allowed || l.regainFeasibility()
}

func (l *loop) regainFeasibility() bool {
	at := &l.at
	sol := &model.Solution{X: slices.Clone(at.x), State: slices.Clone(at.state)}
	if simplex.PhaseOne(at.model, l.space.Basis, sol, simplex.Primal, at.tol, l.monitor) != model.Feasible {
		return false
	}
	copy(at.x, sol.X)
	l.listSuperbasics()
	l.rule.repartitioned()
	return true
}
