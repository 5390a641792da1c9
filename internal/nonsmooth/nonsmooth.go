// Package nonsmooth minimizes an objective with kinks by the r-algorithm.
//
// One subgradient gives wrong multipliers at a kink, so there is no pricing and
// no exchange. One well-conditioned basis stays fixed for a run and all other
// variables move. At a point outside the bounds the objective is not called: the
// normal of the worst bound serves as its subgradient.
package nonsmooth

import (
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/check"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/partition"
	"github.com/rgsolve/rgsolve/superbasic"
)

const (
	// MaxFreedom is the most degrees of freedom that Solve takes. Its work grows
	// with their cube.
	MaxFreedom = 1500

	// maxRuns limits the fresh starts from the best point, whose first stride is restartStep.
	maxRuns, restartStep = 12, 1e-2
	// gain is the relative fall of the objective that makes another run worthwhile.
	gain = 1e-9
	// plausible is how many dual tolerances a proof may miss by at a point that is
	// still called optimal, since two runs in a row converged to it.
	plausible = 10
)

// Options are the caller's choices.
type Options struct {
	Interpolate bool // each search ends with an interpolated point
	ProductForm bool // the basis is updated in product form
}

// Solve minimizes p from the feasible solution sol, at which the objective is
// finite, and updates sol. It reports whether a combination of subgradients
// proves the result optimal; sol.D is nil otherwise. An error is a refusal, in
// plain words.
func Solve(p *model.Model, options Options, sol *model.Solution, tol model.Tolerances, monitor *model.Monitor) (certified bool, err error) {
	if err := refusal(p); err != nil {
		return false, err
	}
	sol.D, sol.Certificate = nil, nil
	at := partition.New(p, options.ProductForm, sol, monitor)
	if interior := at.FixImplied(); !monitor.Halted() {
		if s := newSpace(at, monitor); !monitor.Halted() {
			certified = s.solve(p, interior, options.Interpolate, sol, tol)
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

// refusal counts the degrees of freedom as if the equalities were independent.
func refusal(p *model.Model) error {
	freedom := -p.A.Rows
	for j, lower := range p.Lower {
		if lower != p.Upper[j] {
			freedom++
		}
	}
	if freedom <= MaxFreedom {
		return nil
	}
	return fmt.Errorf("its dense matrix takes at most %d degrees of freedom, but there are %d; "+
		"state sums of abs and max in a model file or formula, or as extra rows, and use auto; for a smooth objective use lbfgs", MaxFreedom, freedom)
}

// solve alternates runs of the r-algorithm with attempts to prove their result.
func (s *space) solve(p *model.Model, interior *partition.Interior, interpolate bool, sol *model.Solution, tol model.Tolerances) (certified bool) {
	method := superbasic.RAlgorithm{Interpolate: interpolate}
	z := s.start(interior)
	sol.Status = model.Stalled
	for run := range maxRuns {
		before := s.bestValue
		_, converged := method.Minimize(s.evaluate, z, s.proceed)
		if s.monitor.Halted() {
			break
		}
		if sol.Certificate = s.ray(p); sol.Certificate != nil {
			sol.Status = model.Unbounded
			return false // at the run's start, since the rows may not hold so far out
		}
		unmoved := run == 0 && dense.NormInf(s.best) == 0
		s.recentre()
		if s.fit(); s.monitor.Halted() {
			break
		}
		proof := s.certify(tol.Dual)
		if proof.defect <= tol.Dual && !(unmoved && s.leaveSaddle()) {
			sol.Status, sol.D, certified = model.Optimal, proof.multipliers(interior), true
			proof.landOnBounds()
			break
		}
		if run > 0 && s.bestValue >= before-gain*max(1, math.Abs(before)) {
			if converged && proof.defect <= plausible*tol.Dual {
				sol.Status = model.Optimal
			}
			break
		}
		z, method.Step = slices.Clone(s.best), restartStep
	}
	s.recentre()
	return certified
}

// start evaluates the given point, and returns one well inside the bounds if the
// objective is defined there. From a sharp corner most directions lead outside.
func (s *space) start(interior *partition.Interior) []float64 {
	z, h := s.origin(), s.origin()
	s.evaluate(h, z)
	if interior == nil {
		return z
	}
	inside := s.origin()
	for k, j := range s.free {
		inside[k] = interior.Inward[j] / s.sizes[k]
	}
	if length := dense.Norm2(inside); length > 0 {
		s.locate(z)
		room, _ := s.room(inside)
		dense.Scale(min(room/2, 1/length), inside)
		if s.evaluate(h, inside) < math.Inf(1) {
			return inside
		}
	}
	return z
}

// leaveSaddle finds a better point if the start is a saddle.
func (s *space) leaveSaddle() bool {
	near := *s.Point
	near.X = slices.Clone(s.X)
	if near.Place(); !near.LeaveSaddle(func(x []float64) float64 { return s.objective.Eval(nil, x) }) {
		return false
	}
	z := s.origin()
	for k, j := range s.free {
		z[k] = (near.X[j] - s.X[j]) / s.sizes[k]
	}
	before := s.bestValue
	return s.evaluate(s.origin(), z) < before
}

func (s *space) proceed(float64) bool {
	s.monitor.Report(model.Report{Phase: "r-algorithm", Objective: s.bestValue, ReducedGradient: math.NaN(), Superbasics: len(s.free)})
	return s.monitor.Step()
}

// ray returns a proven ray through the best point, or nil.
func (s *space) ray(p *model.Model) []float64 {
	const far = 1e12
	if dense.NormInf(s.best) < far {
		return nil
	}
	ray := slices.Clone(s.expand(s.best)[:len(p.Cost)])
	if !check.Ray(p, s.objective, s.X, ray) {
		return nil
	}
	return ray
}
