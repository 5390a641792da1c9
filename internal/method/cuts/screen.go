package cuts

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// screen spares the rounder the equations that cannot give a cut, after one cheap pass over each.
// A mistake here only loses a cut.
type screen struct {
	traits []traits // by variable
}

type traits struct {
	room  float32 // of a continuous variable: the distance from its nearest bound, simple or variable
	reach float32 // the coefficient that the variable gives a fractional integer, for each unit of its own
}

// mostLossShare bounds what bound substitution may lose, over the weights of the fractional integers.
// A rounding is violated by less than its divisor minus that loss, so 1 would miss none. Empirical.
const mostLossShare = 0.7

func (s *screen) reset(p *point) {
	s.traits = reuse.Sized(s.traits, len(p.variables))
	for j := range int32(len(p.variables)) {
		s.traits[j] = p.traitsOf(j)
	}
}

func (p *point) traitsOf(j int32) traits {
	switch v := &p.variables[j]; {
	case v.fractional:
		return traits{reach: 1}
	case v.integer:
		return traits{}
	case j >= p.n:
		return traits{room: float32(v.slack())}
	}
	room, reach := p.room(j), 0.0
	for _, b := range &p.nearest[j] {
		if b.slope != 0 && p.variables[b.integer].fractional && b.distance <= room+atBound {
			reach = max(reach, math.Abs(b.slope))
		}
	}
	return traits{float32(room), float32(reach)}
}

// survey returns the largest coefficient of an equation, and whether it is worth rounding.
func (s *screen) survey(equation *sum) (largest float64, hopeful bool) {
	var loss, gain float64
	for _, j := range equation.index {
		t, a := s.traits[j], math.Abs(equation.value[j])
		loss, gain = loss+a*float64(t.room), gain+a*float64(t.reach)
		if a > largest {
			largest = a
		}
	}
	return largest, gain > leastDivisor && loss < mostLossShare*gain
}
