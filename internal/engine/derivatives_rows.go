package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/linalg/sparsity"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// WrongRowDerivative is the failure of a derivative check in a nonlinear row, in the user's units.
type WrongRowDerivative struct {
	Row, Column     int  // Row is −1 if only the weighted sum of the rows' Hessians is wrong
	Second          bool // it is a second derivative
	Unlisted        bool // the pattern lacks it
	Given, Estimate float64
}

func (w *WrongRowDerivative) Error() string {
	return fmt.Sprintf("row %d: component %d is %g, not %g", w.Row, w.Column, w.Given, w.Estimate)
}

// checkDerivatives compares the derivatives of the user's code in F and G with differences at the
// differentiated iterate, if that is asked for, and reports whether the solve may go on.
func (r *rowSolve) checkDerivatives() bool {
	p, wanted := r.w.Given(), r.CheckDerivatives
	r.CheckDerivatives = false // once is enough
	inF, inG := p.F != nil && !p.F.Compiled, r.Rows == nil || r.Rows.HasCalls()
	if !wanted || !inF && !inG {
		return true
	}
	rows := r.newRowCheck()
	if rows == nil {
		return !r.Monitor.Halted()
	}
	if inF {
		objective := newDerivativeCheck(p, rows.at.X, &r.Monitor)
		rows.along(p.F.Columns, func(k int) {
			if wrong := objective.argument(k, rows.step); wrong != nil {
				r.Monitor.Fail(wrong)
			}
		})
	}
	if inG {
		rows.along(p.G.Columns, func(int) {
			if wrong := rows.firstDerivatives(); wrong != nil {
				r.Monitor.Fail(wrong)
			}
		})
	}
	// Differences of the Jacobian say nothing until all of it is known to be right.
	if inG && rows.HasRowHessian() && !r.Monitor.Halted() {
		hessian := newHessianCheck(rows)
		rows.along(p.G.Columns, func(int) {
			if wrong := hessian.secondDerivatives(); wrong != nil {
				r.Monitor.Fail(wrong)
			}
		})
	}
	return !r.Monitor.Halted()
}

// rowCheck holds G at a point, and after a step in one column.
type rowCheck struct {
	*nlp.Problem // has no objective, and G alone in the nonlinear rows
	tolerance    float64

	at, moved *nlp.Iterate
	column    int
	step      float64

	noise []float64 // by row: the rounding error in its value
}

// newRowCheck returns nil if G is undefined at the iterate.
func (r *rowSolve) newRowCheck() *rowCheck {
	p := r.w.Given()
	m, n := p.Size()
	var linear sparse.Triplets
	for j := range n {
		rows, values := p.A.Column(j)
		for k, i := range rows {
			if !r.w.Nonlinear[i] {
				linear.Add(int(i), j, values[k])
			}
		}
	}
	alone := p.Constraints()
	alone.A, alone.G = linear.Matrix(m, n), new(*p.G)
	alone.G.OffRows = !r.w.KeepsLinearRows() // so that a step which G may take is one that F may
	c := &rowCheck{Problem: nlp.New(alone, r.Tolerances.Primal, &r.Monitor, nil), tolerance: r.Tolerances.Primal, noise: make([]float64, m)}
	c.at, c.moved = c.NewIterate(), c.NewIterate()
	for j := range n {
		c.at.X[j] = p.Clip(j, r.at.X[j]*r.w.Unit(j))
	}
	if !c.Differentiate(c.at) {
		return nil
	}
	c.at.J.AddMulWithTerms(make([]float64, m), c.noise, c.at.X)
	for i, terms := range c.noise {
		c.noise[i] = valueNoise * max(1, terms, math.Abs(c.at.C[i]))
	}
	return c
}

// along takes a step in each of the columns, and calls compare with its place in the list. It
// passes over a column in which the step would leave the bounds, the linear rows or the domain of G.
func (c *rowCheck) along(columns []int32, compare func(k int)) {
	for k, j := range columns {
		if c.Monitor.Halted() {
			return
		}
		c.column, c.step = int(j), differenceStep(c.Given(), int(j), c.at.X[j], c.tolerance)
		copy(c.moved.X, c.at.X)
		c.moved.X[j] += c.step
		if c.step != 0 && c.Differentiate(c.moved) {
			compare(k)
		}
	}
}

