package sqp

import (
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// lagrangian gives the Hessian of weight·f − yᵀc.
type lagrangian struct {
	problem *nlp.Problem
	empty   *sparse.Matrix
}

func (l *lagrangian) reset(p *nlp.Problem, at *nlp.Iterate) { l.problem, l.empty = p, nil }

func (l *lagrangian) at(it *nlp.Iterate, weight float64, y []float64) secondOrder {
	if !l.problem.HasHessian() {
		return l.zero()
	}
	return secondOrder{matrix: l.problem.Hessian(it.X, weight, y)}
}

// zero returns no curvature, in the same pattern.
func (l *lagrangian) zero() secondOrder {
	if l.empty == nil {
		l.empty = l.problem.HessianPattern().CopyValues()
		clear(l.empty.Value)
	}
	return secondOrder{matrix: l.empty}
}

func (l *lagrangian) learn(from, to *nlp.Iterate, weight float64, y []float64) {}
