package engine

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/branch"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/convex"
	"github.com/rgsolve/rgsolve/internal/work/mip"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// integerSolve is the state of the solve of a model with integer columns.
type integerSolve struct {
	*Engine
	Settings

	given    *model.Model // with whole bounds on its integer columns
	analysis *convex.Analysis
	relaxed  *Outcome // of the continuous relaxation, once that has been solved
	shared   *integerModel
	tangents bool // stand in for the nonlinear terms in the search

	penalized bool // so that only solves with a final check can tell a node's bound
}

// solveInteger is Solve for a model with integer columns.
func (e *Engine) solveInteger(p *model.Model, settings Settings) (*Outcome, error) {
	e.Monitor.Begin("preparation")
	s := &integerSolve{Engine: e, Settings: settings, given: withWholeBounds(p)}
	if s.Warm != nil {
		s.Start, s.Warm = s.Warm.X[:len(p.Cost)], nil
	}
	s.shared = newIntegerModel(s.given, s.Settings)
	out := s.solve()
	if check.Crossed(p) {
		out.Certificate = make([]float64, p.A.Rows)
	}
	if refusal, ok := errors.AsType[*Refusal](e.Monitor.Err); ok {
		return nil, refusal
	}
	return out, nil
}

func (s *integerSolve) solve() *Outcome {
	p := s.given
	if check.Crossed(p) {
		return s.withoutPoint(model.Infeasible, 0)
	}
	if !p.IsLinear() {
		s.analysis = convex.Analyse(s.shared.source(), s.AssumeConvex, s.Monitor.Halted)
		s.shared.needsProof = s.analysis.IsConvex() && !s.analysis.HasConvexRows()
		if s.Start == nil && s.Monitor.Halted() { // a start could still be the incumbent
			return s.withoutPoint(s.Monitor.Status, 0)
		}
	}
	s.penalized = s.hasIdlePenalty()
	if !s.isLinearSearch() {
		switch s.solveRelaxation(); s.relaxed.Status {
		case model.Infeasible:
			return s.withoutPoint(model.Infeasible, 0)
		case model.Unbounded:
			return s.settleUnbounded(0)
		case model.EvaluationError:
			if s.Monitor.Err != nil {
				return s.withoutPoint(model.EvaluationError, 0)
			}
		}
	}
	s.tangents = s.approximates()
	end := s.search()
	if end.Status == model.Unbounded && s.tangents { // it is only the first tangents that leave a ray
		s.tangents = false
		end = s.search()
	}
	switch {
	case end.Status == model.Unbounded:
		return s.settleUnbounded(end.Nodes)
	case end.Best == nil:
		out := s.withoutPoint(end.Status, end.Nodes)
		out.Search.Bound = end.Bound
		return out
	}
	return s.withPoint(end)
}

func (s *integerSolve) isConvex() bool { return s.analysis == nil || s.analysis.IsConvex() }

// isLinearSearch reports whether the dual simplex method can take the model as it is.
func (s *integerSolve) isLinearSearch() bool {
	return s.analysis == nil && !s.penalized && (s.Method == Auto || s.Method == Dual)
}

// hasIdlePenalty reports whether some cost dwarfs the objective of the relaxation. The search's own
// simplex method has one tolerance for all reduced costs, in which the others would be lost.
func (s *integerSolve) hasIdlePenalty() bool {
	const dwarfs = 1e8 // its bounds are good to about 1e-13 of the largest cost; empirical
	p, least, largest := s.given, math.Inf(1), 0.0
	for j, c := range p.Cost {
		if c != 0 && p.Lower[j] < p.Upper[j] {
			least, largest = min(least, math.Abs(c)), max(largest, math.Abs(c)*min(1, p.Upper[j]-p.Lower[j]))
		}
	}
	if !p.IsLinear() {
		least = min(least, 1) // stands for the other slopes
	}
	if largest <= dwarfs*least {
		return false
	}
	s.solveRelaxation()
	size := max(s.shared.linearTerms(s.relaxed.X), math.Abs(s.relaxed.Objective-p.Constant))
	return s.relaxed.Status != model.Infeasible && s.relaxed.Status != model.Unbounded && largest > dwarfs*size
}

// denseBlock is the size of a quadratic form from which tangents would take more solves than they save. Empirical.
const denseBlock = 8

