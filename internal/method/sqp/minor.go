package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// This file has the minor iterations, which solve a subproblem.

// The figures are empirical.
const (
	// wideReach, times the radius or 1, is how far a step may go to meet the linearized rows.
	wideReach = 10
	// nearShare of the radius is the distance from which a variable is put back on its last bound.
	nearShare = 1e-2
	// largeSize is the number of variables from which interior-point steps may take over, after
	// the given number of pivots of phase 1, or of iterations that change the partition.
	largeSize, pivotBudget, changeBudget = 400, 300, 40
)

func (s *subproblem) isLarge() bool { return len(s.unit) >= largeSize }

// allow gives the minor iterations a limit, and the outer monitor's deadline.
func (s *subproblem) allow(iterations int) {
	outer := s.problem.Monitor
	s.monitor = model.Monitor{Context: outer.Context, Deadline: outer.Deadline, IterationLimit: iterations}
}

func (s *subproblem) allowMany() { s.allow(500 + 5*len(s.unit)) }

// begin finds a feasible point near 0, from the given partition of the problem's variables,
// and sets the trust region. It reports whether there is such a point.
func (s *subproblem) begin(states []basis.State, radius float64) bool {
	s.allowMany()
	clear(s.anchor)
	s.confine(wideReach * max(1, radius))
	s.adopt(states, nearShare*min(1, radius))
	if !s.solveBasics(radius) {
		return false
	}
	switch s.phaseOne() {
	case model.Feasible:
	case model.IterationLimit:
		if s.confine(max(1, radius)); !s.goInside(nil) {
			return false
		}
	default:
		return false
	}
	copy(s.anchor, s.space.Point.X)
	s.confine(radius)
	s.release()
	return true
}

// adopt sets the point to 0, except that variables go onto the bounds that they violate, or are
// held at and near to. Elastic columns take up the violations of their rows.
func (s *subproblem) adopt(states []basis.State, near float64) {
	x, state := s.space.Point.X, s.space.Point.State
	clear(x)
	clear(state)
	copy(state, states[:s.n])
	copy(state[s.slack(0):], states[s.n:])
	for k := range s.rank {
		state[s.n+k] = basis.Basic
	}
	for k, i := range s.elastic {
		j, column := s.slack(int(i)), s.raiser(k)
		if x[j] = s.space.Model.Clip(j, 0); x[j] < 0 {
			column++
		}
		if x[column] = math.Abs(x[j]); x[j] != 0 && state[j] == basis.Basic {
			state[j], state[column] = basis.Superbasic, basis.Basic
		} else if x[j] != 0 {
			state[column] = basis.Superbasic
		}
	}
	for j, was := range state {
		if was == basis.AtLower && s.lower[j] < -near || was == basis.AtUpper && s.upper[j] > near {
			state[j] = basis.Superbasic
		}
	}
	s.space.Model.Place(x, state)
}

// solveBasics puts the point on the rows. It chooses the basis afresh if the old one is none,
// or leads out of the trust region. It returns false if halted.
func (s *subproblem) solveBasics(radius float64) bool {
	w := &s.space
	basics := count(w.Point.State, basis.Basic)
	if basics == w.Model.A.Rows {
		if !w.Basis.Reset(w.Point.State) {
			if _, err := w.Basis.Factorize(); err != nil {
				return false
			}
		}
		w.AdoptPartition()
		copy(s.g, w.Point.X)
		w.Basis.SolveBasics(s.g)
		if s.length(s.g) <= radius && w.Model.Violation(s.g) <= radius {
			copy(w.Point.X, s.g)
			return true
		}
	}
	if !s.chooseBasis() {
		return false
	}
	w.Basis.SolveBasics(w.Point.X)
	return true
}

func count(states []basis.State, wanted basis.State) (n int) {
	for _, state := range states {
		if state == wanted {
			n++
		}
	}
	return n
}

func (s *subproblem) chooseBasis() bool {
	w := &s.space
	for j, curved := range s.curved {
		if s.curvature[j] = 0; curved {
			s.curvature[j] = 1
		}
	}
	w.Basis.Reset(w.Point.State)
	if work.ChooseBasis(w.Model, w.Basis, w.Point.X, s.curvature) != nil {
		return false
	}
	w.AdoptPartition()
	return true
}

// phaseOne brings the basic variables within their bounds.
func (s *subproblem) phaseOne() model.Status {
	w := &s.space
	if w.Model.Violation(w.Point.X) <= w.Tolerances.Drift() {
		return model.Feasible
	}
	if s.isLarge() {
		s.allow(pivotBudget)
	}
	defer s.allowMany()
	return simplex.PhaseOne(w.Model, w.Basis, w.Point, simplex.Primal, w.Tolerances, &s.monitor)
}

