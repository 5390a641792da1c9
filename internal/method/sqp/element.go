package sqp

import (
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// element estimates the Hessian of one function of few variables, by symmetric rank-one updates
// from zero. The estimate may be indefinite, as the Hessian may, and does not depend on the multipliers.
type element struct {
	function int32 // a row, or theObjective
	columns  []int32
	slopes   []int32   // where J has the row's entries in these columns
	matrix   []float64 // dense
	place    []int32   // of its entries in the Lagrangian's Hessian
}

func newElement(function int32, columns []int32, jacobian *sparse.Matrix) element {
	e := element{function: function, columns: columns, matrix: make([]float64, len(columns)*len(columns))}
	for k := 0; k < len(columns) && function != theObjective; k++ {
		e.slopes = append(e.slopes, int32(jacobian.Find(int(function), int(columns[k]))))
	}
	return e
}

func (e *element) locate(sum *sparse.Matrix) {
	e.place = make([]int32, 0, len(e.matrix))
	for _, i := range e.columns {
		for _, j := range e.columns {
			e.place = append(e.place, int32(sum.Find(int(i), int(j))))
		}
	}
}

func (e *element) addTo(sum *sparse.Matrix, factor float64) {
	for k, p := range e.place {
		sum.Value[p] += factor * e.matrix[k]
	}
}

func (e *element) slope(it *nlp.Iterate, k int) float64 {
	if e.function == theObjective {
		return it.G[e.columns[k]]
	}
	return it.J.Value[e.slopes[k]]
}

// learn adds rrᵀ/rᵀs, where r is the change of the gradient that the matrix has not predicted
// for the step s. It passes over an r that is rounding error, or all but orthogonal to s.
func (e *element) learn(from, to *nlp.Iterate) {
	const rounding, leastCosine = 1e-13, 1e-4
	var stepStore, residualStore [fewArguments]float64
	n := len(e.columns)
	s, r := stepStore[:n], residualStore[:n]
	for k, j := range e.columns {
		s[k] = to.X[j] - from.X[j]
	}
	var ss, rr, gg float64 // in the variables' sizes
	for k, j := range e.columns {
		unit, slope := size(to.X[j]), e.slope(to, k)
		r[k] = slope - e.slope(from, k) - dense.Dot(e.matrix[k*n:][:n], s)
		ss, rr, gg = ss+s[k]*s[k]/(unit*unit), rr+r[k]*r[k]*unit*unit, gg+slope*slope*unit*unit
	}
	rs := dense.Dot(r, s)
	if !(math.Abs(rs) > leastCosine*math.Sqrt(rr*ss)) || rr <= rounding*rounding*gg {
		return
	}
	for k := range r {
		for l := range r {
			e.matrix[k*n+l] += r[k] * r[l] / rs
		}
	}
}