// diagonalShare is how much of such a form must have perspective cuts for them to pay all the same. Empirical.
const diagonalShare = 0.1

// approximates reports whether the nonlinear terms are to be replaced by their tangents.
func (s *integerSolve) approximates() bool {
	if s.analysis == nil || s.penalized || s.Method != Auto || !s.analysis.CanFormulate() {
		return false
	}
	return s.given.G != nil || s.analysis.LargestBlock() < denseBlock || s.analysis.DiagonalShare() > diagonalShare
}

// formulate returns the model in the form that the search takes.
func (s *integerSolve) formulate() branch.Model {
	p := s.given
	m := branch.Model{Columns: len(p.Cost), Convex: s.isConvex(), NewSolver: s.shared.newSolver, Sequential: s.shared.source().HasCallbacks()}
	if s.isLinearSearch() {
		m.Problem = linearPart(p, p.Cost, p.Constant)
		return m
	}
	var extended *mip.Problem // nil if halted
	if s.tangents || (p.F != nil || p.G != nil) && s.analysis.CanFormulate() {
		extended = s.analysis.Formulate(s.relaxed.X[:len(p.Cost)])
	}
	if s.tangents && extended != nil {
		m.Problem, m.Lift = extended, s.analysis.Lift
		return m
	}
	m.Problem, m.Relaxed = linearPart(p, make([]float64, len(p.Cost)), 0), true
	m.Seeded = func(k int) []float64 { return seededStart(p, s.Start, k) }
	if extended != nil {
		takeIntegerBounds(m.Problem, extended)
	}
	return m
}

// takeIntegerBounds gives p those of its extended formulation, which leave out values where the model is undefined.
func takeIntegerBounds(p, extended *mip.Problem) {
	p.Lower, p.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, isInteger := range p.Integer {
		if isInteger {
			p.Lower[j], p.Upper[j] = extended.Lower[j], extended.Upper[j]
		}
	}
}

// linearPart returns the linear rows of p, with another objective.
func linearPart(p *model.Model, cost []float64, constant float64) *mip.Problem {
	q, n := p.LinearRows(), len(cost)
	rows := slices.DeleteFunc(mip.RowsOf(q.A, q.Lower[n:], q.Upper[n:]), func(r *mip.Row) bool {
		return math.IsInf(r.Lower, -1) && math.IsInf(r.Upper, 1)
	})
	return &mip.Problem{Rows: rows, Lower: q.Lower[:n:n], Upper: q.Upper[:n:n], Cost: cost, Constant: constant, Integer: p.Integer}
}

func (s *integerSolve) search() branch.Result {
	s.Monitor.Factor = 1
	return branch.Solve(s.formulate(), branch.Options{Gap: s.Gap, NodeLimit: s.NodeLimit, Presolve: s.Presolve, Start: s.Start}, &s.Monitor)
}

// solveRelaxation solves the model without its integrality, unless that has been done.
func (s *integerSolve) solveRelaxation() {
	if s.relaxed != nil {
		return
	}
	s.Monitor.Begin("relaxation")
	solver, settings := s.shared.newIntegerSolver(&s.Monitor, nil), s.Settings
	settings.Resolving = false
	s.relaxed = solver.run(new(Engine), solver.relaxation(s.given.Lower, s.given.Upper), settings)
	if s.relaxed.Status == model.Optimal {
		s.shared.root = s.relaxed.Solution
	}
}

// method returns the one that has solved the nodes.
func (s *integerSolve) method() Method {
	if s.isLinearSearch() || s.tangents {
		return Dual
	}
	if s.relaxed == nil {
		return s.Method
	}
	return s.relaxed.Method
}

// withoutPoint returns the outcome of a search that has found no feasible point.
func (s *integerSolve) withoutPoint(status model.Status, nodes int) *Outcome {
	out := &Outcome{Solution: s.given.Origin(nil), Objective: nan, Primal: nan, Dual: nan, Search: &Search{nan, nan, nodes}}
	switch {
	case status != model.Infeasible:
	case check.Crossed(s.given):
		clear(out.X)
	default:
		s.solveRelaxation()
		if s.relaxed.Status == model.Infeasible {
			out.Certificate = s.relaxed.Certificate
		} else if s.given.G != nil && !s.isConvex() {
			status = model.LocallyInfeasible
		}
	}
	out.Status, out.Method = status, s.method()
	return out
}

