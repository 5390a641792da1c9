package difference

import (
	"math"
	"testing"
)

// lineOf fails the test if f is called outside the interval.
func lineOf(t *testing.T, f func(float64) float64, back, ahead float64) Line {
	return Line{Origin: f(0), Back: back, Ahead: ahead, Unit: 1, Value: func(s float64) float64 {
		if s < -back || s > ahead {
			t.Fatalf("called at %g, outside [%g, %g]", s, -back, ahead)
		}
		return f(s)
	}}
}

func TestSlopes(t *testing.T) {
	const near = 1e-4
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		f           func(float64) float64
		back, ahead float64
		slope       float64
	}{
		"open":            {math.Exp, inf, inf, 1},
		"on a lower end":  {math.Exp, 0, inf, 1},
		"on an upper end": {math.Exp, 1, 0, 1},
		"large value":     {func(s float64) float64 { return 1e4 + math.Exp(s) - s }, inf, inf, 0},
		"undefined ahead": {func(s float64) float64 { return math.Exp(s) + 0*math.Sqrt(-s) }, inf, inf, 1},
		"near a singular bound": {func(s float64) float64 {
			return (near + s) * (math.Log(1+s/near) - 1)
		}, near, inf, 0},
	} {
		line := lineOf(t, c.f, c.back, c.ahead)
		if e := line.Central(1e-9); !(math.Abs(e.Slope-c.slope) <= 1e-8+e.Error) || e.Error > 1e-6 {
			t.Errorf("%s: central %+v", name, e)
		}
		if e := line.Forward(1e-9); !(math.Abs(e.Slope-c.slope) <= 1e-3) {
			t.Errorf("%s: forward %+v", name, e)
		}
	}
}

func TestNoRoomGivesNoSlope(t *testing.T) {
	line := lineOf(t, math.Exp, 0, 0)
	if !line.Cramped() || !math.IsNaN(line.Forward(1).Slope) || !math.IsNaN(line.Central(1).Slope) || line.MeasureNoise() != 0 {
		t.Error("a point has no slope")
	}
}

func TestMeasureNoise(t *testing.T) {
	for name, c := range map[string]struct {
		f           func(float64) float64
		least, most float64
	}{
		"smooth":       {math.Exp, 0, 1e-15},
		"cancellation": {func(s float64) float64 { return 1e6 + math.Sin(1+s) - 1e6 }, 1e-11, 1e-9},
		"rounded":      {func(s float64) float64 { return math.Round(1e3*s) / 1e3 }, 1e-4, 1e-3},
		"hinge":        {func(s float64) float64 { return max(0, s-0.01) }, 0, 1e-8},
	} {
		if noise := lineOf(t, c.f, 1, 1).MeasureNoise(); !(noise >= c.least && noise <= c.most) {
			t.Errorf("%s: %g", name, noise)
		}
	}
}
