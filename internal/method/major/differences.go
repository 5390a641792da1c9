package major

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

// priceByDifferences measures the slope along each edge. The nonbasic ones, which
// are many, wait until the superbasics have had a subproblem. First-order
// differences serve for as long as they show a clear way down.
func (s *solver) priceByDifferences(superbasics []int32) bool {
	// clearly is the excess from which a first-order difference is believed.
	const clearly = 1e3
	here := &site{solver: s, f: s.objective.curved.Eval(nil, s.X), trial: slices.Clone(s.X)}
	for {
		clear(s.prices.d)
		if s.central {
			here.measureNoise(superbasics)
		}
		if !here.measureEdges(superbasics) {
			return false
		}
		if s.last != nil || s.central || s.excess() <= clearly {
			if !here.measureEdges(s.nonbasics()) {
				return false
			}
			// Zero on the basics and the slopes elsewhere, d is a gradient on the rows' null space.
			s.Unblock(s.prices.d, slices.Clone(s.prices.d), here.thresholdsForExchanges(), false)
		}
		if s.central || s.excess() > clearly {
			return !s.monitor.Halted()
		}
		s.central, here.inwardSlope = true, nil
	}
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

// site takes differences of the curved part of the objective at the solver's
// point, without leaving the feasible set.
type site struct {
	*solver
	f     float64
	trial []float64 // equals X between evaluations

	// inward leaves the bounds that hem in a degenerate point.
	inward      []float64
	inwardSlope *difference.Estimate
}

// measureNoise finds the rounding error of values along a move of all the
// superbasics or, if that leaves the curved part as it is, into the interior.
func (s *site) measureNoise(superbasics []int32) {
	move, step := make([]float64, len(s.X)), make([]float64, len(superbasics))
	for k, j := range superbasics {
		step[k] = s.size(int(j))
	}
	s.Basis.MulZ(move, superbasics, step)
	line := s.line(tilt(feasible.Direction{}, 1, move))
	if line.Unit == 0 && s.findInward() {
		line = s.line(tilt(feasible.Direction{}, 1, s.inward))
	}
	s.noise = line.MeasureNoise()
}

// measureEdges prices the listed variables, and reports whether it could.
func (s *site) measureEdges(list []int32) bool {
	for _, j := range list {
		if s.monitor.Halted() {
			return false
		}
		edge := s.Edge(int(j))
		e := s.slope(edge)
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

// slope returns the derivative along d, which costs nothing if d moves only linear variables.
func (s *site) slope(d feasible.Direction) difference.Estimate {
	line := s.line(d)
	if line.Unit == 0 {
		return difference.Estimate{}
	}
	if !line.Cramped() || !s.findInward() {
		return s.measure(line)
	}
	// D(d) = D(d + κw) − κD(w), with κ so large that d + κw is feasible.
	kappa := 0.0
	for k, j := range d.Index {
		rate, w := d.Value[k], s.inward[j]
		if s.Gap(int(j), rate) < math.Abs(rate)*difference.Near*line.Unit && s.Gap(int(j), w) > s.Gap(int(j), rate) && math.Abs(w) > 0.5 {
			kappa = max(kappa, -2*rate/w)
		}
	}
	if s.inwardSlope == nil {
		s.inwardSlope = new(s.measure(s.line(tilt(feasible.Direction{}, 1, s.inward))))
	}
	return s.measure(s.line(tilt(d, kappa, s.inward))).Minus(kappa, *s.inwardSlope)
}

// tilt returns d + κw.
func tilt(d feasible.Direction, kappa float64, w []float64) feasible.Direction {
	// Entries this small, beside those of w that are at least 1, are rounding error.
	const noise = 1e-11
	full := make([]float64, len(w))
	for j := range w {
		if math.Abs(w[j]) > noise {
			full[j] = kappa * w[j]
		}
	}
	for k, j := range d.Index {
		full[j] += d.Value[k]
	}
	var sum feasible.Direction
	for j, v := range full {
		if v != 0 {
			sum.Index, sum.Value = append(sum.Index, int32(j)), append(sum.Value, v)
		}
	}
	return sum
}

func (s *site) measure(line difference.Line) difference.Estimate {
	switch {
	case line.Unit == 0:
		return difference.Estimate{}
	case s.central:
		return line.Central(s.accuracy())
	default:
		return line.Forward(s.accuracy())
	}
}

// line returns the curved part along d. Its Unit is 0 if that is constant.
func (s *site) line(d feasible.Direction) difference.Line {
	line := difference.Line{Origin: s.f, Noise: s.noise, Back: s.Room(d, -1), Ahead: s.Room(d, 1)}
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
	line.Value = func(t float64) float64 {
		for k, j := range d.Index {
			s.trial[j] += t * d.Value[k]
		}
		f := s.objective.curved.Eval(nil, s.trial)
		for _, j := range d.Index {
			s.trial[j] = s.X[j]
		}
		return f
	}
	return line
}

// findInward reports whether there is an inward direction, which it looks for once.
func (s *site) findInward() bool {
	// In a thin slab no direction leaves all the close bounds, so the second try
	// leaves only the active ones.
	for _, distance := range []float64{difference.Near, 0} {
		if s.inward != nil {
			break
		}
		if in := s.Interior(distance); in != nil && (len(in.Stuck) == 0 || distance == 0) {
			s.inward = in.Inward
		}
	}
	return s.inward != nil
}
