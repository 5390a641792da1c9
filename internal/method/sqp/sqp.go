// Package sqp solves a model with nonlinear rows by a sequence of quadratic programs, each by
// warm reduced-gradient iterations, as in Gill, Murray and Saunders, "SNOPT: an SQP algorithm for
// large-scale constrained optimization". A trust region and a filter decide on the steps, as in
// Fletcher and Leyffer, "Nonlinear programming without a penalty function".
package sqp

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// Solver runs the method time and again, and keeps what a later run can use. The zero value is ready to use.
type Solver struct {
	run *run // made on first use
}

// Run takes the workspace's point as far as it can, and sets its status. Unbounded is only a
// candidate: feasible iterates have run off. Unless the status is Optimal, the point is the best one seen.
func (s *Solver) Run(w *nlp.Space) {
	r := reuse.Made(&s.run)
	if !r.reset(w) {
		w.Point.Status = cmp.Or(w.Monitor.Status, model.EvaluationError)
		return
	}
	r.finish(r.solve())
}

// run is the state of the major iterations.
type run struct {
	*nlp.Space

	at, trial *nlp.Iterate
	y         []float64
	state     []basis.State
	radius    float64

	// estimated says that y comes from a subproblem or from the caller, and settled that
	// the last subproblem's minimum was within its trust region.
	estimated, settled bool

	hessian  lagrangian
	filter   filter
	edges    edges
	progress progress
	best     record
	escapes  escapes

	qp, elasticQP    subproblem
	nonlinear        []int32 // rows
	step, correction step
	d                []float64 // scratch for reduced costs
}

// outcome is what an iteration came to.
type outcome uint8

const (
	moved      outcome = iota
	stationary         // the subproblem has nothing to gain
	blocked            // the linearized rows cannot be met, or lead to no acceptable point
	stuck              // no step is acceptable, however short
)

const firstRadius = 1

func (r *run) reset(w *nlp.Space) (defined bool) {
	m, _ := w.Size()
	r.Space, r.at, r.trial = w, w.NewIterate(), w.NewIterate()
	copy(r.at.X, w.Point.X)
	if !w.Differentiate(r.at) {
		return false
	}
	r.y, r.d, r.nonlinear = reuse.Zeroed(r.y, m), reuse.Sized(r.d, len(r.at.X)), r.nonlinear[:0]
	for i, nonlinear := range w.Nonlinear {
		if nonlinear {
			r.nonlinear = append(r.nonlinear, int32(i))
		}
	}
	r.hessian.reset(w.Problem, r.at.J)
	r.edges.reset(w.Problem)
	r.best.reset()
	r.escapes = escapes{}
	r.restart()
	r.adoptStart(w.Point)
	return true
}

// restart begins a descent from the iterate, as if nothing had gone before.
func (r *run) restart() {
	clear(r.y)
	r.radius, r.estimated, r.settled = firstRadius, false, false
	r.filter.reset(r.merit(r.at).violation)
	r.progress.reset()
}

// adoptStart takes the caller's multipliers and partition. Without a partition, the bounds
// that are nearer than their multipliers are large count as active.
func (r *run) adoptStart(start *model.Solution) {
	n := len(r.at.G)
	if start.D != nil && !math.IsNaN(dense.NormInf(start.D[n:])) {
		copy(r.y, start.D[n:])
		r.estimated, r.settled = true, start.State != nil
	}
	if start.State != nil {
		r.state = reuse.Copy(r.state, start.State)
		return
	}
	r.state = reuse.Sized(r.state, len(r.at.X))
	r.reduceCosts()
	for j, d := range r.d {
		switch x := r.value(j); {
		case x-r.Lower[j] <= max(0, d):
			r.state[j] = basis.AtLower
		case r.Upper[j]-x <= max(0, -d):
			r.state[j] = basis.AtUpper
		default:
			r.state[j] = basis.Superbasic
		}
	}
}

func (r *run) solve() model.Status {
	for {
		if status := r.iterate(); status != model.Running {
			return status
		}
	}
}

// iterate tests the iterate, and takes a major iteration from it.
func (r *run) iterate() model.Status {
	found, h := r.assess(secondOrder{}), secondOrder{}
	if !found.accurate { // the last iterate seldom needs a Hessian
		h = r.hessian.at(r.at, 1, r.y)
	}
	if !found.accurate && found.feasible && r.HasHessian() {
		found = r.assess(h)
	}
	r.best.offer(r, found)
	r.report(found.Dual)
	switch {
	case r.progress.isDone(found):
		return model.Optimal
	case found.feasible && dense.NormInf(r.at.X[:len(r.at.G)]) > model.Far && r.progress.isFalling(found):
		return model.Unbounded
	case r.progress.hasStalled(found):
		return r.recover(found)
	case !r.Monitor.Step():
		return r.Monitor.Status
	}
	switch out := r.advance(h, found.feasible); {
	case r.Monitor.Halted():
		return r.Monitor.Status
	case out == blocked && !found.feasible:
		return r.restore()
	case out == blocked, out == stuck:
		return r.recover(found)
	}
	return model.Running
}

// value returns that of a column, or a row's activity.
func (r *run) value(j int) float64 {
	if n := len(r.at.G); j >= n {
		return r.at.C[j-n]
	}
	return r.at.X[j]
}

func (r *run) merit(it *nlp.Iterate) merit {
	_, sum := r.Violation(it)
	return merit{sum, it.F}
}

// reduceCosts sets d from y.
func (r *run) reduceCosts() {
	n := copy(r.d, r.at.G)
	r.at.J.AddMulTrans(r.d, -1, r.y)
	copy(r.d[n:], r.y)
}

// evaluate makes the trial point a share of the step from the iterate, and reports whether it has values.
func (r *run) evaluate(s *step, share float64) bool {
	r.edges.place(r.trial.X, r.at.X, s, share)
	return r.Evaluate(r.trial)
}

// move makes the differentiated trial point the iterate. The Lagrangian there has the given weight and multipliers.
func (r *run) move(s *step, weight float64, y []float64) {
	r.hessian.learn(r.at, r.trial, weight, y)
	r.at, r.trial = r.trial, r.at
	copy(r.state, s.state)
}

// Columns implements model.Iterate.
func (r *run) Columns(*model.Model) []float64 { return r.at.X }

func (r *run) report(dual float64) {
	if r.Monitor.Observed() {
		largest, _ := r.Violation(r.at)
		r.Monitor.Report(model.Report{
			Objective: r.at.F, Infeasibility: largest, ReducedGradient: dual, Superbasics: count(r.state, basis.Superbasic), Iterate: r,
		})
	}
}
