package engine

import (
	"errors"
	"slices"

	"github.com/rgsolve/rgsolve/internal/method/interior"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

var errFactorsTooLarge = errors.New("the factors of its Newton equations would be too large; use auto")

// runInterior is a run of the method Interior: the interior-point steps with their
// crossover, and then the method that finishes. If the steps find no point, that method
// does all the work, and so it is the one to prove a model infeasible or unbounded.
// Later runs of the solve go on from the basis that the last one reached.
func (s *solve) runInterior() error {
	w := &s.space
	if s.tookInteriorSteps && !w.Source.IsCold() {
		return s.runMethod()
	}
	s.tookInteriorSteps = true
	s.dropPartition()
	if s.CheckDerivatives && w.Model.F != nil && !s.checkDerivativesFirst() {
		return nil
	}
	s.Monitor.Begin(string(Interior))
	if w.Equations.Exact() == nil && !s.Monitor.Halted() {
		return errFactorsTooLarge
	}
	if !interior.Run(w, w.Start, s.Tolerances.Primal, s.hasLinearRay) && !s.Monitor.Halted() {
		if !w.Objective.HasHessian() {
			return errDenseHessian
		}
		s.Monitor.Log("the interior-point steps found no better point; going on without them")
	}
	return s.runMethod()
}

// dropPartition keeps only the point of a warm start, since interior-point steps have no
// use for a basis. A linear program needs no start at all: the steps choose a central one.
func (s *solve) dropPartition() {
	w := &s.space
	_, n := w.Model.Size()
	switch {
	case w.Model.IsLinear():
		w.Begin(nil)
	case !w.Source.IsCold():
		w.Source, w.Start = work.Start, slices.Clone(w.Point.X[:n])
		w.Point = w.Model.Origin(w.Start)
	}
}

// checkDerivativesFirst checks them at a feasible point before any step relies on
// them. It reports whether the solve may go on.
func (s *solve) checkDerivativesFirst() bool {
	if s.newStarter(&s.space).find() != model.Feasible || !s.checkDerivatives() {
		return false
	}
	s.space.Source = work.Resumed
	return true
}
