package minor

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
)

// point is a feasible point with what is known of the objective there.
type point struct {
	x []float64
	f float64

	// g is the gradient, or nil. From differences it is only the part in the face,
	// with an error of about noise.
	g     []float64
	noise float64

	storage []float64 // for g
}

// site is the polytope as a difference.Region at one point.
type site struct {
	difference.Site[[]float64]
	*run
	at       face // the run's face, moved to the point
	f        float64
	size     float64 // the length of the point
	accuracy float64 // of a slope along a unit vector

	near []int // the constraints that a difference could reach

	d     []float64               // the direction of the latest line
	value func(t float64) float64 // along it
}

// siteAt returns the site x, where the objective is f. It holds until the next call.
func (s *descent) siteAt(x []float64, f float64) *site {
	here := &s.site
	if here.run == nil {
		here.run = s.run
		here.value = func(t float64) float64 { return here.valueAlong(here.at.x, t, here.d) }
	}
	here.Site = difference.Site[[]float64]{Region: here, Central: s.central}
	own := here.at
	here.at = *s.face
	here.at.x, here.at.slack = own.x, own.slack
	here.at.moveTo(x)
	here.size = dense.Norm2(x)
	here.near = here.at.appendWithin(here.near[:0], difference.Reach*(1+dense.NormInf(x)))
	// The errors of all the slopes together should stay well inside the tolerance.
	here.f, here.accuracy = f, s.tolerance()/(2*math.Sqrt(float64(1+len(s.basis()))))
	return here
}

// gradient returns the gradient's part in the face, in g, and its error; or nil where
// the objective is undefined. It costs one slope for each degree of freedom.
func (s *site) gradient(g []float64) (_ []float64, noise float64) {
	clear(g)
	for _, z := range s.basis() {
		e := s.Slope(z)
		if math.IsNaN(e.Slope) || s.halted() {
			return nil, 0
		}
		dense.Axpy(e.Slope, z, g)
		noise = math.Hypot(noise, e.Error)
	}
	return g, noise
}

// measureRoughness finds the rounding error of the objective's values.
func (s *site) measureRoughness() {
	d := make([]float64, len(s.at.x))
	for _, z := range s.basis() {
		if s.halted() {
			return
		}
		if line, _ := s.Line(z); line.Ahead >= line.Back && !line.Cramped() {
			dense.Axpy(1, z, d)
		} else if !line.Cramped() {
			dense.Axpy(-1, z, d)
		}
	}
	if dense.Norm2(d) == 0 {
		d, _ = s.Interior()
	}
	if dense.Norm2(d) > 0 {
		line, _ := s.Line(d)
		line.Ahead, _ = s.at.ratio(d, s.working, false)
		line.Back = 0
		s.roughness = line.MeasureNoise()
	}
}

// Tilt implements difference.Region.
func (s *site) Tilt(d, w []float64, step float64) (tilted []float64, kappa float64) {
	for _, i := range s.near {
		if c := &s.constraints[i]; c.dot(w) > 0.5 && s.at.slack[i] < -c.dot(d)*step {
			kappa = max(kappa, -2*c.dot(d)/c.dot(w))
		}
	}
	return sum(1, d, kappa, w), kappa
}

// Line implements difference.Region, with the room that the near constraints leave.
func (s *site) Line(d []float64) (line difference.Line, accuracy float64) {
	x, length := s.at.x, dense.Norm2(d)
	s.d = d
	line = difference.Line{Value: s.value, Origin: s.f, Back: math.Inf(1), Ahead: math.Inf(1), Unit: unit(x, d), Noise: s.roughness}
	for _, i := range s.near {
		c := &s.constraints[i]
		// A constraint that the longest step crosses by less than its margin leaves all the room.
		rate := c.dot(d)
		if c.equality || math.Abs(rate) <= parallel*length || math.Abs(rate) <= c.margin(s.size)/(difference.Reach*line.Unit) {
			continue
		}
		slack := max(0, s.at.slack[i])
		if rate < 0 {
			line.Ahead = min(line.Ahead, slack/-rate)
		} else {
			line.Back = min(line.Back, slack/rate)
		}
	}
	return line, s.accuracy * length
}

// unit returns the step along d that changes x by about its own size, or by 1.
func unit(x, d []float64) float64 {
	squares := 0.0
	for j, dj := range d {
		weighted := (1 + math.Abs(x[j])) * dj
		squares += weighted * weighted
	}
	return math.Sqrt(squares) / dense.Dot(d, d)
}

// Inward implements difference.Region.
func (s *site) Inward(distance float64) ([]float64, difference.Leaving) {
	w, implied := s.at.inward(distance*(1+dense.NormInf(s.at.x)), s.halted)
	switch {
	case !(dense.Norm2(w) > 0):
		return nil, difference.LeavesNone
	case len(implied) > 0:
		return w, difference.LeavesSome
	}
	return w, difference.LeavesAll
}

// inward returns a direction that leaves the inequalities within distance at a
// rate of at least 1, except for those that no feasible direction leaves.
func (w *face) inward(distance float64, halted func() bool) (d []float64, implied []int) {
	n, list := len(w.x), w.appendWithin(nil, distance)
	rows := make([]cone.Row, len(list))
	for k, i := range list {
		rows[k] = cone.Row{Normal: w.constraints[i].normal(n), Equality: w.constraints[i].equality}
	}
	d = cone.Inward(n, rows, halted)
	for k, i := range list {
		if rows[k].Equality && !w.constraints[i].equality {
			implied = append(implied, i)
		}
	}
	return d, implied
}

// fixImpliedEqualities treats as equalities the inequalities that hold as such
// at every feasible point, since no difference can be taken across them. The
// working set must hold no inequality.
func (w *face) fixImpliedEqualities(halted func() bool) {
	_, implied := w.inward(0, halted)
	for _, i := range implied {
		w.constraints[i].equality = true
		if !halted() && dense.Norm2(w.span.Residual(w.constraints[i].normal(len(w.x)))) > consistent {
			w.add(i)
		}
	}
}