// withPoint returns the outcome of a search that has an incumbent, with the multipliers for its integers.
func (s *integerSolve) withPoint(end branch.Result) *Outcome {
	out := s.finalPoint(end.Best)
	out.Status, out.Method, out.Certificate = end.Status, s.method(), nil
	if s.Monitor.Err != nil {
		out.Status = model.EvaluationError
	}
	// A point below the bound shows that the model is not convex after all.
	const contradiction = 1e-5
	size := max(1, math.Abs(out.Objective), s.shared.linearTerms(out.X))
	proved := s.isConvex() && !(end.Bound-out.Objective > contradiction*size)
	out.Search = &Search{nan, nan, end.Nodes}
	if proved {
		if out.Search.Bound = min(end.Bound, out.Objective); end.Gap == 0 {
			out.Search.Bound = out.Objective
		}
		out.Search.Gap = branch.Gap(out.Objective, out.Search.Bound)
	} else if out.Status == model.Optimal || out.Status == model.Stalled {
		out.Status = model.Unproved
	}
	out.Certified = out.Status == model.Optimal && (s.given.F == nil || s.given.F.HasGradient)
	return out
}

// finalPoint solves for the continuous columns of the incumbent once more, if there is time.
func (s *integerSolve) finalPoint(best *branch.Point) *Outcome {
	solver := s.shared.newIntegerSolver(&s.Monitor, nil)
	if !s.Monitor.Halted() {
		s.Monitor.Begin("fixed integers")
		out := solver.solveFixed(slices.Clone(best.X))
		if out != nil && out.Status == model.Optimal && s.matches(out, best) {
			return out
		}
	}
	out := &Outcome{Solution: s.given.Origin(best.X), Objective: best.Objective, Dual: nan}
	out.Primal = solver.violation(out.X)
	return out
}

// matches reports whether an outcome is as good as the incumbent. At the same point it has the better
// value, since the incumbent's may have been taken a hair inside a bound, as that of x·log x is at 0.
func (s *integerSolve) matches(out *Outcome, best *branch.Point) bool {
	const noise = 1e-7 // by which the tolerance of the rows may flatter the incumbent
	size := max(math.Abs(best.Objective), s.shared.linearTerms(best.X))
	return out.Objective-best.Objective <= noise*size || slices.Equal(out.X[:len(best.X)], best.X)
}

// settleUnbounded looks for any feasible point, from which the relaxation's ray then leads
// through further ones, since its entries are rational.
func (s *integerSolve) settleUnbounded(nodes int) *Outcome {
	s.solveRelaxation()
	constraints, settings := s.given.Constraints(), s.Settings
	constraints.G, constraints.Integer = s.given.G, s.given.Integer
	settings.Method, settings.Expression, settings.CheckDerivatives = Auto, nil, false
	observer := s.Monitor.Observer
	s.Monitor.Observer = nil // its incumbents have the wrong objective
	out := (&integerSolve{Engine: s.Engine, Settings: settings, given: constraints, shared: newIntegerModel(constraints, settings)}).solve()
	s.Monitor.Observer = observer
	out.Search, out.Method = &Search{nan, nan, nodes + out.Search.Nodes}, s.relaxed.Method
	if math.IsNaN(out.Objective) {
		return out
	}
	solver := s.shared.newIntegerSolver(&s.Monitor, nil)
	objective := model.NewObjective(solver.whole, &s.Monitor)
	out.Objective, out.D, out.Dual, out.Certified = objective.Eval(nil, out.X), nil, nan, false
	out.Status = cmp.Or(s.Monitor.Status, model.Stalled)
	if ray := s.relaxed.Certificate; s.relaxed.Status == model.Unbounded && solver.keepsRows(ray) && check.Ray(solver.whole, objective, out.X, ray) {
		out.Status, out.Certificate = model.Unbounded, ray
	}
	return out
}

// withWholeBounds returns p with the bounds of its integer columns rounded inward.
func withWholeBounds(p *model.Model) *model.Model {
	const noise = 1e-9 // so that a bound of 2.9999999999 allows 3
	q := *p
	q.Lower, q.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, isInteger := range p.Integer {
		if isInteger {
			q.Lower[j], q.Upper[j] = math.Ceil(p.Lower[j]-noise)+0, math.Floor(p.Upper[j]+noise)
		}
	}
	return &q
}
