package rgsolve

import (
	"context"
	"fmt"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/expr"
	"github.com/rgsolve/rgsolve/internal/linalg/sparse"
)

// AddObjective adds e to the objective, beside the costs and whatever else is there.
//
// [Builder.Problem] compiles it. Its constant and linear terms are then added to
// Constant and Cost, and the rest to Q if it is quadratic, or else to Expression.
func (b *Builder) AddObjective(e Expr) {
	const batch = 1024 // terms are summed in batches, so that no long list is copied as it grows
	if len(b.added) == batch {
		b.added = append(make([]expr.Tree, 0, batch), expr.Sum(b.added))
	}
	b.added = append(b.added, expr.Tree(e))
}

// SetObjective makes e the whole objective. It drops the constant, the costs, the
// products, earlier expressions and any callbacks, and keeps the sense.
func (b *Builder) SetObjective(e Expr) {
	p := &b.problem
	p.Constant, p.Cost, p.Q, p.Expression = 0, make([]float64, len(p.ColumnNames)), nil, nil
	p.Func, p.Grad, p.FuncGrad, p.HessVec, p.Hessian = nil, nil, nil, nil, nil
	p.Nonlinear, p.Nonsmooth = nil, false
	b.q, b.added = growingMatrix{}, []expr.Tree{expr.Tree(e)}
}

// compileAdded moves the expressions that have been added into the problem.
func (b *Builder) compileAdded() {
	if len(b.added) == 0 {
		return
	}
	n, added := len(b.problem.ColumnNames), expr.Sum(b.added)
	b.added = nil
	g := expr.NewGraph(n)
	if err := b.compile(g, g.Own, added); err != nil {
		b.fail("the objective: " + err.Error())
	}
}

// compile replaces Problem.Expression by itself plus a tree, in the given variables.
func (b *Builder) compile(g *expr.Graph, variables expr.Variables, added expr.Tree) (err error) {
	defer func() { // a user's function of constants is called here
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic in a function of constants: %v", cause)
		}
	}()
	var old expr.Value
	if f := (*expr.Function)(b.problem.Expression); f != nil {
		if old, err = g.Include(f, variables); err != nil {
			return err
		}
	}
	v, err := g.Import(added, variables)
	if err != nil {
		return err
	}
	o, _ := g.Compile(context.Background(), g.Add(old, v)) // fails only when its context ends
	return b.takeObjective(o)
}

// takeObjective makes o's function the problem's, and adds its other parts.
func (b *Builder) takeObjective(o *expr.Objective) error {
	p := &b.problem
	if len(p.Cost) != len(o.Cost) {
		return fmt.Errorf("the problem has %d costs for %d variables", len(p.Cost), len(o.Cost))
	}
	o.PreferQ(p.Lower, p.Upper)
	if !o.IsDefined() {
		return expr.ErrNumber
	}
	dense.Axpy(1, p.Cost, o.Cost) // p.Cost may be the caller's own slice
	p.Constant, p.Cost, p.Expression = p.Constant+o.Constant, o.Cost, (*Expression)(o.F)
	if o.Q != nil {
		b.addQuadratic(o.Q)
	}
	return nil
}

// addQuadratic adds ½xᵀQx to the objective.
func (b *Builder) addQuadratic(q *sparse.Matrix) {
	for j := range q.Cols() {
		rows, values := q.Column(j)
		for k, i := range rows {
			if int(i) < j {
				b.q.pending.Add(int(i), j, values[k])
			} else if int(i) == j {
				b.q.pending.Add(j, j, values[k]/2)
			}
		}
	}
}

// renumberExpression follows a removal of variables that the rest of the problem has been through.
func (b *Builder) renumberExpression(removal sparse.Removal) {
	f := (*expr.Function)(b.problem.Expression)
	if f == nil || !movesAny(removal, f.Columns()) {
		return
	}
	renumbered := func(j int) (expr.Value, bool) {
		if j >= len(removal) || removal[j] < 0 {
			return expr.Const(0), j < len(removal)
		}
		return expr.Var(int(removal[j])), true
	}
	if err := b.compile(expr.NewGraph(len(b.problem.ColumnNames)), renumbered, expr.Tree{}); err != nil {
		b.fail("the objective with 0 for the removed variables: " + err.Error())
	}
}
