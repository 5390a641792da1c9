package difference

import "math"

// TooNoisy is the relative error of values at which differences can confirm
// nothing. Single precision is good enough.
const TooNoisy = 1e-6

// tiny is a step, in units of Line.Unit, over which any smooth function is a parabola.
const tiny = 1e-9

// NoiseOffset is how far off, in the same units, noise is measured. The origin itself
// may be where a root is infinitely steep.
const NoiseOffset = 1e-3

// MeasureNoise estimates the rounding error of the values from their third
// differences over very short steps (Moré and Wild, "Estimating computational
// noise"). Cancellation or coarse rounding inside a function can make it far
// larger than its value suggests. Unlike the slopes it may look as far as Unit.
func (l Line) MeasureNoise() float64 {
	const count = 6
	first := l.roomier(NoiseOffset*l.Unit, 2)
	if first == 0 {
		return 0
	}
	t := first * tiny / NoiseOffset
	var f [count + 1]float64
	largest := 0.0
	for k := range f {
		if f[k] = l.Value(first + float64(k)*t); k < 3 {
			continue
		}
		if third := math.Abs(f[k] - f[k-3] - 3*(f[k-1]-f[k-2])); third > largest {
			largest = third
		}
	}
	if largest == 0 && f[count] == f[0] {
		return l.from(first, f[0]).stair() / 2
	}
	return largest / 3 // a third difference has √20 times the spread of a value
}

// from returns the line with its origin moved to t, where its value is f.
func (l Line) from(t, f float64) Line {
	return Line{
		Value:  func(s float64) float64 { return l.Value(t + s) },
		Origin: f, Back: l.Back + t, Ahead: l.Ahead - t, Unit: l.Unit,
	}
}

// stair returns the jump at the end of the level stretch on which the origin lies.
func (l Line) stair() float64 {
	const widen = 16
	end := l.roomier(l.Unit, 1)
	level, beyond, jump := 0.0, tiny, 0.0
	for jump == 0 && beyond < 1 {
		level, beyond = beyond, min(1, widen*beyond)
		jump = math.Abs(l.Value(beyond*end) - l.Origin)
	}
	for jump > l.Error() && beyond-level > tiny {
		middle := (level + beyond) / 2
		if change := math.Abs(l.Value(middle*end) - l.Origin); change == 0 {
			level = middle
		} else {
			beyond, jump = middle, change
		}
	}
	if math.IsNaN(jump) {
		return 0
	}
	return jump
}
