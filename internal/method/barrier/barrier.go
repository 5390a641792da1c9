// Package barrier is the interior-point method for nonlinear rows. It follows Wächter and
// Biegler, "On the implementation of an interior-point filter line-search algorithm for
// large-scale nonlinear programming", with the barrier parameter chosen as by Nocedal,
// Wächter and Waltz, "Adaptive barrier update strategies for nonlinear interior methods".
package barrier

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
	"github.com/rgsolve/rgsolve/internal/work/sides"
)

// solver is the state of a run.
type solver struct {
	*nlp.Space
	m, n int

	at, trial *nlp.Iterate
	y         []float64
	sides     sides.Sides
	fixed     []int32

	// What measure finds at the iterate.
	d        []float64 // g − [J −I]ᵀy
	rows     []float64 // s − c
	target   []float64 // the side t of the Newton equations
	residual residuals
	h        *sparse.Matrix

	equations *Equations
	step      direction
	parameter parameter
	search    search
	progress  progress
}

// Run takes interior-point steps from the workspace's point, and sets its status. The problem must
// have a Hessian. The end has multipliers but no partition, and lies strictly inside the bounds.
// Run reports whether it is an optimum to first order only: the curvature there is negative.
func Run(w *nlp.Space, equations *Equations) (indefinite bool) {
	m, n := w.Size()
	s := &solver{
		Space: w, m: m, n: n, at: w.NewIterate(), trial: w.NewIterate(), equations: equations,
		y: make([]float64, m), d: make([]float64, n+m), rows: make([]float64, m), target: make([]float64, m),
	}
	s.sides, s.fixed = sides.New(w.Lower, w.Upper)
	s.step, s.search = s.newDirection(), s.newSearch()
	s.progress = newProgress()
	equations.reset(len(s.sides.Gap))
	if !s.begin() {
		w.Point.Status = model.EvaluationError
		return false
	}
	status := model.Running
	for status == model.Running {
		status = s.iterate()
	}
	s.store(status)
	return status == model.Optimal && s.isIndefinite()
}

// isIndefinite reports whether the equations at the iterate need more than a slight shift.
func (s *solver) isIndefinite() bool {
	const slight = 1e-6
	e := s.equations
	if s.h != nil && e.inertia.Shift == 0 {
		return false // as the last step has shown
	}
	s.h = s.Hessian(s.at.X, 1, s.y)
	e.system.SetMatrix(s.at.J)
	return s.factor(slight*slight, slight*dense.NormInf(s.h.Value)+slight*slight) && e.inertia.Shift > 0
}

// Columns implements model.Iterate.
func (s *solver) Columns(*model.Model) []float64 { return s.at.X }

func (s *solver) iterate() model.Status {
	s.measure()
	s.report(s.at.F)
	if status := s.judge(); status != model.Running {
		return status
	}
	if !s.Monitor.Step() {
		return s.Monitor.Status
	}
	s.h = s.Hessian(s.at.X, 1, s.y)
	if !s.progress.isJammed(s.residual.primal, s.softness()*dense.NormInf(s.y)) && s.findDirection() && !s.Monitor.Halted() && s.searchLine() {
		s.tameMultipliers()
		return model.Running
	}
	return s.restore()
}

// residuals says how far an iterate is from optimal.
type residuals struct {
	primal, dual float64 // the largest of the rows, and of stationarity
	violation    float64 // the sum of the rows'
	mu           float64 // the mean of gap·z
	scale        float64 // of the multipliers, at least 1
}

// measure sets d, rows and residual from the iterate.
func (s *solver) measure() {
	const usualMultiplier = 100
	b, r := &s.sides, &s.residual
	r.violation = s.setRows(s.rows, s.at)
	s.setReducedCosts(s.at.G)
	r.primal, r.dual = dense.NormInf(s.rows), s.stationarity()
	r.mu = b.Mean(dense.Dot(b.Gap, b.Z))
	r.scale = max(1, (sumOfMagnitudes(s.y)+sumOfMagnitudes(b.Z))/float64(1+s.m+len(b.Z))/usualMultiplier)
}

// setRows stores s − c in rows, and returns the sum of their magnitudes.
func (s *solver) setRows(rows []float64, at *nlp.Iterate) float64 {
	copy(rows, at.X[s.n:])
	dense.Axpy(-1, at.C, rows)
	return sumOfMagnitudes(rows)
}

// setReducedCosts sets d for the gradient g, or for none.
func (s *solver) setReducedCosts(g []float64) {
	clear(s.d[copy(s.d, g):s.n])
	s.at.J.AddMulTrans(s.d, -1, s.y)
	copy(s.d[s.n:], s.y)
}

// stationarity returns the largest part of d that the sides' multipliers do not account for.
func (s *solver) stationarity() float64 {
	b, left := &s.sides, s.equations.r
	copy(left, s.d)
	for k, j := range b.Variable {
		left[j] -= b.Sign[k] * b.Z[k]
	}
	for _, j := range s.fixed {
		left[j] = 0
	}
	return dense.NormInf(left)
}

// errorAt returns how far the iterate is from the solution of the barrier problem for mu.
func (s *solver) errorAt(mu float64) float64 {
	r, centrality := &s.residual, 0.0
	for k, gap := range s.sides.Gap {
		centrality = max(centrality, math.Abs(gap*s.sides.Z[k]-mu))
	}
	return max(r.primal, r.dual/r.scale, centrality/r.scale)
}

func sumOfMagnitudes(v []float64) (sum float64) {
	for _, e := range v {
		sum += math.Abs(e)
	}
	return sum
}

func (s *solver) report(objective float64) {
	if !s.Monitor.Observed() {
		return
	}
	free := s.n - len(s.fixed)
	for k, gap := range s.sides.Gap {
		if gap < s.sides.Z[k] {
			free--
		}
	}
	s.Monitor.Report(model.Report{
		Objective: objective, Infeasibility: s.residual.primal, ReducedGradient: s.residual.dual, Superbasics: max(0, free), Iterate: s,
	})
}
