package check

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
)

// Slopes says how far the reduced costs at a point are from those of a minimum.
//
// The size of a reduced cost of the wrong sign means nothing alone, since it
// changes with the units. It is measured against a scale, which is the largest of
//   - the terms that it is the sum of;
//   - the slope that would gain the objective's own size over the way to the next bound;
//   - √(size·curvature), the slope that would gain as much before curvature ends the fall;
//   - what rounding errors in x and y can cause.
//
// Huge multipliers, as a penalty causes, would let the first and the last excuse any slope of the rest of
// the objective. So those two have a ceiling, which only the variable's own cost may exceed.
//
// The first of these usually settles the matter, so the others are measured only on demand.
type Slopes struct {
	Point
	Gradient []float64 // by column
	d        []float64

	// Scale holds, by variable, what its reduced cost is measured against, as far as has been needed.
	Scale []float64
	// Size is the objective's own scale: |f| + Σ|gⱼxⱼ|, less the constant.
	Size float64
	// Refined says that Refine has been called.
	Refined bool

	value float64   // |f|, less the constant
	wrong []float64 // the magnitude of each reduced cost that no active bound allows, or 0

	near    float64 // the relative distance within which a bound is active
	ceiling float64 // over a variable's size, the most that multipliers may add to its scale
	doubt   float64 // the largest rounding error that could hide a wrong reduced cost, relative to its scale

	typical  float64 // a term of Size
	curved   []bool  // by column; nil until a scale needs it
	complete bool    // every scale has been measured
}

// The shares are of a scale, so the optimality tolerance multiplies them.
const (
	// noiseShare, of the largest multiplier, covers the rounding errors that it spreads through y.
	noiseShare = 1e-6
	// ceilingShare of the objective's size is what multipliers may excuse over a move by a variable's own size.
	ceilingShare = 10
	// activeShare of that ceiling is what the distance from an active bound may be worth.
	activeShare = 1e-6
	// roundingShare, of the change of a slope as x changes by its own size, excuses an error in x's last two digits.
	roundingShare = 1e-8
	// stiffest is how many times more than a first-order gain the curvature along one
	// variable may excuse. It says nothing of a valley along which several move together.
	stiffest = 1e3
	// linearShare allows for a linear variable to move a hundred times its size.
	linearShare = 1e-2
	// roomShare leaves a margin, since the gain on the way to a bound is of first order.
	roomShare = 1e-3
	// constantShare lets the constant excuse only a gain that would not show in the objective's digits.
	constantShare = 1e-4
	// steepShare of F's slopes counts where it is kept a hair inside the rows. A root is so many times
	// steeper there than elsewhere, and all of that cancels against its row's multiplier.
	steepShare = 1e-5
)

// Slopes sets the columns' reduced costs in d from the gradient g and from y, which
// is the rest of d, and measures them. The objective is f. Within the relative distance
// near, a bound is active. Scales that are known already may be given in known.
func (at Point) Slopes(f float64, g, d, known []float64, near float64) *Slopes {
	p := at.model
	_, n := p.Size()
	c := at.checker
	c.scales = reuse.Zeroed(c.scales, 2*len(d))
	c.slopes = Slopes{Point: at, Gradient: g[:n], d: d, Scale: c.scales[:len(d):len(d)], wrong: c.scales[len(d):], value: math.Abs(f - p.Constant)}
	s := &c.slopes
	share := 1.0
	if p.F.HasOpenRows() {
		share = steepShare
	}
	size, count := max(s.value, constantShare*math.Abs(f)), 1.0
	for j, slope := range s.Gradient {
		term := share * math.Abs(slope*at.x[j])
		size, count = size+choose(term > 0, term, 0), count+choose(term > 0, 1, 0)
	}
	s.setSize(size)
	s.typical, s.ceiling, s.near = s.Size/count, ceilingShare*s.Size, near
	s.sumTerms(share)
	for j, scale := range known {
		s.raise(j, scale)
	}
	s.findWrong()
	return s
}

// NeedsDigits reports whether the multipliers are so large that their rounding errors come near the tolerance.
func (s *Slopes) NeedsDigits(tolerance float64) bool { return s.doubt > tolerance/10 }

// Refine takes the reduced costs of the basis b, which has been factorized, to more digits than y can hold.
func (s *Slopes) Refine(b *basis.Basis) {
	s.model.RefineReducedCosts(b, s.d, s.Gradient)
	s.doubt, s.Refined = 0, true
	s.findWrong()
}

// setSize keeps the size finite, or an objective that is about to overflow would excuse any slope.
func (s *Slopes) setSize(size float64) { s.Size = min(size, math.MaxFloat64) }

