package reduced

import (
	"github.com/rgsolve/rgsolve/basis"
	"github.com/rgsolve/rgsolve/internal/linalg/dense"
)

// bfgsRule keeps a dense BFGS matrix for the superbasics, and carries it across
// every change of the partition.
type bfgsRule struct {
	*iterate
	hessian  *denseHessian
	outdated bool

	own            curvature // each variable's own, from the diagonal estimate
	z, hz, reduced []float64
}

func newBFGSRule(it *iterate, hessian *denseHessian) *bfgsRule {
	size := len(it.x)
	return &bfgsRule{
		iterate: it, hessian: hessian, outdated: true,
		own: curvature{diagonal: make([]float64, size)}, z: make([]float64, size), hz: make([]float64, size),
	}
}

func (r *bfgsRule) direction(p []float64) proposal {
	if r.outdated || len(r.hessian.pending) > 0 {
		r.diagonal.positive(r.own.diagonal)
	}
	if r.outdated {
		r.rebuild()
	}
	for _, j := range r.hessian.pending {
		r.append(j)
	}
	r.hessian.pending = r.hessian.pending[:0]
	step := r.hessian.gather(r.d)
	r.hessian.matrix.Solve(step)
	dense.Scale(-1, step)
	r.basis.MulZ(p, r.hessian.variables, step)
	return proposal{first: r.firstStep(p)}
}

// firstStep is 1, unless nothing is known yet of the objective's scale.
func (it *iterate) firstStep(p []float64) float64 {
	if it.diagonal.learnt {
		return 1
	}
	return min(1, (1+dense.NormInf(it.x[:it.columns]))/dense.NormInf(p)/2)
}

// append gives j the estimated curvature of its column of Z, and no coupling.
func (r *bfgsRule) append(j int32) {
	r.basis.Column(int(j), r.pivots.column)
	column, own, basics := r.pivots.column, r.own.diagonal, r.basis.Basics()
	diagonal := own[j]
	for _, position := range column.Pattern {
		diagonal += own[basics[position]] * column.Values[position] * column.Values[position]
	}
	r.hessian.matrix.Append(nil, diagonal, diagonal)
	r.hessian.variables = append(r.hessian.variables, j)
}

// rebuild forms ZᵀMZ for the present Z. M is the old matrix on its variables,
// which stands for the old basic ones too, and the diagonal estimate on the rest.
func (r *bfgsRule) rebuild() {
	old := *r.hessian
	*r.hessian = denseHessian{}
	if len(old.variables) > 0 {
		for j, was := range old.wasBasic {
			if was {
				r.own.diagonal[j] *= flatShare
			}
		}
		for _, j := range old.variables {
			r.own.diagonal[j] *= flatShare
		}
	}
	mul := func(hv, v []float64) {
		r.own.mul(hv, v)
		part := old.gather(v)
		old.matrix.Mul(part)
		for k, j := range old.variables {
			hv[j] += part[k]
		}
	}
	for _, j := range r.supers {
		if r.monitor.Halted() {
			break
		}
		r.hessian.extend(r.iterate, j, mul, r.z, r.hz)
	}
	r.hessian.wasBasic, r.outdated = make([]bool, len(r.state)), false
	r.recordBasis()
}

func (r *bfgsRule) recordBasis() {
	for j, s := range r.state {
		r.hessian.wasBasic[j] = s == basis.Basic
	}
}

func (r *bfgsRule) learn(step, change []float64) {
	if rescaled := r.diagonal.learn(step, change); rescaled != 1 {
		r.hessian.matrix.Scale(rescaled)
	}
	r.reduced = gather(r.reduced, step, r.hessian.variables)
	reducedChange := r.hessian.gather(change)
	r.basis.MulZTranspose(reducedChange, r.hessian.variables, change)
	r.hessian.matrix.Update(r.reduced, reducedChange)
}

func (r *bfgsRule) released(j int) { r.hessian.released(j) }
func (r *bfgsRule) fixed(j int)    { r.hessian.fixed(j) }

func (r *bfgsRule) swapped(j int, alpha []float64) {
	if r.outdated || !r.hessian.swapped(j, alpha) {
		r.outdated = true
		return
	}
	r.recordBasis()
}

func (r *bfgsRule) repartitioned() { r.outdated = true }

func (r *bfgsRule) forget() {
	r.hessian.clear()
	r.outdated = true
}
