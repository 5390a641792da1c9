package major

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/minor"
)

const (
	// maxEntries bounds the dense rows of a subproblem, at 8 bytes an entry and a few copies.
	maxEntries = 20_000_000

	// A subproblem ends when it has cut the steepest fall to this share. Once no
	// nonbasic is attractive there is less reason to come back and price.
	whilePricing, afterPricing = 0.05, 1e-4

	// rounding is the error of a short sum, relative to its terms.
	rounding = 0x1p-48
)

// subproblem is the model restricted to x = origin + edges·z.
type subproblem struct {
	*solver
	variables []int32
	sizes     []float64      // a unit of z[k] moves variables[k] by sizes[k]
	edges     *sparse.Matrix // by variable × z
	origin    []float64
	moving    []int32 // the variables that some edge moves

	problem        minor.Problem
	inverseHessian *mat.SymDense // the method's last estimate

	// The lowest point that has been evaluated, if anyone observes.
	lowest      []float64
	lowestValue float64
}

// Columns implements model.Iterate. The kernels do not show their iterates, so it gives the lowest point.
func (sub *subproblem) Columns(*model.Model) []float64 { return sub.lowest }

func (s *solver) newSubproblem(variables []int32) (*subproblem, error) {
	sub := &subproblem{solver: s, variables: variables, edges: sparse.Zero(len(s.X), 0), origin: slices.Clone(s.X)}
	p, e, moves := &sub.problem, sub.edges, make([]bool, len(s.X))
	n := len(variables)
	sub.sizes, p.Lower, p.Upper, p.Cost = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	// An edge has its own variable, and most have a basic one too.
	e.Start, e.Index, e.Value = slices.Grow(e.Start, n), make([]int32, 0, 2*n), make([]float64, 0, 2*n)
	sub.moving = make([]int32, 0, len(s.X))
	for k, j := range variables {
		if s.monitor.Halted() {
			return sub, nil
		}
		edge, size := s.edgeOf(j), s.size(int(j))
		dense.Scale(size, edge.Value)
		for _, i := range edge.Index {
			if !moves[i] {
				moves[i], sub.moving = true, append(sub.moving, i)
			}
		}
		e.Index, e.Value = append(e.Index, edge.Index...), append(e.Value, edge.Value...)
		e.Start = append(e.Start, int32(len(e.Index)))
		lower, upper := sub.bounds(j)
		sub.sizes[k], p.Lower[k], p.Upper[k], p.Cost[k] = size, lower/size, upper/size, edge.Dot(s.objective.cost)
	}
	return sub, sub.setRows()
}

// bounds returns how far variable j may move, even if it starts a little outside.
func (sub *subproblem) bounds(j int32) (lower, upper float64) {
	return min(0, sub.Model.Lower[j]-sub.origin[j]), max(0, sub.Model.Upper[j]-sub.origin[j])
}

// setRows makes a row of each basic variable that moves and has a bound.
func (sub *subproblem) setRows() error {
	p, row := &sub.problem, slices.Repeat([]int{-1}, len(sub.X))
	for _, j := range sub.moving {
		if lower, upper := sub.bounds(j); sub.Basis.States()[j] == basis.Basic && !(math.IsInf(lower, 0) && math.IsInf(upper, 0)) {
			row[j] = len(p.RowLower)
			p.RowLower, p.RowUpper = append(p.RowLower, lower), append(p.RowUpper, upper)
		}
	}
	m, n := len(p.RowLower), len(sub.variables)
	if m == 0 {
		return nil
	}
	if m > maxEntries/n {
		return fmt.Errorf("it is dense, and %d superbasics that move %d basics exceed its %d entries; %s", n, m, maxEntries, sub.advice())
	}
	a := mat.NewDense(m, n, nil)
	for k := range n {
		index, values := sub.edges.Column(k)
		for e, j := range index {
			if row[j] >= 0 {
				a.Set(row[j], k, values[e])
			}
		}
	}
	p.A = a
	return nil
}

// locate sets the moving entries of x to the point z.
func (sub *subproblem) locate(x, z []float64) {
	for _, j := range sub.moving {
		x[j] = 0
	}
	sub.edges.AddMul(x, 1, z)
	origin, lower, upper := sub.origin[:len(x)], sub.Model.Lower[:len(x)], sub.Model.Upper[:len(x)]
	for _, j := range sub.moving {
		v, near := x[j]+origin[j], rounding*math.Abs(x[j])
		if math.Abs(v-lower[j]) <= near {
			v = lower[j]
		} else if math.Abs(v-upper[j]) <= near {
			v = upper[j]
		}
		x[j] = v
	}
}

// setObjective gives the problem its curved part, and returns what its value lacks.
func (sub *subproblem) setObjective(cancel func()) (offset float64) {
	p, o := &sub.problem, sub.objective
	if sub.method == BestRitter {
		sub.setQuadratic()
		return o.total(sub.origin)
	}
	x := slices.Clone(sub.origin)
	var g []float64
	if !sub.differenced() {
		g = make([]float64, len(x))
		p.Grad = func(grad, _ []float64) { sub.edges.AddMulTrans(grad, 1, g) }
	}
	p.Func = func(z []float64) float64 {
		sub.locate(x, z)
		f := o.curved.Eval(g, x)
		if sub.monitor.Err != nil {
			cancel()
		}
		if sub.monitor.Observed() {
			sub.noteLowest(x, f+dense.Dot(sub.problem.Cost, z))
		}
		return f
	}
	return o.linear(sub.origin)
}

