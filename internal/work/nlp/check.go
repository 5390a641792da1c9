package nlp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Space is what a method for nonlinear rows works on.
type Space struct {
	*Problem
	Tolerances model.Tolerances

	// Point is where a method begins, and where it leaves its end and its status. The columns
	// of X are within their bounds, and Differentiate succeeds there. D is nil without multipliers,
	// and State is nil without a partition. At an end, the slacks of X are the rows' activities.
	Point *model.Solution
}

// Errors says how far a point and its multipliers are from a minimum.
type Errors struct {
	Primal, Dual float64
}

// Within reports whether the errors meet the tolerances.
func (e Errors) Within(tol model.Tolerances) bool {
	return e.Primal <= tol.Primal && e.Dual <= tol.Dual
}

// Check makes the final check of a differentiated iterate, with the row multipliers y. It costs
// a few passes over J, and no evaluation. h, unless nil, is the Hessian of the Lagrangian.
func (s *Space) Check(it *Iterate, y []float64, h *sparse.Matrix) Errors {
	n := len(it.G)
	terms, activity := make([]float64, len(y)), make([]float64, len(y))
	it.J.AddMulWithTerms(activity, terms, it.X)
	var e Errors
	near := 5 * s.Tolerances.Primal
	wrong := func(j int, d, x, size float64) float64 {
		if d > 0 && x-s.Lower[j] <= near*size || d < 0 && s.Upper[j]-x <= near*size {
			return 0
		}
		return math.Abs(d)
	}
	largest := 1.0
	for _, v := range y {
		largest = max(largest, math.Abs(v))
	}
	for i, c := range it.C {
		size := max(terms[i], min(1, 1/s.unit[n+i]))
		e.Primal = max(e.Primal, math.Abs(c-s.Clip(n+i, c))/size)
		e.Dual = max(e.Dual, wrong(n+i, y[i], c, size)/largest)
	}
	for j, d := range it.G {
		sum := math.Abs(d)
		rows, values := it.J.Column(j)
		for k, i := range rows {
			d -= values[k] * y[i]
			sum += math.Abs(values[k] * y[i])
		}
		e.Dual = max(e.Dual, wrong(j, d, it.X[j], max(math.Abs(it.X[j]), min(1, 1/s.unit[j])))/max(sum, min(1, s.factor*s.unit[j])))
	}
	return e
}
