package expr

import (
	"math"
	"strconv"
)

// maxIntPower is the largest exponent taken by repeated squaring, whose error
// grows with the exponent.
const maxIntPower = 32

// defined turns ±Inf into NaN, so that a later operation cannot hide a failure
// as exp(log 0) would.
func defined(v float64) float64 { return v + (v - v) }

// unary returns op(z) and its derivative.
func unary(op Op, z, param float64) (v, slope float64) {
	switch op {
	case identity:
		return z, 1
	case quotient:
		return z / param, 1 / param
	case square:
		return z * z, 2 * z
	case intPower:
		lower := wholePower(z, int(param)-1)
		if param < 0 {
			return defined(wholePower(z, int(param))), param * lower
		}
		return lower * z, param * lower
	case realPower:
		if whole := param - 0.5; whole >= 1 && whole <= maxIntPower && whole == float64(int(whole)) {
			lower := wholePower(z, int(whole)-1) * math.Sqrt(z) // a tenth of the time of Pow
			return defined(lower * z), param * lower
		}
		v = defined(math.Pow(z, param))
		return v, param * lowerPower(z, param, v)
	case reciprocal:
		v = defined(param / z)
		return v, -v / z
	case xLogX:
		log := math.Log(z)
		return z * log, log + 1
	case Sqrt:
		v = math.Sqrt(z)
		return v, 0.5 / v
	case Exp:
		v = defined(math.Exp(z))
		return v, v
	case Log:
		return defined(math.Log(z)), 1 / z
	case Log10:
		return defined(math.Log10(z)), 1 / (z * math.Ln10)
	case Logistic:
		e := math.Exp(-math.Abs(z)) // cannot overflow
		v = 1 / (1 + e)
		if z < 0 {
			return e * v, e * v * v
		}
		return v, e * v * v
	case signedPower:
		size, slope := unary(realPower, math.Abs(z), param)
		return math.Copysign(size, z), slope
	case Abs:
		if z < 0 {
			return -z, -1
		}
		return z, 1 // not 0, which would make the peak of −|z| look stationary
	}
	if op.isStep() {
		return step(op, z), 0
	}
	v, slope = trigonometric(op, z)
	return defined(v), slope
}

func trigonometric(op Op, z float64) (v, slope float64) {
	switch op {
	case Sin:
		return math.Sincos(z)
	case Cos:
		sin, cos := math.Sincos(z)
		return cos, -sin
	case Tan:
		v = math.Tan(z)
		return v, 1 + v*v
	case Asin:
		return math.Asin(z), 1 / math.Sqrt((1-z)*(1+z))
	case Acos:
		return math.Acos(z), -1 / math.Sqrt((1-z)*(1+z))
	case Atan:
		return math.Atan(z), 1 / (1 + z*z)
	case Sinh:
		return math.Sinh(z), math.Cosh(z)
	case Cosh:
		return math.Cosh(z), math.Sinh(z)
	case Tanh:
		sech := 1 / math.Cosh(z)
		return math.Tanh(z), sech * sech
	case Asinh:
		return math.Asinh(z), 1 / math.Hypot(1, z)
	case Acosh:
		return math.Acosh(z), 1 / math.Sqrt((z-1)*(z+1))
	}
	return math.Atanh(z), 1 / ((1 - z) * (1 + z))
}

func step(op Op, z float64) float64 {
	switch {
	case op == Floor:
		return math.Floor(z)
	case op == Ceil:
		return math.Ceil(z)
	case op == Round:
		return math.Round(z)
	case op == Trunc:
		return math.Trunc(z)
	case math.IsNaN(z):
		return z
	case z < 0 && op != isZero, z == 0 && op != isNegative:
		return 1
	}
	return 0
}

// unaryCurvature returns the second derivative of a curved op at z, given its
// value and first derivative there.
func unaryCurvature(op Op, z, param, v, slope float64) float64 {
	switch op {
	case square:
		return 2
	case intPower:
		return param * (param - 1) * wholePower(z, int(param)-2)
	case realPower:
		return param * (param - 1) * lowerPower(z, param-1, slope/param)
	case reciprocal:
		return -2 * slope / z
	case xLogX:
		return 1 / z
	case Sqrt:
		return -0.5 * slope / z
	case Exp, Sinh, Cosh:
		return v
	case Log, Log10:
		return -slope / z
	case Sin, Cos:
		return -v
	case Tan:
		return 2 * v * slope
	case Asin, Acos:
		return z * slope * slope * slope
	case Atan:
		return -2 * z * slope * slope
	case Tanh:
		return -2 * v * slope
	case Logistic:
		return slope * (1 - 2*v)
	case signedPower:
		return math.Copysign(1, z) * unaryCurvature(realPower, math.Abs(z), param, math.Abs(v), slope)
	case Asinh, Acosh:
		return -z * slope * slope * slope
	}
	return 2 * z * slope * slope // Atanh
}

