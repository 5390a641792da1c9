package convex

import "math"

// interval holds the values that an expression takes where it is defined. Its ends may be
// infinite. They are not rounded outward: a convexity that fails only within a rounding
// error of the end of a range makes no tangent wrong by more than a rounding error.
type interval struct{ lo, hi float64 }

var (
	inf         = math.Inf(1)
	entire      = interval{-inf, inf}
	nonnegative = interval{0, inf}
)

func point(v float64) interval { return interval{v, v} }

// hull returns the least interval that holds a and b, or all numbers if one is undefined.
func hull(a, b float64) interval { return interval{min(a, b), max(a, b)}.orEntire() }

func (s interval) orEntire() interval {
	if s.lo <= s.hi && s.lo < inf && s.hi > -inf {
		return s
	}
	return entire
}

func (s interval) plus(t interval) interval { return interval{s.lo + t.lo, s.hi + t.hi}.orEntire() }

func (s interval) times(c float64) interval { return hull(endProduct(c, s.lo), endProduct(c, s.hi)) }

func (s interval) mul(t interval) interval {
	a, b, c, d := endProduct(s.lo, t.lo), endProduct(s.lo, t.hi), endProduct(s.hi, t.lo), endProduct(s.hi, t.hi)
	return hull(min(a, b, c, d), max(a, b, c, d))
}

// endProduct multiplies the ends of intervals, for which 0·∞ = 0.
func endProduct(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

func (s interval) clip(v float64) float64 { return min(max(v, s.lo), s.hi) }

// positivePart returns max(s, 0), without a negative zero.
func (s interval) positivePart() interval { return interval{max(s.lo, 0), max(s.hi, 0)} }

func (s interval) abs() interval { return interval{max(s.lo, -s.hi, 0), max(-s.lo, s.hi, 0)} }

// through returns the image under a monotone function.
func (s interval) through(f func(float64) float64) interval { return hull(f(s.lo), f(s.hi)) }

func (s interval) pow(p float64) interval {
	raise := func(z float64) float64 { return math.Pow(z, p) }
	switch {
	case p == 1:
		return s
	case isEven(p):
		return s.abs().through(raise)
	case !isWhole(p) || s.lo >= 0:
		return s.positivePart().through(raise)
	case p > 0:
		return s.through(raise)
	case s.hi <= 0:
		return s.abs().through(raise).times(-1)
	}
	return entire
}

// xLogX returns the image under z·log z, which is least at 1/e.
func (s interval) xLogX() interval {
	s = s.positivePart()
	return hull(xLogX(s.clip(1/math.E)), max(xLogX(s.lo), xLogX(s.hi)))
}

// xLogX returns z·log z, and its limit at 0.
func xLogX(z float64) float64 { return endProduct(z, math.Log(z)) }

func isWhole(p float64) bool  { return p == math.Trunc(p) }
func isEven(p float64) bool   { return isWhole(p / 2) }
func isFinite(v float64) bool { return v-v == 0 }
