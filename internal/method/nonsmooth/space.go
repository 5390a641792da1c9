package nonsmooth

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/scale"
)

const (
	// overshoot is the relative violation of a bound that rounding may cause.
	overshoot = 1e-14
	// normalLength is the length of a normal against the latest subgradient. It is empirical.
	normalLength = 5
	// trustRadius limits the search, relative to the best point's distance from the origin.
	trustRadius = 30
	// driftSlope is the slope, relative to a subgradient, that a long move outwards must beat.
	// It is some tens of rounding errors.
	driftSlope = 1e-14
	// parallel is the cosine of a direction with a normal below which the bound is
	// ignored. It exceeds the least cosine that a cone.Fit can make use of.
	parallel = 2e-11
)

// space is the model in the coordinates z of x = X + Z·diag(sizes)·z.
type space struct {
	*feasible.Point
	monitor     *model.Monitor
	objective   *model.Objective
	scaling     *scale.Scaling // of the caller's model
	units       *units
	differences *differences // nil if the objective has a gradient

	free  []int32
	sizes []float64

	// By variable: the length of its row of Z·diag(sizes), and its bounds, widened to hold X.
	reach, lower, upper []float64
	// natural is each variable's own size. Differences may stretch its reach far beyond.
	natural []float64

	best       []float64
	bestValue  float64
	firstValue float64 // at the start
	steepness  float64 // the length of the latest subgradient

	x, g, move, step []float64 // scratch; x is the latest point
}

// bound is one side of a variable's range. Its sign is that of the way out.
type bound struct {
	variable int
	sign     float64
}

func newSpace(at *feasible.Point, interior *feasible.Interior, sizes []float64, monitor *model.Monitor) *space {
	vector := func() []float64 { return make([]float64, len(at.X)) }
	s := &space{
		Point: at, monitor: monitor, objective: model.NewObjective(at.Model, monitor), units: newUnits(at.Model, at.X, sizes),
		bestValue: math.Inf(1), steepness: 1,
		reach: vector(), lower: vector(), upper: vector(), x: vector(), g: vector(), move: vector(),
	}
	if !s.objective.HasGradient() {
		s.differences = newDifferences(at.X, interior)
	}
	s.recentre()
	s.chooseCoordinates()
	return s
}

// refit makes the best point the origin, and revises the coordinates to suit it.
// It returns false after a halt, or if the objective has no slope there.
func (s *space) refit() bool {
	s.recentre()
	f := s.evaluate(s.origin(), s.origin())
	if math.IsNaN(f) {
		return false
	}
	s.bestValue = f
	s.units.revise(s.X, s.bestValue)
	s.chooseCoordinates()
	return !s.monitor.Halted()
}

// chooseCoordinates picks a basis that is well conditioned in the present units.
func (s *space) chooseCoordinates() {
	size := s.units.sizes()
	s.natural = size
	if s.Basis.Choose(size) == nil {
		s.Factorize()
	}
	s.free, s.sizes = nil, nil
	for j, state := range s.Basis.States() {
		if state != basis.Basic && !s.Fixed(j) && !s.monitor.Halted() {
			s.free, s.sizes = append(s.free, int32(j)), append(s.sizes, size[j])
		}
	}
	s.best, s.step = s.origin(), s.origin()
	s.measureReach()
	if s.differences != nil && !s.monitor.Halted() {
		s.prepareDifferences()
	}
}

// edges yields the columns of Z·diag(sizes), until a halt.
func (s *space) edges(yield func(feasible.Direction) bool) {
	for k, j := range s.free {
		if s.monitor.Halted() || !yield(s.Edge(int(j)).Scaled(s.sizes[k])) {
			return
		}
	}
}

func (s *space) measureReach() {
	clear(s.reach)
	for edge := range s.edges {
		for k, j := range edge.Index {
			s.reach[j] = math.Hypot(s.reach[j], edge.Value[k])
		}
	}
}

// recentre makes the best point the origin, near which z resolves finest.
func (s *space) recentre() {
	if dense.NormInf(s.best) > 0 {
		dense.Axpy(1, s.expand(s.best), s.X)
		s.clip(s.X)
		clear(s.best)
	}
	for j, x := range s.X {
		s.lower[j], s.upper[j] = min(x, s.Model.Lower[j]), max(x, s.Model.Upper[j])
	}
}

func (s *space) origin() []float64 { return make([]float64, len(s.free)) }

// expand returns the move of all variables for the move dz, until the next call.
func (s *space) expand(dz []float64) []float64 {
	for k, size := range s.sizes {
		s.step[k] = size * dz[k]
	}
	s.Basis.MulZ(s.move, s.free, s.step)
	for j, reach := range s.reach {
		if reach == 0 {
			s.move[j] = 0
		}
	}
	return s.move
}

// reduce stores in h the gradient by z of the linear form g.
func (s *space) reduce(h, g []float64) {
	s.Basis.MulZTranspose(h, s.free, g)
	for k, size := range s.sizes {
		h[k] *= size
	}
}

// locate sets x to the point z.
func (s *space) locate(z []float64) {
	copy(s.x, s.X)
	dense.Axpy(1, s.expand(z), s.x)
}

