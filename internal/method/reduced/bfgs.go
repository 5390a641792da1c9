package reduced

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
	"github.com/rgsolve/rgsolve/internal/linalg/reuse"
	"github.com/rgsolve/rgsolve/internal/work"
	"github.com/rgsolve/rgsolve/internal/work/curvature"
	"github.com/rgsolve/rgsolve/internal/work/model"
	"github.com/rgsolve/rgsolve/lu"
)

// bfgsRule keeps a dense BFGS matrix for the superbasics, and carries it across
// every change of the partition.
type bfgsRule struct {
	learnt   *curvature.Learnt
	hessian  *curvature.Reduced // learnt's
	monitor  *model.Monitor
	outdated bool // hessian is for another basis

	// While a large face keeps changing, each step restarts from ZᵀDZ, which the metric applies without forming it.
	restarting bool
	metric     metric
	equations  *curvature.Equations
	changes    int // of the partition, since the last direction
	calm       int // steps in a row with few of them

	own    curvature.Hessian // each variable's own, from the diagonal estimate
	old    curvature.Reduced // the matrix before the last rebuild
	column lu.Vector

	v, hv, reducedStep, vectors []float64
}

func (r *bfgsRule) reset(w *work.Space, at *point) {
	r.learnt, r.hessian, r.monitor, r.outdated = &w.Learnt, &w.Learnt.Reduced, w.Monitor, true
	r.equations, r.restarting, r.changes = &w.Equations, false, 0
	reuse.Vectors(&r.vectors, len(at.x), &r.own.Diagonal, &r.v, &r.hv, &r.reducedStep)
	resetVector(&r.column, at.model.A.Rows)
}

func (r *bfgsRule) direction(p []float64, at *point) proposal {
	if r.restarts(at) {
		return r.restartDirection(p, at)
	}
	if r.outdated {
		at.diagonal.Positive(r.own.Diagonal)
		r.rebuild(at)
	}
	at.diagonal.Positive(r.own.Diagonal)
	for _, j := range r.hessian.Pending {
		r.append(at, j)
	}
	r.hessian.Pending = r.hessian.Pending[:0]
	step := r.hessian.Gather(at.d)
	r.hessian.Matrix.Solve(step)
	dense.Scale(-1, step)
	at.z.MulZ(p, r.hessian.Variables, step)
	return proposal{first: at.firstStep(p), bend: &r.own}
}

// restarts reports whether the next step is to do without the matrix. Each change of the partition costs
// an update of it, so it is dropped after a step with many, and built anew after a few steps with few.
func (r *bfgsRule) restarts(at *point) bool {
	const manyShare, calmSteps = 8, 3 // empirical
	s, changes := len(at.supers), r.changes
	r.changes = 0
	if r.calm++; changes > fewBounds {
		r.calm = 0
	}
	switch {
	case s <= 2*fewSuperbasics, r.calm >= calmSteps:
		r.restarting = false
	case !r.restarting && manyShare*(changes+len(r.hessian.Pending)) > s:
		r.restarting = true
		r.metric.reset(r.equations, at)
	}
	if r.restarting {
		r.forget()
	}
	return r.restarting
}

func (r *bfgsRule) restartDirection(p []float64, at *point) proposal {
	r.metric.prepare(at)
	r.reducedStep = dense.Gather(r.reducedStep, at.d, at.supers)
	r.metric.solve(at, r.reducedStep)
	dense.Scale(-1, r.reducedStep)
	at.z.MulZ(p, at.supers, r.reducedStep)
	return r.metric.plan(at.firstStep(p))
}

// append gives j the estimated curvature of its column of Z, and no coupling.
func (r *bfgsRule) append(at *point, j int32) {
	at.z.Column(int(j), &r.column)
	column, own, basics := &r.column, r.own.Diagonal, at.z.Basics()
	diagonal := own[j]
	for _, position := range column.Pattern {
		diagonal += own[basics[position]] * column.Values[position] * column.Values[position]
	}
	r.hessian.Matrix.Append(nil, diagonal, diagonal)
	r.hessian.Variables = append(r.hessian.Variables, j)
}

// rebuild forms ZᵀMZ for the present Z. M is the old matrix on its variables,
// which stands for the old basic ones too, and the diagonal estimate on the rest.
func (r *bfgsRule) rebuild(at *point) {
	r.old, *r.hessian = *r.hessian, r.old
	r.hessian.Clear()
	old := &r.old
	if len(old.Variables) > 0 {
		for j, was := range r.learnt.WasBasic {
			if was {
				r.own.Diagonal[j] *= curvature.FlatShare
			}
		}
		for _, j := range old.Variables {
			r.own.Diagonal[j] *= curvature.FlatShare
		}
	}
	mul := func(hv, v []float64) {
		r.own.Mul(hv, v)
		part := old.Gather(v)
		old.Matrix.Mul(part)
		for k, j := range old.Variables {
			hv[j] += part[k]
		}
	}
	for _, j := range at.supers {
		if r.monitor.Halted() {
			break
		}
		r.hessian.Extend(at.z, j, mul, r.v, r.hv)
	}
	r.outdated = false
	r.recordBasis(at)
}

func (r *bfgsRule) recordBasis(at *point) {
	basic := reuse.Sized(r.learnt.WasBasic, len(at.state))
	for j, s := range at.state {
		basic[j] = s == basis.Basic
	}
	r.learnt.WasBasic = basic
}

func (r *bfgsRule) learn(at *point, step, change []float64) {
	if r.restarting {
		r.metric.learn(at, step, change)
		return
	}
	if rescaled := at.diagonal.Learn(step, change); rescaled != 1 {
		r.hessian.Matrix.Scale(rescaled)
	}
	r.reducedStep = dense.Gather(r.reducedStep, step, r.hessian.Variables)
	reducedChange := r.hessian.Gather(change)
	at.z.MulZTranspose(reducedChange, r.hessian.Variables, change)
	r.hessian.Matrix.Update(r.reducedStep, reducedChange)
}

func (r *bfgsRule) released(j int) { r.hessian.Release(j) }

func (r *bfgsRule) fixed(j int) {
	r.changes++
	r.hessian.Fix(j)
}

func (r *bfgsRule) exchanged(at *point, j int, alpha []float64) {
	r.changes++
	if r.outdated || !r.hessian.Exchange(j, alpha) {
		r.outdated = true
		return
	}
	r.recordBasis(at)
}

func (r *bfgsRule) repartitioned() { r.outdated = true }

func (r *bfgsRule) forget() {
	r.hessian.Clear()
	r.outdated = true
}
