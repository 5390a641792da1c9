package engine

import (
	"log/slog"
	"slices"

	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/reduced"
	"github.com/rgsolve/rgsolve/internal/scale"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

// stage holds what the solves of one constraint matrix have in common.
type stage struct {
	settings *Settings
	monitor  *model.Monitor

	matrix      *sparse.Matrix
	productForm bool
	scaling     *scale.Scaling
	basis       *basis.Basis // of the scaled matrix; made on first use
	memory      reduced.Memory
}

func (e *Engine) newStage(p *model.Model, scaled bool) *stage {
	s := &stage{settings: &e.settings, monitor: &e.Monitor, matrix: p.A, productForm: e.settings.ProductForm}
	if scaled {
		s.scaling = scale.New(p)
	} else {
		s.scaling = scale.None(p)
	}
	return s
}

func (s *stage) fits(p *model.Model) bool {
	return s.productForm == s.settings.ProductForm && s.matrix.Equal(p.A)
}

// solve runs the method on the scaled form of p, from warm unless that is nil.
// The outcome is in p's units and has not been checked.
func (s *stage) solve(p *model.Model, start []float64, warm *model.Solution, tol model.Tolerances) (*Outcome, error) {
	q := s.scaling.Apply(p)
	if s.basis == nil {
		s.basis = q.NewBasis(s.productForm, s.monitor)
	}
	unit := s.monitor.Unit
	s.monitor.Unit /= s.scaling.Objective()
	defer func() { s.monitor.Unit = unit }()

	r := run{stage: s, model: q, tol: tol, cold: warm == nil, out: &Outcome{Method: s.settings.Method, Objective: nan}}
	if r.cold {
		r.start = s.scaling.Point(start)
		r.out.Solution = q.Origin(r.start)
	} else {
		r.out.Solution = &model.Solution{X: s.scaling.Point(warm.X), State: slices.Clone(warm.State)}
	}
	if s.settings.Method.isSimplex() {
		r.linear()
	} else if err := r.nonlinear(); err != nil {
		return nil, err
	}
	s.scaling.Undo(r.out.Solution)
	r.out.Objective /= s.scaling.Objective()
	return r.out, nil
}

func (s *stage) log(message string, attributes ...slog.Attr) {
	s.settings.log(s.monitor, message, attributes...)
}

// run is one solve of a scaled model.
type run struct {
	*stage
	model *model.Model
	tol   model.Tolerances
	cold  bool
	start []float64 // the user's, by column, or nil
	out   *Outcome
}
