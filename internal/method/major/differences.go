package major

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// priceByDifferences measures the slope along each edge. The nonbasic ones, which
// are many, wait until the superbasics have had a subproblem. First-order
// differences serve for as long as they show a clear way down.
func (s *solver) priceByDifferences(superbasics []int32) bool {
	// clearly is the excess from which a first-order difference is believed.
	const clearly = 1e3
	here := s.currentSite()
	for {
		clear(s.prices.d)
		if s.central {
			here.measureNoise(superbasics)
		}
		if !here.measureEdges(superbasics) {
			return false
		}
		s.prices.complete = s.last != nil || s.central || s.excess() <= clearly
		if s.prices.complete {
			if !here.measureEdges(s.nonbasics()) {
				return false
			}
			here.unblock()
		}
		if s.central || s.excess() > clearly {
			return !s.monitor.Halted()
		}
		s.central, here.Central = true, true
	}
}

// priceSparingly is priceByDifferences for limited-memory steps, which price at every step.
// First-order differences serve until they are lost in their measured errors, and on the bounds
// wherever they show a clear way up. The nonbasics get a share of the values, until the end.
func (s *solver) priceSparingly(superbasics []int32) bool {
	// Both are empirical: the excess from which a first-order difference is believed, and
	// the slopes of superbasics that are taken for one of a nonbasic.
	const clearly, ratio = 3, 2
	here, nonbasics := s.currentSite(), s.nonbasics()
	here.measureNoise(superbasics)
	for {
		clear(s.prices.d)
		if !here.measureEdges(superbasics) {
			return false
		}
		s.prices.spent += len(superbasics)
		settled := s.excess() <= clearly
		if settled && !s.central && s.prices.complete {
			s.central, here.Central = true, true
			continue
		}
		s.prices.complete = settled || s.prices.spent >= ratio*len(nonbasics)
		if s.prices.complete && !here.priceNonbasics(nonbasics) {
			return false
		}
		if s.central || s.excess() > clearly {
			return !s.monitor.Halted()
		}
		s.central, here.Central = true, true
		superbasics, nonbasics = s.Superbasics(), s.nonbasics()
	}
}

// priceNonbasics takes first-order differences, and better ones only where those leave the sign in doubt.
func (s *site) priceNonbasics(list []int32) bool {
	const beyondDoubt = 100 // thresholds
	s.prices.spent, s.Central = 0, false
	measured := s.measureEdges(list)
	if s.Central = s.central; s.central && measured {
		isClear := func(j int32) bool { return math.Abs(s.prices.d[j]) > beyondDoubt*s.prices.threshold[j] }
		measured = s.measureEdges(slices.DeleteFunc(slices.Clone(list), isClear))
	}
	if measured {
		s.unblock()
	}
	return measured
}

// unblock changes a degenerate basis until the best nonbasic variable can move.
func (s *site) unblock() {
	// Zero on the basics and the slopes elsewhere, d is a gradient on the rows' null space.
	copy(s.scratch, s.prices.d)
	s.Unblock(s.prices.d, s.scratch, s.thresholdsForExchanges(), false)
}

// accuracy returns the slope that counts as zero, beyond its rounding error.
func (s *solver) accuracy() float64 { return superbasicShare * s.tol.Dual }

// nonbasics lists the variables that are held at one of two different bounds.
func (s *solver) nonbasics() []int32 {
	var list []int32
	for j, state := range s.Basis.States() {
		if state != basis.Basic && state != basis.Superbasic && !s.Fixed(j) {
			list = append(list, int32(j))
		}
	}
	return list
}

// site is the curved part of the objective as a difference.Region at the solver's point.
type site struct {
	difference.Site[feasible.Direction]
	*solver
	f float64

	sampler difference.Sampler
	d       feasible.Direction      // of the latest line
	value   func(t float64) float64 // along it
}

// currentSite returns the site of X, which holds until the next call.
func (s *solver) currentSite() *site {
	here := &s.site
	if here.solver == nil {
		here.solver = s
		here.value = func(t float64) float64 {
			return here.sampler.Value(s.objective.curved, s.X, t, here.d.Index, here.d.Value)
		}
	}
	here.Site = difference.Site[feasible.Direction]{Region: here, Central: s.central}
	here.f = s.objective.curved.Eval(nil, s.X)
	return here
}

