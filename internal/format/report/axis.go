package report

import (
	"math"
	"strconv"
)

// spacing says what an axis measures.
type spacing int

const (
	linear  spacing = iota
	whole           // counts, from zero
	decades         // the logarithm of positive values
)

// axis runs from first·step to last·step, with a tick at every step.
type axis struct {
	first, last, step float64
	kind              spacing
}

// newAxis covers [low, high] with about four steps of 1, 2 or 5 times a power of ten.
func newAxis(low, high float64, kind spacing) axis {
	if kind == whole {
		low = 0
	}
	// Labels have room for six digits, and rounding error should look flat.
	rough := max((high-low)/5, 1e-4*math.Abs(high), 1e-300)
	if kind != linear || low == 0 && high == 0 {
		rough = max(rough, 1)
	}
	step := math.Pow10(int(math.Floor(math.Log10(rough))))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step >= rough {
			step *= factor
			break
		}
	}
	first := math.Floor(low / step)
	return axis{first, max(math.Ceil(high/step), first+1), step, kind}
}

func (a axis) ticks() []float64 {
	var ticks []float64
	for k := a.first; k <= a.last; k++ {
		ticks = append(ticks, k*a.step)
	}
	return ticks
}

// place maps v onto the stretch from one edge of the plot to the other.
func (a axis) place(v, from, to float64) float64 {
	return from + (to-from)*(v/a.step-a.first)/(a.last-a.first)
}

func (a axis) label(tick float64) string {
	switch {
	case a.kind == decades && tick == 0:
		return "1"
	case a.kind == decades:
		return "1e" + strconv.Itoa(int(tick))
	case tick == 0:
		return "0"
	}
	return strconv.FormatFloat(tick, 'g', 6, 64)
}
