package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// step takes one iteration on the face, which may narrow it. It reports false
// if the objective cannot be lowered there.
func (s *descent) step() bool {
	if s.method == ValuesOnly && s.fresh == 0 {
		s.siteAt(s.x, s.f).measureRoughness()
		if s.sample() {
			s.refresh()
			return true
		}
	}
	if s.advance() {
		return true
	}
	switch {
	case s.method == ValuesOnly && s.fresh <= len(s.basis()):
		s.fresh = 0
		return true
	case !s.metric.learned || !s.precise():
		return false
	}
	s.restart()
	return s.advance()
}

func (s *descent) restart() {
	s.metric.reset(s.basis())
	s.luksan.forget()
}

// advance searches along −SSᵀg, after adding the constraints that block it at once.
func (s *descent) advance() bool {
	for narrowed := false; !s.halted(); narrowed = true {
		slope := s.steepness()
		if slope <= s.noise || narrowed && slope <= s.tolerance()+s.noise {
			return narrowed
		}
		reduced := cone.CoordinatesTo(s.reduced, s.metric.columns, s.g)
		dense.Scale(-1, reduced)
		// The projection only keeps rounding errors in S from carrying x off the face.
		d := s.span.Project(cone.CombineTo(s.direction, s.metric.columns, reduced))
		descent := -dense.Dot(d, s.g) / dense.Norm2(d)
		if !(descent > leastAngle*slope) || !s.precise() && descent < clearOfNoise*s.noise {
			return false
		}
		limit, blocker := s.ratio(d, s.working, false)
		if limit > 0 {
			return s.travel(d, reduced, limit, blocker)
		}
		if !s.block(blocker) {
			return false
		}
	}
	return false
}

// travel moves along d = S·reduced, at most to the blocking constraint at limit,
// and learns from the step.
func (s *descent) travel(d, reduced []float64, limit float64, blocker int) bool {
	first := 1.0
	if !s.metric.learned {
		first = unit(s.x, d)
	}
	step, next := s.search(d, first, min(limit, 2*infinity/dense.NormInf(d)))
	if step == 0 {
		// A constraint too close to tell a fall on the way to it is as good as active.
		return -limit*dense.Dot(s.g, d) < s.resolution() && limit < first && s.precise() && s.block(blocker)
	}
	// The noise is spread over all the directions of the face.
	noise := (s.noise + next.noise) / math.Sqrt(float64(len(reduced)))
	copy(s.change, next.g)
	dense.Axpy(-1, s.g, s.change)
	if dense.Dot(s.change, d) > noise*dense.Norm2(d) {
		dense.Scale(step, reduced)
		s.learn(reduced, cone.CoordinatesTo(s.y, s.metric.columns, s.change))
	}
	s.moveTo(next.x)
	copy(s.g, next.g)
	s.f, s.noise, s.drops, s.fresh = next.f, next.noise, 0, max(0, s.fresh-1)
	if step == limit {
		s.block(blocker)
	}
	return true
}

// learn takes in a step Sd along which Sᵀg changed by y.
func (s *descent) learn(d, y []float64) {
	switch s.method {
	case Luksan:
		s.metric.calibrate(d, y)
		s.luksan.update(s.metric, d, y)
	case DiscreteQN:
		s.metric.calibrate(d, y)
		s.metric.bfgs(d, y)
	case ValuesOnly: // the paper leaves the sampled Hessian as it is, and zigzags
		s.metric.bfgs(d, y)
	}
}

// block adds constraint i to the working set, unless it is none or depends on the members.
func (s *descent) block(i int) bool {
	if i == none || !s.add(i) {
		return false
	}
	s.metric.restrict(s.constraints[i].normal(len(s.x)))
	s.luksan.forget()
	return true
}

// precise reports whether slopes are as good as they can be.
func (s *descent) precise() bool { return !s.valuesOnly || s.central }

// sharpen switches from forward to central differences, for good, and reports
// whether that was still to do.
func (s *descent) sharpen() bool {
	if s.precise() {
		return false
	}
	rough := s.g
	s.siteAt(s.x, s.f).measureRoughness()
	s.central = true
	if !s.refresh() {
		s.g = rough
	}
	return true
}

// refresh finds the gradient at x and reports whether it is defined.
func (s *descent) refresh() bool {
	here := point{x: s.x, f: s.f, storage: s.trial.storage}
	if !s.differentiate(&here) {
		s.g, s.noise = nil, 0
		return false
	}
	s.g, s.noise = append(s.g[:0], here.g...), here.noise
	return true
}

// differentiate completes p, the last point to be evaluated, and reports whether
// its gradient is defined.
func (s *descent) differentiate(p *point) bool {
	switch {
	case p.g != nil:
	case s.valuesOnly:
		p.g, p.noise = s.siteAt(p.x, p.f).gradient(p.storage)
	default:
		p.g = s.objective.gradientTo(p.storage, p.x)
	}
	return p.g != nil
}

// slopeAt returns the derivative along d at p, or NaN.
func (s *descent) slopeAt(p *point, d []float64) float64 {
	switch {
	case s.valuesOnly:
		return s.siteAt(p.x, p.f).Slope(d).Slope
	case s.differentiate(p):
		return dense.Dot(p.g, d)
	}
	return math.NaN()
}
