// Package interior is a primal-dual interior-point method (Mehrotra, "On the
// implementation of a primal-dual interior point method") with a crossover to a basis.
// It gives no status: the simplex or the reduced-gradient method goes on from that basis.
package interior

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/kkt"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/sides"
)

// solver is the state of a run.
type solver struct {
	p       *model.Model
	m, n    int
	system  *kkt.System
	refit   Refit
	rowTest *RowTest
	monitor *model.Monitor

	// objective is nil, which stands for zero, while the rows are being reached.
	objective *model.Objective
	// offset, unless nil, is the small s − Ax that is kept so as to stay on the rows.
	offset []float64

	unit, leastUnit float64 // the objective's scale, and its floor

	// farGap is where the merit function stops rewarding a wider gap; +Inf without one.
	farGap float64

	x, y   []float64
	sides  sides.Sides
	fixed  []int32 // by their bounds, or forced
	forced forced

	// At x: the objective, its derivatives, and what measure finds.
	f        float64
	g        []float64
	h        *sparse.Matrix
	diagonal diagonal  // of h
	d        []float64 // g − [A −I]ᵀy
	rows     []float64 // s − Ax
	residual residuals

	equations equations
	newton    newton
	merit     merit
	trial     trial
	restarts  restarts
}

// Refit fits the pattern of an estimated Hessian to F at x. It returns the equations
// for that pattern, or nil if there are none.
type Refit func(x []float64) *kkt.System

// Iterate runs from start, which has at least n entries or is nil. The objective
// must have a Hessian, and system must have been made for its pattern. F is
// evaluated strictly inside the bounds and, unless it is compiled, where rowTest holds.
// refit is nil unless the Hessian is an estimate.
func Iterate(p *model.Model, objective *model.Objective, system *kkt.System, refit Refit, rowTest *RowTest, start []float64, monitor *model.Monitor) *Estimate {
	s := newSolver(p, system, rowTest, monitor)
	s.refit = refit
	begun := s.begin(objective, start)
	record := newRecord(s)
	if !begun {
		record.keep(s)
		return record.estimate(s)
	}
	for {
		s.measure()
		s.report()
		record.note(s)
		if record.finished(s) || !monitor.Step() || !s.step() || record.steps%refitInterval == 0 && !s.fitPattern() {
			return record.estimate(s)
		}
	}
}

// refitInterval is the steps after which a term of F may have come into play that was flat before.
const refitInterval = 8

// fitPattern reports whether there are still equations for the Hessian at x.
func (s *solver) fitPattern() bool {
	if s.refit == nil {
		return true
	}
	system := s.refit(s.x)
	if system != nil && system != s.system {
		s.system, s.newton.correctors = system, affordableCorrectors(system, len(s.sides.Gap))
	}
	return system != nil
}

func newSolver(p *model.Model, system *kkt.System, rowTest *RowTest, monitor *model.Monitor) *solver {
	m, n := p.Size()
	s := &solver{
		p: p, m: m, n: n, system: system, rowTest: rowTest, monitor: monitor, unit: 1, farGap: math.Inf(1),
	}
	slab := make([]float64, 5*(n+m))
	s.x, s.d, s.trial.x = reuse.Carve(&slab, n+m), reuse.Carve(&slab, n+m), reuse.Carve(&slab, n+m)
	s.g, s.trial.g, s.y, s.rows = reuse.Carve(&slab, n), reuse.Carve(&slab, n), reuse.Carve(&slab, m), slab
	s.sides, s.fixed = sides.New(p.Lower, p.Upper)
	s.equations, s.newton = newEquations(s), newNewton(s)
	return s
}

// step takes one iteration, and reports whether it could.
func (s *solver) step() bool {
	if s.objective != nil {
		s.h = s.objective.Hessian(s.x)
		s.reviseUnit()
	}
	if s.staysOnRows() {
		// With no limit to the rise of μ, steps that each lower their merit function could climb for ever.
		const mostRise = 100 // empirical
		s.newton.muLimit = min(s.newton.muLimit, mostRise*s.residual.mu)
	}
	for s.factor() {
		d := s.direction()
		if s.equations.adjustDamping() {
			continue
		}
		if s.restartIfStalled(d) {
			return true
		}
		if s.hasMerit() {
			s.ensureDescent(d)
		}
		return s.move(d)
	}
	return false
}

// staysOnRows reports whether the rows were reached before the objective was taken up.
func (s *solver) staysOnRows() bool { return s.offset != nil && s.objective != nil }

// Columns implements model.Iterate.
func (s *solver) Columns(*model.Model) []float64 { return s.x }

func (s *solver) report() {
	if !s.monitor.Observed() {
		return
	}
	r := model.Report{Objective: s.f, Infeasibility: s.residual.primal, ReducedGradient: s.residual.dual, Iterate: s}
	if s.objective == nil {
		r.Objective, r.ReducedGradient = math.NaN(), math.NaN()
	}
	free := s.n - len(s.fixed)
	for k, gap := range s.sides.Gap {
		if gap*s.unit < s.sides.Z[k] {
			free--
		}
	}
	r.Superbasics = max(0, free)
	s.monitor.Report(r)
}
