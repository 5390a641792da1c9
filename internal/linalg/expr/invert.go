package expr

import (
	"math"
	"slices"
)

// Roots returns all x at which v equals target, for a graph with one variable x. It succeeds
// if v is a chain of powers, exponentials and logarithms that has a slope at each root.
func (g *Graph) Roots(v Value, target float64) (roots []float64, ok bool) {
	const (
		most     = 16
		rounding = 1e-12 // a difference so small beside its terms has no certain sign
	)
	roots = []float64{target}
	for len(roots) <= most {
		form, constant := g.expand(v)
		if len(form) != 1 {
			return nil, false
		}
		for k := range roots {
			difference := roots[k] - constant
			if difference != 0 && math.Abs(difference) <= rounding*math.Abs(constant) {
				return nil, false
			}
			roots[k] = difference / form[0].coef
		}
		n := g.node(form[0].id)
		if n == nil {
			return roots, !slices.ContainsFunc(roots, notFinite)
		}
		if roots, ok = preimages(n, roots); !ok {
			return nil, false
		}
		argument := g.edges[n.begin] // a graph's curved nodes have one edge
		v = Value{argument.coef, n.shift, argument.id}
	}
	return nil, false
}

// preimages returns the arguments at which a node takes any of the values.
func preimages(n *node, values []float64) (arguments []float64, ok bool) {
	for _, v := range values {
		var z float64
		switch n.op {
		case square:
			z = math.Sqrt(math.Abs(v))
		case intPower, realPower:
			z = math.Pow(math.Abs(v), 1/n.param)
		case reciprocal:
			z = math.Abs(n.param / v)
		case Sqrt:
			z = v * v
		case Exp:
			z = math.Abs(math.Log(v))
		case Log:
			z = math.Exp(v)
		case Log10:
			z = math.Pow(10, v)
		default:
			return nil, false
		}
		found := len(arguments)
		for _, candidate := range slices.Compact([]float64{z, -z}) {
			value, slope := unary(n.op, candidate, n.param)
			if !(math.Abs(value-v) <= 1e-9*math.Abs(v)) {
				continue // the wrong sign
			}
			if slope == 0 || notFinite(slope) {
				return nil, false
			}
			arguments = append(arguments, candidate)
		}
		if len(arguments) == found && (v > 0 || v < 0 && n.takesNegatives()) { // a root is lost to rounding
			return nil, false
		}
	}
	return arguments, true
}

// takesNegatives reports whether a node that preimages can invert takes every negative value.
// They all take every positive one.
func (n *node) takesNegatives() bool {
	isOddPower := (n.op == intPower || n.op == realPower) && math.Abs(math.Mod(n.param, 2)) == 1
	return isOddPower || n.op == reciprocal || n.op == Log || n.op == Log10
}
