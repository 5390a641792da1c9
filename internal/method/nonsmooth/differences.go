package nonsmooth

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
)

const (
	epsilon = 0x1p-52

	// The steps of differences lie between these, in z.
	shortestStep, longestStep = 1e-15, 1e-4
	// usualStep, about the square root of epsilon, suits a smooth and well-scaled objective.
	usualStep = 1e-8
	// A search's step is kinkShare of the likely distance to a kink, but long enough
	// to leave a relative rounding error of searchError. Both are empirical.
	kinkShare, searchError = 1e-4, 1e-4
	// leastHeight is the number of rounding errors that a point counts as above the best
	// value at least. It limits the error of a search's slopes to a quarter.
	leastHeight = 16
	// sampleError is the relative rounding error that a witness's shortest step is chosen for.
	sampleError = 2e-8
	// The longest step of a witness is sampleShare of the room around the centre, and
	// each next one is shorter by sampleRatio. Both are empirical.
	sampleShare, sampleRatio = 1e-2, 10
	// centreShare limits any other step that is longer than usual to this part of the room
	// around the centre, and so the move towards the centre to the same part of the way.
	centreShare = 1e-4
)

// differences stands in for subgradients, where the objective has only values.
// Slopes that straddle a kink mix its pieces and need not form a subgradient. A
// search survives that, but a witness must be free of it.
type differences struct {
	// centre is a point, by variable, from which every bound is at least radius away
	// in z. A point too near a bound for its differences is moved towards it.
	centre []float64
	radius float64
	inward []float64 // leaves the bounds that the start is on; nil if unknown

	edges []feasible.Direction // the columns of Z·diag(sizes)
	noise float64              // of a value near the origin, as measured
	rng   *rand.Rand

	sampler difference.Sampler
}

func newDifferences(x []float64, interior *feasible.Interior) *differences {
	d := &differences{centre: slices.Clone(x), rng: rand.New(rand.NewPCG(1, 1))}
	if interior != nil {
		d.inward = interior.Inward
	}
	return d
}

// prepareDifferences follows a change of coordinates.
func (s *space) prepareDifferences() {
	d := s.differences
	d.edges = slices.Collect(s.edges)
	s.placeCentre()
	for range 2 { // wrong sizes put the first centre where the objective is untypical
		s.calibrateSizes()
		s.measureReach()
		d.edges = slices.Collect(s.edges)
		s.placeCentre()
	}
	d.noise = s.measureNoise()
}

// valueAlong returns the objective at x + t·edge, and leaves x as it was.
func (s *space) valueAlong(edge feasible.Direction, t float64) float64 {
	return s.differences.sampler.Value(s.objective, s.x, t, edge.Index, edge.Value)
}

// measureNoise returns the error of values a short way from the origin, which
// itself is likely to lie on kinks.
func (s *space) measureNoise() float64 {
	const away = 1e-4
	d := s.differences
	if !(d.radius > 0) {
		return 0
	}
	z := s.scatter(s.origin(), away)
	s.moveInside(z, away*min(1, d.radius))
	direction := s.scatter(s.origin(), 1)
	ahead, _ := s.room(direction)
	value := func(t float64) float64 {
		point := slices.Clone(z)
		dense.Axpy(t, direction, point)
		s.locate(point)
		return s.objective.Eval(nil, s.x)
	}
	noise := difference.Line{Value: value, Origin: value(0), Ahead: ahead, Unit: 1}.MeasureNoise()
	if math.IsNaN(noise) {
		return 0
	}
	return noise
}

// valueError returns the error to expect in f, the objective at x.
func (s *space) valueError(f float64) float64 {
	return max(s.differences.noise, epsilon*math.Abs(f), epsilon*s.units.terms(s.units.gradient, s.x))
}

// scatter returns a random point at the given distance from z.
func (s *space) scatter(z []float64, distance float64) []float64 {
	point := s.origin()
	for k := range point {
		point[k] = s.differences.rng.NormFloat64()
	}
	dense.Scale(distance/dense.Norm2(point), point)
	dense.Axpy(1, z, point)
	return point
}

