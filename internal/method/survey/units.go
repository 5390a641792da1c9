package survey

import (
	"cmp"
	"math"
)

// Units are the sizes that suit the objective at a point, in the model's present terms.
type Units struct {
	Objective float64
	Columns   []float64 // 0 where the objective says nothing

	// Arbitrary says that the objective and its variables are all exactly 0, so that
	// the units only agree with each other.
	Arbitrary bool
	// Vanished says that the objective is as near 0 as differences could bring it.
	Vanished bool
}

// Suit reports whether the present units are as good as u.
func (u Units) Suit() bool {
	const leeway = 16
	near := func(size float64) bool { return size == 0 || size > 1.0/leeway && size < leeway }
	for _, size := range u.Columns {
		if !near(size) {
			return false
		}
	}
	return near(u.Objective)
}

const (
	// A step is sought that changes the objective by stepShare of its size, to within
	// stepLeeway. That is far above any noise, and short enough for a parabola to fit.
	stepShare, stepLeeway = 1e-3, 30
	// Where value and gradient vanish, the objective takes its size from what it would
	// change by if the variables changed by theirs. The variables' units go by the first
	// share of that. The objective's goes by the second, so as not to hide a steep valley's floor.
	curvatureShare, floorShare = 1e-3, 1e-8
	// extentShare of the largest value that a variable has had stands for its size at 0.
	extentShare = 1e-2
	// gainShare of the objective is a hundredth of the error that it may have.
	gainShare = 1e-8
	// An objective this small against its curvature is 0, as far as nine digits of x can tell.
	vanished = 1e-18
)

// Measure returns the units, at the cost of a few values for each edge. A variable's
// unit is its magnitude, or the distance over which it changes the objective by that
// one's size if this is more. Extent holds the largest magnitude that each has had.
func (s *Site) Measure(extent []float64) Units {
	s.lines = s.edges()
	units := s.measureObjective(extent)
	sizes := make([]float64, len(s.curved))
	for k := range s.lines {
		l := &s.lines[k]
		length := s.measureLength(l)
		for p, j := range l.Index {
			if length > 0 && s.isCurved(j) {
				sizes[j] = max(sizes[j], math.Abs(s.X[j]), length*math.Abs(l.Value[p]))
			}
		}
	}
	units.Columns = sizes
	return units
}

// Require sets the least fall that is worth having to a share of Size.
func (s *Site) Require(share float64) { s.gain = share * s.Size() }

// Size returns what a gain in the objective is measured against. It follows Measure.
func (s *Site) Size() float64 { return s.gain / gainShare }

// measureObjective finds |f| + Σ|gⱼxⱼ| and a share of Σhⱼxⱼ², over the edges.
// If that is 0, it takes a size from the present units instead.
func (s *Site) measureObjective(extent []float64) Units {
	const shortStep, shortest = 1e-4, 1e-6
	value := math.Abs(s.f - s.Model.Constant)
	size := func(j int32) float64 { return math.Abs(s.X[j]) }
	slopes, curvatures := s.sumTerms(shortStep, size)
	own := curvatures
	if value <= max(slopes, shortStep*shortStep*curvatures) || slopes+curvatures == 0 { // it vanishes with x, if x does
		size = func(j int32) float64 { return max(math.Abs(s.X[j]), extentShare*extent[j]) }
		_, curvatures = s.sumTerms(shortStep, size)
	}
	s.size, s.gain = value+slopes+curvatureShare*curvatures, gainShare*value
	units := Units{Objective: value + slopes + floorShare*curvatures}
	if value <= vanished*curvatures && own > shortest*curvatures {
		// Far from the origin, the short step may be far longer than the minimum is wide.
		_, curvatures = s.sumTerms(shortest, size)
	}
	if value <= vanished*curvatures {
		s.gain = min(vanished*curvatures, cmp.Or(gainShare*math.Abs(s.Model.Constant), math.Inf(1)))
		units.Vanished = value <= s.gain && s.size > 0
	}
	if s.size > 0 {
		return units
	}
	for k := range s.lines {
		l := &s.lines[k]
		back, ahead := s.sides(l, min(1, max(l.back, l.ahead)/2))
		if change := max(math.Abs(back), math.Abs(ahead)); change > 0 && (s.size == 0 || change < s.size) {
			s.size = change
		}
	}
	return Units{Objective: s.size, Arbitrary: true}
}

// sumTerms returns the sums of |slope|·size and |curvature|·size² over the edges, from
// steps of the given share of their size. An edge without room both ways may end on
// a singularity, so it counts only where the objective has vanished against it.
func (s *Site) sumTerms(share float64, size func(j int32) float64) (slopes, curvatures float64) {
	oneSided := 0.0
	for k := range s.lines {
		l := &s.lines[k]
		if t := share * size(l.Index[0]); t > 0 && t <= min(l.back, l.ahead) {
			if back, ahead := s.sides(l, t); !math.IsNaN(back + ahead) {
				slopes += math.Abs(ahead-back) / (2 * share)
				curvatures += math.Abs(ahead+back) / (share * share)
			}
		} else if t := share * s.typicalStep(l, size); t > 0 && 2*t <= max(l.back, l.ahead) {
			t = math.Copysign(t, l.ahead-l.back)
			if second := s.change(l, 2*t) - 2*s.change(l, t); second > 0 {
				oneSided += second / (share * share)
			}
		}
	}
	if math.Abs(s.f-s.Model.Constant) <= share*share*oneSided {
		curvatures += oneSided
	}
	return slopes, curvatures
}

// typicalStep returns the step along l that changes the variables of Q and F by about their sizes.
func (s *Site) typicalStep(l *line, size func(j int32) float64) float64 {
	weighted, squares := 0.0, 0.0
	for p, j := range l.Index {
		if s.isCurved(j) {
			weighted, squares = weighted+math.Abs(l.Value[p])*size(j), squares+l.Value[p]*l.Value[p]
		}
	}
	return weighted / squares
}

// measureLength sets l's step, and returns the distance along l over which the
// objective changes by its size, or 0 if it does not change.
func (s *Site) measureLength(l *line) float64 {
	const maxTrials, greatestFactor, farthest = 16, 1e3, 1e18
	room := min(max(l.back, l.ahead), farthest)
	t := min(math.Sqrt(stepShare)*max(1, math.Abs(s.X[l.Index[0]])), room)
	short, long, change := 0.0, math.Inf(1), 0.0
	for trials := 0; trials < maxTrials && t > 0 && s.size > 0; trials++ {
		back, ahead := s.sides(l, t)
		excess := max(math.Abs(back), math.Abs(ahead)) / (stepShare * s.size)
		if excess > 0 && (excess <= stepLeeway || short == 0) {
			l.step, change = t, excess*stepShare
		}
		if excess <= stepLeeway && (excess*stepLeeway >= 1 || t == room) {
			break
		}
		factor := max(1/greatestFactor, min(greatestFactor, 1/math.Sqrt(excess)))
		if excess < 1 {
			short = t
		} else if long = t; math.IsNaN(excess) {
			factor = 1.0 / stepLeeway
		}
		if t = min(factor*t, room); t <= short || t >= long {
			t = math.Sqrt(short * long)
		}
	}
	if l.step == 0 {
		return 0
	}
	return min(l.step/math.Sqrt(max(change, stepShare/stepLeeway)), l.back+l.ahead)
}
