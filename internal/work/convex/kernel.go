package convex

import "math"

// kernel is a convex function of a few arguments, in closed form. It stores the gradient,
// gives NaN or Inf for what is undefined, and has no state.
type kernel func(grad, z []float64) float64

// kernel returns the curve, negated if it is concave.
func (c curve) kernel() kernel {
	return func(grad, z []float64) float64 {
		v, slope := c.at(z[0])
		grad[0] = c.curvature * slope
		return c.curvature * v
	}
}

// perspective returns d·φ(u/d) of (u, d) for d > 0, where φ is the curve, negated if it is concave.
func (c curve) perspective() kernel {
	return func(grad, z []float64) float64 {
		u, d := z[0], z[1]
		if !(d > 0) {
			return undefined(grad)
		}
		v, slope := c.at(u / d)
		grad[0], grad[1] = c.curvature*slope, c.curvature*(v-slope*u/d)
		return c.curvature * d * v
	}
}

func undefined(grad []float64) float64 {
	for k := range grad {
		grad[k] = math.NaN()
	}
	return math.NaN()
}

// monomialKernel returns sign·Π|z[k]|^powers[k]. Only an argument with a power above 1 may be negative.
func monomialKernel(sign float64, powers []float64) kernel {
	return func(grad, z []float64) float64 {
		v := sign
		for k, p := range powers {
			switch {
			case z[k] == 0 && p > 1: // the least value of a convex monomial
				clear(grad)
				return 0
			case z[k] < 0 && p <= 1:
				return undefined(grad)
			}
			v *= math.Pow(math.Abs(z[k]), p)
		}
		for k, p := range powers {
			grad[k] = p * v / z[k]
		}
		return v
	}
}

// coneShare is max{2ru − r²t : |r| ≤ 1} of (u, t), the share of an entry u in a norm t. That is
// u²/t where |u| ≤ t, and above t elsewhere. So shares that add up to at most t make the same
// cone as with u²/t, but the function has bounded slopes and is defined at the tip.
func coneShare(grad, z []float64) float64 {
	u, t := z[0], z[1]
	r := math.Copysign(1, u)
	if math.Abs(u) < t {
		r = u / t
	}
	grad[0], grad[1] = 2*r, -r*r
	return 2*r*u - r*r*t
}

func euclideanNorm(z []float64) float64 {
	norm := 0.0
	for _, v := range z {
		norm = math.Hypot(norm, v)
	}
	return norm
}

func logSumExp(z []float64) float64 {
	top, sum := -inf, 0.0
	for _, v := range z {
		top = max(top, v)
	}
	for _, v := range z {
		sum += math.Exp(v - top)
	}
	return top + math.Log(sum)
}
