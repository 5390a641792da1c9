package major

import (
	"errors"
	"fmt"
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/projection"
)

// Memory says when DiscreteQN gives way to limited-memory steps.
type Memory uint8

// The choices.
const (
	Dense    Memory = iota // never: a model that is too large is refused
	Adaptive               // while the superbasics are many
	Limited                // always
)

// The phases between which DiscreteQN changes.
const denseName, limitedName = "discrete-qn", "lbfgs"

// manySuperbasics is the most for which the dense kernel is chosen unasked, as for BFGS with a
// gradient. It takes over again at fewSuperbasics, where it has little to learn.
const manySuperbasics, fewSuperbasics = 400, 50

// limitedSteps is the least number between two pauses. Revising the units costs about a tenth as many values.
const limitedSteps = 300

var errFactorsTooLarge = errors.New("the factors of its projections would be too large; give a gradient")

// admit refuses more superbasics than the kernel takes, or changes to limited-memory steps before they are priced.
func (s *solver) admit(superbasics int) error {
	switch {
	case s.memory == Dense && superbasics > s.limit():
		return fmt.Errorf("it is dense and takes at most %d superbasics, but there are %d; %s", s.limit(), superbasics, s.advice())
	case s.limited != nil:
		return nil
	}
	return s.suitMemory(superbasics)
}

// attractive counts the nonbasics that are likely to join the given number of superbasics.
// Those can be no more than the variables of Q and F.
func (s *solver) attractive(superbasics int) int {
	count, curved := 0, 0
	for j, state := range s.Basis.States() {
		if state != basis.Superbasic && s.Fall(j, s.prices.d[j]) > s.prices.threshold[j] {
			count++
		}
		if j < len(s.objective.bends) && s.objective.bends[j] {
			curved++
		}
	}
	return max(0, min(count, curved-superbasics))
}

// suitMemory chooses between the dense kernel and limited-memory steps. The error is a refusal.
func (s *solver) suitMemory(superbasics int) error {
	if s.memory == Dense {
		return nil
	}
	if s.memory == Adaptive && s.suitsKernel(superbasics) {
		s.limited = nil
		s.monitor.Begin(denseName)
		return nil
	}
	s.monitor.Begin(limitedName)
	if s.limited != nil {
		return nil
	}
	system := s.equations.Separable()
	if system == nil && !s.monitor.Halted() {
		return errFactorsTooLarge
	}
	s.limited, s.last = newLimited(s, projection.New(s.original, system, s.monitor)), nil
	return nil
}

// suitsKernel reports whether the superbasics are few, and few enough for the rows of a
// subproblem, which also takes some nonbasics.
func (s *solver) suitsKernel(superbasics int) bool {
	most := manySuperbasics
	if s.limited != nil {
		most = fewSuperbasics
	}
	return superbasics <= most && (superbasics+released(superbasics))*len(s.Basis.Basics()) <= maxEntries
}

// stepLimited takes a limited-memory step from the value f. It returns a candidate for
// a ray, by columns, if the point has gone very far.
func (s *solver) stepLimited(f float64, superbasics int) (ray []float64, ok bool) {
	s.monitor.Report(model.Report{Objective: f, ReducedGradient: s.steepest(), Superbasics: superbasics})
	if !s.monitor.Step() {
		return nil, false
	}
	s.steps++
	before := append(s.scratch[:0], s.X...)
	s.limited.advance(f)
	if dense.NormInf(s.X) > model.Far*math.Max(1, dense.NormInf(before)) {
		ray = append(ray, s.X[:len(s.objective.cost)]...)
		dense.Axpy(-1, before[:len(ray)], ray)
	}
	return ray, true
}

// steepest returns the largest fall of any variable.
func (s *solver) steepest() (most float64) {
	for j, d := range s.prices.d {
		most = max(most, s.Fall(j, d))
	}
	return most
}