// measure takes in the scales of variable j that need no pass over A.
func (s *Slopes) measure(j int) {
	if s.complete {
		return
	}
	if s.curved == nil {
		s.findCurved()
	}
	if j < len(s.curved) && s.curved[j] {
		s.allowForQuadratic(j)
	} else {
		s.allowForLinear(j)
	}
}

// measureAll takes in every scale that does not depend on the tolerance.
func (s *Slopes) measureAll() {
	if s.complete {
		return
	}
	for j := range s.Scale {
		s.measure(j)
	}
	s.allowForNoise()
	s.allowForRows()
	s.complete = true
}

// ZeroBasics sets to zero the basic columns' reduced costs that are at most the given share of their scales.
func (s *Slopes) ZeroBasics(states []basis.State, share float64) {
	d, scale := s.d, s.Scale
	for j, state := range states[:len(s.Gradient)] {
		residual := choose(state == basis.Basic, d[j], 0)
		if math.Abs(residual) <= share*scale[j] || state == basis.Basic && s.isWithin(j, share) {
			d[j] = choose(state == basis.Basic, 0, d[j])
		}
	}
}

// isWithin reports whether variable j's reduced cost is at most the given share of its scale.
func (s *Slopes) isWithin(j int, share float64) bool {
	within := func() bool { return math.Abs(s.d[j]) <= share*s.Scale[j] }
	if !within() {
		s.measure(j)
	}
	if !within() {
		s.measureAll()
	}
	return within()
}

func (s *Slopes) raise(j int, scale float64) {
	s.Scale[j] = choose(scale > s.Scale[j], scale, s.Scale[j])
}

// sumTerms computes the reduced costs, with a share of their terms as the scales.
func (s *Slopes) sumTerms(share float64) {
	const rounding, spread = 0x1p-51, 1e3 // solving for y may multiply its errors by the second
	a, y := s.model.A, s.d[len(s.Gradient):]
	index, value, p := a.Index, a.Value[:len(a.Index)], 0
	for j, reduced := range s.Gradient {
		terms := math.Abs(reduced)
		for end := int(a.Start[j+1]); p < end; p++ {
			term := value[p] * y[index[p]]
			reduced -= term
			terms += math.Abs(term)
		}
		s.d[j], s.Scale[j] = reduced, share*terms
		if s.Scale[j]*s.size[j] > s.ceiling {
			s.Scale[j] = max(s.capped(j, s.Scale[j]), share*math.Abs(s.Gradient[j]))
			if noise := rounding * terms; math.Abs(reduced) < spread*noise && noise > s.doubt*s.Scale[j] {
				s.doubt = noise / s.Scale[j]
			}
		}
	}
}

// capped returns as much of a scale as multipliers may give variable j.
func (s *Slopes) capped(j int, scale float64) float64 { return min(scale, s.fullCeiling()/s.size[j]) }

// fullCeiling takes in what stands for the size of an objective that vanishes, which costs a pass.
func (s *Slopes) fullCeiling() float64 {
	if s.curved == nil {
		s.findCurved()
	}
	return s.ceiling
}

// allowForNoise takes in the rounding errors that the heaviest multiplier spreads through y.
func (s *Slopes) allowForNoise() {
	largest, heaviest := s.model.A.RowSizes(), 0.0
	for i, yi := range s.d[len(s.Gradient):] {
		heaviest = max(heaviest, math.Abs(yi)*largest[i])
	}
	for j := range s.Gradient {
		rows, values := s.model.A.Column(j)
		exposure := 0.0
		for k, i := range rows {
			if v := math.Abs(values[k]); v > exposure*largest[i] {
				exposure = v / largest[i]
			}
		}
		s.raise(j, s.capped(j, noiseShare*heaviest*exposure))
	}
}

// room returns how far variable j can move against its reduced cost.
func (s *Slopes) room(j int) float64 {
	return choose(s.d[j] > 0, s.x[j]-s.model.Lower[j], s.model.Upper[j]-s.x[j])
}

// findWrong lists the reduced costs that no active bound allows. F may be so steep, or a reduced
// cost so large, that the variable is active only on its bound.
func (s *Slopes) findWrong() {
	const rounding = 1e-14
	size := len(s.d)
	x, lower, upper, wrong := s.x[:size], s.model.Lower[:size], s.model.Upper[:size], s.wrong[:size]
	for j, d := range s.d {
		room := choose(d > 0, x[j]-lower[j], upper[j]-x[j])
		wrong[j] = choose(room <= s.near*s.size[j], 0, math.Abs(d))
		if worth := math.Abs(d * room); worth > activeShare*s.ceiling {
			if gap := math.Abs(room) / s.size[j]; gap > rounding && gap <= s.near && worth > activeShare*s.fullCeiling() {
				wrong[j] = math.Abs(d)
			}
		}
	}
	if f := s.model.F; f != nil {
		for _, j := range f.Columns {
			if !(s.room(int(j)) <= rounding*math.Abs(s.x[j])) {
				s.wrong[j] = math.Abs(s.d[j])
			}
		}
	}
}

