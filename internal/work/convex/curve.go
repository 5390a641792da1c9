package convex

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/expr"
)

// curve is a function of one argument that is convex, or concave, wherever it is defined. It
// equals an atom on the range of the atom's argument, and may be defined beyond.
type curve struct {
	at            func(z float64) (v, slope float64)
	curvature     float64 // +1 if convex, −1 if concave
	turn          float64 // it falls up to here and rises from here on; −∞ if it only rises, +∞ if it only falls
	isNonnegative bool    // it is undefined for a negative argument
}

var (
	squareCurve  = curve{at: func(z float64) (v, slope float64) { return z * z, 2 * z }, curvature: 1}
	expCurve     = curve{at: func(z float64) (v, slope float64) { v = math.Exp(z); return v, v }, curvature: 1, turn: -inf}
	logCurve     = curve{func(z float64) (v, slope float64) { return math.Log(z), 1 / z }, -1, -inf, true}
	entropyCurve = curve{func(z float64) (v, slope float64) { return xLogX(z), math.Log(z) + 1 }, 1, 1 / math.E, true}
)

// curveOf returns a as a curve of its first argument, if it is one.
func curveOf(a *atom) (c curve, ok bool) {
	switch {
	case a.kind == exponential:
		return expCurve, true
	case a.kind == logarithm:
		return logCurve, true
	case a.kind == entropy:
		return entropyCurve, true
	case a.kind == other:
		return sigmoidCurve(a.operation, a.args[0].span())
	case a.kind != monomial || len(a.args) > 1:
		return c, false
	}
	f := a.factors()[0]
	return powerCurve(f.power), f.isNonnegative() || f.power > 0 && isEven(f.power)
}

// powerCurve returns |z|^p for p > 1, and otherwise z^p for z ≥ 0.
func powerCurve(p float64) curve {
	switch {
	case p == 2:
		return squareCurve
	case p > 1:
		return curve{curvature: 1, at: func(z float64) (v, slope float64) {
			lower := math.Pow(math.Abs(z), p-1)
			return lower * math.Abs(z), math.Copysign(p*lower, z)
		}}
	}
	at := func(z float64) (v, slope float64) {
		if z < 0 {
			return math.NaN(), math.NaN()
		}
		v = math.Pow(z+0, p)
		return v, p * v / z
	}
	if p > 0 {
		return curve{at, -1, -inf, true}
	}
	return curve{at, 1, inf, true}
}

// direction returns +1 if the curve rises on a range, −1 if it falls, and otherwise 0.
func (c curve) direction(s interval) float64 {
	switch {
	case s.lo >= c.turn:
		return 1
	case s.hi <= c.turn:
		return -1
	}
	return 0
}

// sigmoidCurvature returns, for a function that rises everywhere and has its only inflection
// at 0, its curvature on the positive side. It returns 0 for all others.
func sigmoidCurvature(o expr.Operation) float64 {
	switch o.Op {
	case expr.Sinh:
		return 1
	case expr.Tanh, expr.Atan, expr.Asinh, expr.Logistic:
		return -1
	}
	return 0
}

func sigmoidSpan(o expr.Operation, s interval) (image interval, isSigmoid bool) {
	if sigmoidCurvature(o) == 0 {
		return entire, false
	}
	return s.through(func(z float64) float64 { v, _ := o.At(z); return v }), true
}

// sigmoidCurve returns the half of a sigmoid that holds the range, continued by its tangent at 0.
func sigmoidCurve(o expr.Operation, s interval) (c curve, ok bool) {
	half, side := nonnegative, 1.0
	if s.lo < 0 {
		half, side = half.times(-1), -1
	}
	at := func(z float64) (v, slope float64) {
		v, slope = o.At(half.clip(z))
		return v + slope*(z-half.clip(z)), slope
	}
	c = curve{at: at, curvature: side * sigmoidCurvature(o), turn: -inf}
	return c, c.curvature != 0 && (s.lo >= 0 || s.hi <= 0)
}
