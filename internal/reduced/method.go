package reduced

import (
	"fmt"

	"github.com/rgsolve/rgsolve/internal/kkt"
	"github.com/rgsolve/rgsolve/internal/model"
	"github.com/rgsolve/rgsolve/internal/sparse"
)

var methodNames = [...]string{BFGS: "bfgs", LBFGS: "lbfgs", CG: "cg", Newton: "newton"}

// String returns the method's name on the command line.
func (m Method) String() string { return methodNames[m] }

const (
	// MaxDense is the most superbasics that BFGS takes; its matrix then fills 200 MB.
	MaxDense = 5000
	// fewSuperbasics is the most for which a dense matrix is chosen unasked.
	fewSuperbasics = 400
)

// Memory is the curvature that quasi-Newton runs have learnt. The zero value knows nothing.
type Memory struct {
	diagonal diagonal
	dense    denseHessian
}

// Equations are the Newton equations of a model, analysed on first use.
type Equations struct {
	Model     *model.Model
	Objective *model.Objective
	Monitor   *model.Monitor

	exact, separable analysis
}

type analysis struct {
	system *kkt.System
	tried  bool
}

func (a *analysis) get(e *Equations, pattern func() *sparse.Matrix) *kkt.System {
	if !a.tried {
		a.tried = true
		a.system, _ = kkt.New(e.Model, pattern(), e.Monitor.Halted) // nil is all that callers need to know
	}
	return a.system
}

// Exact returns the equations for the objective's Hessian, or nil if it has none
// or their factors would be too large. F is not called at x.
func (e *Equations) Exact() *kkt.System {
	if !e.Objective.HasHessian() {
		return nil
	}
	return e.exact.get(e, e.Objective.HessianPattern)
}

// Separable returns the equations for a diagonal Hessian, or nil.
func (e *Equations) Separable() *kkt.System {
	_, n := e.Model.Size()
	return e.separable.get(e, func() *sparse.Matrix { return sparse.Zero(n, n) })
}

func (d *driver) chooseRule() {
	switch d.method = d.options.Method; {
	case d.method == Newton:
		d.rule = newNewtonRule(d.iterate, d.options.Equations)
	case d.method == CG && d.model.F == nil:
		d.rule = &linearCGRule{subspace: subspace{iterate: d.iterate}}
	case d.method == CG:
		d.rule = &cgRule{subspace: subspace{iterate: d.iterate}}
	case d.method == LBFGS:
		d.rule = newLBFGSRule(d.iterate, d.options.Equations)
	default:
		d.method, d.rule = BFGS, newBFGSRule(d.iterate, &d.options.Memory.dense)
	}
}

// suitRule keeps BFGS from building a matrix that is too large.
func (d *driver) suitRule() error {
	s := len(d.supers)
	switch {
	case d.options.Method == BFGS && s > MaxDense:
		return fmt.Errorf("%d superbasics are more than the %d that its dense matrix may have; use lbfgs, newton or auto", s, MaxDense)
	case d.options.Method != QuasiNewton:
	case d.method == BFGS && s > fewSuperbasics:
		d.options.Memory.dense.clear()
		d.method, d.rule = LBFGS, newLBFGSRule(d.iterate, d.options.Equations)
	case d.method == LBFGS && s < fewSuperbasics/2:
		d.method, d.rule = BFGS, newBFGSRule(d.iterate, &d.options.Memory.dense)
	}
	return nil
}