// measureNoise finds the rounding error of values along a move of all the
// superbasics or, if that leaves the curved part as it is, into the interior.
func (s *site) measureNoise(superbasics []int32) {
	move, step := s.scratch, make([]float64, len(superbasics))
	for k, j := range superbasics {
		step[k] = s.size(int(j))
	}
	s.Basis.MulZ(move, superbasics, step)
	line, _ := s.Line(significant(move))
	if line.Unit == 0 {
		if w, found := s.Site.Interior(); found {
			line, _ = s.Line(w)
		}
	}
	s.noise = line.MeasureNoise()
}

// measureEdges prices the listed variables, and reports whether it could.
func (s *site) measureEdges(list []int32) bool {
	for _, j := range list {
		if s.monitor.Halted() {
			return false
		}
		edge := s.edgeOf(j)
		e := s.Slope(edge)
		if math.IsNaN(e.Slope) {
			return false
		}
		s.prices.d[j], s.prices.threshold[j] = e.Slope+edge.Dot(s.objective.cost), s.accuracy()+e.Error
	}
	return true
}

// thresholdsForExchanges gives the basic variables, which exchanges may take out
// of the basis, the largest threshold of those that were measured.
func (s *site) thresholdsForExchanges() []float64 {
	threshold, largest := s.prices.threshold, s.accuracy()
	for _, j := range s.nonbasics() {
		largest = max(largest, threshold[j])
	}
	for _, j := range s.Basis.Basics() {
		threshold[j] = largest
	}
	return threshold
}

// Line implements difference.Region. A direction that moves only linear variables costs nothing.
func (s *site) Line(d feasible.Direction) (line difference.Line, accuracy float64) {
	s.d = d
	line = difference.Line{Value: s.value, Origin: s.f, Noise: s.noise, Back: s.Room(d, -1), Ahead: s.Room(d, 1)}
	squares, weighted := 0.0, 0.0
	for k, j := range d.Index {
		if int(j) < len(s.objective.bends) && s.objective.bends[j] {
			squares += d.Value[k] * d.Value[k]
			weighted = math.Hypot(weighted, d.Value[k]*(1+math.Abs(s.X[j])))
		}
	}
	if squares > 0 {
		line.Unit = weighted / squares
	}
	return line, s.accuracy()
}

// Inward implements difference.Region.
func (s *site) Inward(distance float64) (feasible.Direction, difference.Leaving) {
	in := s.Point.Interior(distance)
	switch {
	case in == nil:
		return feasible.Direction{}, difference.LeavesNone
	case len(in.Stuck) > 0:
		return significant(in.Inward), difference.LeavesSome
	}
	return significant(in.Inward), difference.LeavesAll
}

// Tilt implements difference.Region.
func (s *site) Tilt(d, w feasible.Direction, step float64) (tilted feasible.Direction, kappa float64) {
	sum := s.scratch
	clear(sum)
	for k, j := range w.Index {
		sum[j] = w.Value[k]
	}
	for k, j := range d.Index {
		rate, inward := d.Value[k], sum[j]
		if gap := s.Gap(int(j), rate); gap < math.Abs(rate)*step && s.Gap(int(j), inward) > gap && math.Abs(inward) > 0.5 {
			kappa = max(kappa, -2*rate/inward)
		}
	}
	dense.Scale(kappa, sum)
	for k, j := range d.Index {
		sum[j] += d.Value[k]
	}
	return gather(sum, 0), kappa
}

// significant returns a move whose leading entries are at least 1, without its rounding errors.
func significant(move []float64) feasible.Direction { return gather(move, 1e-11) }

// gather returns the entries of v whose magnitudes exceed least.
func gather(v []float64, least float64) feasible.Direction {
	d := feasible.Direction{Index: make([]int32, 0, len(v)), Value: make([]float64, 0, len(v))}
	for j, rate := range v {
		if math.Abs(rate) > least {
			d.Index, d.Value = append(d.Index, int32(j)), append(d.Value, rate)
		}
	}
	return d
}
