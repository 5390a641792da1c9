package solfile

import (
	"fmt"
	"math"
	"strconv"

	"github.com/rgsolve/rgsolve"
)

// Integers returns the number of integer variables. Only with some has the result a bound, a gap and nodes.
func (s *Solution) Integers() (count int) {
	for _, integer := range s.Problem.Integer {
		if integer {
			count++
		}
	}
	return count
}

// Size describes the problem, as in "3 rows, 5 columns, 2 of them integer".
func (s *Solution) Size() string {
	m, n := s.Problem.Dims()
	size := Count(m, "row") + ", " + Count(n, "column")
	switch integers := s.Integers(); integers {
	case 0:
		return size
	case n:
		return Count(m, "row") + ", " + Count(n, "integer column")
	default:
		return fmt.Sprintf("%s, %d of them integer", size, integers)
	}
}

// LacksIncumbent reports whether a search for integer values has ended without a
// feasible point. The result's X is then no answer, and need not even be whole.
func (s *Solution) LacksIncumbent() bool {
	return math.IsNaN(s.Result.Objective) && s.Result.Status != rgsolve.Unbounded && s.Integers() > 0
}

// InfeasibleBySearch reports whether the result is Infeasible for want of whole values, and so has no certificate.
func (s *Solution) InfeasibleBySearch() bool {
	return s.Result.Status == rgsolve.Infeasible && s.Result.Certificate == nil && s.Integers() > 0
}

// HasViolatedRows reports whether X is a point of least violation, whose rows are worth listing. A search has no such point.
func (s *Solution) HasViolatedRows() bool {
	return s.Result.Status == rgsolve.LocallyInfeasible && s.Integers() == 0
}

// searchFacts returns the figures that only a problem with integer variables has.
func (s *Solution) searchFacts() (facts []Fact) {
	r := s.Result
	switch {
	case s.Integers() == 0:
		return nil
	case r.Status == rgsolve.Infeasible || r.Status == rgsolve.LocallyInfeasible || r.Status == rgsolve.Unbounded:
	case math.IsNaN(r.Bound):
		facts = append(facts, Fact{"bound", "none proved"})
	default:
		facts = append(facts, Fact{"bound", Rounded(r.Bound, objectiveDigits)})
	}
	if HasObjective(r) && !math.IsNaN(r.Gap) {
		facts = append(facts, Fact{"gap", Percent(r.Gap)})
	}
	return append(facts, Fact{"nodes", strconv.Itoa(r.Nodes)})
}

// exactSearchFacts is searchFacts for a solution file, with no digit lost.
func (s *Solution) exactSearchFacts(missing string) []Fact {
	if s.Integers() == 0 {
		return nil
	}
	r := s.Result
	return []Fact{{"bound", exact(r.Bound, missing)}, {"gap", exact(r.Gap, missing)}, {"nodes", strconv.Itoa(r.Nodes)}}
}

// Percent formats a gap for people.
func Percent(gap float64) string {
	if notFinite(gap) {
		return exact(gap, "-")
	}
	return Rounded(100*gap, 3) + "%"
}
