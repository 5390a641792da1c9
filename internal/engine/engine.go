// Package engine runs a whole solve. It prepares the model, runs the methods that
// suit it on a workspace, and verifies the result on the whole model. Its subpackages
// explain a result.
package engine

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/method/major"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/method/sqp"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
	"github.com/rgsolve/rgsolve/internal/work/scale"
	"github.com/rgsolve/rgsolve/internal/work/simplify"
)

// Settings is what a solve needs to know besides the model.
type Settings struct {
	Method     Method
	Tolerances model.Tolerances

	Presolve, ProductForm, Interpolate, CheckDerivatives bool

	// Resolving says that later solves will want this one's curvature.
	Resolving bool

	Nonsmooth  bool           // F is declared to have kinks
	Expression *expr.Function // the source of F, if it is compiled
	Rows       *expr.Vector   // the source of G, if it is compiled; see CompileRows

	// These concern models with integer columns. A zero NodeLimit is none.
	Gap          float64
	NodeLimit    int
	AssumeConvex bool

	Start []float64       // by column, or nil
	Warm  *model.Solution // X and State to start from, and with nonlinear rows perhaps D; or nil

	oneOfMany   bool         // starts, so that no other is to be tried
	keepsUnits  bool         // the solve has been given its units, so none are fitted
	viaInterior bool         // Interior was named, and Method now finishes for it
	memory      major.Memory // of DiscreteQN, which also stands for LBFGS by differences
}

// Outcome is a solution that has been through the final check.
type Outcome struct {
	*model.Solution
	Method       Method
	Objective    float64
	Primal, Dual float64 // the relative infeasibilities
	Certified    bool
	Search       *Search // nil unless the model has integer columns

	// plainDual is Dual by the convention of other solvers.
	plainDual float64
	// blurred says that the status rests on tolerances which the point's distance from 0 has widened.
	blurred bool
	// unchecked says that the method has left the check of its optimum to the final one.
	unchecked bool
	// With nonlinear rows, these say that an optimum is worth a run from nearby, and a stall one in the units of its own point.
	maybeSaddle, worthResuming bool
}

// Search is what the search of an integer model has to say beyond its best point.
type Search struct {
	Bound float64 // on the minimized objective; NaN if none is proved
	Gap   float64 // NaN without a bound or a point
	Nodes int
}

// Engine solves one model after another, and keeps its workspace in between. It must not be copied.
type Engine struct {
	// Monitor is set by the caller before each solve.
	Monitor model.Monitor

	gauge    scale.Gauge
	checker  check.Checker
	gradient []float64 // for the final check
	space    work.Space
	simplex  simplex.Solver
	reduced  reduced.Solver
	sqp      sqp.Solver
	lastRows *nlp.Problem // of the last solve with nonlinear rows, or nil
	keptRows *expr.Vector // those that the last simplification could not make linear, or nil

	givenColumns int                 // of the model that SolveFromMany has been given, which may have gained some
	underWay     *forms              // of the present solve, or nil
	rowSpace     *nlp.Space          // in place of space while there are nonlinear rows, or nil
	shift        *model.Shift        // whose model is being solved in place of the one that it was made from, or nil
	simplified   *simplify.Reduction // whose model is being solved in place of the given one, or nil
}

// Refusal says why a method cannot take a model.
type Refusal struct {
	Method Method
	Reason string
}

func (r *Refusal) Error() string { return string(r.Method) + ": " + r.Reason }

// solve is the state of one call of Solve.
type solve struct {
	*Engine
	Settings
	forms

	named  bool    // Method is the user's choice, so no other may run
	result Outcome // of the latest run; it gets its solution in verify

	tookInteriorSteps bool // in this solve, as Interior must
	leftSimplex       bool // Auto has given up the dual method for them, and ended on their basis
	mayEstimate       bool // Auto may take F's Hessian from differences of its gradient

	round   int // the runs since the model was loaded or the check failed
	retries int // how often the check of the whole model has failed

	held *Outcome // an optimum that is being polished, or nil

	slow    bool      // some run of these rounds was paused
	claimed float64   // the objective, unscaled, that the last of them called optimal, or NaN
	ray     []float64 // from linearRay, once it is known
}

// Solve returns a *Refusal or an outcome. A callback's failure is left in the monitor.
func (e *Engine) Solve(p *model.Model, settings Settings) (*Outcome, error) {
	if p.G != nil {
		return e.solveWithRows(p, settings)
	}
	s := &solve{Engine: e, Settings: settings}
	defer func() { e.underWay = nil }()
	if out, err := s.prepare(p); out != nil || err != nil {
		return out, err
	}
	if check.Crossed(p) {
		return s.crossed(p), nil
	}
	out, err := s.finish()
	if err == nil && p.F != nil && s.whole.F == nil && !s.restated && !math.IsNaN(out.Objective) {
		out.Objective = model.NewObjective(p, &e.Monitor).Eval(nil, out.X) // multiplied out, F loses its digits far from 0
	}
	return out, err
}

// finish solves the whole model, and returns an outcome of the given one.
func (s *solve) finish() (*Outcome, error) {
	p := s.whole // as yet in the given units
	out, err := s.iterate()
	if err == nil && out.blurred {
		out, err = s.moveOrigin(p, out, s.Tolerances, s.resumeShifted)
	}
	if err == nil && s.restated {
		s.hideRestatement(out)
	}
	return out, err
}

// iterate runs methods on the whole model until their end has been judged.
func (s *solve) iterate() (*Outcome, error) {
	s.underWay = &s.forms
	if out := s.load(); out != nil {
		return s.restore(out), nil
	}
	for {
		if err := s.run(); err != nil {
			return nil, &Refusal{s.result.Method, err.Error()}
		}
		if next := s.review(); next.goOn {
			s.apply(next)
			continue
		}
		out, spent := s.verify()
		if s.held != nil && s.Monitor.Err == nil && (out == nil || out.Status != model.Optimal) {
			return s.restore(s.held), nil
		}
		if spent || !s.retry(out) {
			return s.restore(out), nil
		}
	}
}

func (s *solve) crossed(p *model.Model) *Outcome {
	s.Monitor.Log("a lower bound lies above its upper bound")
	sol := p.Origin(nil)
	clear(sol.X)
	sol.Status, sol.Certificate = model.Infeasible, make([]float64, p.A.Rows)
	method := s.Method
	if s.viaInterior {
		method = Interior
	} else if method == eitherSimplex {
		method = Auto
	}
	return &Outcome{Solution: sol, Method: method, Objective: nan, Primal: nan, Dual: nan}
}