// limitStep returns the allowed step at z that is nearest to the given one.
func (s *space) limitStep(step float64, z []float64) float64 {
	size := max(1, dense.NormInf(z))
	if !(step > shortestStep*size) {
		step = shortestStep * size
	}
	radius := s.differences.radius
	return min(step, longestStep*size, max(centreShare*radius, min(usualStep, radius/4)))
}

// setGradient stores in g the slopes h by the free variables.
func (s *space) setGradient(h []float64) {
	clear(s.g)
	for k, j := range s.free {
		s.g[j] = h[k] / s.sizes[k]
	}
}

// forwardDifferences returns the objective at x, the point z, and stores in h its
// slopes at a point nearby that has room for them.
func (s *space) forwardDifferences(h, z []float64) float64 {
	f := s.objective.Eval(nil, s.x)
	if math.IsNaN(f) || !(s.differences.radius > 0) {
		return math.NaN()
	}
	step := s.limitStep(s.searchStep(f, z), z)
	s.moveInside(slices.Clone(z), step)
	base := s.objective.Eval(nil, s.x)
	for k, edge := range s.differences.edges {
		h[k] = (s.valueAlong(edge, step) - base) / step
		if math.IsNaN(h[k]) {
			h[k] = (base - s.valueAlong(edge, -step)) / step
		}
		if math.IsNaN(h[k]) || s.monitor.Halted() {
			return math.NaN()
		}
	}
	s.setGradient(h)
	return f
}

// searchStep returns the step of forward differences at z, where the objective is f.
// The height above the best value tells how far the kinks of the valley are. Near them
// the step is the geometric mean of that distance and the one that rounding hides.
func (s *space) searchStep(f float64, z []float64) float64 {
	distance, hidden := math.Abs(f-s.bestValue)/s.steepness, s.valueError(f)/s.steepness
	least := hidden / searchError
	if distance > 0 {
		least = min(least, math.Sqrt(hidden*max(distance, leastHeight*hidden)))
	}
	return max(least, min(kinkShare*distance, usualStep*max(1, dense.NormInf(z))))
}

// sampleSteps returns the steps for the differences of witnesses, from long to short.
func (s *space) sampleSteps() []float64 {
	slope := max(s.steepness, math.Abs(s.bestValue))
	noise := max(s.differences.noise, epsilon*s.units.objective)
	shortest := s.limitStep(max(noise/(sampleError*slope), usualStep), nil)
	var steps []float64
	for step := sampleShare * min(1, s.differences.radius); step > 2*shortest; step /= sampleRatio {
		steps = append(steps, step)
	}
	return append(steps, shortest)
}

// sample takes central differences at a random point at the given distance from z,
// off any kink through it. They make a witness if they agree with those of twice
// the step, as they do unless a kink is near, and rounding has not spoilt them.
func (p *prover) sample(z []float64, distance float64) (w witness, found bool) {
	step := p.spacing
	z = p.scatter(z, distance)
	p.moveInside(z, 2*step)
	f := p.objective.Eval(nil, p.x)
	h, disagreement := p.origin(), 0.0
	for k, edge := range p.differences.edges {
		lost := step*p.sizes[k] < roundingMargin*epsilon*math.Abs(p.x[p.free[k]])
		if lost || p.monitor.Halted() {
			return w, false
		}
		near := (p.valueAlong(edge, step) - p.valueAlong(edge, -step)) / (2 * step)
		h[k] = (p.valueAlong(edge, 2*step) - p.valueAlong(edge, -2*step)) / (4 * step)
		disagreement = max(disagreement, math.Abs(h[k]-near))
	}
	p.record(z, f)
	p.setGradient(h)
	w = p.subgradientWitness(h, z, f)
	// The error of h is about half that of the shorter differences, which span two steps.
	rounding := p.valueError(f) / step
	w.slopeError = max(disagreement/2, rounding/4)
	return w, max(disagreement, rounding) <= p.tolerance*max(dense.Norm2(h), math.Abs(f))
}
