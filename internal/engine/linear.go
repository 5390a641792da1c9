package engine

import "github.com/rgsolve/rgsolve/internal/simplex"

// linear solves a linear program.
func (r *run) linear() {
	method := simplex.Auto
	switch r.settings.Method {
	case Primal:
		method = simplex.Primal
	case Dual:
		method = simplex.Dual
	}
	switch {
	case !r.cold || r.start != nil:
	case method == simplex.Auto && simplex.IsWide(r.model):
		simplex.Sift(r.model, r.basis.Factors().Options, r.out.Solution, r.tol, r.monitor)
	default:
		if method == simplex.Auto {
			method = simplex.Dual // a crash that happens to be feasible is no reason to change
		}
		simplex.Crash(r.model, r.basis, r.out.Solution, method)
	}
	r.out.Method = Dual
	if simplex.Solve(r.model, r.basis, r.out.Solution, method, r.tol, r.monitor) == simplex.Primal {
		r.out.Method = Primal
	}
}
