package simplex

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/lu"
)

// primal is the primal simplex method. While the point is infeasible it
// minimizes the sum of the violations. Superbasic variables are priced both ways.
type primal struct {
	*tableau
	pricing primalPricing
	ratio   primalRatioTest

	violations int        // basic variables outside their bounds; phase 1 lasts while there are any
	costChange *lu.Vector // by position

	mayPerturb bool
	standstill int // iterations since the objective last fell
	rejected   int // columns set aside since the values were exact
}

// standstillLimit is the run of degenerate steps that sets off the perturbation.
const standstillLimit = 20

// boundPerturbation is the relative size of the random widening of bounds. It is empirical.
const boundPerturbation = 1e-6

// newPrimal returns the method in its first state, in the memory of its last run.
func (t *tableau) newPrimal() *primal {
	if t.primal == nil {
		t.primal = &primal{tableau: t, pricing: primalPricing{tableau: t, shadow: new(lu.Vector)}, costChange: new(lu.Vector)}
	}
	s := t.primal
	s.standstill = 0
	s.costChange.Reset(len(t.basics))
	s.pricing.reset()
	return s
}

// run starts from the model's own costs.
func (s *primal) run(perturb bool, budget int) outcome {
	s.monitor.Begin(Primal.String())
	s.mayPerturb = perturb
	if s.exact && s.primalInfeasibility() == 0 {
		s.violations, s.rejected = 0, 0
		s.pricing.rankAll()
	} else {
		s.recompute()
	}
	for range budget {
		end := s.step()
		if end == proceed && !s.basis.Factors().Stale() {
			continue
		}
		if end == halted || end != proceed && s.exact {
			return end
		}
		if end == optimal && s.resumed && s.dualUpdates <= trustedUpdates {
			return end // for restore to confirm
		}
		if (end != optimal || s.basis.Factors().Stale()) && !s.refactor() {
			return halted
		}
		s.recompute()
	}
	return stalled
}

func (s *primal) recompute() {
	s.computePrimal()
	s.violations, s.shifted = 0, true
	clear(s.cost)
	for p, j := range s.owners {
		if s.cost[j] = s.violationCost(p); s.cost[j] != 0 {
			s.violations++
		}
	}
	if s.violations == 0 {
		s.restoreCosts()
	}
	s.computeDual()
	s.pricing.rankAll()
	s.exact, s.rejected = true, 0
}

func (s *primal) violationCost(p int) float64 {
	if excess := s.basics[p].excess(s.primalTol); excess != 0 {
		return math.Copysign(1, excess)
	}
	return 0
}

// step makes one iteration. Any outcome but proceed is only believed when the
// values were exact.
func (s *primal) step() outcome {
	q := s.pricing.columns.Best()
	if q < 0 {
		return s.conclude()
	}
	way := -math.Copysign(1, s.d[q])
	s.basis.Column(q, s.column)
	move := s.ratio.choose(s.tableau, q, way, s.violations > 0)
	if math.IsInf(move.step, 0) {
		if s.violations > 0 {
			return s.reject(q)
		}
		return s.proveUnbounded(q, way)
	}
	if !s.monitor.Step() {
		return halted
	}
	phaseOne := s.violations > 0
	if phaseOne {
		s.report("primal phase 1")
	} else {
		s.report("primal")
	}
	if move.position < 0 {
		s.flip(q, way, move.step)
	} else if !s.pivot(q, way, move) {
		return s.reject(q)
	}
	s.exact = false
	if phaseOne {
		s.updateViolations()
	}
	s.watchStandstill(move.step)
	return proceed
}

func (s *primal) conclude() outcome {
	switch {
	case s.rejected > 0:
		return stalled
	case s.violations == 0:
		return optimal
	}
	// A slack's reduced cost is its own cost plus its row's multiplier.
	n := len(s.model.Cost)
	s.certificate = slices.Clone(s.d[n:])
	for i := range s.certificate {
		s.certificate[i] -= s.cost[n+i]
	}
	return infeasible
}

func (s *primal) proveUnbounded(q int, way float64) outcome {
	ray := make([]float64, len(s.x))
	ray[q] = way
	for _, p := range s.column.Pattern {
		ray[s.owners[p]] = -way * s.column.Values[p]
	}
	s.certificate = ray[:len(s.model.Cost)]
	return unbounded
}

