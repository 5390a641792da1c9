package engine

import (
	"cmp"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/method/reduced"
	"github.com/rgsolve/rgsolve/internal/method/simplex"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// starter finds the feasible point that a descent sets out from.
type starter struct {
	*work.Space

	auto         bool // the way is left to the solver
	usesGradient bool
	// checksDerivatives says that F's derivatives must not be relied on before there is a feasible point.
	checksDerivatives bool
	// keepsPoint says that phase 1 should move the point as little as it can.
	keepsPoint bool

	restarted  bool // interior-point steps have had their turn after single changes
	foundDense bool // they have dropped the estimate of a Hessian

	rowTolerance float64 // that callbacks are promised
	hasRay       func() bool

	newton *reduced.Solver // if Newton's method is to run, since that may have kept factors
	g      []float64       // the gradient, from isDefined
}

func (s *solve) newStarter(w *work.Space) *starter {
	start := &starter{
		Space: w, auto: s.Method == Auto, usesGradient: w.Objective.HasGradient() && !s.Method.isDifferenced(),
		checksDerivatives: s.CheckDerivatives, keepsPoint: w.Source == work.Start,
		rowTolerance: s.Tolerances.Primal, hasRay: s.hasLinearRay,
	}
	if s.result.Method == Newton {
		start.newton = &s.reduced
	}
	return start
}

// find makes the point a feasible one at which the objective is defined, with its basis
// factorized. It sets and returns the point's status, which is Feasible if it succeeds.
func (s *starter) find() model.Status {
	if !s.Objective.HasHessian() || !s.wouldBeginWithInterior() {
		return s.findFeasible()
	}
	if interior.Run(s.Space, s.Start, s.rowTolerance, s.hasRay) {
		return model.Feasible
	}
	s.foundDense = !s.Objective.HasHessian()
	return s.findFeasible()
}

// fewInequalities is the most for which single changes of the partition are quick enough.
const fewInequalities = 30

// mayUseInterior reports whether interior-point steps are allowed and have anything to find.
func (s *starter) mayUseInterior() bool {
	return s.auto && s.Objective.HasHessian() && s.hasManyInequalities()
}

func (s *starter) hasManyInequalities() bool {
	count := 0
	for j, lower := range s.Model.Lower {
		if upper := s.Model.Upper[j]; lower < upper && !(math.IsInf(lower, 0) && math.IsInf(upper, 0)) {
			count++
		}
		if count > fewInequalities {
			return true
		}
	}
	return false
}

// wouldBeginWithInterior, given a Hessian, gives a feasible start its chance first. The interior-point steps may
// set out from an infeasible one, unless a callback is owed the nearest feasible point.
func (s *starter) wouldBeginWithInterior() bool {
	if !s.auto || !s.Source.IsCold() || s.checksDerivatives || !s.hasManyInequalities() {
		return false
	}
	return s.Source == work.Origin || (s.Model.F == nil || s.Model.F.AllowsOffRows()) && !s.IsFeasible(s.Point.X)
}

// findFeasible is find without interior-point steps on the objective.
func (s *starter) findFeasible() model.Status {
	switch {
	case s.Monitor.Halted():
		s.Point.Status = s.Monitor.Status
	case !s.Source.IsCold():
		s.resume()
	case s.Source == work.Start && !s.IsFeasible(s.Point.X):
		s.project(s.Start)
	case s.Source == work.Origin && s.beginsInside():
		s.project(s.Point.X)
	default:
		s.phaseOne()
	}
	if s.Model.F == nil && !s.Source.IsCold() {
		return s.Point.Status // a quadratic has no domain, and the methods notice an overflow
	}
	if s.Point.Status == model.Feasible && (!s.isDefined() || s.Source.IsCold() && s.isOnEdge()) {
		s.enterDomain()
	}
	if s.Point.Status == model.Feasible && s.Source == work.Origin && s.isLevel() {
		// A product of variables is level at zero, which is seldom where its minimum is.
		s.leaveBounds()
	}
	return s.Point.Status
}

// manyArguments is the number from which releasing F's variables off a vertex takes long.
const manyArguments = 1000

// beginsInside reports whether, with no Hessian for interior-point steps, the start should
// be the feasible point of least norm, which is spread over many variables.
func (s *starter) beginsInside() bool {
	f := s.Model.F
	return s.auto && f != nil && f.Hessian == nil && len(f.Columns) > manyArguments && !s.IsFeasible(s.Point.X)
}

func (s *starter) isDefined() bool {
	if s.Model.F == nil || !s.usesGradient {
		return !math.IsNaN(s.Objective.Eval(nil, s.Point.X))
	}
	s.g = reuse.Sized(s.g, len(s.Model.Cost))
	return !math.IsNaN(s.Objective.Eval(s.g, s.Point.X))
}

// isLevel reports whether the objective has a function F and no slope at all at the point.
func (s *starter) isLevel() bool {
	return s.Model.F != nil && s.usesGradient && s.isDefined() && dense.NormInf(s.g) == 0
}

// resume factorizes the point's partition, and restores feasibility if it has been lost.
func (s *starter) resume() {
	sol := s.Point
	given := s.Check(sol.X)
	s.Model.Place(sol.X, sol.State)
	if !s.Basis.Reset(sol.State) {
		if _, err := s.Basis.Factorize(); err != nil {
			sol.Status = s.Monitor.Status
			return
		}
		s.AdoptPartition()
	}
	sol.Status = model.Feasible
	if half := s.Tolerances.Primal / 2; given.Distance(sol.X) <= half && given.Primal() <= half {
		return
	}
	s.Basis.Refine(sol.X)
	if s.Model.Violation(sol.X) <= s.Tolerances.Drift() || s.newton != nil && s.newton.StepIntoBounds(s.Space) {
		return
	}
	simplex.PhaseOne(s.Model, s.Basis, sol, simplex.Primal, s.Tolerances, s.Monitor)
}

// phaseOne goes from the point, whose slacks are basic, to any feasible one.
func (s *starter) phaseOne() {
	feasible := s.IsFeasible(s.Point.X) || !s.keepsPoint && s.absorbViolations()
	if !s.chooseBasis() || feasible {
		return
	}
	method := simplex.Dual
	if s.keepsPoint {
		method = simplex.Primal
	}
	if simplex.PhaseOne(s.Model, s.Basis, s.Point, method, s.Tolerances, s.Monitor) == model.Feasible {
		s.chooseBasis()
	}
}

// chooseBasis picks a well-conditioned basis among the basic and superbasic variables.
// It sets the status to Feasible, unless it is halted and returns false.
func (s *starter) chooseBasis() bool {
	curvature := make([]float64, len(s.Point.X))
	for j, curved := range s.Model.Curved() {
		if curved {
			curvature[j] = 1
		}
	}
	s.Basis.Reset(s.Point.State)
	if work.ChooseBasis(s.Model, s.Basis, s.Point.X, curvature) != nil {
		s.Point.Status = s.Monitor.Status
		return false
	}
	s.AdoptPartition()
	s.Point.Status = model.Feasible
	return true
}

// project finds the feasible point nearest to target, by minimizing ½‖x − target‖².
func (s *starter) project(target []float64) {
	s.Monitor.Log("moving the start to the nearest feasible point")
	defer s.Monitor.Auxiliary("nearest point")()
	_, n := s.Model.Size()
	distance := s.Model.Constraints()
	var identity sparse.Triplets
	for j := range n {
		identity.Add(j, j, 1)
		distance.Cost[j] = -target[j]
	}
	distance.Q, distance.Constant = identity.Matrix(n, n), dense.Dot(target[:n], target[:n])/2

	nearest := *s
	nearest.Space, nearest.keepsPoint = s.Auxiliary(distance, target), true
	nearest.newton = nil
	nearest.hasRay = func() bool { return false }
	if nearest.find() == model.Feasible {
		_, _ = nearest.minimize(new(reduced.Solver), reduced.Options{Method: reduced.Newton}) // which refuses nothing
		nearest.Point.Status = cmp.Or(s.Monitor.Status, model.Feasible)
		if !nearest.IsFeasible(nearest.Point.X) {
			nearest.Source = work.Resumed
			nearest.findFeasible()
		}
	}
	s.Point = &model.Solution{Status: nearest.Point.Status, X: nearest.Point.X, State: nearest.Point.State, Certificate: nearest.Point.Certificate}
	if s.Point.Status == model.Feasible {
		s.chooseBasis()
	}
}
