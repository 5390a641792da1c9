package engine

import (
	"github.com/rgsolve/rgsolve/internal/method/dualize"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
)

// linear solves a linear program.
func (r *run) linear() {
	method := simplex.Auto
	switch r.settings.Method {
	case Primal:
		method = simplex.Primal
	case Dual:
		method = simplex.Dual
	}
	if r.cold && r.start == nil && !r.monitor.Halted() {
		method = r.findBasis(method)
	}
	r.out.Method = Dual
	if simplex.Solve(r.model, r.basis, r.out.Solution, method, r.tol, r.monitor) == simplex.Primal {
		r.out.Method = Primal
	}
}

// findBasis improves on the slacks in the way that suits the model's shape, and
// returns the method to go on with.
func (r *run) findBasis(method simplex.Method) simplex.Method {
	switch {
	case method != simplex.Auto:
	case simplex.IsWide(r.model):
		simplex.Sift(r.model, r.basis.Factors().Options, r.out.Solution, r.tol, r.monitor)
		return simplex.Auto
	case r.settings.Presolve && dualize.IsTall(r.model) && r.solveDual():
		return simplex.Dual
	default:
		method = simplex.Dual // a crash that happens to be feasible is no reason to change
	}
	simplex.Crash(r.model, r.basis, r.out.Solution, method)
	return method
}

// solveDual takes the basis in which a solve of the model's dual ends, whatever
// its status. It returns false if there is no dual to solve.
func (r *run) solveDual() bool {
	dual := dualize.New(r.model)
	if dual == nil {
		return false
	}
	p, unit := dual.Model, r.monitor.Unit
	r.monitor.Unit = -unit // the dual is minimized too
	sol := p.Origin(nil)
	simplex.Solve(p, p.NewBasis(r.productForm, r.monitor), sol, simplex.Dual, r.tol, r.monitor)
	r.monitor.Unit, r.out.State = unit, dual.States(sol)
	return true
}
