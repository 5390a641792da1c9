package engine

import (
	"cmp"
	"log/slog"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/barrier"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// attempt runs a method from a start in the given units, and judges its end.
func (r *rowSolve) attempt(method Method, start *model.Solution) *Outcome {
	w := r.w
	w.Point = &model.Solution{X: slices.Clone(start.X), State: slices.Clone(start.State), D: slices.Clone(start.D)}
	for j := range w.Curved { // a warm start may lie outside bounds that have changed
		w.Point.X[j] = w.Clip(j, w.Point.X[j])
	}
	if start.D == nil && start != r.Warm {
		w.Point.State = nil
	}
	w.Point.Status = r.ready(method)
	isReady := w.Point.Status == model.Feasible
	indefinite := isReady && r.run(method)
	approached := isReady && r.approachRows()
	r.Monitor.BeginTentative("check")
	out := r.judge(method)
	out.worthResuming = out.worthResuming || approached
	out.maybeSaddle = out.Status == model.Optimal && (indefinite || start != r.Warm && r.hasIdleColumn(start.X, out))
	if r.Monitor.Logger != nil {
		r.Monitor.Log("a run has ended", slog.Bool("optimal", out.Status == model.Optimal),
			slog.Float64("primal", out.Primal), slog.Float64("dual", out.Dual))
	}
	return out
}

// run reports whether the method has ended where the curvature is negative.
func (r *rowSolve) run(method Method) (indefinite bool) {
	r.Monitor.Begin(string(method))
	if method == SQP {
		r.sqp.Run(r.w)
		return false
	}
	indefinite = barrier.Run(r.w, r.equations)
	if r.w.Point.Status == model.Optimal && !r.Monitor.Halted() {
		r.Monitor.Begin("crossover")
		barrier.CrossOver(r.w)
	}
	return indefinite
}

// hasIdleColumn reports whether a nonlinear variable has never moved, and has no reduced cost to hold it.
// Its terms may only seem level, as a product does at 0.
func (r *rowSolve) hasIdleColumn(start []float64, out *Outcome) bool {
	p := r.w.Given()
	for j, curved := range r.w.Curved {
		if curved && out.X[j] == start[j] && out.D[j] == 0 && p.Lower[j] < p.Upper[j] {
			return true
		}
	}
	return false
}

// ready brings the point to where the method can begin, and the problem to units that suit it there.
func (r *rowSolve) ready(method Method) model.Status {
	w := r.w
	if method == Interior && !r.analyse() {
		return model.Stalled
	}
	if method == SQP && w.Point.State == nil || w.KeepsLinearRows() {
		if status := r.meetLinearRows(); status != model.Feasible {
			return status
		}
	}
	if method == Interior && w.KeepsLinearRows() && !r.moveInside() {
		return model.Stalled
	}
	if !r.differentiate() && !(r.moveInside() && r.differentiate()) {
		return model.EvaluationError
	}
	if !r.checkDerivatives() || r.Monitor.Halted() {
		return r.Monitor.Status
	}
	w.SuitUnits(r.at, w.Point)
	if r.Monitor.Halted() {
		return r.Monitor.Status
	}
	return model.Feasible
}

func (r *rowSolve) differentiate() bool {
	copy(r.at.X, r.w.Point.X)
	return r.w.Differentiate(r.at)
}

// judge makes the final check of the workspace's point, and returns it in the given units.
// A status that it cannot confirm becomes Stalled.
func (r *rowSolve) judge(method Method) *Outcome {
	w := r.w
	_, n := w.Size()
	out := &Outcome{Solution: w.Point, Method: method, Objective: nan, Primal: nan, Dual: nan}
	defer w.Unscale(out.Solution)
	if out.Status == model.Infeasible {
		out.Status = model.Stalled // proveInfeasible has the last word
	}
	if out.Certificate = nil; !r.differentiate() {
		out.Status, out.D = cmp.Or(r.Monitor.Status, model.EvaluationError), nil
		return out
	}
	copy(out.X[n:], r.at.C)
	out.Primal = w.Infeasibility(r.at)
	feasible := out.Primal <= r.Tolerances.Primal
	if feasible {
		out.Objective = r.at.F / w.Factor()
	}
	if out.D != nil && !slices.ContainsFunc(out.D[n:], math.IsNaN) {
		r.measureDuals(out)
	}
	switch out.Status {
	case model.Unbounded:
		if out.Certificate = w.Ray(r.at); out.Certificate == nil {
			out.Status = model.Stalled
		}
	case model.Optimal:
		if out.Certified = feasible && out.Dual <= r.Tolerances.Dual; !out.Certified {
			out.Status = model.Stalled
		}
	case model.LocallyInfeasible:
		out.D, out.Dual = nil, nan
		if feasible || !w.RowUnitsSuit(r.at) {
			out.Status = model.Stalled
		}
	}
	if f := w.Given().F; feasible && f != nil && f.IsOpen() {
		r.judgeEdges(out)
	}
	out.blurred = r.isBlurred(out)
	out.worthResuming = out.Status == model.Stalled && (feasible || !w.RowUnitsSuit(r.at))
	return out
}

// judgeEdges puts F's own value in place of that of its tangent over the hair. If the tangent
// was markedly lower, the point is no optimum, and the next run has a finer hair.
func (r *rowSolve) judgeEdges(out *Outcome) {
	p := r.w.Given()
	f, excess := model.NewObjective(p, &r.Monitor).Land(r.w.Original(out.X))
	out.Objective = f
	size := max(math.Abs(f-p.Constant), min(1, 1/r.w.Factor()))
	if excess <= r.Tolerances.Dual*size {
		return
	}
	p.F.RefineHair()
	if out.Status == model.Optimal {
		out.Status, out.Certified = model.Stalled, false
	}
}

// measureDuals sets the reduced costs from y, and measures them.
func (r *rowSolve) measureDuals(out *Outcome) {
	w, n := r.w, len(r.at.G)
	y := out.D[n:]
	copy(out.D, r.at.G)
	r.at.J.AddMulTrans(out.D, -1, y)
	out.Dual = w.CheckClosely(r.at, y).Dual
}
