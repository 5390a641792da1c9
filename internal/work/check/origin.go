package check

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Tolerances are relative to the variables, which is right if those are large because of their units. They may
// also be large because of their origin, as times since 1970 are, and the tolerances then blur what the model is about.

const (
	// Reach is the magnitude, in the user's units, up to which a variable earns a tolerance. Empirical.
	Reach = 100
	// lastDigits is the share of a row's terms that the rounding of x and of the data explains.
	lastDigits = 0x1p-51
	// fine is the share of a row's terms below which its bound asks for a small difference. Empirical.
	fine = 1e-5
)

// Frame is the end of a solve, with the model as it is linearized there.
type Frame struct {
	*model.Solution
	Jacobian     *sparse.Matrix
	Lower, Upper []float64
	Objective    float64
	Unit         func(j int) float64 // of a variable, in the user's units

	// Vertex says that the model is linear, and Certified that the reduced costs are those of a gradient.
	Vertex, Certified bool
}

// IsBlurred reports whether the status might be another with the variables measured from the point itself.
func (f *Frame) IsBlurred(tol model.Tolerances) bool {
	if !f.mayBlur(tol) {
		return false
	}
	n := f.Jacobian.Cols()
	terms, near := make([]float64, len(f.X)), make([]float64, len(f.X)) // near counts each column up to Reach
	for j, x := range f.X[:n] {
		terms[j], near[j] = math.Abs(x), min(math.Abs(x), Reach/f.Unit(j))
		rows, values := f.Jacobian.Column(j)
		for k, i := range rows {
			terms[n+int(i)] += math.Abs(values[k]) * terms[j]
			near[n+int(i)] += math.Abs(values[k]) * near[j]
		}
	}
	for j := range f.X {
		if terms[j] > near[j] && f.blurs(j, terms[j], max(near[j], min(1, 1/f.Unit(j))), tol) {
			return true
		}
	}
	return false
}

// mayBlur needs no pass over the matrix.
func (f *Frame) mayBlur(tol model.Tolerances) bool {
	switch f.Status {
	case model.Optimal, model.Unbounded, model.Stalled, model.LocallyInfeasible:
	default:
		return false
	}
	far := false
	for j := 0; j < f.Jacobian.Cols() && !far; j++ {
		far = math.Abs(f.X[j])*f.Unit(j) > Reach
	}
	if !far || !f.Vertex || f.Status != model.Optimal {
		return far
	}
	for j, x := range f.X {
		if max(f.Lower[j]-x, x-f.Upper[j]) > tol.Primal || f.isWorth(j, tol) {
			return true
		}
	}
	return false
}

// blurs reports whether variable j, which has the given terms, is judged otherwise against the smaller size.
func (f *Frame) blurs(j int, terms, size float64, tol model.Tolerances) bool {
	const activeFactor = 5
	x, lower, upper := f.X[j], f.Lower[j], f.Upper[j]
	loose, strict := activeFactor*tol.Primal*terms, tol.Primal*size
	settled := f.Status == model.Optimal || f.Status == model.Unbounded
	if settled {
		strict += lastDigits * terms
	}
	if violation := max(lower-x, x-upper); violation > strict && violation <= loose {
		return true
	}
	if f.Status == model.Unbounded {
		return false
	}
	isBlurred := func(gap float64) bool { return gap > activeFactor*strict && gap <= loose }
	if f.Certified && isBlurred(f.gap(j)) && f.isWorth(j, tol) || !f.Certified && (isBlurred(x-lower) || isBlurred(upper-x)) {
		return true
	}
	isFine := func(bound float64) bool { return math.Abs(bound) > strict && math.Abs(bound) < fine*terms }
	return !(settled && f.Vertex) && size < fine*Reach*terms && (isFine(lower) || isFine(upper))
}

// gap returns the distance of variable j from the bound that its reduced cost points to.
func (f *Frame) gap(j int) float64 {
	return choose(f.D[j] > 0, f.X[j]-f.Lower[j], f.Upper[j]-f.X[j])
}

// isWorth reports whether the objective would show it if variable j closed its gap.
func (f *Frame) isWorth(j int, tol model.Tolerances) bool {
	return math.Abs(f.D[j])*f.gap(j) > tol.Dual*math.Abs(f.Objective)
}
