// Package nlptest makes small models with quadratic rows whose answers are known.
package nlptest

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// Balls returns the model that minimizes costᵀx over free columns, subject to ‖x − centres[i]‖² ≤ squares[i].
func Balls(cost []float64, centres [][]float64, squares []float64) *model.Model {
	m, n := len(centres), len(cost)
	g := &model.NonlinearRows{OffRows: true, Smooth: true}
	for j := range int32(n) {
		g.Columns = append(g.Columns, j)
	}
	for i := range int32(m) {
		g.Rows = append(g.Rows, i)
		g.JacobianRows, g.JacobianCols = append(g.JacobianRows, slices.Repeat([]int32{i}, n)...), append(g.JacobianCols, g.Columns...)
	}
	g.Eval = func(values, jacobian, x []float64) error {
		for i, centre := range centres {
			for j, c := range centre {
				values[i] += (x[j] - c) * (x[j] - c)
				if jacobian != nil {
					jacobian[i*n+j] = 2 * (x[j] - c)
				}
			}
		}
		return nil
	}
	g.HessianRows, g.HessianCols = g.Columns, g.Columns
	g.Hessian = func(values, _, weights []float64) { floats.AddConst(2*floats.Sum(weights), values) }
	return &model.Model{
		A: new(sparse.Triplets).Matrix(m, n), Cost: cost, G: g,
		Lower: slices.Repeat([]float64{math.Inf(-1)}, n+m), Upper: append(slices.Repeat([]float64{math.Inf(1)}, n), squares...),
	}
}

// Planted returns a model of Balls with its only minimum x, and the multipliers y of its rows.
// Every other ball is active, and the first column is at a lower bound that is.
func Planted(rng *rand.Rand) (p *model.Model, x, y []float64) {
	n := 3 + rng.IntN(6)
	x, cost := make([]float64, n), make([]float64, n)
	for j := range x {
		x[j] = rng.NormFloat64()
	}
	var centres [][]float64
	var squares []float64
	for i := range 1 + rng.IntN(n-2) {
		away := make([]float64, n)
		for j := range away {
			away[j] = rng.Float64() - 0.5
		}
		away[i+1] += 2 // so that the active rows are independent
		slack := float64(i % 2)
		y = append(y, (slack-1)*(0.5+rng.Float64()))
		floats.AddScaled(cost, 2*y[i], away)
		squares = append(squares, floats.Dot(away, away)+slack)
		centres = append(centres, floats.SubTo(away, x, away))
	}
	cost[0]++
	p = Balls(cost, centres, squares)
	p.Lower[0] = x[0]
	return p, x, y
}

// Space returns a workspace for p at the point within the bounds that is nearest to start, which may be nil.
func Space(p *model.Model, start []float64) *nlp.Space {
	tolerances := model.Tolerances{Primal: 1e-7, Dual: 1e-7}
	problem := nlp.New(p, tolerances.Primal, new(model.Monitor), nil)
	return &nlp.Space{Problem: problem, Tolerances: tolerances, Point: &model.Solution{X: p.Origin(start).X}}
}
