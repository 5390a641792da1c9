package engine

import (
	"math"
	"slices"
	"sync"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/branch"
	"github.com/rgsolve/rgsolve/internal/work/convex"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// integerModel is what the solvers of one integer model share. The search does not change it.
type integerModel struct {
	given    *model.Model // whose functions no solve has used
	settings Settings
	root     *model.Solution // the optimum of the relaxation, or nil

	// needsProof says that the search is to prove its result, and that a local minimum of the rows' violation proves nothing.
	needsProof bool

	// rest returns A without the entries of the integer columns.
	rest func() *sparse.Matrix
	// expanded returns the model with a quadratic F multiplied out, and the settings for that.
	expanded func() (*model.Model, Settings)
}

func newIntegerModel(p *model.Model, settings Settings) *integerModel {
	settings.Start, settings.CheckDerivatives, settings.oneOfMany = nil, false, true
	return &integerModel{
		given: p, settings: settings,
		rest: sync.OnceValue(func() *sparse.Matrix {
			a := &sparse.Matrix{Rows: p.A.Rows, Start: make([]int32, 1, len(p.A.Start))}
			for j, isInteger := range p.Integer {
				if rows, values := p.A.Column(j); !isInteger {
					a.Index, a.Value = append(a.Index, rows...), append(a.Value, values...)
				}
				a.Start = append(a.Start, int32(len(a.Index)))
			}
			return a
		}),
		expanded: sync.OnceValues(func() (*model.Model, Settings) {
			own := settings
			own.Resolving = true
			return expandQuadratic(p, &own), own
		}),
	}
}

func (m *integerModel) source() convex.Source {
	return convex.Source{Model: m.given, Objective: m.settings.Expression, Rows: m.settings.Rows}
}

// integerSolver does the continuous solves of one lane of the search.
type integerSolver struct {
	*integerModel
	monitor *model.Monitor

	f     *model.Nonlinear // the lane's own, unused, or nil
	g     *model.NonlinearRows
	whole *model.Model // the given one with these
	rows  rowGauge

	relaxing, completing *Engine // made on first use
}

func (m *integerModel) newSolver(monitor *model.Monitor, unit []float64) branch.Solver {
	return m.newIntegerSolver(monitor, unit)
}

// newIntegerSolver takes the typical size of each column, or nil for 1.
func (m *integerModel) newIntegerSolver(monitor *model.Monitor, unit []float64) *integerSolver {
	s := &integerSolver{integerModel: m, monitor: monitor, f: m.given.F, g: m.given.G}
	if !m.source().HasCallbacks() {
		if s.f != nil {
			s.f = Compile(m.given, m.settings.Expression, s.f.Weight, m.settings.Method)
		}
		if s.g != nil {
			s.g = CompileRows(m.settings.Rows)
		}
	}
	s.whole = s.relaxation(m.given.Lower, m.given.Upper)
	s.rows = rowGauge{model: s.whole, integer: m.given.Integer, unit: unit, monitor: monitor}
	return s
}

// relaxation returns the given model without its integrality, within other bounds.
func (s *integerSolver) relaxation(lower, upper []float64) *model.Model {
	return s.bounded(s.given, lower, upper)
}

// bounded returns p with the lane's functions and other bounds, of which an oracle has a copy.
func (s *integerSolver) bounded(p *model.Model, lower, upper []float64) *model.Model {
	q := *p
	q.Lower, q.Upper, q.Integer, q.G = lower, upper, nil, s.g
	if p.F != nil {
		q.F = q.NewNonlinear(s.f.Columns, s.f.Weight, new(*s.f.Oracle))
	}
	return &q
}

// run solves p within the lane's limits. A refusal becomes the monitor's failure.
func (s *integerSolver) run(e *Engine, p *model.Model, settings Settings) *Outcome {
	outer := s.monitor
	e.Monitor = model.Monitor{Context: outer.Context, Deadline: outer.Deadline, Status: outer.Status, Err: outer.Err}
	if outer.IterationLimit > 0 {
		if e.Monitor.IterationLimit = outer.IterationLimit - outer.Iterations; e.Monitor.IterationLimit <= 0 {
			e.Monitor.Status = model.IterationLimit
		}
	}
	e.Monitor.Auxiliary("node") // so that it keeps no record of phases
	out, err := e.Solve(p, settings)
	outer.Absorb(&e.Monitor)
	if err != nil {
		outer.Fail(err)
		out = &Outcome{Solution: p.Origin(nil), Objective: nan}
		out.Status = model.EvaluationError
	}
	if out.Status == model.LocallyInfeasible && s.needsProof {
		out.Status = model.Stalled
	}
	if outer.Status == model.Running {
		outer.Status = e.Monitor.Status
	}
	return out
}

// Relax implements branch.Solver.
func (s *integerSolver) Relax(lower, upper []float64, from *model.Solution) (*model.Solution, float64) {
	p, settings := s.expanded()
	if settings.Warm = from; from == nil {
		settings.Warm = s.root
	}
	if w := settings.Warm; w != nil && w.State == nil {
		settings.Start, settings.Warm = w.X, nil
	} else if w != nil { // a solve may write to its start
		settings.Warm = &model.Solution{X: slices.Clone(w.X), State: slices.Clone(w.State), D: w.D}
	}
	n := len(lower)
	out := s.run(reuse.Made(&s.relaxing), s.bounded(p, slices.Concat(lower, p.Lower[n:]), slices.Concat(upper, p.Upper[n:])), settings)
	return out.Solution, out.Objective
}

// Check implements branch.Solver.
func (s *integerSolver) Check(x []float64) *branch.Point {
	s.round(x)
	all := slices.Grow(x, s.whole.A.Rows)[:len(s.whole.Lower)]
	if !(s.violation(all) <= s.settings.Tolerances.Primal) {
		return nil
	}
	f := model.NewObjective(s.whole, s.monitor).Eval(nil, all)
	if math.IsNaN(f) || s.isOnPole(all, f) {
		return nil
	}
	return &branch.Point{X: x, Objective: f}
}

// isOnPole reports whether x, with its slacks, has the finite objective f only by a tolerance:
// −log y does so at a y of 1e-16 where a switch that is off demands 0.
func (s *integerSolver) isOnPole(x []float64, f float64) bool {
	const negligible = 1e-4 // of the objective's size; at a pole the change is a few hundredths
	p := s.whole
	if p.F == nil {
		return false
	}
	moved := slices.Clone(x)
	for _, j := range p.F.Columns {
		rows, values := p.A.Column(int(j))
		for k, i := range rows {
			slack := len(p.Cost) + int(i)
			move := 2 * (p.Clip(slack, x[slack]) - x[slack]) / values[k]
			if to := p.Clip(int(j), x[j]+move); to != x[j]+move && !s.given.Integer[j] && !math.IsNaN(to) {
				moved[j] = to
			}
		}
	}
	exact, excess := model.NewObjective(p, s.monitor).Land(moved)
	return !(math.Abs(exact-f)+math.Abs(excess) <= negligible*max(math.Abs(f-p.Constant), s.linearTerms(x), s.leastCost()))
}

// leastCost returns the least magnitude of a nonzero cost of an integer column, which is a size for an objective that vanishes.
func (m *integerModel) leastCost() float64 {
	least := math.Inf(1)
	for j, c := range m.given.Cost {
		if c != 0 && m.given.Integer[j] {
			least = min(least, math.Abs(c))
		}
	}
	return least
}

// violation sets the slacks of x, and returns its largest relative violation of a row.
func (s *integerSolver) violation(x []float64) float64 {
	return s.rows.violation(x, s.settings.Tolerances.Primal)
}

// round makes the integer columns whole, and takes all within their bounds.
func (s *integerSolver) round(x []float64) {
	for j, isInteger := range s.given.Integer {
		if isInteger {
			x[j] = math.Round(x[j])
		}
		x[j] = s.given.Clip(j, x[j]) + 0
	}
}

// Complete implements branch.Solver.
func (s *integerSolver) Complete(x []float64) (*branch.Point, model.Status) {
	out := s.solveFixed(x)
	if out == nil {
		return nil, model.Infeasible
	}
	if out.Status != model.Optimal { // so its rows may hold only by the tolerance that a distance from 0 earns
		out.Primal = s.violation(out.X)
	}
	if !(out.Primal <= s.settings.Tolerances.Primal) || math.IsNaN(out.Objective) || s.isOnPole(out.X, out.Objective) {
		return nil, out.Status
	}
	return &branch.Point{X: slices.Clip(out.X[:len(x)]), Objective: out.Objective}, out.Status
}

// solveFixed solves the given model with its integer columns fixed where x has them, or returns nil if they break a
// row by themselves. Their terms go into the rows' bounds, so that a large one does not widen the tolerance.
func (s *integerSolver) solveFixed(x []float64) *Outcome {
	s.round(x)
	n := len(x)
	lower, upper := slices.Clone(s.given.Lower), slices.Clone(s.given.Upper)
	shift, ok := s.rows.fixIntegers(x, lower, upper, s.settings.Tolerances.Primal)
	if !ok {
		return nil
	}
	p, settings := s.bounded(s.given, lower, upper), s.settings
	p.A, settings.Start, settings.Resolving = s.rest(), x, false
	out := s.run(reuse.Made(&s.completing), p, settings)
	for i, sum := range shift {
		out.X[n+i] += sum
	}
	for j, isInteger := range s.given.Integer {
		if !isInteger {
			continue
		}
		if out.X[j] = x[j]; out.State[j] != basis.Basic {
			out.State[j] = s.given.StateAt(j, x[j])
		}
		if out.D != nil {
			out.D[j] -= s.given.A.ColumnDot(j, out.D[n:])
		}
	}
	return out
}

// linearTerms returns Σ|cⱼxⱼ|.
func (m *integerModel) linearTerms(x []float64) (sum float64) {
	for j, c := range m.given.Cost {
		sum += math.Abs(c * x[j])
	}
	return sum
}

// keepsRows reports whether the ray moves no column of a nonlinear row's function.
func (s *integerSolver) keepsRows(ray []float64) bool {
	return s.g == nil || !slices.ContainsFunc(s.g.Columns, func(j int32) bool { return ray[j] != 0 })
}