func (s *Slopes) allowForQuadratic(j int) {
	q := s.model.Q
	if q == nil {
		return
	}
	rows, values := q.Column(j)
	shift := 0.0
	for k, i := range rows {
		shift += math.Abs(values[k] * s.x[i])
	}
	s.raise(j, roundingShare*shift)
	if s.model.F == nil { // which may undo Q's curvature
		s.allowForCurvature(j, math.Sqrt(max(0, q.At(j, j))))
	}
}

// allowForCurvature takes in the square root of the curvature along variable j.
func (s *Slopes) allowForCurvature(j int, root float64) {
	s.raise(j, min(math.Sqrt(s.Size)*root, stiffest*s.Size/s.size[j]))
}

// findCurved also settles the typical term and the ceiling. Where the terms of the objective all vanish, as the
// residuals of a fit may, the least cost stands for them, unless that is a penalty beside the other variables' slopes.
func (s *Slopes) findCurved() {
	s.curved = s.model.CurvedIn(s.checker.curved)
	s.checker.curved = s.curved
	leastCost, steepest := math.Inf(1), 0.0
	for j, c := range s.model.Cost {
		if s.curved[j] {
			steepest = max(steepest, math.Abs(s.Gradient[j]))
		} else if c = math.Abs(c); c < leastCost && c != 0 {
			leastCost = c
		}
	}
	if steepest > 0 {
		s.ceiling = max(s.ceiling, ceilingShare*min(leastCost, steepest))
	} else {
		s.ceiling = max(s.ceiling, ceilingShare*leastCost)
	}
	if leastCost < math.Inf(1) {
		s.typical = max(s.typical, min(leastCost, s.ceiling/ceilingShare))
	}
}

// allowForLinear gives a variable without curvature the slope that gains a typical
// term of the objective over a long move, or over the way to its bound.
func (s *Slopes) allowForLinear(j int) {
	move := max(s.size[j], s.sizeByRows(j)) / linearShare
	if room := s.room(j); room > move && room < math.Inf(1) {
		move = room
	}
	s.raise(j, s.typical/move)
}

// sizeByRows returns the value at which column j would match the terms of its rows, as a geometric
// mean. Unlike its own size, that does not depend on its unit when it is 0.
func (s *Slopes) sizeByRows(j int) float64 {
	n := len(s.Gradient)
	if j >= n {
		return 0
	}
	rows, values := s.model.A.Column(j)
	exponents := 0
	for k, i := range rows {
		_, e := math.Frexp(s.size[n+int(i)] / math.Abs(values[k]))
		exponents += e - 1
	}
	return math.Ldexp(1, exponents/max(1, len(rows)))
}

// allowForRows gives each row's multiplier the scale at which it would begin to
// matter to one of its columns.
func (s *Slopes) allowForRows() {
	a, n := s.model.A, len(s.Gradient)
	effect := make([]float64, a.Rows)
	for j := range n {
		rows, values := a.Column(j)
		for k, i := range rows {
			if v := math.Abs(values[k]); v > effect[i]*s.Scale[j] {
				effect[i] = v / s.Scale[j]
			}
		}
	}
	for i, e := range effect {
		s.raise(n+i, 1/e)
	}
}

// allowForRoom shares out one gain among the variables that fail the tolerance.
func (s *Slopes) allowForRoom(tolerance float64) {
	suspects := s.suspects(tolerance)
	for _, j := range suspects {
		s.raise(int(j), roomShare*s.Size/(float64(len(suspects))*s.room(int(j))))
	}
}

func (s *Slopes) suspects(tolerance float64) (list []int32) {
	for j, wrong := range s.wrong {
		if !(wrong <= tolerance*s.Scale[j]) {
			list = append(list, int32(j))
		}
	}
	return list
}

// Error returns the largest wrong reduced cost, relative to its scale. It looks no
// further for the scales of those that meet the tolerance.
func (s *Slopes) Error(tolerance float64) float64 {
	if worst := s.worst(); worst <= tolerance {
		return worst
	}
	s.measureAll()
	s.allowForRoom(tolerance)
	return s.worst()
}

func (s *Slopes) worst() float64 {
	worst := s.doubt
	for j, wrong := range s.wrong {
		if !(wrong <= worst*s.Scale[j]) && wrong != 0 {
			s.measure(j)
			worst = max(worst, wrong/s.Scale[j])
		}
	}
	return worst
}
