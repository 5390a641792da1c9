package nonsmooth

import (
	"math"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/dense"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/partition"
)

const (
	// overshoot is the relative violation of a bound that rounding may cause.
	overshoot = 1e-14
	// rebound is the length of a normal against the latest subgradient. It is empirical.
	rebound = 5
	// leash is the radius of the search, relative to the best point.
	leash = 30
	// toll is the slope, relative to a subgradient, that a long move outwards must beat.
	toll = 1e-10
	// parallel is the cosine of a direction with a normal below which rounding decides its sign.
	parallel = 1e-12
)

// space is the model in the coordinates z of x = X + Z·diag(sizes)·z.
type space struct {
	*partition.Point
	monitor   *model.Monitor
	objective *model.Objective

	free  []int32
	sizes []float64

	// By variable: the length of its row of Z·diag(sizes), and its bounds, widened to hold X.
	reach, lower, upper []float64

	best      []float64
	bestValue float64
	steepness float64 // the length of the latest subgradient

	x, g, move, step []float64 // scratch; x is the latest point
}

// bound is one side of a variable's range. Its sign is that of the way out.
type bound struct {
	variable int
	sign     float64
}

func newSpace(at *partition.Point, monitor *model.Monitor) *space {
	vector := func() []float64 { return make([]float64, len(at.X)) }
	s := &space{
		Point: at, monitor: monitor, objective: model.NewObjective(at.Model, monitor), bestValue: math.Inf(1), steepness: 1,
		reach: vector(), lower: vector(), upper: vector(), x: vector(), g: vector(), move: vector(),
	}
	s.fit()
	return s
}

// fit chooses the basis and the units to suit the origin.
func (s *space) fit() {
	size := make([]float64, len(s.X))
	for j, x := range s.X {
		size[j] = min(max(1, math.Abs(x)), s.Model.Upper[j]-s.Model.Lower[j])
		s.lower[j], s.upper[j] = min(x, s.Model.Lower[j]), max(x, s.Model.Upper[j])
	}
	if s.Basis.Choose(size) == nil {
		s.Factorize()
	}
	s.free, s.sizes = nil, nil
	clear(s.reach)
	for j, state := range s.Basis.States() {
		if state == basis.Basic || s.Fixed(j) || s.monitor.Halted() {
			continue
		}
		s.free, s.sizes = append(s.free, int32(j)), append(s.sizes, size[j])
		edge := s.Edge(j)
		for k, i := range edge.Index {
			s.reach[i] = math.Hypot(s.reach[i], size[j]*edge.Value[k])
		}
	}
	s.best, s.step = s.origin(), s.origin()
}

// recentre makes the best point the origin, near which z resolves finest.
func (s *space) recentre() {
	if dense.NormInf(s.best) > 0 {
		dense.Axpy(1, s.expand(s.best), s.X)
		clear(s.best)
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
	distance, length := 0.0, dense.NormInf(z)
	for j, x := range s.x {
		excess := max(s.lower[j]-x, x-s.upper[j])
		if excess > distance*s.reach[j] && excess > overshoot*max(1, math.Abs(x), length*s.reach[j]) {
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

// astray reports whether z is outside a ball around the origin that grows with
// the best point, and then stores its normal in h. Nothing else would shrink the
// metric along a level valley, and the search would drift so far that rounding
// passed for a fall.
func (s *space) astray(h, z []float64) bool {
	length := dense.Norm2(z)
	if length <= leash*(1+dense.Norm2(s.best)) {
		return false
	}
	copy(h, z)
	dense.Scale(s.steepness/length, h)
	return true
}

// evaluate is the function that the r-algorithm sees. It notes the best point.
func (s *space) evaluate(h, z []float64) float64 {
	if s.monitor.Halted() {
		return math.NaN()
	}
	if s.astray(h, z) {
		return math.Inf(1)
	}
	s.locate(z)
	if b, broken := s.worst(z); broken {
		s.normal(h, b, rebound*s.steepness)
		return math.Inf(1)
	}
	f := s.objective.Eval(s.g, s.x)
	if math.IsNaN(f) {
		return f
	}
	s.reduce(h, s.g)
	if length := dense.Norm2(h); length > 0 {
		s.steepness = length
	}
	// The overshoot that is allowed grows with z, and must not pay for going out.
	if out := dense.Norm2(z) - dense.Norm2(s.best); f+toll*s.steepness*max(0, out-1) < s.bestValue {
		s.bestValue = f
		copy(s.best, z)
	}
	return f
}
