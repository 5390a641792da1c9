package minor

import (
	"cmp"
	"context"
	"math"

	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// running is the status of a run that has not ended.
const running Status = ""

// run is what every method knows of a solve.
type run struct {
	ctx       context.Context
	opts      *Options
	objective *objective

	*face
	scratch    []float64 // scratch for valueAlong
	f          float64
	roughness  float64 // the measured rounding error of f, or 0
	iterations int

	// What a method leaves for the result.
	multipliers []float64 // by member
	valuesOnly  bool
	ray         []float64
	metric      *metric
}

func (r *run) halted() bool { return r.ctx.Err() != nil }

// valueAlong returns the objective at x + step·d.
func (r *run) valueAlong(x []float64, step float64, d []float64) float64 {
	return r.objective.value(r.along(r.scratch, x, step, d))
}

// enter moves to the feasible point nearest to start.
func (r *run) enter(p *Problem, start []float64) Status {
	t := newPolytope(p, len(start))
	if t == nil {
		return Infeasible
	}
	x := t.nearest(start, r.halted)
	switch {
	case r.halted():
		return Interrupted
	case x == nil:
		return Infeasible
	}
	r.face, r.f, r.scratch = newFace(t, x, r.halted), r.objective.value(x), x
	if math.IsNaN(r.f) {
		return EvaluationError
	}
	return running
}

func (r *run) minimize(method Method) Status {
	var status Status
	if method == BestRitter {
		status = newBestRitter(r).solve()
	} else {
		status = newDescent(r, method).solve()
	}
	if r.halted() {
		return Interrupted // whatever was concluded from unfinished work
	}
	return status
}

// iterate counts an iteration that is about to be taken, or says why it must not be.
func (r *run) iterate(projectedGradient float64, freedom int) Status {
	limit := cmp.Or(r.opts.IterationLimit, 1000+100*(len(r.x)+len(r.constraints)))
	switch {
	case r.iterations >= limit:
		return IterationLimit
	case r.halted():
		return Interrupted
	case r.opts.Progress != nil && !r.opts.Progress(Progress{r.iterations, r.f, projectedGradient, freedom}):
		return Interrupted
	}
	r.iterations++
	return running
}

// unbounded records the ray d.
func (r *run) unbounded(d []float64) Status {
	dense.Scale(1/dense.Norm2(d), d)
	if !r.recedes(d) {
		return Stalled
	}
	r.ray = d
	return Unbounded
}

func (r *run) result(p *Problem, status Status) *Result {
	res := &Result{
		Status: status, Objective: r.f, Ray: r.ray, Iterations: r.iterations,
		FunctionEvaluations: r.objective.values, GradientEvaluations: r.objective.gradients,
	}
	if r.face == nil {
		return res
	}
	if res.X = r.x; r.metric != nil {
		res.InverseHessian = r.metric.matrix(r.halted)
	}
	if status == Optimal {
		idle := 0.0
		if r.valuesOnly {
			idle = math.NaN()
		}
		res.Y, res.ReducedCosts = r.byConstraint(r.multipliers, p.rows(), idle)
	}
	return res
}
