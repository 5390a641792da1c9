package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/check"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// smoothRows returns p, whose rows are not linear, with extra columns and rows in place of the
// kinks that allow it, and fits s to that. It returns nil if there are none.
func (e *Engine) smoothRows(p *model.Model, s *Settings) *model.Model {
	if !isCompiled(p, s) || check.Crossed(p) {
		return nil
	}
	m, n := p.Size()
	weight := 1.0
	if p.F != nil {
		weight = p.F.Weight
	}
	smooth := expr.Smooth(n, s.Expression, weight, s.Rows, func(r int) expr.Pressure { return pressureOn(p, n+int(s.Rows.Rows()[r])) })
	if smooth == nil {
		return nil
	}
	fill := func(count int, v float64) []float64 { return slices.Repeat([]float64{v}, count) }
	extra, limits, inf := smooth.Columns(), len(smooth.Limits), math.Inf(1)
	q := &model.Model{
		Lower: slices.Concat(p.Lower[:n], fill(extra, -inf), p.Lower[n:], fill(limits, -inf)),
		Upper: slices.Concat(p.Upper[:n], fill(extra, inf), p.Upper[n:], fill(limits, 0)),
	}
	ctx, cancel := e.limitedContext()
	defer cancel()
	objective, err := smooth.Graph.Compile(ctx, smooth.Objective.Times(weight))
	if err != nil {
		return nil
	}
	var a, quadratic sparse.Triplets
	a.AddMatrix(p.A, 1)
	rows := smooth.Graph.NewRows()
	for k, body := range slices.Concat(smooth.Rows, smooth.Limits) {
		i := m + k - len(smooth.Rows)
		if k < len(smooth.Rows) {
			i = int(s.Rows.Rows()[k])
		}
		shift, err := rows.Add(i, body, &a)
		if err != nil {
			return nil
		}
		q.Lower[n+extra+i] -= shift
		q.Upper[n+extra+i] -= shift
	}
	vector, err := rows.Compile(ctx)
	if err != nil {
		return nil
	}
	q.A, q.Cost, q.Constant = a.Matrix(m+limits, n+extra), objective.Cost, p.Constant+objective.Constant
	dense.Axpy(1, p.Cost, q.Cost[:n])
	if quadratic.AddMatrix(p.Q, 1); p.Q != nil {
		q.Q = quadratic.Matrix(n+extra, n+extra)
	}
	if s.Warm != nil { // its partition says nothing of the extra variables
		s.Start, s.Warm = s.Warm.X[:n], nil
	}
	if s.Start != nil {
		s.Start = slices.Concat(s.Start, smooth.Extra(s.Start))
	}
	s.Nonsmooth = false
	s.compile(q, objective.F, vector)
	return q
}

// pressureOn returns the ways in which a move takes variable j further inside a bound.
func pressureOn(p *model.Model, j int) (pressure expr.Pressure) {
	if !math.IsInf(p.Upper[j], 0) {
		pressure |= expr.Down
	}
	if !math.IsInf(p.Lower[j], 0) {
		pressure |= expr.Up
	}
	return pressure
}

// hideSmoothing turns an outcome of the model that smoothRows has made of p into one of p.
func (e *Engine) hideSmoothing(p *model.Model, columns int, out *Outcome) {
	m, n := p.Size()
	out.X, out.State, out.D = ownPart(out.X, m, n, columns), ownPart(out.State, m, n, columns), ownPart(out.D, m, n, columns)
	switch {
	case out.Status == model.Unbounded:
		out.Certificate = out.Certificate[:n]
	case out.Status == model.Infeasible && check.Farkas(p.LinearRows(), out.Certificate[:m]):
		out.Certificate = out.Certificate[:m]
	case out.Status == model.Infeasible: // the proof needs the extra rows
		out.Status, out.Certificate = model.LocallyInfeasible, nil
	}
	problem := nlp.New(p, 0, new(model.Monitor), nil)
	at := problem.NewIterate()
	copy(at.X, out.X)
	problem.Differentiate(at)
	copy(out.X[n:], at.C)
	if !math.IsNaN(out.Objective) {
		out.Objective, _ = model.NewObjective(p, new(model.Monitor)).Land(at.X) // at.F may be a tangent's
	}
	problem.Monitor = &e.Monitor // which has not counted the evaluations, but limits the factorization
	problem.CompleteBasis(at, out.State)
}
