// Package difference estimates the slope of a function along a line from values
// inside a given interval, and at a point of a polytope from feasible points.
package difference

import "math"

const (
	epsilon = 0x1p-52

	// Steps, in units of Line.Unit. The least balance rounding against truncation
	// for a well-scaled function; the longest serve one whose value dwarfs its slope.
	forwardStep, longestForward = 1.5e-8, 1e-6
	centralStep, longestCentral = 6e-6, 1e-3

	// Reach is the farthest that any estimate looks, in units of Line.Unit.
	Reach = 2 * longestCentral
	// Near is the room, in the same units, below which estimates lose digits.
	Near = centralStep

	// shrink divides a step that was too long, at most maxShrinks times.
	shrink, maxShrinks = 4, 8
	// ample is a relative error in a slope that no caller minds.
	ample = 1e-3
)

// Estimate is a slope with the size of its rounding error. The slope is NaN if
// the function is undefined, or there is no room, on both sides.
type Estimate struct {
	Slope, Error float64
}

// minus returns the estimate of e − k·other, for k ≥ 0.
func (e Estimate) minus(k float64, other Estimate) Estimate {
	return Estimate{e.Slope - k*other.Slope, e.Error + k*other.Error}
}

// Line is a function of t that may be called on [−Back, Ahead].
type Line struct {
	Value       func(t float64) float64 // NaN where undefined
	Origin      float64                 // Value(0)
	Back, Ahead float64
	Unit        float64 // the t that changes the variables by about their own size
	Noise       float64 // from MeasureNoise, or 0
}

// Cramped reports whether both sides are too short for a good estimate.
func (l Line) Cramped() bool { return max(l.Back, l.Ahead) < Near*l.Unit }

// Error returns the rounding error to expect in a value.
func (l Line) Error() float64 { return max(l.Noise, 2*epsilon*math.Abs(l.Origin)) }

// Forward estimates the slope at 0 from one value. It lengthens the step, within
// limits, to keep the rounding error below accuracy.
func (l Line) Forward(accuracy float64) Estimate {
	h := l.step(accuracy, forwardStep, longestForward)
	for range maxShrinks {
		t := l.roomier(h, 1)
		if t == 0 {
			break
		}
		if f := l.at(t); !math.IsNaN(f) {
			return Estimate{(f - l.Origin) / t, 2 * l.Error() / math.Abs(t)}
		}
	}
	return Estimate{Slope: math.NaN()}
}

// Central estimates the slope at 0 to second order, from one side if need be. It
// takes two values, and more where the curvature warns of an error above accuracy.
func (l Line) Central(accuracy float64) Estimate {
	p := l.Parabola(l.step(accuracy, centralStep, longestCentral))
	// Third derivatives are guessed from the second. Functions such as x·log x
	// change theirs over the distance to a bound.
	truncation := math.Abs(p.Curvature) * p.Step * p.Step / (3 * max(p.Step, min(l.Unit, l.Back, l.Ahead)))
	if !(truncation > max(accuracy, p.Error, ample*math.Abs(p.Slope))) {
		return p.Estimate
	}
	// Such a function is no parabola over steps longer than that distance.
	if short := min(l.Back, l.Ahead) / shrink; !p.centred && l.Error() < ample*truncation*short {
		p = l.Parabola(short)
	}
	if !p.centred { // extrapolation needs one formula throughout
		l.closeShorterSide()
	}
	return l.extrapolate(p, accuracy)
}

// extrapolate improves the slope of p by Richardson's rule, with shorter and
// shorter steps, until two results agree as well as they need or can.
func (l Line) extrapolate(p Parabola, accuracy float64) Estimate {
	best := p.Estimate
	for range maxShrinks {
		finer := l.Parabola(p.Step / shrink)
		correction := (finer.Slope - p.Slope) / (shrink*shrink - 1)
		next := Estimate{finer.Slope + correction, finer.Error}
		if !(math.Abs(next.Slope-best.Slope) > next.Error) {
			break // the two differ by rounding alone, of which the first has less
		}
		if p, best = finer, next; math.Abs(correction) <= max(accuracy, ample*math.Abs(best.Slope)) {
			break
		}
	}
	return best
}

// Parabola describes the parabola through the origin and two more points.
type Parabola struct {
	Estimate
	Curvature float64
	Step      float64 // the spacing of the points
	centred   bool
}

// Parabola fits a parabola to points at most h apart.
func (l *Line) Parabola(h float64) Parabola {
	noise := l.Error()
	for range maxShrinks {
		t := l.roomier(h, 2)
		if t == 0 {
			break
		}
		step := math.Abs(t)
		near := l.at(t) - l.Origin
		if math.IsNaN(near) {
			continue
		}
		if min(l.Back, l.Ahead) >= step {
			if opposite := l.at(-t) - l.Origin; !math.IsNaN(opposite) {
				return Parabola{Estimate{(near - opposite) / (2 * t), noise / step}, (near + opposite) / (t * t), step, true}
			}
		} else if far := l.at(2*t) - l.Origin; !math.IsNaN(far) {
			return Parabola{Estimate{(4*near - far) / (2 * t), 4 * noise / step}, (far - 2*near) / (t * t), step, false}
		}
	}
	return Parabola{Estimate: Estimate{Slope: math.NaN()}, Curvature: math.NaN()}
}

func (l Line) step(accuracy, least, longest float64) float64 {
	h := least * l.Unit
	if noise := 4 * l.Error(); noise > h*accuracy {
		h = min(noise/accuracy, longest*l.Unit)
	}
	return h
}

// roomier returns a step of at most h towards the side with more room, where
// count of them fit.
func (l Line) roomier(h, count float64) float64 {
	if l.Ahead >= min(l.Back, count*h) {
		return min(h, l.Ahead/count)
	}
	return -min(h, l.Back/count)
}

func (l *Line) closeShorterSide() {
	if l.Ahead >= l.Back {
		l.Back = 0
	} else {
		l.Ahead = 0
	}
}

// at returns the value at t, and narrows the interval if that is undefined.
func (l *Line) at(t float64) float64 {
	f := l.Value(t)
	switch {
	case !math.IsNaN(f):
	case t > 0:
		l.Ahead = t / (shrink * shrink)
	default:
		l.Back = -t / (shrink * shrink)
	}
	return f
}
