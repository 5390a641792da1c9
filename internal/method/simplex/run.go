package simplex

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/dualize"
	"github.com/rgsolve/rgsolve/internal/work"
)

// Options adjusts a run on a workspace.
type Options struct {
	Method Method
	// Dualize allows a tall model to be solved through its dual.
	Dualize bool
	// GiveUp, unless nil, sees forecasts of the dual method's work on the model itself. If it
	// returns true, the run ends with the status TooManyChanges and a basis to go on from.
	GiveUp func(Forecast) bool
}

// Solver runs the simplex method on one workspace again and again, and keeps its memory
// in between. The zero value is ready to use.
type Solver struct {
	tableau *tableau
}

// Run solves the workspace's linear program, and returns the method that it chose.
func (s *Solver) Run(w *work.Space, options Options) Method {
	method := options.Method
	if w.Source == work.Origin && !w.Monitor.Halted() {
		method = findBasis(w, options)
	}
	t := reuse.Made(&s.tableau)
	t.resumed = w.Source == work.Resumed
	if !t.resumed {
		w.EdgeWeights = w.EdgeWeights[:0]
	}
	t.edgeWeights, t.forecaster = w.EdgeWeights, forecaster{giveUp: options.GiveUp}
	t.combinatorial = w.Source.IsCold() && isCombinatorial(w.Model.A)
	method = t.solve(w.Model, w.Basis, w.Point, method, w.Tolerances, w.Monitor)
	w.EdgeWeights = t.edgeWeights
	return method
}

// isCombinatorial reports whether nearly all entries of a are ±1.
func isCombinatorial(a *sparse.Matrix) bool {
	const otherShare = 50 // one entry in so many may be another number; empirical
	others := 0
	for _, v := range a.Value {
		if math.Abs(v) != 1 {
			if others++; others*otherShare > len(a.Value) {
				return false
			}
		}
	}
	return true
}

// findBasis improves on the slacks in the way that suits the model's shape, and
// returns the method to go on with.
func findBasis(w *work.Space, options Options) Method {
	method := options.Method
	switch {
	case method != Auto:
	case IsWide(w.Model):
		Sift(w.Model, w.Basis.Factors().Options, w.Point, w.Tolerances, w.Monitor)
		return Auto
	case options.Dualize && dualize.IsTall(w.Model) && solveDual(w):
		return Dual
	default:
		method = Dual // a crash that happens to be feasible is no reason to change
	}
	Crash(w.Model, w.Basis, w.Point, method)
	return method
}

// solveDual takes the basis in which a solve of the model's dual ends, whatever
// its status. It returns false if there is no dual to solve.
func solveDual(w *work.Space) bool {
	dual := dualize.New(w.Model)
	if dual == nil {
		return false
	}
	p, monitor := dual.Model, w.Monitor
	sol := p.Origin(nil)
	monitor.Factor = -monitor.Factor // the dual is minimized too
	Solve(p, p.NewBasis(w.ProductForm(), monitor), sol, Dual, w.Tolerances, monitor)
	monitor.Factor = -monitor.Factor
	w.Point.State = dual.States(sol)
	return true
}
