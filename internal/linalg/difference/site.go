package difference

// Region is a function and its feasible set, as seen from one point. D is the type of a direction.
type Region[D any] interface {
	// Line returns the function along d, and the error that its slope may have. The
	// line's Unit is 0 if the function is constant there. It holds until the next call.
	Line(d D) (line Line, accuracy float64)

	// Inward returns a direction that leaves the constraints within the relative
	// distance at a rate of at least 1, as far as they can be left.
	Inward(distance float64) (w D, left Leaving)

	// Tilt returns d + κw, with κ so large that it leaves the constraints that would
	// block d within the given step.
	Tilt(d, w D, step float64) (tilted D, kappa float64)
}

// Leaving says how many of the constraints near a point a direction leaves.
type Leaving uint8

// The cases.
const (
	LeavesNone Leaving = iota // there is no direction
	LeavesSome
	LeavesAll
)

// Site takes slopes at one point of a region, from feasible points only.
type Site[D any] struct {
	Region  Region[D]
	Central bool // slopes are of second order

	inward        D
	sought, found bool // of inward

	inwardSlope         Estimate
	known, knownCentral bool // of inwardSlope
}

// Slope returns the derivative along d. At a degenerate point, where d is blocked
// both ways, it uses D(d) = D(d + κw) − κD(w) for an inward direction w.
func (s *Site[D]) Slope(d D) Estimate {
	line, accuracy := s.Region.Line(d)
	if !line.Cramped() {
		return s.estimate(line, accuracy)
	}
	w, found := s.Interior()
	if !found {
		return s.estimate(line, accuracy)
	}
	if !s.known || s.knownCentral != s.Central {
		s.inwardSlope = s.estimate(s.Region.Line(w))
		s.known, s.knownCentral = true, s.Central
	}
	tilted, kappa := s.Region.Tilt(d, w, Near*line.Unit)
	return s.estimate(s.Region.Line(tilted)).minus(kappa, s.inwardSlope)
}

func (s *Site[D]) estimate(line Line, accuracy float64) Estimate {
	switch {
	case line.Unit == 0:
		return Estimate{}
	case s.Central:
		return line.Central(accuracy)
	}
	return line.Forward(accuracy)
}

// Interior returns a direction into the interior, which it looks for once.
func (s *Site[D]) Interior() (w D, found bool) {
	if !s.sought {
		w, left := s.Region.Inward(Near)
		if left != LeavesAll { // as in a thin slab; then only the active constraints are left
			w, left = s.Region.Inward(0)
		}
		s.inward, s.sought, s.found = w, true, left != LeavesNone
	}
	return s.inward, s.found
}
