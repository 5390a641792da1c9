package engine

import (
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// Compile returns weight·f as the nonlinear part of p. It plans the sparse
// Hessian only for a method that will use it. If f calls the user's code, it counts as a callback.
func Compile(p *model.Model, f *expr.Function, weight float64, method Method) *model.Nonlinear {
	if p.G != nil || method.usesHessian() && !lifts(f, method) {
		return compileWithHessian(p, f, weight)
	}
	return p.NewNonlinear(f.Columns(), weight, newOracle(f, f.NewEvaluator()))
}

func newOracle(f *expr.Function, evaluator *expr.Evaluator) *model.Oracle {
	oracle := &model.Oracle{
		Eval:        func(grad, u []float64) (float64, error) { return evaluator.Eval(grad, u), nil },
		HasGradient: true, Compiled: !f.HasCalls(), Smooth: !f.HasCalls() && !f.HasKinks() && !f.HasTips(),
	}
	if f.HasHessian() {
		oracle.HessVec = evaluator.HessVec
	}
	return oracle
}

func compileWithHessian(p *model.Model, f *expr.Function, weight float64) *model.Nonlinear {
	evaluator := f.NewEvaluator()
	oracle := newOracle(f, evaluator)
	maxRank := dense.MaxRank
	if p.G != nil || !f.HasHessian() { // a Lagrangian and an estimate are plain matrices
		maxRank = 0
	}
	rows, cols, rank, ok := evaluator.SplitHessian(maxRank)
	oracle.HessianRows, oracle.HessianCols = rows, cols
	oracle.PatternDeclared = ok && !f.HasHessian() // the values are then estimated from gradients
	if ok && rank > 0 {
		oracle.LowRank, oracle.Rank = evaluator.LowRank, rank
	}
	if ok && f.HasHessian() {
		oracle.Hessian = evaluator.Hessian
	}
	return p.NewNonlinear(f.Columns(), weight, oracle)
}

// expandQuadratic moves a compiled F into Q, if it is quadratic.
func expandQuadratic(p *model.Model, s *Settings) *model.Model {
	if s.Expression == nil || p.F == nil || !s.Expression.IsQuadratic() {
		return p
	}
	_, n := p.Size()
	parts, ok := s.Expression.Quadratic(n)
	if !ok {
		return p
	}
	q, weight := *p, p.F.Weight
	q.F, q.Cost, q.Constant = nil, slices.Clone(p.Cost), p.Constant+weight*parts.Constant
	dense.Axpy(weight, parts.Cost, q.Cost)
	var entries sparse.Triplets
	entries.AddMatrix(p.Q, 1)
	entries.AddMatrix(parts.Q, weight)
	q.Q, s.Expression = entries.Matrix(n, n), nil
	return &q
}

// restateKinks returns p with extra columns and rows in place of its convex kinks, and
// fits s to that. It returns nil unless Auto has a compiled F with kinks to restate.
func restateKinks(p *model.Model, s *Settings) *model.Model {
	if s.Method != Auto || s.Expression == nil || !s.Expression.HasKinks() {
		return nil
	}
	m, n := p.Size()
	weight := p.F.Weight
	epigraph, ok := s.Expression.Epigraph(n, weight < 0)
	if !ok {
		return nil
	}
	rows, cols := m+len(epigraph.RowLower), n+len(epigraph.Cost)
	var a, quadratic sparse.Triplets
	a.AddMatrix(p.A, 1)
	for k, v := range epigraph.Rows.Value {
		a.Add(m+int(epigraph.Rows.Row[k]), int(epigraph.Rows.Col[k]), v)
	}
	q := &model.Model{
		A:     a.Matrix(rows, cols),
		Lower: slices.Concat(p.Lower[:n], epigraph.Lower, p.Lower[n:], epigraph.RowLower),
		Upper: slices.Concat(p.Upper[:n], epigraph.Upper, p.Upper[n:], epigraph.RowUpper),
		Cost:  slices.Concat(p.Cost, epigraph.Cost), Constant: p.Constant,
	}
	q.A.DropZeros()
	dense.Scale(weight, q.Cost[n:])
	if p.Q != nil {
		quadratic.AddMatrix(p.Q, 1)
		q.Q = quadratic.Matrix(cols, cols)
	}
	if s.Expression = epigraph.Rest; s.Expression != nil {
		q.F = Compile(q, s.Expression, weight, Auto)
		q.F.DefinedOnBox = p.F.DefinedOnBox
	}
	// The partition of p says nothing of the extra variables, so only its point carries over.
	if s.Warm != nil {
		s.Start, s.Warm = s.Warm.X[:n], nil
	}
	if s.Start != nil {
		s.Start = slices.Concat(s.Start, epigraph.Extra(s.Start))
	}
	s.Nonsmooth = s.Nonsmooth && s.Expression != nil && s.Expression.HasCalls()
	return q
}

// hideRestatement takes the extra columns and rows out of an outcome.
func (s *solve) hideRestatement(out *Outcome) {
	p := s.given
	m, n := p.Size()
	_, cols := s.whole.Size()
	out.X, out.State = ownPart(out.X, m, n, cols), ownPart(out.State, m, n, cols)
	out.D = ownPart(out.D, m, n, cols)
	switch out.Status {
	case model.Infeasible:
		out.Certificate = out.Certificate[:m]
	case model.Unbounded:
		out.Certificate = out.Certificate[:n]
	}
	if wrong, ok := s.Monitor.Err.(*WrongDerivative); ok {
		wrong.Argument, _ = slices.BinarySearch(p.F.Columns, s.Expression.Columns()[wrong.Argument])
	}
	// The user's code is called only where the check has found the point feasible, and not after a failure.
	if out.Status != model.Infeasible && (p.F.Compiled || !math.IsNaN(out.Objective) && s.Monitor.Err == nil) {
		out.Objective = model.NewObjective(p, &s.Monitor).Eval(nil, out.X)
	}
	// A variable that an extra row holds at a kink has no row of p to be basic in.
	b := p.NewBasis(false, &model.Monitor{})
	b.Reset(out.State)
	if _, err := b.Factorize(); err == nil {
		copy(out.State, b.States())
		p.Place(slices.Clone(out.X), out.State) // the point stays, since F may be undefined on a bound
	}
}

// ownPart returns the entries of the first n columns and the first m slacks.
func ownPart[T float64 | basis.State](v []T, m, n, cols int) []T {
	if v == nil {
		return nil
	}
	return slices.Concat(v[:n], v[cols:cols+m])
}
