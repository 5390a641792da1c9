package simplex

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
)

// This file makes and keeps the basis dual feasible.

// freeBox is the artificial bound of a free variable in phase 1. It is wide so
// that such variables enter the basis early and stay.
const freeBox = 1000

// needsPhaseOne reports whether some reduced cost points at a bound that is not there.
func (s *dual) needsPhaseOne() bool {
	lower, upper, tol := s.lower[:len(s.d)], s.upper[:len(s.d)], s.dualTol
	for j, d := range s.d {
		if lower[j] < -math.MaxFloat64 && d > tol || upper[j] > math.MaxFloat64 && d < -tol {
			return true
		}
	}
	return false
}

// phaseOne minimizes the sum of dual infeasibilities, by solving the problem in
// which every finite bound is zero and every infinite one is ±1 (Fourer, "Notes on
// the dual simplex method").
func (s *dual) phaseOne(perturb bool) outcome {
	s.detachBounds()
	for j := range s.x {
		noLower, noUpper := math.IsInf(s.lower[j], 0), math.IsInf(s.upper[j], 0)
		switch {
		case noLower && noUpper:
			s.lower[j], s.upper[j] = -freeBox, freeBox
		case noLower:
			s.lower[j], s.upper[j] = -1, 0
		case noUpper:
			s.lower[j], s.upper[j] = 0, 1
		default:
			s.lower[j], s.upper[j] = 0, 0
		}
	}
	s.exact = false
	if perturb {
		s.perturbCosts()
	}
	s.phase = dualPhaseOne
	end := s.iterate()
	s.phase, s.exact = "dual", false
	s.restoreBounds()
	clear(s.x)
	s.placeNonbasics()
	switch {
	case end == halted || end == abandoned:
		if s.owners != nil { // the factors are whole
			s.computePrimal()
		}
		return end
	case end != optimal || s.needsPhaseOne():
		return dualInfeasible
	}
	return optimal
}

// moveToFeasibleBounds puts every variable outside the basis on the bound that
// suits its reduced cost, as far as it has one.
func (s *dual) moveToFeasibleBounds() {
	s.ratio.free = s.ratio.free[:0]
	placed := s.exact // so every variable is where its state says
	d, lower, upper, signs, tol := s.d, s.lower, s.upper, s.ratio.sign, s.dualTol
	for j, state := range s.state {
		signs[j] = -gainSigns[state&3][0]
		if !(placed && state != superbasic && signs[j]*d[j] >= -tol && lower[j] < upper[j]) {
			s.moveToFeasibleBound(j)
		}
	}
}

func (s *dual) moveToFeasibleBound(j int) {
	switch noLower, noUpper := math.IsInf(s.lower[j], 0), math.IsInf(s.upper[j], 0); {
	case s.state[j] == basis.Basic:
	case noLower && noUpper:
		s.basis.SetState(j, basis.Superbasic)
		s.ratio.free = append(s.ratio.free, int32(j))
	case noLower || noUpper:
		s.moveTo(j, noLower)
	case math.Abs(s.d[j]) > s.dualTol:
		s.moveTo(j, s.d[j] < 0)
	default:
		s.moveTo(j, s.state[j] == basis.AtUpper)
	}
}

// mendDuals removes the dual infeasibilities that rounding errors have brought:
// by a flip where there is a bound to take it, and otherwise by a shift of the cost.
func (s *dual) mendDuals() {
	for _, j := range s.ratio.free {
		if s.state[j] == superbasic {
			s.ratio.sign[j] = math.Copysign(1, -s.d[j])
		}
	}
	d, tol := s.d, s.dualTol
	for j, sign := range s.ratio.sign {
		if !(sign*d[j] < -tol) {
			continue
		}
		if !math.IsInf(s.upper[j]-s.lower[j], 0) {
			s.moveTo(j, sign > 0)
			continue
		}
		target := 0.0
		if s.state[j] != superbasic {
			target = sign * s.dualTol * (1 + s.random.Float64())
		}
		s.cost[j] += target - s.d[j]
		s.d[j], s.shifted = target, true
	}
}

// costPerturbation is the relative size of the random changes that break ties
// in the ratio test. It is empirical.
const costPerturbation = 1e-6

// longColumn is the most that a column's length may multiply its perturbation by.
const longColumn = 10

// perturbCosts changes the columns' costs in the direction that keeps them dual
// feasible. Long columns get more, so that ties go to the short ones.
func (s *dual) perturbCosts() {
	s.restoreCosts()
	s.exact, s.shifted = false, true
	typical, count := 0.0, 0
	for _, c := range s.model.Cost {
		if c != 0 {
			typical, count = typical+math.Abs(c), count+1
		}
	}
	if typical = typical / float64(max(1, count)); typical == 0 || typical > 1 {
		typical = max(1, math.Sqrt(typical))
	}
	a := s.model.A
	meanLength := float64(a.Nonzeros())/float64(max(1, a.Cols())) + 1
	for j, c := range s.model.Cost {
		length := min(longColumn, float64(a.Start[j+1]-a.Start[j]+1)/meanLength)
		size := costPerturbation * (typical + math.Abs(c)) * length * (1 + s.random.Float64())
		switch noLower, noUpper := math.IsInf(s.model.Lower[j], 0), math.IsInf(s.model.Upper[j], 0); {
		case noLower && noUpper || s.model.Lower[j] == s.model.Upper[j]:
		case noLower || !noUpper && s.state[j] == basis.AtUpper:
			s.cost[j] -= size
		default:
			s.cost[j] += size
		}
	}
}