// clip removes the overshoot of bounds from x. The answer will have none, and
// a steep objective would gain by it.
func (s *space) clip(x []float64) {
	for j, v := range x {
		x[j] = min(max(v, s.lower[j]), s.upper[j])
	}
}

// coordinates returns the z of a point on the rows.
func (s *space) coordinates(x []float64) []float64 {
	z := s.origin()
	for k, j := range s.free {
		z[k] = (x[j] - s.X[j]) / s.sizes[k]
	}
	return z
}

// slack returns how far x is inside b.
func (s *space) slack(b bound) float64 {
	if b.sign > 0 {
		return s.upper[b.variable] - s.x[b.variable]
	}
	return s.x[b.variable] - s.lower[b.variable]
}

// normal stores in h the outward normal of b, of the given length.
func (s *space) normal(h []float64, b bound, length float64) {
	clear(s.g)
	s.g[b.variable] = b.sign * length / s.reach[b.variable]
	s.reduce(h, s.g)
	s.g[b.variable] = 0
}

// worst returns the bound that x, the point z, is farthest beyond, if there is any.
func (s *space) worst(z []float64) (b bound, broken bool) {
	// A direction that counts as parallel to a bound may cross it. The allowance stops
	// growing with z, which can be long in coordinates that the variable does not depend on.
	distance, allowance := 0.0, min(overshoot, parallel*dense.Norm2(z))
	for j, x := range s.x {
		excess := max(s.lower[j]-x, x-s.upper[j])
		if excess > distance*s.reach[j] && excess > max(overshoot*math.Abs(x), allowance*min(s.reach[j], s.natural[j])) {
			b, distance = bound{j, math.Copysign(1, x-s.lower[j])}, excess/s.reach[j]
		}
	}
	return b, distance > 0
}

// room returns the longest feasible step from x along dz, and the bound that ends it.
func (s *space) room(dz []float64) (step float64, end bound) {
	step, length := math.Inf(1), dense.Norm2(dz)
	for j, rate := range s.expand(dz) {
		if b := (bound{j, math.Copysign(1, rate)}); math.Abs(rate) > parallel*length*s.reach[j] && s.slack(b) < step*math.Abs(rate) {
			step, end = max(0, s.slack(b))/math.Abs(rate), b
		}
	}
	return step, end
}

// stepInward moves z along a direction of the variables, half way to the next
// bound and by at most a unit.
func (s *space) stepInward(z, inward []float64) {
	dz := s.origin()
	for k, j := range s.free {
		dz[k] = inward[j] / s.sizes[k]
	}
	if length := dense.Norm2(dz); length > 0 {
		s.locate(z)
		room, _ := s.room(dz)
		dense.Axpy(min(room/2, 1/length), dz, z)
	}
}

// outsideTrustRegion reports whether z is outside a ball around the origin that
// grows with the best point, and then stores its normal in h. Nothing else would
// shrink the metric along a level valley, and the search would drift so far that
// rounding passed for a fall.
func (s *space) outsideTrustRegion(h, z []float64) bool {
	length := dense.Norm2(z)
	if length <= s.trustLimit() {
		return false
	}
	copy(h, z)
	dense.Scale(s.steepness/length, h)
	return true
}

// trustLimit returns the radius of the trust region.
func (s *space) trustLimit() float64 { return trustRadius * (1 + dense.Norm2(s.best)) }

// evaluate is the function that the r-algorithm sees. It notes the best point.
func (s *space) evaluate(h, z []float64) float64 {
	if s.monitor.Halted() {
		return math.NaN()
	}
	if s.outsideTrustRegion(h, z) {
		return math.Inf(1)
	}
	s.locate(z)
	if b, broken := s.worst(z); broken {
		s.normal(h, b, normalLength*s.steepness)
		return math.Inf(1)
	}
	s.clip(s.x)
	f := s.subgradient(h, z)
	if math.IsNaN(f) {
		return f
	}
	if length := dense.Norm2(h); length > 0 {
		s.steepness = length
	}
	s.units.observe(s.g)
	s.record(z, f)
	return f
}

// valueAt is evaluate without the subgradient.
func (s *space) valueAt(z []float64) float64 {
	s.locate(z)
	if _, broken := s.worst(z); broken || s.monitor.Halted() || dense.Norm2(z) > s.trustLimit() {
		return math.Inf(1)
	}
	s.clip(s.x)
	f := s.objective.Eval(nil, s.x)
	s.record(z, f)
	return f
}

// subgradient returns the objective at x, the point z. It stores a subgradient
// by z in h, and by the variables in g.
func (s *space) subgradient(h, z []float64) float64 {
	if s.differences != nil {
		return s.forwardDifferences(h, z)
	}
	clear(s.g[len(s.Model.Cost):])
	f := s.objective.Eval(s.g, s.x)
	s.reduce(h, s.g)
	return f
}

// record makes z, where the objective is f, the best point if it is.
func (s *space) record(z []float64, f float64) {
	// Rounding errors grow with z, and must not pay for going out.
	out := dense.Norm2(z) - dense.Norm2(s.best)
	if f+driftSlope*s.steepness*max(0, out-1) < s.bestValue {
		s.bestValue = f
		copy(s.best, z)
	}
}
