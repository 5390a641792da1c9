package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/work/model"
)

// WrongDerivative is the failure of a derivative check, in the user's units.
type WrongDerivative struct {
	Callback        string
	Argument        int
	Given, Estimate float64
}

func (w *WrongDerivative) Error() string {
	return fmt.Sprintf("%s: component %d is %g, not %g", w.Callback, w.Argument, w.Given, w.Estimate)
}

const (
	// disagreement is the relative difference from which a derivative counts as wrong.
	disagreement = 1e-3
	// valueNoise is the relative rounding error that a user's function is granted.
	valueNoise = 1e-14
)

// checkDerivatives compares F's derivatives with differences, one argument at a time, if that is asked for,
// and reports whether the solve may go on. The steps are so short that the rows still hold within the tolerance.
func (s *solve) checkDerivatives() bool {
	f := s.space.Model.F
	wanted := s.CheckDerivatives
	s.CheckDerivatives = false // once is enough
	if !wanted || f == nil || f.Compiled || !f.HasGradient || s.Nonsmooth {
		return true
	}
	s.result.Objective = s.space.Objective.Eval(nil, s.space.Point.X) / s.space.Scaling().Objective()
	c := newDerivativeCheck(s.space.Model, s.space.Point.X, &s.Monitor)
	for k, j := range f.Columns {
		if s.Monitor.Halted() {
			break
		}
		if step := differenceStep(s.space.Model, int(j), c.x[j], s.space.Tolerances.Primal); step != 0 {
			if wrong := c.argument(k, step); wrong != nil {
				s.Monitor.Fail(wrong)
			}
		}
	}
	s.space.Point.Status = cmp.Or(s.Monitor.Status, model.Feasible)
	return s.space.Point.Status == model.Feasible
}

// differenceStep returns a step for column j from x towards its roomier side, or 0 if there is no room.
func differenceStep(p *model.Model, j int, x, tolerance float64) float64 {
	_, values := p.A.Column(j)
	step := min(1e-7, tolerance/4) * max(math.Abs(x), 1/max(1, dense.NormInf(values)))
	if x-p.Lower[j] > p.Upper[j]-x {
		step = -step
	}
	if p.Clip(j, x+step) != x+step {
		return 0
	}
	return (x + step) - x
}

type derivativeCheck struct {
	objective                 *model.Objective
	f                         *model.Nonlinear
	value                     float64
	x, g, moved, unit, column []float64
}

// newDerivativeCheck evaluates the F of p at x.
func newDerivativeCheck(p *model.Model, x []float64, monitor *model.Monitor) *derivativeCheck {
	f, n := p.F, len(p.Cost)
	// With unit weight and scale, derivatives come out as the user wrote them.
	alone := &model.Model{A: p.A, Cost: make([]float64, n), F: &model.Nonlinear{Columns: f.Columns, Scale: f.Scale, Weight: 1, Oracle: f.Oracle}}
	c := &derivativeCheck{
		objective: model.NewObjective(alone, monitor), f: f, x: slices.Clone(x),
		g: make([]float64, n), moved: make([]float64, n), unit: make([]float64, n), column: make([]float64, n),
	}
	c.value = c.objective.Eval(c.g, c.x)
	return c
}

// argument checks the derivatives with respect to F's argument k. A difference
// lies between the derivatives at the two ends of its step, however curved F is.
func (c *derivativeCheck) argument(k int, step float64) *WrongDerivative {
	j := c.f.Columns[k]
	x := c.x[j]
	c.x[j] += step
	value := c.objective.Eval(c.moved, c.x)
	c.x[j] = x
	estimate := (value - c.value) / step
	if differs(c.g[j], estimate, math.Abs(c.moved[j]-c.g[j])+valueNoise*max(1, math.Abs(value))/math.Abs(step)) {
		return &WrongDerivative{"Grad", k, c.g[j] / c.f.Scale[k], estimate / c.f.Scale[k]}
	}
	if !c.objective.HasHessVec() || c.f.IsEstimated() && !c.f.PatternDeclared || math.IsNaN(value) {
		return nil
	}
	c.hessianColumn(c.column, j, 0)
	callback := "HessVec"
	if c.objective.HasHessian() {
		callback = "Hessian"
	}
	var movedColumn []float64
	for l, i := range c.f.Columns {
		estimate, units := (c.moved[i]-c.g[i])/step, c.f.Scale[k]*c.f.Scale[l]
		noise := valueNoise * max(1, math.Abs(c.g[i])) / math.Abs(step)
		if isSteep(c.g[i], c.moved[i]) || !differs(c.column[i], estimate, noise) {
			continue
		}
		if movedColumn == nil {
			movedColumn = make([]float64, len(c.column))
			c.hessianColumn(movedColumn, j, step)
		}
		if differs(c.column[i], estimate, noise+math.Abs(movedColumn[i]-c.column[i])) {
			return &WrongDerivative{callback, l, c.column[i] / units, estimate / units}
		}
	}
	return nil
}

// hessianColumn stores column j of the Hessian after a step in that column.
func (c *derivativeCheck) hessianColumn(column []float64, j int32, step float64) {
	x := c.x[j]
	c.x[j], c.unit[j] = x+step, 1
	c.objective.HessVec(column, c.x, c.unit)
	c.x[j], c.unit[j] = x, 0
}

// isSteep reports whether a slope changes by so much within a step that it is at a singularity.
func isSteep(slope, moved float64) bool {
	return math.Abs(moved-slope) > disagreement*max(1, math.Abs(slope))
}

func differs(given, estimate, uncertainty float64) bool {
	return math.Abs(given-estimate) > uncertainty+disagreement*max(math.Abs(given), math.Abs(estimate))
}
