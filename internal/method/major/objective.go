package major

import (
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// objective keeps the linear part of a model's objective apart from the rest,
// since it is known exactly and would only add rounding error to differences.
type objective struct {
	cost     []float64
	constant float64
	curved   *model.Objective
	bends    []bool // by column: whether the curved part depends on it
}

func newObjective(p *model.Model, monitor *model.Monitor) *objective {
	rest := *p
	rest.Cost, rest.Constant = make([]float64, len(p.Cost)), 0
	return &objective{p.Cost, p.Constant, model.NewObjective(&rest, monitor), p.Curved()}
}

func (o *objective) linear(x []float64) float64 {
	return o.constant + dense.Dot(o.cost, x[:len(o.cost)])
}

func (o *objective) total(x []float64) float64 { return o.linear(x) + o.curved.Eval(nil, x) }

// gradient stores the whole gradient in g and returns the curved part's value.
func (o *objective) gradient(g, x []float64) float64 {
	f := o.curved.Eval(g, x)
	dense.Axpy(1, o.cost, g[:len(o.cost)])
	return f
}
