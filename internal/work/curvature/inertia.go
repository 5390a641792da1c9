package curvature

// InertiaCorrection finds the multiple of I that makes a Hessian convex on the null space
// of the rows. It follows Wächter and Biegler, "On the implementation of an interior-point
// filter line-search algorithm for large-scale nonlinear programming", algorithm IC.
type InertiaCorrection struct {
	Shift float64 // of the latest factorization
	Last  float64 // the latest shift that was not zero, or 0
}

// Shifts are the sizes that a correction tries, in the units of the Hessian.
type Shifts struct {
	First, FirstRise float64 // the start and its growth, until some correction has succeeded
	Least, Most      float64
}

// Later corrections start from Last/shiftFall and grow by shiftRise, as in the paper.
const shiftFall, shiftRise = 3, 8

// Correct calls factor with growing shifts, from 0, until that reports the right inertia.
// It returns false if it has passed the greatest. It asks for shifts only if 0 will not do.
func (c *InertiaCorrection) Correct(factor func(shift float64) (convex bool), shifts func() Shifts) bool {
	c.Shift = 0
	if factor(0) {
		return true
	}
	s := shifts()
	start, rise := s.First, s.FirstRise
	if c.Last > 0 {
		start, rise = max(s.Least, c.Last/shiftFall), shiftRise
	}
	for c.Shift = start; !factor(c.Shift); c.Shift *= rise {
		if !(c.Shift > 0 && c.Shift <= s.Most) {
			return false
		}
	}
	c.Last = c.Shift
	return true
}
