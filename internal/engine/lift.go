package engine

import (
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// An objective with long linear sums is solved in two stages. The first has a column and a
// row for each sum, which keeps the Hessian sparse. The second goes on from its end on the
// model as it was, with products for a Hessian. It seldom takes a step, but it makes the verdict.

// lifts reports whether the method solves an objective f in these two stages.
func lifts(f *expr.Function, method Method) bool {
	return f != nil && f.HasLongSums() && method.usesHessian() && method != SQP
}

// solveLifted is the first stage for the model p. It leaves its end as the warm start of s,
// unless it finds a ray. That it returns, since F at its far points would show only the
// rounding errors of the sums, where the rows show that they stay as they are.
func (s *solve) solveLifted(p *model.Model) (*Outcome, error) {
	m, n := p.Size()
	lifting := s.Expression.Lift(n)
	first := &solve{Engine: s.Engine, Settings: s.Settings, named: s.named}
	q, err := resolveMethod(liftedModel(p, lifting, &first.Settings), &first.Settings)
	if err != nil {
		return nil, err
	}
	first.given, first.whole = s.given, q
	out, err := first.finish()
	if err != nil {
		return nil, err
	}
	if out.Status == model.Unbounded {
		s.whole = q
		s.hideRestatement(out)
		return out, nil
	}
	cols := len(q.Cost)
	s.Start, s.Warm = nil, &model.Solution{X: ownPart(out.X, m, n, cols), State: ownPart(out.State, m, n, cols)}
	if s.Method == Interior {
		s.Method, s.viaInterior, s.tookInteriorSteps = Newton, true, true
	}
	return nil, nil
}

// liftedModel returns p with the lifting's columns and rows, and fits s to that.
func liftedModel(p *model.Model, lifting *expr.Lifting, s *Settings) *model.Model {
	m, n := p.Size()
	count, weight := len(lifting.RHS), p.F.Weight
	var a sparse.Triplets
	a.AddMatrix(p.A, 1)
	for k := range count {
		columns, values := lifting.Sums.Column(k)
		for e, j := range columns {
			a.Add(m+k, int(j), values[e])
		}
	}
	q := &model.Model{
		A:     a.Matrix(m+count, n+count),
		Lower: slices.Concat(p.Lower[:n], lifting.Lower, p.Lower[n:], lifting.RHS),
		Upper: slices.Concat(p.Upper[:n], lifting.Upper, p.Upper[n:], lifting.RHS),
		Cost:  slices.Concat(p.Cost, make([]float64, count)),
	}
	lifting.PreferQ(q.Lower[:n+count], q.Upper[:n+count])
	dense.Axpy(weight, lifting.Cost, q.Cost)
	q.Constant = p.Constant + weight*lifting.Constant
	if p.Q != nil || lifting.Q != nil {
		var entries sparse.Triplets
		entries.AddMatrix(p.Q, 1)
		entries.AddMatrix(lifting.Q, weight)
		q.Q = entries.Matrix(n+count, n+count)
	}
	if s.Expression = lifting.F; lifting.F != nil {
		q.F = compileWithHessian(q, lifting.F, weight)
	}
	liftStart(p, lifting, s)
	return q
}

// liftStart gives the extra columns their values at the start, and makes them basic in their rows.
func liftStart(p *model.Model, lifting *expr.Lifting, s *Settings) {
	n := len(p.Cost)
	each := func(state basis.State) []basis.State { return slices.Repeat([]basis.State{state}, len(lifting.RHS)) }
	if s.Start != nil {
		s.Start = slices.Concat(s.Start, lifting.Extra(p.Origin(s.Start).X[:n]))
	}
	if w := s.Warm; w != nil {
		s.Warm = &model.Solution{
			X:     slices.Concat(w.X[:n], lifting.Extra(w.X[:n]), w.X[n:], lifting.RHS),
			State: slices.Concat(w.State[:n], each(basis.Basic), w.State[n:], each(basis.AtLower)),
		}
	}
}
