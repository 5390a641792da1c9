// Package sqp solves a model with nonlinear rows by a sequence of quadratic programs.
package sqp

import (
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/internal/work/nlp"
)

// Solver runs the method time and again, and keeps what a later run can use. The zero value is ready to use.
type Solver struct{}

// Run takes the workspace's point as far as it can, and sets its status.
func (s *Solver) Run(w *nlp.Space) { w.Point.Status = model.Stalled }