func (sub *subproblem) noteLowest(x []float64, f float64) {
	if f < sub.lowestValue || sub.lowest == nil && !math.IsNaN(f) {
		sub.lowest, sub.lowestValue = append(sub.lowest[:0], x...), f
	}
}

// setQuadratic reduces Q to the edges.
func (sub *subproblem) setQuadratic() {
	q, p := sub.Model.Q, &sub.problem
	if q == nil {
		return
	}
	n, product := len(sub.variables), make([]float64, len(sub.X))
	q.AddMul(product, 1, sub.origin)
	sub.edges.AddMulTrans(p.Cost, 1, product)
	reduced, sizes := mat.NewSymDense(n, nil), make([]float64, n)
	for k := 0; k < n && !sub.monitor.Halted(); k++ {
		clear(product)
		index, values := sub.edges.Column(k)
		terms := 0.0
		for e, j := range index {
			if int(j) < q.Cols() {
				q.AddColumn(product, values[e], int(j))
				terms += math.Abs(q.At(int(j), int(j))) * values[e] * values[e]
			}
		}
		// Where an edge lies in the null space of Q, rounding must not pass for curvature.
		sizes[k] = math.Sqrt(terms)
		for l := range k + 1 {
			if entry := sub.edges.ColumnDot(l, product); math.Abs(entry) > rounding*sizes[k]*sizes[l] {
				reduced.SetSym(k, l, entry)
			}
		}
	}
	p.Q = reduced
}

// tolerance returns the slope at which the subproblem has done its part.
func (sub *subproblem) tolerance() float64 {
	steepest, least, share := 0.0, math.Inf(1), afterPricing
	for k, j := range sub.variables {
		fall, threshold := sub.sizes[k]*sub.Fall(int(j), sub.prices.d[j]), sub.sizes[k]*sub.prices.threshold[j]
		least = min(least, threshold)
		if fall > threshold {
			steepest = max(steepest, fall)
		}
		if sub.Basis.States()[j] != basis.Superbasic {
			share = whilePricing
		}
	}
	if sub.method == BestRitter {
		share = 0
	}
	return max(least/2, share*steepest)
}

// inherit returns the last subproblem's inverse Hessian in this one's variables.
// It knows nothing of those that have just been released.
func (sub *subproblem) inherit(last *subproblem) mat.Symmetric {
	if last == nil || last.inverseHessian == nil {
		return nil
	}
	// Column k of t says how z[k] depended on the last z, so the estimate is tᵀHt.
	byVariable, t := last.edges.Transpose(), sparse.Zero(len(last.variables), 0)
	for k, j := range sub.variables {
		if sub.Basis.States()[j] == basis.Superbasic {
			index, values := byVariable.Column(int(j))
			t.Index, t.Value = append(t.Index, index...), append(t.Value, values...)
			dense.Scale(1/sub.sizes[k], t.Value[t.Start[k]:])
		}
		t.Start = append(t.Start, int32(len(t.Index)))
	}
	n, old := len(sub.variables), mat.DenseCopyOf(last.inverseHessian)
	h, product := mat.NewSymDense(n, nil), make([]float64, t.Rows)
	for k := range n {
		clear(product)
		index, values := t.Column(k)
		for e, i := range index {
			dense.Axpy(values[e], old.RawRowView(int(i)), product)
		}
		for l := k; l < n; l++ {
			h.SetSym(k, l, t.ColumnDot(l, product))
		}
	}
	return h
}

// solve runs the method and moves the solver's point. It returns a ray, by
// columns, if it finds one, and false if the method could not start.
func (sub *subproblem) solve(ctx context.Context, cancel func()) (ray []float64, ok bool) {
	if len(sub.variables) == 0 || sub.monitor.Halted() {
		return nil, false
	}
	offset := sub.setObjective(cancel)
	res, err := minor.Solve(ctx, &sub.problem, make([]float64, len(sub.variables)), &minor.Options{
		Method: sub.method, Tolerance: sub.tolerance(), InverseHessian: sub.inherit(sub.last),
		Progress: func(p minor.Progress) bool {
			sub.monitor.Report(model.Report{
				Objective: offset + p.Objective, Infeasibility: 0,
				ReducedGradient: p.ProjectedGradient, Superbasics: p.Freedom, Iterate: sub,
			})
			sub.steps++
			return sub.stepsLeft(len(sub.variables)) >= 0 && sub.monitor.Step()
		},
	})
	if err != nil || res.X == nil { // the numbers have overflowed
		return nil, false
	}
	sub.locate(sub.X, res.X)
	sub.last, sub.inverseHessian, sub.problem = sub, res.InverseHessian, minor.Problem{}
	if res.Status == minor.Unbounded {
		ray = make([]float64, len(sub.X))
		sub.edges.AddMul(ray, 1, res.Ray)
		return ray[:len(sub.objective.cost)], true
	}
	return nil, true
}