// goInside takes interior-point steps from start, and reports whether they have given a feasible point with a basis.
func (s *subproblem) goInside(start []float64) bool {
	w := &s.space
	if start == nil {
		w.Point = w.Model.Origin(nil)
	}
	return interior.Run(w, start, w.Tolerances.Primal, func() bool { return false })
}

// release gives the variables outside the basis the states that their values have under the present bounds.
func (s *subproblem) release() {
	w := &s.space
	for j, state := range w.Point.State {
		if state != basis.Basic {
			w.Point.State[j] = w.Model.StateAt(j, w.Point.X[j])
		}
	}
	w.Basis.Reset(w.Point.State)
}

// shrink lowers the radius, and takes the point part of the way back to the anchor.
func (s *subproblem) shrink(radius float64) {
	x := s.space.Point.X
	share := 1.0
	s.confine(radius)
	for j, a := range s.anchor[:s.n] {
		if clipped := s.space.Model.Clip(j, x[j]); clipped != x[j] && s.curved[j] && clipped != s.lower[j] && clipped != s.upper[j] {
			share = min(share, (clipped-a)/(x[j]-a))
		}
	}
	for j, a := range s.anchor {
		x[j] = s.space.Model.Clip(j, a+share*(x[j]-a))
	}
	s.release()
}

// minimize goes from the feasible point to a local minimum, or as far as it can, and stores that
// in out. It reports whether there is a step.
func (s *subproblem) minimize(out *step) bool {
	w := &s.space
	options := reduced.Options{Method: reduced.Newton, Subproblem: true, Resolving: true}
	if s.isLarge() {
		options.ChangeBudget = changeBudget
	}
	s.allowMany()
	if s.stretched() > pivotBudget && !s.goInside(w.Point.X) && !s.resume() {
		return false
	}
	_, _ = s.solver.Run(w, options) // Newton's method refuses nothing
	if w.Point.Status == model.TooManyChanges && w.Source < work.Interior {
		if !s.goInside(w.Point.X) && !s.resume() {
			return false
		}
		options.ChangeBudget = 10 * changeBudget
		_, _ = s.solver.Run(w, options)
	}
	if s.problem.Monitor.Halted() || w.Point.Status == model.Unbounded || w.Point.Status == model.EvaluationError {
		return false
	}
	if w.Point.D == nil && !s.price() {
		return false
	}
	s.export(out)
	return !math.IsNaN(out.change + dense.NormInf(out.y))
}

// stretched counts the elastic columns above zero, each of which takes a pivot to get there.
func (s *subproblem) stretched() (count int) {
	for _, x := range s.space.Point.X[s.raiser(0):s.columns()] {
		if x > 0 {
			count++
		}
	}
	return count
}

// resume makes the factors those of the point's partition, and returns false if halted.
func (s *subproblem) resume() bool {
	w := &s.space
	s.allowMany()
	if _, err := w.Basis.Factorize(); w.Basis.Reset(w.Point.State) && err == nil {
		return true
	}
	if _, err := w.Basis.Factorize(); err != nil {
		return false
	}
	w.AdoptPartition()
	return true
}

// price gives reduced costs to a point at which the iterations were cut short.
func (s *subproblem) price() bool {
	w := &s.space
	if !s.resume() {
		return false
	}
	clear(s.g)
	w.Objective.Eval(s.g, w.Point.X)
	w.Point.D = make([]float64, len(s.g))
	w.Basis.ReducedCosts(w.Point.D, s.g)
	return true
}

// firstOrder sets y to the multipliers that the basis has at p = 0.
func (s *subproblem) firstOrder(y []float64) {
	clear(s.g[copy(s.g, s.cost):])
	s.space.Basis.ReducedCosts(s.d, s.g)
	s.unscaleMultipliers(y, s.d)
}

// correct finds a second-order correction: it solves again, with each nonlinear row shifted by
// the error of its linearization at the end of the last step, where the activities are c.
// It reports whether there is such a step. The rows stay shifted until loadBounds.
func (s *subproblem) correct(out, last *step, c []float64) bool {
	w := &s.space
	for i, nonlinear := range s.problem.Nonlinear {
		if nonlinear {
			s.boundRow(i, c[i]-last.rows[i])
		}
	}
	s.confine(s.radius)
	for j, state := range w.Point.State[:s.n] {
		if state == basis.Basic { // the correction moves these, so they may leave the trust region by a little
			s.boxLower[j] = max(s.lower[j], min(s.boxLower[j], w.Point.X[j]-s.radius/4))
			s.boxUpper[j] = min(s.upper[j], max(s.boxUpper[j], w.Point.X[j]+s.radius/4))
		}
	}
	w.Model.Place(w.Point.X, w.Point.State)
	w.Basis.Reset(w.Point.State)
	w.Basis.Refine(w.Point.X)
	return s.phaseOne() == model.Feasible && s.minimize(out)
}
