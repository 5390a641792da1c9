package engine

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/method/barrier"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// rowSolve is the state of the solve of a model with nonlinear rows.
type rowSolve struct {
	*Engine
	Settings

	w  *nlp.Space
	at *nlp.Iterate

	methods   []Method           // in the order in which they are tried
	equations *barrier.Equations // nil until they are needed

	triedProof bool // of infeasibility, by the linear rows
}

// solveNonlinearRows is Solve for a model with nonlinear rows.
func (e *Engine) solveNonlinearRows(p *model.Model, settings Settings) (*Outcome, error) {
	out, err := e.searchRows(p, settings)
	if err != nil {
		return nil, err
	}
	return e.moveOrigin(p, out, settings.Tolerances, func(q *model.Model, from *model.Solution) (*Outcome, error) {
		settings.Start, settings.Warm, settings.CheckDerivatives = from.X[:len(q.Cost)], nil, false
		return e.searchRows(q, settings)
	})
}

// searchRows solves the model from its own origin.
func (e *Engine) searchRows(p *model.Model, settings Settings) (*Outcome, error) {
	e.Monitor.Begin("preparation")
	r := &rowSolve{Engine: e, Settings: settings}
	e.lastRows = nlp.New(p, settings.Tolerances.Primal, &e.Monitor, e.lastRows)
	r.w = &nlp.Space{Problem: e.lastRows, Tolerances: settings.Tolerances}
	r.at, e.rowSpace = r.w.NewIterate(), r.w
	defer func() { e.rowSpace = nil }()
	if err := r.chooseMethods(); err != nil {
		return nil, err
	}
	if check.Crossed(p) {
		return (&solve{Engine: e, Settings: settings}).crossed(p), nil
	}
	return r.finish(r.search()), nil
}

// chooseMethods refuses a method that cannot take the model.
func (r *rowSolve) chooseMethods() error {
	p := r.w.Given()
	switch {
	case p.F != nil && (!p.F.HasGradient || r.Nonsmooth):
		return &Refusal{r.Method, "nonlinear rows need a smooth objective with a gradient"}
	case r.Method == Interior && !r.w.HasHessian():
		return &Refusal{r.Method, "it needs the second derivatives of the objective and of the nonlinear rows; use sqp or auto"}
	case r.Method == Interior && !r.analyse() && !r.Monitor.Halted():
		return &Refusal{r.Method, errFactorsTooLarge.Error()}
	case r.Method == Interior, r.Method == SQP:
		r.methods = []Method{r.Method}
	case r.Method != Auto:
		return &Refusal{r.Method, "it takes linear rows only; use sqp, interior or auto"}
	case !r.w.HasHessian():
		r.methods = []Method{SQP}
	default:
		r.methods = []Method{Interior, SQP}
	}
	return nil
}

// analyse reports whether the interior-point method has its equations.
func (r *rowSolve) analyse() bool {
	if r.equations == nil && !r.Monitor.Halted() {
		r.equations, _ = barrier.NewEquations(r.w.Problem)
	}
	return r.equations != nil
}

// search tries one start after another until the model is settled, and returns the best end.
func (r *rowSolve) search() (best *Outcome) {
	if r.Warm != nil {
		best = r.attempt(r.methods[len(r.methods)-1], r.Warm) // SQP, if it may run: it can use the partition
	}
	var tried, undefined, alike int
	allowed, began := r.allowedStarts(), r.Monitor.Iterations
	for tried < allowed && undefined < mostUndefined && alike < mostAlike && r.Monitor.Iterations-began < mostIterations && !r.isSettled(best) {
		out := r.solveFrom(r.w.Given().Origin(r.startNumber(tried+undefined, undefined)))
		if out.Status == model.EvaluationError {
			undefined++
		} else {
			tried++
		}
		if best != nil && endAlike(best, out) {
			alike++
		}
		best = better(best, out)
	}
	return best
}

// The search gives up after so many starts at which the functions are undefined, which cost an evaluation
// each; after so many that end alike; and once it has taken so many iterations. All are empirical.
const mostUndefined, mostAlike, mostIterations = 200, 3, 10_000

// endAlike reports whether two runs have failed at the same point, as far as its measures show.
func endAlike(a, b *Outcome) bool {
	isNear := func(u, v float64) bool { return math.Abs(u-v) <= 1e-4*math.Abs(u) }
	return a.Status == b.Status && (isNear(a.Objective, b.Objective) || a.Status == model.LocallyInfeasible && isNear(a.Primal, b.Primal))
}

// allowedStarts returns how many starts are tried before the search gives up. A large model has few.
func (r *rowSolve) allowedStarts() int {
	const budget, least, most = 100_000, 2, 20
	if r.oneOfMany {
		return 1
	}
	return max(least, min(most, budget/(len(r.at.X)+r.at.J.Nonzeros())))
}

func (r *rowSolve) isSettled(out *Outcome) bool {
	return out != nil && (out.Status == model.Optimal || out.Status == model.Infeasible || out.Status == model.Unbounded || r.Monitor.Halted())
}

// solveFrom runs the methods in turn from one start, until one succeeds.
func (r *rowSolve) solveFrom(start *model.Solution) (best *Outcome) {
	const mostResumed = 2
	for k, method := range r.methods {
		out := r.attempt(method, start)
		for last, runs := out, 0; last.worthResuming && runs < mostResumed && !r.Monitor.Halted(); runs++ {
			last = r.attempt(r.methods[(k+1)%len(r.methods)], last.Solution)
			out = better(out, last)
		}
		out = r.leaveSaddle(method, out)
		if best != nil && best.Status == model.LocallyInfeasible && out.Status == best.Status {
			best = nil // SQP, which comes last, keeps to the linear rows
		}
		best = better(better(best, out), r.proveInfeasible(out))
		if r.isSettled(best) || out.Status == model.EvaluationError {
			break
		}
	}
	return best
}

// leaveSaddle runs the method again from near an optimum that may be a saddle, and returns the better end.
func (r *rowSolve) leaveSaddle(method Method, out *Outcome) *Outcome {
	const mostRuns, worthwhile = 3, 1e-7
	for run := 0; run < mostRuns && out.Status == model.Optimal && out.maybeSaddle; run++ {
		r.Monitor.Log("the point may be a saddle; going on from nearby")
		next := r.attempt(method, r.w.Given().Origin(r.startNear(out.X, run)))
		if next.Status != model.Optimal && r.Monitor.Halted() { // the doubt remains
			out.Status, out.Certified = r.Monitor.Status, false
		}
		if better(out, next) == out || next.Status == model.Optimal && out.Objective-next.Objective <= worthwhile*math.Abs(out.Objective) {
			break
		}
		out = next
	}
	return out
}

// finish gives the best end its status, and states if it has none.
func (r *rowSolve) finish(out *Outcome) *Outcome {
	endSearch(out, &r.Monitor)
	if out.State == nil {
		out.State = r.w.Given().Origin(out.X).State
	}
	check.Normalize(out.Certificate)
	return out
}
