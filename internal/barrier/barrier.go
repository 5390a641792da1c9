// Package barrier guesses the optimal partition of a model by primal-dual
// interior-point steps (Mehrotra, "On the implementation of a primal-dual interior
// point method"). It proves nothing: the reduced-gradient method goes on from its
// estimate, however good.
package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/kkt"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

// Estimate is the best iterate of a run, and the partition that it points to.
type Estimate struct {
	// X is strictly inside the bounds, but for fixed variables. D holds the reduced
	// costs, gradient − [A −I]ᵀy, so its last m entries are y. Both have n+m entries.
	X, D  []float64
	State []basis.State // AtLower, AtUpper or Superbasic

	// Converged says that the optimality conditions nearly hold. Otherwise X may
	// be off the rows, and the model may be infeasible or unbounded.
	Converged bool
	// Convex says that the last step found the model convex on the guessed face.
	Convex bool
}

// solver is the state of a run.
type solver struct {
	p       *model.Model
	m, n    int
	system  *kkt.System
	monitor *model.Monitor

	// objective is nil, which stands for zero, while the rows are being reached.
	objective *model.Objective
	// offset, unless nil, is the small s − Ax that is kept so as to stay on the rows.
	offset []float64

	x, y  []float64
	sides sides
	fixed []int32

	// At x: the objective, its derivatives, and what measure finds.
	f        float64
	g        []float64
	h        *sparse.Matrix
	d        []float64 // g − [A −I]ᵀy
	rows     []float64 // s − Ax
	residual residuals

	equations equations
	newton    newton
	trial     trial
	jam       jam
}

// Guess runs from start, which has at least n entries or is nil. The objective
// must have a Hessian, and system must have been made for its pattern. F is
// evaluated strictly inside the bounds and, unless it is compiled, on the rows.
func Guess(p *model.Model, objective *model.Objective, system *kkt.System, start []float64, monitor *model.Monitor) *Estimate {
	s := newSolver(p, system, monitor)
	record := newRecord(s)
	if !s.begin(objective, start) {
		record.keep(s)
		return record.estimate(s)
	}
	for {
		s.measure()
		s.report()
		if record.note(s); record.finished(s) || !monitor.Step() || !s.step() {
			return record.estimate(s)
		}
	}
}

func newSolver(p *model.Model, system *kkt.System, monitor *model.Monitor) *solver {
	m, n := p.Size()
	s := &solver{
		p: p, m: m, n: n, system: system, monitor: monitor, sides: newSides(p),
		x: make([]float64, n+m), y: make([]float64, m), g: make([]float64, n), d: make([]float64, n+m), rows: make([]float64, m),
		trial: trial{x: make([]float64, n+m), g: make([]float64, n)},
	}
	for j, lower := range p.Lower {
		if isFixed(lower, p.Upper[j]) {
			s.fixed = append(s.fixed, int32(j))
		}
	}
	s.equations, s.newton = newEquations(s), newNewton(s)
	return s
}

// step takes one iteration, and reports whether it could.
func (s *solver) step() bool {
	for s.factor() {
		if d := s.direction(); !s.equations.adjustDamping() {
			return s.enlarge(d) || s.move(d)
		}
	}
	return false
}

func (s *solver) report() {
	if !s.monitor.Observed() {
		return
	}
	r := model.Report{Phase: "barrier", Objective: s.f, Infeasibility: s.residual.primal, ReducedGradient: s.residual.dual}
	if s.objective == nil {
		r.Objective, r.ReducedGradient = math.NaN(), math.NaN()
	}
	free := s.n - len(s.fixed)
	for k, gap := range s.sides.gap {
		if gap < s.sides.z[k] {
			free--
		}
	}
	r.Superbasics = max(0, free)
	s.monitor.Report(r)
}