// reject answers a pivot that cannot be trusted: with new factors if these are
// old, and otherwise by trying other columns first.
func (s *primal) reject(q int) outcome {
	if !s.isFresh() {
		s.exact = false
		return stalled
	}
	s.tightenPivots()
	s.pricing.columns.Set(q, 0)
	s.rejected++
	return proceed
}

func (s *primal) moveBasics(change float64) {
	for _, p := range s.column.Pattern {
		s.basics[p].x -= change * s.column.Values[p]
	}
}

func (s *primal) flip(q int, way, step float64) {
	s.moveBasics(way * step)
	if way > 0 {
		s.basis.SetState(q, basis.AtUpper)
		s.x[q] = s.upper[q]
	} else {
		s.basis.SetState(q, basis.AtLower)
		s.x[q] = s.lower[q]
	}
	s.pricing.rank(q)
}

func (s *primal) pivot(q int, way float64, move primalMove) bool {
	r := move.position
	leaving := int(s.owners[r])
	s.basis.Factors().SolveLeaving(r, s.rho)
	s.alpha.computeSparse(s.basis, s.rho)
	s.pricing.prepare(q)
	if !s.exchange(r, q, move.state) {
		return false
	}
	s.moveBasics(way * move.step)
	s.settle(leaving, s.basics[r].x, move.step == 0)
	s.basics[r] = basicValue{s.x[q] + way*move.step, s.lower[q], s.upper[q]}

	step := s.d[q] / s.column.Values[r]
	s.alpha.subtractFrom(s.d, step)
	s.d[q], s.d[leaving] = 0, -step
	if s.violations > 0 && s.cost[leaving] != 0 {
		s.d[leaving] -= s.cost[leaving]
		s.cost[leaving] = 0
		s.violations--
	}
	s.pricing.update(q, leaving, s.column.Values[r])
	return true
}

// settle puts the leaving variable on its bound. If it was already beyond, as
// Harris's test allows, the bound moves to it, so that Āx = 0 stays exact.
func (s *primal) settle(j int, x float64, stood bool) {
	moves := stood && s.mayPerturb && s.lower[j] < s.upper[j] && (x < s.lower[j] || x > s.upper[j])
	if moves {
		s.detachBounds()
	}
	bound := &s.lower[j]
	if s.state[j] == basis.AtUpper {
		bound = &s.upper[j]
	}
	if moves {
		*bound = x
	}
	s.x[j] = *bound
}

// updateViolations brings the costs of phase 1 up to date after a step, and
// starts phase 2 when no violation is left.
func (s *primal) updateViolations() {
	s.costChange.Clear()
	for _, p := range s.column.Pattern {
		j, cost := s.owners[p], s.violationCost(int(p))
		if old := s.cost[j]; cost != old {
			s.costChange.Add(int(p), cost-old)
			s.violations += int(math.Abs(cost) - math.Abs(old))
			s.cost[j] = cost
		}
	}
	if s.violations == 0 {
		s.recompute()
		s.exact = false
		return
	}
	if len(s.costChange.Pattern) == 0 {
		return
	}
	s.basis.Factors().SolveTranspose(s.costChange)
	s.alpha.computeSparse(s.basis, s.costChange)
	s.alpha.subtractFrom(s.d, 1)
	for _, j := range s.alpha.Pattern {
		s.pricing.rank(int(j))
	}
}

// watchStandstill widens the bounds of the degenerate basic variables at random
// when the steps have been zero for long, which makes the ties unlikely to recur.
func (s *primal) watchStandstill(step float64) {
	if step > s.primalTol {
		s.standstill = 0
		return
	}
	if s.standstill++; s.standstill < standstillLimit || !s.mayPerturb {
		return
	}
	s.standstill = 0
	s.detachBounds()
	for p, j := range s.owners {
		v := &s.basics[p]
		size := boundPerturbation * (1 + math.Abs(v.x)) * (1 + s.random.Float64())
		if v.lower == v.upper {
			continue
		}
		if math.Abs(v.x-v.lower) <= s.primalTol {
			v.lower -= size
		}
		if math.Abs(v.upper-v.x) <= s.primalTol {
			v.upper += size
		}
		s.lower[j], s.upper[j] = v.lower, v.upper
	}
}
