package minor

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/internal/linalg/cone"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// objective is the one gate to the user's callbacks.
type objective struct {
	cost []float64
	q    [][]float64 // by rows, or nil
	fn   func(x []float64) float64
	grad func(grad, x []float64)

	scratch           []float64 // what the callbacks see, and may overwrite
	values, gradients int
}

func newObjective(p *Problem, n int) *objective {
	o := &objective{cost: make([]float64, n), fn: p.Func, grad: p.Grad, scratch: make([]float64, n)}
	copy(o.cost, p.Cost)
	if p.Q != nil {
		o.q = rowsOf(p.Q)
	}
	return o
}

func rowsOf(a mat.Matrix) [][]float64 {
	m, n := a.Dims()
	rows := cone.Zeros(m, n)
	for i := range rows {
		mat.Row(rows[i], i, a)
	}
	return rows
}

// value returns the objective at x, or NaN if that is not finite.
func (o *objective) value(x []float64) float64 {
	f := dense.Dot(o.cost, x)
	if o.q != nil {
		f += dense.Dot(x, o.timesQ(x)) / 2
	}
	if o.fn != nil {
		o.values++
		copy(o.scratch, x)
		f += o.fn(o.scratch)
	}
	if !finite(f) {
		return math.NaN()
	}
	return f
}

// gradient returns the gradient at x, or nil if that is not finite.
func (o *objective) gradient(x []float64) []float64 { return o.gradientTo(make([]float64, len(x)), x) }

// gradientTo is gradient in g.
func (o *objective) gradientTo(g, x []float64) []float64 {
	clear(g)
	if o.grad != nil {
		o.gradients++
		copy(o.scratch, x)
		o.grad(g, o.scratch)
	}
	dense.Axpy(1, o.cost, g)
	if o.q != nil {
		dense.Axpy(1, o.timesQ(x), g)
	}
	if !finite(dense.NormInf(g)) {
		return nil
	}
	return g
}

func (o *objective) timesQ(x []float64) []float64 { return cone.Combine(len(x), o.q, x) }
