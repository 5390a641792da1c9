package tighten

import "math"

// The sizes that the scaling of a row aims at, as binary exponents. Its largest entry comes near 1,
// unless that would bring others too near mip.Tolerance, as a big M does.
const (
	leastEntry = -10 // a unit step of any column should pass the tolerance by far
	// These two stop a stray tiny entry from making the rest too large to be satisfied within the tolerance.
	largestMean, largestEntry = 6, 20
)

// spread sums up the magnitudes of some nonzero numbers.
type spread struct {
	smallest, largest float64
	exponents, count  int
}

func (s *spread) add(v float64) {
	size := math.Abs(v)
	if s.count == 0 || size < s.smallest {
		s.smallest = size
	}
	if size > s.largest {
		s.largest = size
	}
	s.exponents, s.count = s.exponents+exponentOf(size), s.count+1
}

// mean returns the exponent of the geometric mean.
func (s *spread) mean() int { return int(math.Floor(float64(s.exponents)/float64(s.count) + 0.5)) }

// exponentOf returns the exponent of the power of two that is nearest to a positive number.
func exponentOf(size float64) int {
	const mantissaBits, bias = 52, 1023
	return int(math.Float64bits(size*math.Sqrt2)>>mantissaBits) - bias
}

// rowExponent returns the power of two by which to multiply a row with these entries and bounds.
func (s *spread) rowExponent(bounds limits) int {
	if s.count == 0 {
		return 0
	}
	smallest := s.smallest
	for _, limit := range bounds {
		if size := math.Abs(limit); size < smallest && size > roundoff*s.largest {
			smallest = size
		}
	}
	largest := exponentOf(s.largest)
	return max(-largest, min(leastEntry-exponentOf(smallest), largestMean-s.mean(), largestEntry-largest))
}
