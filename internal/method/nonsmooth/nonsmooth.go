// Package nonsmooth minimizes an objective with kinks by the r-algorithm.
//
// One subgradient gives wrong multipliers at a kink, so there is no pricing and
// no exchange. One well-conditioned basis stays fixed for a run and all other
// variables move. At a point outside the bounds the objective is not called: the
// normal of the worst bound serves as its subgradient. Without a gradient,
// differences at feasible points stand in for subgradients.
package nonsmooth

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
	"github.com/rgsolve/rgsolve/superbasic"
)

const (
	// MaxFreedom is the most degrees of freedom that Solve takes. Its work grows
	// with their cube.
	MaxFreedom = 1500

	// maxRuns limits the fresh starts from the best point, whose first step is restartStep.
	maxRuns, restartStep = 12, 1e-2
	// gain is the fall, relative to |f|, that makes another run worthwhile.
	gain = 1e-9
	// startRadius is the distance within which witnesses may prove the start a
	// minimum before any run. It suits a point within 1e-8 of the tip of a norm, around
	// which the smooth parts of the objective are level for the square root of that.
	startRadius = 1e-4
	// runShare is the part of Σ|gⱼxⱼ| that a run measures a smaller |f| by. It then goes
	// on to near the rounding error of that sum.
	runShare = 1e-4
	// far is the move, in sizes, that suggests a ray. A proof looks no farther.
	far = 1e12
)

// Options are the caller's choices.
type Options struct {
	Interpolate bool // each search ends with an interpolated point
	ProductForm bool // the basis is updated in product form
}

// Run is Solve on a workspace.
func Run(w *work.Space, interpolate bool) (certified bool, err error) {
	return Solve(w.Model, Options{Interpolate: interpolate, ProductForm: w.ProductForm()}, w.Point, w.Tolerances, w.Monitor)
}

// Solve minimizes p from the feasible solution sol, at which the objective is
// finite, and updates sol. It reports whether a combination of subgradients
// proves the result optimal, which differences never do; sol.D is nil otherwise.
// An error is a refusal, in plain words.
func Solve(p *model.Model, options Options, sol *model.Solution, tol model.Tolerances, monitor *model.Monitor) (certified bool, err error) {
	if err := Refusal(p); err != nil {
		return false, err
	}
	// The basis tells entries of B⁻¹A from rounding by their size, so the matrix must be
	// balanced. The sizes of the variables are still first guessed in p's units.
	scaling := scale.New(p.Constraints())
	p = scaling.Apply(p)
	guess := scaling.Point(slices.Repeat([]float64{1}, len(p.Cost)))
	copy(sol.X, scaling.Point(sol.X))
	defer scaling.Undo(sol)

	sol.D, sol.Certificate = nil, nil
	at := feasible.New(p, options.ProductForm, sol, monitor)
	if interior := at.FixImplied(); !monitor.Halted() {
		if s := newSpace(at, interior, guess, monitor); !monitor.Halted() {
			s.scaling = scaling
			certified = s.solve(p, interior, options.Interpolate, sol, tol.Dual)
		}
	}
	at.Model = p
	at.Tidy()
	copy(sol.State, at.Basis.States())
	if monitor.Status != model.Running {
		sol.Status, sol.D, sol.Certificate, certified = monitor.Status, nil, nil, false
	}
	return certified, nil
}

// Freedom counts the degrees of freedom of p as if its equalities were independent.
func Freedom(p *model.Model) int {
	freedom := -p.A.Rows
	for j, lower := range p.Lower {
		if lower != p.Upper[j] {
			freedom++
		}
	}
	return freedom
}

// Refusal says why Solve cannot take p, or is nil.
func Refusal(p *model.Model) error {
	freedom := Freedom(p)
	if freedom <= MaxFreedom {
		return nil
	}
	return fmt.Errorf("its dense matrix takes at most %d degrees of freedom, but there are %d; "+
		"use bundle or auto, or state sums of abs and max in a model file or formula, or as extra rows; for a smooth objective use lbfgs", MaxFreedom, freedom)
}

