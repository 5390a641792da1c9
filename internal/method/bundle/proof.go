package bundle

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/work/pivot"
)

// The objective is measured as in package nonsmooth.
const (
	// roundingError is the error of a value, relative to Σ|gⱼxⱼ|.
	roundingError = 0x1p-50
	// An |f| below zeroLevel of that sum, or of the whole fall, is as good as 0. These
	// shares of the sum and of the fall then stand in for it.
	zeroLevel, zeroShare, fallShare = 1e-13, 1e-4, 1e-6
	// startShare is the part of its first value below which a variable is measured by that part.
	startShare = 1e-7
)

const (
	// resolution is the part of its terms that rounding may leave of a reduced cost.
	resolution = 1e-13
	// sharp is the part of its variable's slopes that a proof aims to leave. A valley whose
	// sides are less than 1/sharp times as steep as its floor then shows, whatever the sizes.
	sharp = 1e-11
	// slopeShare of its variable's steepest slope is the least that a reduced cost is measured against.
	slopeShare = 1e-3
	// A variable is taken to move by its unit, but by no more than reach times its size in the metric.
	reach = 1e3
	// sharpening is the number of subproblems, besides one for each cut, that a fair proof waits for a sharp one.
	sharpening = 100
)

// grade is what the aggregate cut is worth as a proof.
type grade uint8

const (
	noProof   grade = iota
	fairProof       // it meets the tolerance, and stands if longer moves find no lower point
	sharpProof
)

// termsOf returns Σ|gⱼxⱼ| at the centre.
func (s *solver) termsOf(g []float64) (sum float64) {
	for j, slope := range g {
		sum += math.Abs(slope) * max(math.Abs(s.x[j]), startShare*math.Abs(s.first[j]))
	}
	if sum > 0 || s.f != 0 {
		return sum
	}
	for j, slope := range g { // nothing else has a size, and a penalty that holds its variable on a bound has none
		if pivot.Room(s.model.Lower[j], s.model.Upper[j], s.x[j], -slope) > 0 {
			sum = max(sum, startShare*math.Abs(slope))
		}
	}
	return sum
}

// allowance returns the fall that an optimum may leave undone.
func (s *solver) allowance() float64 {
	f := math.Abs(s.f)
	if f <= zeroLevel*s.terms {
		f = zeroShare * s.terms
	}
	if s.settled {
		f = max(f, fallShare*(s.firstF-s.f))
	}
	return max(s.tolerance*f, roundingError*s.terms/seriousShare)
}

// valueError returns the rounding error to expect in the objective near the centre.
func (s *solver) valueError() float64 { return roundingError * (math.Abs(s.f) + s.terms) }

// multipliers returns the reduced costs of the aggregate subgradient. Only the rows that hold the move have one.
func (s *solver) multipliers() []float64 {
	n, m := len(s.step), s.master
	for i, y := range s.dual.Y {
		if m.dy[i] = y; !s.dual.IsHeld(n + i) {
			m.dy[i] = 0
		}
	}
	m.combine(m.dg)
	d := make([]float64, len(s.x))
	s.model.ReducedCosts(d, m.dg, m.dy)
	return d
}

// judge grades the aggregate cut, whose reduced costs are r. With its error e, a convex
// function has f(x + d) ≥ f(x) − e + rᵀd for every feasible d. The fall that this allows must
// be within the allowance if each variable goes to its bound, or by its own size if its
// reduced cost is small against the terms that cancel in it.
func (s *solver) judge(r []float64) grade {
	terms, typical := s.cancelling(), s.metric.typicalSlope()
	fair := 0.0
	for _, k := range s.master.all {
		fair += k.weight * k.error()
	}
	strict := fair
	for j, cost := range r {
		excess := math.Abs(cost) - resolution*terms[j]
		if excess <= 0 {
			continue
		}
		room := max(0, pivot.Room(s.model.Lower[j], s.model.Upper[j], s.x[j], -cost))
		size, slope := room, 0.0
		if j < len(s.step) {
			size, slope = max(math.Abs(s.x[j]), min(1, reach*s.metric.sizes[j])), s.metric.slope(j, typical)
		}
		fall := func(negligible float64) float64 {
			if excess <= negligible {
				return excess * min(room, size)
			}
			return excess * room
		}
		fair += fall(s.tolerance * max(terms[j], slopeShare*slope))
		strict += fall(min(sharp, s.tolerance) * max(terms[j], slope))
	}
	switch allowance := s.allowance(); {
	case max(fair, strict) <= allowance:
		return sharpProof
	case fair <= allowance:
		return fairProof
	}
	return noProof
}

// cancelling returns, for each column, the magnitudes of the terms of its reduced
// cost, and 0 for the slacks. It follows multipliers.
func (s *solver) cancelling() []float64 {
	terms := s.trial
	clear(terms)
	for _, k := range s.master.all {
		if k.weight == 0 {
			continue
		}
		for j, slope := range k.g {
			terms[j] += k.weight * math.Abs(slope)
		}
	}
	for j := range s.step {
		rows, values := s.model.A.Column(j)
		for p, i := range rows {
			terms[j] += math.Abs(values[p] * s.master.dy[i])
		}
	}
	return terms
}

// isNear reports whether k speaks for the centre. A cut from afar may belong to another part of a nonconvex function.
func isNear(k *cut) bool { return k.distance <= near }

// localize drops the cuts from afar if the aggregate rests on any, and reports whether it has.
func (s *solver) localize() bool {
	if !slices.ContainsFunc(s.master.all, func(k *cut) bool { return k.weight > 0 && !isNear(k) }) {
		return false
	}
	s.master.keep(isNear)
	if len(s.master.all) == 0 {
		s.master.add(s.cutAtCentre())
	}
	s.master.refresh()
	s.proximity.levelled, s.proximity.raises = true, 0
	return true
}

// isAsGoodAsZero reports whether f is so small against its whole fall that no proof can be relative to it.
func (s *solver) isAsGoodAsZero() bool { return math.Abs(s.f) <= zeroLevel*(s.firstF-s.f) }
