package simplex

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// PhaseOne goes from sol to a feasible point, with the accuracy that iterates need if
// that can be had. It sets and returns sol's status, which is Feasible if it succeeds.
// The primal method moves the superbasics only where it has to.
func PhaseOne(p *model.Model, b *basis.Basis, sol *model.Solution, method Method, tol model.Tolerances, monitor *model.Monitor) model.Status {
	defer monitor.Auxiliary("phase 1")()
	constraints, strict := p.Constraints(), tol
	strict.Primal = tol.Drift()
	Solve(constraints, b, sol, method, strict, monitor)
	if sol.Status == model.Infeasible || sol.Status == model.Stalled {
		Solve(constraints, b, sol, Primal, tol, monitor)
	}
	sol.D = nil
	if sol.Status == model.Optimal {
		sol.Status = model.Feasible
	}
	return sol.Status
}

// RestoreRows solves for the basic variables of sol, and runs phase 1 if that puts them
// outside their bounds. It sets sol's status, and reports whether the partition could stay.
func RestoreRows(w *work.Space, sol *model.Solution) (kept bool) {
	w.Basis.Refine(sol.X)
	if w.Model.Violation(sol.X) > w.Tolerances.Drift() {
		PhaseOne(w.Model, w.Basis, sol, Primal, w.Tolerances, w.Monitor)
		return false
	}
	sol.Status = model.Feasible
	return true
}