// firstDerivatives checks the step's column of the Jacobian, zeros included.
func (c *rowCheck) firstDerivatives() *WrongRowDerivative {
	j := c.column
	for _, row := range c.Given().G.Rows {
		i := int(row)
		given, estimate := c.at.J.At(i, j), (c.moved.C[i]-c.at.C[i])/c.step
		if differs(given, estimate, math.Abs(c.moved.J.At(i, j)-given)+c.noise[i]/math.Abs(c.step)) {
			return &WrongRowDerivative{Row: i, Column: j, Unlisted: c.at.J.Find(i, j) < 0, Given: given, Estimate: estimate}
		}
	}
	return nil
}

// hessianCheck tests one weighted sum of the rows' Hessians, and takes it apart only where it is wrong.
type hessianCheck struct {
	*rowCheck
	weights []float64 // by row
	sum     *sparse.Matrix
}

func newHessianCheck(rows *rowCheck) *hessianCheck {
	steepest := slices.Repeat([]float64{1}, len(rows.at.C))
	for e, i := range rows.at.J.Index {
		steepest[i] = max(steepest[i], math.Abs(rows.at.J.Value[e]))
	}
	c := &hessianCheck{rowCheck: rows, weights: make([]float64, len(steepest))}
	for _, i := range rows.Given().G.Rows {
		// No row drowns the others, and unequal weights show a callback that mixes them up.
		c.weights[i] = sparsity.Spread(int(i), 0) / steepest[i]
	}
	c.sum = c.hessian(c.at, c.weights)
	return c
}

// hessian returns Σ weights[i]·∇²Gᵢ in a new matrix.
func (c *hessianCheck) hessian(it *nlp.Iterate, weights []float64) *sparse.Matrix {
	y := make([]float64, len(weights))
	for i, w := range weights {
		y[i] = -w
	}
	return c.Hessian(it.X, 0, y).CopyValues()
}

// secondDerivatives checks the step's column of the Hessian, zeros included.
func (c *hessianCheck) secondDerivatives() *WrongRowDerivative {
	var movedSum *sparse.Matrix
	for _, column := range c.Given().G.Columns {
		l := int(column)
		if c.compare(l, c.weights, c.sum, c.sum) == nil {
			continue
		}
		// A difference lies between the derivatives at the two ends of its step.
		if movedSum == nil {
			movedSum = c.hessian(c.moved, c.weights)
		}
		if wrong := c.compare(l, c.weights, c.sum, movedSum); wrong != nil {
			return c.findRow(wrong)
		}
	}
	return nil
}

// compare checks the entry for column l and the step's column, given a weighted sum at both ends of the step.
func (c *hessianCheck) compare(l int, weights []float64, sum, movedSum *sparse.Matrix) *WrongRowDerivative {
	given := sum.At(l, c.column)
	estimate, uncertainty := 0.0, math.Abs(movedSum.At(l, c.column)-given)
	rows, slopes := c.at.J.Column(l)
	_, moved := c.moved.J.Column(l)
	for k, i := range rows {
		if weights[i] != 0 && isSteep(slopes[k], moved[k]) {
			return nil
		}
		term := weights[i] * (moved[k] - slopes[k]) / c.step
		estimate += term
		uncertainty += disagreement*math.Abs(term) + weights[i]*valueNoise*max(1, math.Abs(slopes[k]))/math.Abs(c.step)
	}
	if !differs(given, estimate, uncertainty) {
		return nil
	}
	return &WrongRowDerivative{Row: -1, Column: l, Second: true, Unlisted: sum.Find(l, c.column) < 0, Given: given, Estimate: estimate}
}

// findRow returns the fault of the first row that is wrong where the sum is, or else that of the sum.
func (c *hessianCheck) findRow(inSum *WrongRowDerivative) *WrongRowDerivative {
	weights := make([]float64, len(c.weights))
	for _, i := range c.Given().G.Rows {
		if c.Monitor.Halted() {
			break
		}
		clear(weights)
		weights[i] = c.weights[i]
		if wrong := c.compare(inSum.Column, weights, c.hessian(c.at, weights), c.hessian(c.moved, weights)); wrong != nil {
			wrong.Row, wrong.Given, wrong.Estimate = int(i), wrong.Given/weights[i], wrong.Estimate/weights[i]
			return wrong
		}
	}
	return inSum
}
