package nlp

import (
	"cmp"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

// Iterate is a point with what has been evaluated there.
type Iterate struct {
	X []float64 // n+m; the slacks are the method's own, and are not read here

	// Set by Evaluate and by Differentiate.
	F float64
	C []float64 // the rows' activities

	// Set by Differentiate. All Jacobians of a problem have one pattern.
	G []float64
	J *sparse.Matrix
}

// NewIterate returns an iterate at the origin, where nothing has been evaluated.
func (p *Problem) NewIterate() *Iterate {
	m, n := p.Size()
	return &Iterate{X: make([]float64, n+m), C: make([]float64, m), G: make([]float64, n), J: p.jacobian.matrix.CopyValues()}
}

// Evaluate sets F and C, for columns within their bounds, and reports whether they are finite.
func (p *Problem) Evaluate(it *Iterate) bool { return p.evaluate(it, nil, nil) }

// Differentiate sets F, C, G and J, and reports whether they are finite. A fixed variable needs no slopes.
func (p *Problem) Differentiate(it *Iterate) bool {
	if !p.evaluate(it, it.G, p.jacobian.entries) {
		return false
	}
	for j := range it.G {
		it.G[j] *= p.factor * p.unit[j]
	}
	g := p.given.G
	for e, v := range p.jacobian.entries {
		if j := g.Columns[g.JacobianCols[e]]; !isFinite(v) && p.Lower[j] == p.Upper[j] {
			p.jacobian.entries[e] = 0
		}
	}
	copy(it.J.Value, p.jacobian.matrix.Value)
	p.jacobian.addTo(it.J)
	p.scaleMatrix(it.J)
	return isFinite(dense.NormInf(it.J.Value))
}

func isFinite(v float64) bool { return v-v == 0 }

// evaluate counts one value, and one gradient if it takes any, for f and G together.
func (p *Problem) evaluate(it *Iterate, gradient, jacobian []float64) bool {
	it.F = math.NaN()
	if !p.moveTo(it.X) || p.Monitor.Err != nil || p.onRows != nil && !p.onRows(p.x) {
		return false
	}
	monitor, g := p.Monitor, p.given.G
	values, gradients := monitor.Values+1, monitor.Gradients
	if gradient != nil {
		gradients++
	}
	it.F = p.factor * p.objective.Eval(gradient, p.x)
	monitor.Values, monitor.Gradients = values, gradients
	if math.IsNaN(it.F) {
		return false
	}
	clear(p.values)
	clear(jacobian)
	monitor.Guarded("nonlinear rows", func() error { return g.Eval(p.values, jacobian, p.u) })
	clear(it.C)
	p.given.A.AddMul(it.C, 1, p.x)
	for r, i := range g.Rows {
		it.C[i] += p.values[r]
	}
	for i, unit := range p.unit[len(it.G):] {
		it.C[i] /= unit
	}
	return monitor.Err == nil && isFinite(dense.NormInf(it.C))
}

// moveTo sets the point in the given units, within the bounds, and reports whether it is finite.
func (p *Problem) moveTo(x []float64) bool {
	_, n := p.Size()
	for j, v := range x[:n] {
		p.x[j] = p.given.Clip(j, v*p.unit[j])
	}
	dense.Gather(p.u, p.x, p.given.G.Columns)
	return isFinite(dense.NormInf(p.x[:n]))
}

// Violation returns the largest distance of a row's activity from its bounds, and their sum.
func (p *Problem) Violation(it *Iterate) (largest, sum float64) {
	n := len(it.G)
	for i, c := range it.C {
		distance := math.Abs(c - p.Clip(n+i, c))
		largest, sum = max(largest, distance), sum+distance
	}
	return largest, sum
}

// TowardsRows returns the steepest descent of the sum of the violations at a differentiated iterate,
// with each column measured by its size or 1. No column moves by more than that.
func (p *Problem) TowardsRows(it *Iterate) []float64 {
	n := len(it.G)
	signs, direction := make([]float64, len(it.C)), make([]float64, n)
	for i, c := range it.C {
		signs[i] = float64(cmp.Compare(p.Clip(n+i, c), c))
	}
	it.J.AddMulTrans(direction, 1, signs)
	largest := math.SmallestNonzeroFloat64
	for j, x := range it.X[:n] {
		if direction[j] < 0 && x <= p.Lower[j] || direction[j] > 0 && x >= p.Upper[j] {
			direction[j] = 0
		}
		direction[j] *= max(1, math.Abs(x))
		largest = max(largest, math.Abs(direction[j]))
	}
	for j, x := range it.X[:n] {
		direction[j] = direction[j] / largest * max(1, math.Abs(x))
	}
	return direction
}

// Linearization returns the linear model that agrees with the problem to first order at a
// differentiated iterate. Its columns are x, not a step from it, and it shares J and G. Its
// slacks are Jx, so they and their bounds are less than the rows' own by C − JX.
func (p *Problem) Linearization(it *Iterate) *model.Model {
	n := len(it.G)
	q := &model.Model{A: it.J, Cost: it.G, Constant: it.F - dense.Dot(it.G, it.X[:n]), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper)}
	shift := slices.Clone(it.C)
	it.J.AddMul(shift, -1, it.X)
	for _, i := range p.given.G.Rows {
		q.Lower[n+int(i)] -= shift[i]
		q.Upper[n+int(i)] -= shift[i]
	}
	return q
}

// CompleteBasis makes m of the variables basic at a differentiated iterate, as far as possible those that are.
// If the time limit or an interrupt cuts a long factorization short, they are the slacks.
func (p *Problem) CompleteBasis(it *Iterate, states []basis.State) {
	isLate := func() bool { return p.Monitor.Halted() && p.Monitor.Status != model.IterationLimit }
	b := basis.New((*lu.Matrix)(it.J), lu.Options{Interrupt: isLate})
	b.Reset(states)
	if _, err := b.Factorize(); err == nil {
		copy(states, b.States())
		return
	}
	for j, state := range states {
		if j >= len(it.G) {
			states[j] = basis.Basic
		} else if state == basis.Basic {
			states[j] = basis.Superbasic
		}
	}
}

// assembly adds listed entries to a constant matrix, in the pattern of both.
type assembly struct {
	matrix        *sparse.Matrix // the constant part
	entries       []float64
	place, mirror []int32 // of each entry; mirror is nil unless the matrix is symmetric, and −1 on the diagonal
}

func newAssembly(constant *sparse.Matrix, count int, symmetric bool, at func(e int) (i, j int32)) assembly {
	var all sparse.Triplets
	all.Reserve(constant.Nonzeros() + 2*count)
	all.AddMatrix(constant, 1)
	for e := range count {
		i, j := at(e)
		if all.Add(int(i), int(j), 0); symmetric && i != j {
			all.Add(int(j), int(i), 0)
		}
	}
	a := assembly{matrix: all.Matrix(constant.Rows, constant.Cols()), entries: make([]float64, count), place: make([]int32, count)}
	if symmetric {
		a.mirror = slices.Repeat([]int32{-1}, count)
	}
	for e := range count {
		i, j := at(e)
		if a.place[e] = int32(a.matrix.Find(int(i), int(j))); symmetric && i != j {
			a.mirror[e] = int32(a.matrix.Find(int(j), int(i)))
		}
	}
	return a
}

func (a *assembly) addTo(matrix *sparse.Matrix) {
	for e, p := range a.place {
		matrix.Value[p] += a.entries[e]
	}
	for e, p := range a.mirror {
		if p >= 0 {
			matrix.Value[p] += a.entries[e]
		}
	}
}