func wholePower(z float64, p int) float64 {
	v := 1.0
	for k := max(p, -p); k > 0; k >>= 1 {
		if k&1 != 0 {
			v *= z
		}
		z *= z
	}
	if p < 0 {
		return 1 / v
	}
	return v
}

// lowerPower returns z^(p−1), given v = z^p.
func lowerPower(z, p, v float64) float64 {
	if v == 0 || z == 0 {
		return math.Pow(z, p-1)
	}
	return v / z
}

// binary returns op(a, b) and its partial derivatives.
func binary(op Op, a, b float64) (v, da, db float64) {
	switch op {
	case product:
		return a * b, b, a
	case ratio:
		v = defined(a / b)
		return v, 1 / b, -v / b
	case power:
		v = defined(math.Pow(a, b))
		if math.IsNaN(a) || math.IsNaN(b) {
			v = math.NaN() // Pow has NaN⁰ = 1
		}
		return v, b * lowerPower(a, b, v), v * logOfBase(a, b)
	case atan2:
		r := a*a + b*b
		return math.Atan2(a, b), b / r, -a / r
	case roundDecimal:
		return roundToPlaces(a, math.Trunc(b)), 0, 0
	case truncDecimal:
		return truncToPlaces(a, math.Trunc(b)), 0, 0
	}
	v = math.Mod(a, b)
	return v, 1, -math.Round((a - v) / b)
}

// logOfBase returns log a as a factor of a^b, which outweighs it at a = 0.
func logOfBase(a, b float64) float64 {
	if a == 0 && b > 0 {
		return 0
	}
	return math.Log(a)
}

// binaryCurvature returns the second derivatives of op at (a, b), given its
// value and partial derivatives there, in the order aa, ab, bb.
func binaryCurvature(op Op, a, b, v, da, db float64) [3]float64 {
	switch op {
	case product:
		return [3]float64{0, 1, 0}
	case ratio:
		return [3]float64{0, -da * da, -2 * db * da}
	case power:
		log, aa := logOfBase(a, b), 0.0
		if b != 1 {
			aa = b * (b - 1) * math.Pow(a, b-2)
		}
		return [3]float64{aa, lowerPower(a, b, v) * (1 + b*log), db * log}
	case atan2:
		return [3]float64{2 * da * db, db*db - da*da, -2 * da * db}
	}
	return [3]float64{}
}

// SignedPow returns sign(a)·|a|^b, which is smooth for a constant b > 1.
func (g *Graph) SignedPow(a, b Value) Value {
	switch p, constant := b.Constant(); {
	case constant && p == 1:
		return a
	case constant && p > 0:
		return g.unary(signedPower, a, p)
	}
	size := g.Pow(g.Apply(Abs, a), b)
	return g.If(g.Less(a, Const(0)), size.Times(-1), size)
}

// RoundDecimal returns AMPL's round(a, places).
func (g *Graph) RoundDecimal(a, places Value) Value { return g.combine(roundDecimal, a, places) }

// TruncDecimal returns AMPL's trunc(a, places).
func (g *Graph) TruncDecimal(a, places Value) Value { return g.combine(truncDecimal, a, places) }

// roundToPlaces rounds the exact value of z, a tie to even. Scaling by a power of
// ten would make a tie of 0.15, which lies just below one.
func roundToPlaces(z, places float64) float64 {
	const allPlaces = 324 // they tell any two float64 apart
	switch {
	case !(places > 0):
		return z - math.Remainder(z, math.Pow(10, -places))
	case places >= allPlaces:
		return z
	}
	var buffer [32]byte
	v, _ := strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], z, 'f', int(places), 64)), 64)
	return v
}

// truncToPlaces keeps a z such as 0.29, which lies just below the decimal that it stands for.
func truncToPlaces(z, places float64) float64 {
	if places == 0 {
		return math.Trunc(z)
	}
	if roundToPlaces(z, places) == z {
		return z
	}
	return roundToPlaces(z-math.Copysign(0.5*math.Pow(10, -places), z), places)
}
