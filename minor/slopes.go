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
}

// site takes differences at one point, without leaving the feasible set.
type site struct {
	*run
	at       face // the run's face, moved to the point
	f        float64
	central  bool
	accuracy float64

	near []int // the constraints that a difference could reach

	// inward leaves the constraints that hem in a degenerate point.
	inward      []float64
	inwardSlope difference.Estimate
}

func (r *run) siteAt(x []float64, f float64, central bool, accuracy float64) *site {
	s := &site{run: r, at: *r.face, f: f, central: central, accuracy: accuracy}
	s.at.moveTo(x)
	s.near = s.at.within(difference.Reach * (1 + dense.NormInf(x)))
	return s
}

// gradient returns the gradient's part in the face and its error, or nil where
// the objective is undefined. It costs one slope for each degree of freedom.
func (s *site) gradient() (g []float64, noise float64) {
	g = make([]float64, len(s.at.x))
	for _, z := range s.basis() {
		e := s.slope(z)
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
		if line := s.line(z); line.Ahead >= line.Back && !line.Cramped() {
			dense.Axpy(1, z, d)
		} else if !line.Cramped() {
			dense.Axpy(-1, z, d)
		}
	}
	if dense.Norm2(d) == 0 && s.findInward() {
		d = s.inward
	}
	if dense.Norm2(d) > 0 {
		line := s.line(d)
		line.Ahead, _ = s.at.ratio(d, s.working, false)
		line.Back = 0
		s.roughness = line.MeasureNoise()
	}
}

// slope returns the derivative along d, which must keep the equalities.
func (s *site) slope(d []float64) difference.Estimate {
	line := s.line(d)
	if !line.Cramped() || !s.findInward() {
		return s.measure(line, d)
	}
	// D(d) = D(d + κw) − κD(w), with κ so large that d + κw is feasible.
	kappa := 0.0
	for _, i := range s.near {
		if c := &s.constraints[i]; c.dot(s.inward) > 0.5 && s.at.slack[i] < -c.dot(d)*difference.Near*line.Unit {
			kappa = max(kappa, -2*c.dot(d)/c.dot(s.inward))
		}
	}
	tilted := sum(1, d, kappa, s.inward)
	return s.measure(s.line(tilted), tilted).Minus(kappa, s.inwardSlope)
}

func (s *site) measure(line difference.Line, d []float64) difference.Estimate {
	if s.central {
		return line.Central(s.accuracy * dense.Norm2(d))
	}
	return line.Forward(s.accuracy * dense.Norm2(d))
}

// line returns the objective along d, with the room that the near constraints leave.
func (s *site) line(d []float64) difference.Line {
	x, length := s.at.x, dense.Norm2(d)
	line := difference.Line{
		Value:  func(t float64) float64 { return s.objective.value(s.along(x, t, d)) },
		Origin: s.f, Back: math.Inf(1), Ahead: math.Inf(1), Unit: unit(x, d), Noise: s.roughness,
	}
	size := dense.Norm2(x)
	for _, i := range s.near {
		c := &s.constraints[i]
		// A constraint that the longest step crosses by less than its margin leaves all the room.
		rate, slack := c.dot(d), max(0, s.at.slack[i])
		if c.equality || math.Abs(rate) <= max(parallel*length, c.margin(size)/(difference.Reach*line.Unit)) {
			continue
		}
		if rate < 0 {
			line.Ahead = min(line.Ahead, slack/-rate)
		} else {
			line.Back = min(line.Back, slack/rate)
		}
	}
	return line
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

// findInward reports whether there is an inward direction, which it looks for once.
func (s *site) findInward() bool {
	// In a thin slab no direction leaves all the close constraints, so the second
	// try leaves only the active ones.
	for _, distance := range []float64{difference.Near * (1 + dense.NormInf(s.at.x)), 0} {
		if s.inward != nil {
			break
		}
		if w, implied := s.at.inward(distance, s.halted); w != nil && (len(implied) == 0 || distance == 0) && dense.Norm2(w) > 0 {
			s.inward, s.inwardSlope = w, s.measure(s.line(w), w)
		}
	}
	return s.inward != nil
}

// inward returns a direction that leaves the inequalities within distance at a
// rate of at least 1, except for those that no feasible direction leaves.
func (w *face) inward(distance float64, halted func() bool) (d []float64, implied []int) {
	n, list := len(w.x), w.within(distance)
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