// solve alternates runs of the r-algorithm with attempts to prove their result.
func (s *space) solve(p *model.Model, interior *feasible.Interior, interpolate bool, sol *model.Solution, tolerance float64) (certified bool) {
	sol.Status = model.Stalled
	if !s.refit() {
		return false
	}
	s.firstValue = s.bestValue
	first, firstSizes := slices.Clone(s.X), s.units.sizes()
	z := s.start(interior)
	if s.bestValue == s.firstValue && s.differences == nil {
		if proof := s.certify(tolerance, startRadius, false); proof.defect() <= tolerance && !s.leaveSaddle() {
			return s.accept(proof, interior, sol)
		}
		if dense.NormInf(z) == 0 {
			copy(z, s.best)
		}
	}
	method := superbasic.RAlgorithm{Interpolate: interpolate}
	for run := range maxRuns {
		before := s.bestValue
		s.run(method, z)
		if s.monitor.Halted() {
			break
		}
		if sol.Certificate = s.ray(p, first, firstSizes); sol.Certificate != nil {
			sol.Status = model.Unbounded
			copy(s.X, first) // the rows may not hold so far out
			return false
		}
		if !s.refit() {
			break
		}
		idle := run > 0 && before-s.bestValue <= s.leastGain()
		proof := s.certify(tolerance, far, idle)
		if proof.defect() <= tolerance {
			if s.bestValue < s.firstValue || !s.leaveSaddle() {
				return s.accept(proof, interior, sol)
			}
		} else if idle && !proof.refuted {
			break
		}
		if !s.refit() { // the search for a proof may have found a distant better point
			break
		}
		z, method.Step = s.origin(), restartStep
	}
	s.recentre()
	return false
}

// leastGain returns the fall that makes another run worthwhile. Near a smooth minimum
// of 0, rounding x changes the objective by ε² of its whole fall.
func (s *space) leastGain() float64 {
	fall := s.firstValue - s.bestValue
	return max(gain*math.Abs(s.bestValue), zeroLevel*s.units.objective, epsilon*epsilon*fall)
}

// run minimizes from z, which it overwrites. The method's own tests are for an
// objective of about 1.
func (s *space) run(method superbasic.RAlgorithm, z []float64) {
	unit := cmp.Or(max(math.Abs(s.bestValue), runShare*s.units.objective), s.steepness)
	method.Minimize(func(h, z []float64) float64 {
		f := s.evaluate(h, z)
		dense.Scale(1/unit, h)
		return f / unit
	}, z, s.proceed)
}

// accept ends the solve at the best point, and reports whether the proof certifies it.
func (s *space) accept(p proof, interior *feasible.Interior, sol *model.Solution) (certified bool) {
	sol.Status = model.Optimal
	certified = s.differences == nil
	if certified {
		sol.D = s.multipliers(p, interior)
	}
	s.landOnBounds(p)
	s.recentre()
	return certified
}

// start returns a point well inside the bounds if the objective is defined
// there, or else the origin. From a sharp corner most directions lead outside.
func (s *space) start(interior *feasible.Interior) []float64 {
	if interior != nil {
		inside := s.origin()
		s.stepInward(inside, interior.Inward)
		if s.evaluate(s.origin(), inside) < math.Inf(1) {
			return inside
		}
	}
	return s.origin()
}

// leaveSaddle finds a better point if the start is a saddle.
func (s *space) leaveSaddle() bool {
	near := *s.Point
	near.X = slices.Clone(s.X)
	near.Place()
	// Where the objective has no size, any fall is clear.
	unit := max(s.units.objective, math.SmallestNonzeroFloat64)
	change := func(x []float64) float64 { return (s.objective.Eval(nil, x) - s.bestValue) / unit }
	if !near.LeaveSaddle(change) {
		return false
	}
	before := s.bestValue
	return s.evaluate(s.origin(), s.coordinates(near.X)) < before
}

// Columns implements model.Iterate, with the best point.
func (s *space) Columns(*model.Model) []float64 {
	x := slices.Clone(s.X)
	dense.Axpy(1, s.expand(s.best), x)
	return s.scaling.Original(x)
}

func (s *space) proceed(float64) bool {
	s.monitor.Report(model.Report{Objective: s.bestValue, ReducedGradient: math.NaN(), Superbasics: len(s.free), Iterate: s})
	return s.monitor.Step()
}

// ray returns a proven ray from the first point through the best, or nil. It only
// tries once some column has moved far, by the given sizes.
func (s *space) ray(p *model.Model, first, sizes []float64) []float64 {
	s.locate(s.best)
	ray, wentFar := slices.Clone(s.x[:len(p.Cost)]), false
	for j := range ray {
		ray[j] -= first[j]
		wentFar = wentFar || math.Abs(ray[j]) > far*sizes[j]
	}
	if !wentFar || !check.Ray(p, s.objective, first, ray) {
		return nil
	}
	return ray
}
