// Package survey looks around a feasible point by values of the objective alone.
// It measures the units that suit the objective there, and looks for a lower
// point where slopes cannot show one: on a plateau, or when they are only differences.
package survey

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/difference"
	"github.com/rgsolve/rgsolve/internal/method/feasible"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Site is a feasible point to look around from.
type Site struct {
	*feasible.Point
	states    []basis.State // the workspace's
	objective *model.Objective
	monitor   *model.Monitor
	curved    []bool

	f       float64
	sampler difference.Sampler
	moved   []float64 // scratch

	// Measure sets these.
	lines      []line
	size, gain float64 // of the objective, and the least fall that is worth having
}

// line is a feasible direction from the site.
type line struct {
	feasible.Direction
	isEdge      bool    // its first variable is outside the basis, and the rest are in it
	back, ahead float64 // the room each way
	step        float64 // changes the objective by a small share of its size; 0 if none does
}

// At starts from the workspace's point, which the search for a lower one may move.
func At(w *work.Space) *Site {
	return &Site{
		Point: feasible.On(w), states: w.Point.State,
		objective: w.Objective, monitor: w.Monitor, curved: w.Model.Curved(),
		f: w.Objective.Eval(nil, w.Point.X),
	}
}

func (s *Site) newLine(d feasible.Direction) line {
	return line{Direction: d, back: s.Room(d, -1), ahead: s.Room(d, 1)}
}

func (s *Site) isCurved(j int32) bool { return int(j) < len(s.curved) && s.curved[j] }

// edges lists the edges of the basis that move a variable of Q or F. If some have no
// room, as at a degenerate point, a line into the interior comes last in their stead.
func (s *Site) edges() []line {
	lines := make([]line, 0, len(s.curved)+1)
	for j, state := range s.Basis.States() {
		if state == basis.Basic || s.Fixed(j) || s.monitor.Halted() {
			continue
		}
		if edge := s.Edge(j); slices.ContainsFunc(edge.Index, s.isCurved) {
			l := s.newLine(edge)
			l.isEdge = true
			lines = append(lines, l)
		}
	}
	if slices.ContainsFunc(lines, func(l line) bool { return l.back+l.ahead == 0 }) {
		if l := s.inward(); slices.ContainsFunc(l.Index, s.isCurved) {
			lines = append(lines, l)
		}
	}
	return lines
}

// change returns the objective at the step t along l, less that at the site. It is
// NaN where the objective is undefined, and after a halt. It is 0 if rounding errors
// can explain it: they grow with the move, even along a level line.
func (s *Site) change(l *line, t float64) float64 {
	if s.monitor.Halted() {
		return math.NaN()
	}
	const rounding = 1e-12
	distance := 0.0
	for k, j := range l.Index {
		distance = max(distance, math.Abs(t*l.Value[k])/max(1, math.Abs(s.X[j])))
	}
	f := s.sampler.Value(s.objective, s.X, t, l.Index, l.Value)
	if distance > 1 && math.Abs(f-s.f) < rounding*distance*s.size {
		return 0
	}
	return f - s.f
}

// sides returns the changes at t each way, which are 0 where there is no room.
func (s *Site) sides(l *line, t float64) (back, ahead float64) {
	if t <= l.back {
		back = s.change(l, -t)
	}
	if t <= l.ahead {
		ahead = s.change(l, t)
	}
	return back, ahead
}
